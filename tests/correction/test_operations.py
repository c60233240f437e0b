import pytest

from corpusdb import (
    DeleteSyllable,
    DismissFinding,
    EditSyllable,
    InsertSyllable,
    MergeSyllables,
    MergeWords,
    NotFoundError,
    RefusedError,
    SplitSyllable,
    SplitWord,
    StaleError,
)
from tests.correction.looking import assert_equals_a_rebuild, do, find, rows, said
from tests.support import select


def merge(corpus, first, second, **fields):
    following = find(corpus, second)
    return do(corpus, MergeSyllables, first, next_id=following.id, next_version=following.version, **fields)


def test_an_edit_is_respelt_and_reaches_everything_derived(filled):
    done = do(filled, EditSyllable, "行", pinyin="Xíng", quality=3)
    do(filled, EditSyllable, "去", hanzi="趨", pinyin="qū")
    assert (done.change, done.version) == (1, 2)
    assert (find(filled, "行").pinyin, find(filled, "行").quality) == ("xing2", 3)
    assert select(filled, "SELECT prev_hanzi, next_pinyin FROM syllables WHERE hanzi = '银'") == [
        ("趋", "xing2")
    ]
    assert_equals_a_rebuild(filled)


def test_a_boundary_moves_both_neighbours_unless_alone(filled):
    do(filled, EditSyllable, "我", end=0.5)
    assert (find(filled, "我").end_s, find(filled, "们").start_s, find(filled, "们").version) == (0.5, 0.5, 2)
    do(filled, EditSyllable, "去", start=0.75, alone=True)
    assert (find(filled, "们").end_s, find(filled, "去").start_s) == (0.7, 0.75)
    do(filled, EditSyllable, "行", end=1.5)
    assert find(filled, "这").version == 1
    assert_equals_a_rebuild(filled)


def test_edges_that_one_change_states_do_not_drag_each_other(filled):
    left, right = find(filled, "我"), find(filled, "们")
    filled.correct(
        [EditSyllable(left.id, version=1, end=0.4), EditSyllable(right.id, version=1, start=0.405)]
    )
    assert (find(filled, "我").end_s, find(filled, "们").start_s) == (0.4, 0.405)


def test_a_stale_edit_says_who_changed_what_and_another_syllable_is_free(filled):
    one, other = find(filled, "行"), find(filled, "银")
    filled.edit(one.id, version=1, pinyin="xing2", user="ann")
    with pytest.raises(StaleError, match=r"version 2, not 1.*ann.*pinyin hang2 → xing2") as caught:
        filled.edit(one.id, version=1, quality=2, user="bo")
    assert [change.author for change in caught.value.changes] == ["ann"]
    assert filled.edit(other.id, version=1, quality=2, user="bo").version == 2
    do(filled, DeleteSyllable, "行", user="cy")
    with pytest.raises(StaleError, match=r"is gone: cy .*deleted"):
        filled.edit(one.id, version=2, quality=2)
    for missing in (10**6, 10**30, -1):
        with pytest.raises(NotFoundError):
            filled.edit(missing, version=1, quality=2)


def test_what_would_add_an_error_is_refused_whole(filled):
    before = rows(filled)
    for code, fields in [
        ("pinyin-illegal", {"pinyin": "blorp3"}),
        ("tone-missing", {"pinyin": "men"}),
        ("count-mismatch", {"hanzi": "们的"}),
        ("quality-range", {"quality": 0}),
        ("time-reversed", {"end": 0.3}),
        ("time-reversed", {"end": 1.0}),
        ("time-reversed", {"start": -1}),
        ("time-overlap", {"end": 0.8, "alone": True}),
        ("time-past-end", {"end": float("nan")}),
        ("blank", {"hanzi": " "}),
        ("too-long", {"hanzi": "们" * 201}),
        ("control-character", {"hanzi": "a\0"}),
        ("no-letter", {"hanzi": "😀"}),
        ("no-letter", {"hanzi": "，。"}),
        ("no-speaker", {"speaker": "F10"}),
    ]:
        good = EditSyllable(find(filled, "大").id, version=1, quality=5)
        with pytest.raises(RefusedError) as caught:
            filled.correct([good, EditSyllable(find(filled, "们").id, version=1, **fields)])
        assert caught.value.code == code
    assert (rows(filled), filled.history()) == (before, [])


def test_an_edit_that_changes_nothing_leaves_no_record(filled):
    done = do(filled, EditSyllable, "我", pinyin="wǒ")
    assert (done.change, done.version, filled.history()) == (None, 1, [])


def test_structure(filled):
    merge(filled, "这", "儿")
    erhua = find(filled, "这儿")
    assert (erhua.pinyin, erhua.start_s, erhua.end_s) == ("zher4", 1.65, 2.15)
    do(filled, SplitSyllable, "这儿", at=2.0)
    assert [(one.pinyin, one.end_s) for one in (find(filled, "这"), find(filled, "儿"))] == [
        ("zhe4", 2.0),
        ("er5", 2.15),
    ]
    do(filled, InsertSyllable, "行", hanzi="吧", pinyin="ba5")
    assert (find(filled, "吧").start_s, find(filled, "吧").end_s) == (1.45, 1.65)
    do(filled, InsertSyllable, "我", before=True, hanzi="那")
    assert (find(filled, "那").pinyin, find(filled, "那").reading_guessed) == ("na4", True)
    do(filled, DeleteSyllable, "们")
    do(filled, MergeWords, "很")
    do(filled, SplitWord, "银")
    assert said(filled) == "那|我|去|银|行|吧|这儿|很大|"
    assert_equals_a_rebuild(filled)


def test_structure_that_makes_no_sense_is_refused(filled):
    for code, attempt in [
        ("no-room", lambda: do(filled, InsertSyllable, "我", hanzi="的")),
        ("cut-outside", lambda: do(filled, SplitSyllable, "我", at=2)),
        ("two-labels", lambda: do(filled, SplitSyllable, "我", pinyin="wo3")),
        ("nothing-follows", lambda: do(filled, MergeWords, "大")),
        ("not-neighbours", lambda: merge(filled, "我", "去")),
        ("count-mismatch", lambda: merge(filled, "我", "们")),
    ]:
        with pytest.raises(RefusedError) as caught:
            attempt()
        assert caught.value.code == code
    assert merge(filled, "我", "们", hanzi="俺", pinyin="an3").version == 2


def test_a_word_given_to_another_speaker_stays_whole(filled):
    word = [find(filled, hanzi) for hanzi in "银行"]
    filled.correct([EditSyllable(one.id, version=1, speaker="M01", add_speaker=True) for one in word])
    do(filled, EditSyllable, "们", speaker="M01")
    theirs = "SELECT text FROM corpus.words WHERE speaker = 'M01' ORDER BY position"
    assert select(filled, theirs) == [("们",), ("银行",)]
    assert select(filled, "SELECT f0_median > 0 FROM speakers WHERE name = 'M01'") == [(True,)]


def test_every_suggested_fix_mends_its_finding(corpus, rewrite):
    faults = {"qu4": "qu", "hen3": "hne3", "0.450 0.700": "0.400 0.700", "2.400 2.650": "2.400 9.000"}

    def spoil(text):
        for good, bad in faults.items():
            text = text.replace(good, bad)
        return text

    rewrite(spoil)
    errors = [one for one in corpus.finding_queue().findings if one.finding.severity == "error"]
    assert [one.finding.code for one in errors] == [
        "time-past-end",
        "time-overlap",
        "pinyin-illegal",
        "tone-missing",
    ]
    with pytest.raises(RefusedError, match="pinyin-illegal"):
        do(corpus, EditSyllable, "很", pinyin="nhe3")
    do(corpus, EditSyllable, "很", quality=4)
    for one in errors:
        do(corpus, EditSyllable, one.syllable.hanzi, **one.finding.fix)
    assert [one for one in corpus.check() if one.severity == "error"] == []


def test_remarks_and_dismissals_last_until_their_subject_is_edited(corpus, rewrite):
    rewrite(lambda text: text.replace("去/", "去/ 12").replace("da4", "ma1"))
    do(corpus, DismissFinding, "大", code="reading-mismatch", reason="a slip of the tongue")
    do(corpus, EditSyllable, "大", quality=2)
    do(corpus, EditSyllable, "去", end=0.9)
    assert [one.code for one in corpus.check()] == ["quality-range"]
    assert corpus.history()[-1].reason == "a slip of the tongue"
    do(corpus, EditSyllable, "去", quality=9)
    do(corpus, EditSyllable, "大", pinyin="ma2")
    assert [one.code for one in corpus.check()] == ["reading-mismatch"]
    for fields in ({"code": "time-overlap", "reason": "none"}, {"code": "reading-mismatch", "reason": " "}):
        with pytest.raises(RefusedError):
            do(corpus, DismissFinding, "大", **fields)


def test_an_untimed_file(corpus, fill):
    folder = fill(b="好/hao3")
    (folder / "b.slib").unlink()
    (folder / "b.wav").rename(folder / "a.wav")
    (folder / "a.txt").write_text("我们去", encoding="utf-8")
    corpus.import_paths(folder)
    do(corpus, EditSyllable, "去", hanzi="来")
    assert (find(corpus, "来").pinyin, find(corpus, "来").reading_guessed) == ("lai2", True)
    do(corpus, EditSyllable, "来", pinyin="lai2")
    assert not find(corpus, "来").reading_guessed
    insert = InsertSyllable(find(corpus, "来").id, version=3, hanzi="了")
    corpus.correct([insert])
    with pytest.raises(StaleError, match="了 inserted"):
        corpus.correct([insert])
    with pytest.raises(RefusedError, match="both its start and its end"):
        do(corpus, EditSyllable, "我", start=0.1)
    do(corpus, EditSyllable, "我", start=0.1, end=0.3)
    assert [one.start_s for one in corpus.syllables(corpus.file_id("a"))] == [0.1, None, None, None]
    assert_equals_a_rebuild(corpus)


def test_tibetan_script_and_wylie_give_each_other(corpus, rewrite):
    rewrite(lambda _: "0.2 0.45 bod བོད\n0.45 0.7 skad སྐད\n", language="bod")
    do(corpus, EditSyllable, "སྐད", pinyin="yig")
    do(corpus, EditSyllable, "བོད", hanzi="རྒྱ་")
    do(corpus, SplitSyllable, "ཡིག", hanzi="ཡི་གེ")
    syllables = corpus.syllables(corpus.file_id("a"))
    assert [(one.hanzi, one.pinyin) for one in syllables] == [("རྒྱ", "rgya"), ("ཡི", "yi"), ("གེ", "ge")]
    with pytest.raises(RefusedError, match="syllable-illegal"):
        do(corpus, EditSyllable, "རྒྱ", hanzi="好")
    assert_equals_a_rebuild(corpus)


def test_a_made_file_is_not_editable(filled):
    one = find(filled, "我")
    select(filled, "UPDATE files SET made = true RETURNING id")
    with pytest.raises(RefusedError, match="made"):
        filled.edit(one.id, version=1, quality=1)
