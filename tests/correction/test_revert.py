from contextlib import suppress
from datetime import datetime

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import corpusdb
from corpusdb import ConflictError, DeleteSyllable, EditSyllable, InsertSyllable, RefusedError, StaleError
from corpusdb.store.content import commit, load_span, preview
from corpusdb.store.files import lock_files
from corpusdb.store.history import ALIGN, Change
from tests.correction.looking import SENTENCE, assert_equals_a_rebuild, do, find, rows, said
from tests.support import write_recordings


def test_a_revert_waits_for_later_changes_to_the_same_syllables_only(filled):
    first = do(filled, EditSyllable, "行", pinyin="xing2")
    second = do(filled, EditSyllable, "银", end=1.25, user="bo")
    do(filled, EditSyllable, "去", quality=7)
    with pytest.raises(StaleError, match=r"bo .*change 2"):
        filled.revert(first.change)
    filled.revert(second.change)
    undone = filled.revert(first.change, user="cy", reason="it is a bank")
    assert (find(filled, "行").pinyin, find(filled, "行").version, find(filled, "去").quality) == (
        "hang2",
        5,
        7,
    )
    newest = filled.history()[0]
    assert (newest.author, newest.kind, newest.reason, newest.reverts) == ("cy", "revert", "it is a bank", 1)
    assert filled.change(1).reverted_by == undone.change
    with pytest.raises(ConflictError, match="already reverted"):
        filled.revert(first.change)
    filled.revert(undone.change)
    assert (find(filled, "行").pinyin, filled.change(1).reverted_by) == ("xing2", None)


def test_later_changes_stand_even_if_they_cancel_out(filled):
    for quality in (1, 2, 1):
        do(filled, EditSyllable, "我", quality=quality)
    with pytest.raises(StaleError):
        filled.revert(1)


def test_versions_grow_through_deletion_and_return(filled):
    deleted, versions = do(filled, DeleteSyllable, "去"), []
    for _ in range(3):
        back = filled.revert(deleted.change)
        versions.append(find(filled, "去").version)
        filled.revert(back.change)
    assert versions == [2, 3, 4]


@pytest.mark.parametrize("deleted", ["去银行", "行银去", "银去行", "行去银"])
def test_deleted_neighbours_come_back_in_order_even_without_times(corpus, fill, deleted):
    fill(a="我/wo3 | 去/qu4 | 银/yin2 | 行/hang2")
    corpus.correct([EditSyllable(id_, version=1, clear=("times",)) for id_ in (1, 2, 3, 4)])
    before = rows(corpus)
    first, second, third = (do(corpus, DeleteSyllable, hanzi).change for hanzi in deleted)
    for change in (second, first, third):
        corpus.revert(change)
    assert rows(corpus) == before


def test_a_revert_restores_an_old_error_but_makes_no_new_one(corpus, rewrite):
    rewrite(lambda text: text.replace("0.450 0.700", "0.400 0.700"))
    corpus.revert(do(corpus, EditSyllable, "们", start=0.45).change)
    assert [one.code for one in corpus.check()] == ["time-overlap"]
    deleted = do(corpus, DeleteSyllable, "很")
    taken = do(corpus, InsertSyllable, "儿", hanzi="真", user="bo")
    with pytest.raises(StaleError, match="bo"):
        corpus.revert(deleted.change)
    corpus.revert(taken.change)
    corpus.revert(deleted.change)
    assert said(corpus).endswith("儿|很|大|")


def test_an_update_is_reverted_unless_it_changed_the_audio(corpus, rewrite, tmp_path):
    rewrite(str)
    before = rows(corpus)
    rewrite(lambda text: text.replace("0.700 0.950 qu4 去/\n", "").replace("da4 大", "hao3 好"), update=True)
    corpus.revert(corpus.history()[0].change)
    assert rows(corpus) == before
    corpus.import_paths(write_recordings(tmp_path, "F01", {"a": "好/hao3"}), update=True, overwrite=True)
    with pytest.raises(RefusedError, match="audio"):
        corpus.revert(corpus.history()[0].change)


def test_an_alignment_is_reverted(filled):
    before, store = rows(filled), filled._store
    with store.transaction() as connection:
        span = load_span(connection, lock_files(connection, [1])[0])
        moved = [one._replace(end_sample=one.end_sample - 400, automatic=True) for one in span.labels]
        commit(connection, span, preview(connection, store.blobs, span, moved), Change("aligner", ALIGN))
    edited = do(filled, EditSyllable, "我", end=0.4)
    assert (find(filled, "我").automatic, find(filled, "们").automatic) == (False, True)
    with pytest.raises(StaleError):
        filled.revert(1)
    filled.revert(edited.change)
    filled.revert(1)
    assert rows(filled) == before


def test_a_file_is_exported_as_of_any_time(filled, tmp_path):
    def exported(name, **options):
        filled.export(tmp_path / name, audio=False, **options)
        return next((tmp_path / name).rglob("a.slib")).read_text(encoding="utf-8")

    ends = [find(filled, "我"), find(filled, "大")]
    states = []
    for act in (
        lambda: filled.correct([corpusdb.SplitSyllable(one.id, version=1) for one in ends]),
        lambda: do(filled, DeleteSyllable, "去"),
        lambda: filled.revert(1),
        lambda: None,
    ):
        states.append((datetime.now(), exported(f"now{len(states)}")))
        act()
    assert len({text for _, text in states}) == 4
    assert [exported(f"then{at}", as_of=when) for at, (when, _) in enumerate(states)] == [
        text for _, text in states
    ]


def _operation(draw, syllables):
    at = draw(st.integers(0, len(syllables) - 1))
    one, following = syllables[at], syllables[min(at + 1, len(syllables) - 1)]
    text = {
        "hanzi": draw(st.sampled_from("好行了")),
        "pinyin": draw(st.sampled_from(["hao3", "xing2", "le5"])),
    }
    shift = draw(st.sampled_from([-0.06, -0.02, 0.03]))
    choices = [
        (EditSyllable, text),
        (EditSyllable, {"quality": 3, "break_after": draw(st.integers(0, 4))}),
        (EditSyllable, {"end": (one.end_s or 0) + shift, "alone": draw(st.booleans())}),
        (EditSyllable, {"start": (one.start_s or 0) + shift}),
        (EditSyllable, {"speaker": "M01", "add_speaker": True}),
        (EditSyllable, {"clear": (draw(st.sampled_from(["times", "hanzi", "pinyin"])),)}),
        (InsertSyllable, text | {"before": draw(st.booleans())}),
        (DeleteSyllable, {}),
        (corpusdb.SplitSyllable, {}),
        (corpusdb.MergeSyllables, text | {"next_id": following.id, "next_version": following.version}),
        (corpusdb.SplitWord, {}),
        (corpusdb.MergeWords, {}),
        (corpusdb.DismissFinding, {"code": "reading-mismatch", "reason": "as spoken"}),
    ]
    kind, fields = draw(st.sampled_from(choices))
    return kind(one.id, version=one.version, **fields)


def test_random_edits_then_reverts_end_at_the_starting_rows(new_corpus, tmp_path):
    folder = write_recordings(tmp_path, "F01", {"a": " | , | ".join([SENTENCE] * 3)})

    @settings(max_examples=12, phases=[Phase.generate])  # Shrinking would make hundreds of databases.
    @given(st.data())
    def check(data):
        with new_corpus() as corpus:
            corpus.import_paths(folder)
            start, file_id, standing, versions = rows(corpus), corpus.file_id("a"), [], {}

            def look():
                syllables = corpus.syllables(file_id)
                for one in syllables:
                    assert one.version >= versions.get(one.id, 1)
                    versions[one.id] = one.version
                return syllables

            for _ in range(12):
                syllables = look()[: data.draw(st.sampled_from([4, 100]))]
                operations = [_operation(data.draw, syllables) for _ in range(data.draw(st.integers(1, 2)))]
                with suppress(RefusedError):
                    standing += filter(None, [corpus.correct(operations).change])
            assert_equals_a_rebuild(corpus)
            reverts = {}
            for change in [*data.draw(st.permutations(standing)), *reversed(standing)]:
                with suppress(StaleError):
                    reverts[change] = reverts.get(change) or corpus.revert(change).change
                look()
            assert_equals_a_rebuild(corpus)
            # Out of order, one revert can take the time that another needs. Newest first always works.
            if len(reverts) < len(standing):
                for change in reversed([*standing, *reverts.values()]):
                    corpus.revert(change)
            assert rows(corpus) == start

    check()
