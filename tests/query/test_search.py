import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from praatio import textgrid

from corpusdb import ConflictError, QueryError
from corpusdb.query.conditions import FLAGS, NUMBERS, SHORT_NAMES, TEXTS
from tests.support import RATE, write_recordings


@pytest.mark.parametrize(
    ("pattern", "matches"),
    [
        ("北京", "北京 北京 北京"),
        ("北京 within phrase", "北京 北京"),
        ('[word="北京"]', "北京 北京"),
        ('[word="北京" & tone="1"]', "京 京"),
        ('[word=".*会.*"]', "会议 汇报会 开会"),
        ('[word_length=1] [word="開會|汇报会"]', "开汇报会 这儿开会"),
        ("會議，很好。", "会议很好"),
        ("这儿", "这儿"),
        ("在这", "在这儿"),
        ("这开", ""),
        ("儿", "这儿 儿"),
        ("女儿的", "女儿的"),
        ("kai1 hui4", "开汇 开会"),
        ("kai1hui4bao4", "开汇报"),
        ("Kāihuì", "开汇 开会"),
        ("xian", "先"),
        ("xi'an", "西安"),
        ("nü3 er", "女儿"),
        ("ni3 hao3", "你好"),
        ("bu4shi4", "不是"),
        ("ni3", "你"),
        ("我 qu4 北京", "我去北京"),
        ('"hu.[1-4]" "议|报"', "会议 汇报"),
        ('[tone="3"] [tone="3" & duration>0.2]', "好我 你也"),
        ("[tone=3] [tone=3 & duration>0.3]", ""),
        ("【tone＝“2” ＆ citation_tone＝3】", "很 你"),
        ('[tone="[25]" & !(initial="d|h")]', "你 不 儿"),
        ('[pinyin="BEI."%c & speaker="M01"]', "北"),
        ("[erhua]", "这儿"),
        ("[quality!=5 & char=剧]", "剧"),
        ('[hanzi=="."]', ""),
        ('[hanzi="\'; DROP TABLE x; --%s:a\\\\"]', ""),
        ("我 []{0,2} (京|开)", "我在这儿开 我去北京"),
        ("[tone=1]{2,}", "西安先开"),
        ("<word> 会", "会"),
        ("会 </word>", "会 会"),
        ("<phrase> []{2} </phrase>", "很好 你好 东北"),
        ("(hui4 []){1,2} within word", "会议 汇报"),
    ],
)
def test_patterns(small, pattern, matches):
    hits = small.search(pattern)
    assert [hit.match for hit in hits] == matches.split()
    pasted = small.sql(small.search_sql(pattern))
    assert [(row.file_id, row.first_position) for row in pasted] == [
        (hit.file_id, hit.position) for hit in hits
    ]


TESTS = {
    "[]": lambda s: True,
    '[tone="4"]': lambda s: s.tone == 4,
    "[tone<3]": lambda s: s.tone < 3,
    '[initial!="h"]': lambda s: s.initial != "h",
    "[hanzi=北]": lambda s: s.hanzi == "北",
    "[hanzi=京]": lambda s: s.hanzi == "京",
}
WORDS = {
    "[word_length=2]": lambda s: s.word_length == 2,
    '[word="北京|的"]': lambda s: s.word in ("北京", "的"),
}
COUNTS = {"": (1, 1), "?": (0, 1), "{2}": (2, 2), "{1,3}": (1, 3), "{0,2}": (0, 2)}

tokens = st.tuples(st.sampled_from([*TESTS, *WORDS]), st.sampled_from(["", *COUNTS]))
items = tokens | st.tuples(st.sampled_from(["<word>", "</phrase>"]), st.just(""))
sequences = st.tuples(st.lists(items, max_size=1), tokens, st.lists(items, max_size=1)).map(
    lambda parts: [*parts[0], parts[1], *parts[2]]
)


def step(atom, said, at):
    """Where a plain matcher stands after the atom; None if it fails."""
    here = said[at] if at < len(said) else None
    if atom == "<word>":
        return at if here is None or here.position_in_word == 1 else None
    if atom == "</phrase>":
        return at if here is None or here.position_in_phrase == 1 else None
    if atom in WORDS:
        return at + here.word_length if here and here.position_in_word == 1 and WORDS[atom](here) else None
    return at + 1 if here and TESTS[atom](here) else None


def ends(sequence, said, start):
    places = {start}
    for atom, counts in sequence:
        least, most = COUNTS[counts]
        rounds = [places]
        for _ in range(most):
            rounds.append({step(atom, said, at) for at in rounds[-1]} - {None})
        places = set().union(*rounds[least:])
    return places - {start}


@settings(max_examples=100)
@given(st.lists(sequences, min_size=1, max_size=2), st.sampled_from(["", "word", "phrase"]))
def test_search_equals_a_plain_matcher(small, files, options, within):
    pattern = " | ".join(" ".join(map("".join, sequence)) for sequence in options)
    expected = set()
    for said in files:
        spans = {
            (start, end)
            for sequence in options
            for start in range(len(said))
            for end in ends(sequence, said, start)
            if not within or end - start <= said[end - 1][f"position_in_{within}"]
        }
        longest = (s for s in spans if not any(o != s and o[0] <= s[0] and s[1] <= o[1] for o in spans))
        expected |= {tuple(each.id for each in said[start:end]) for start, end in longest}
    hits = small.search(pattern + f" within {within}" * bool(within))
    assert sorted(hit.syllable_ids for hit in hits) == sorted(expected)


@pytest.fixture(scope="module")
def files(small):
    rows = small.sql("SELECT * FROM syllables ORDER BY position")
    return [[row for row in rows if row.file_id == file_id] for file_id in {row.file_id for row in rows}]


def test_every_attribute_can_be_searched(small):
    tests = [f"{name}=1" for name in (*TEXTS, *NUMBERS, *SHORT_NAMES)] + [f"{name}=false" for name in FLAGS]
    assert small.search(f"[{' | '.join(tests)}]").total == 37


def test_a_hit_has_its_times_context_and_versions(small):
    (hit,) = small.search("会议", context=2)
    assert (hit.file, hit.speaker, hit.start_s, hit.end_s) == ("a", "F01", 0.95, 1.45)
    assert (hit.left, hit.match, hit.right, hit.pinyin) == ("京的", "会议", "很好", "hui4 yi4")
    said = small.sql("SELECT id, version FROM syllables WHERE word = '会议' ORDER BY position")
    assert list(zip(hit.syllable_ids, hit.versions, strict=True)) == said


def test_pages_and_speakers(small):
    every = small.search("[tone=4]")
    page = small.search("[tone=4]", limit=3, offset=2)
    assert (page, page.total) == (every[2:5], len(every))
    assert small.search("[tone=4]", offset=99).total == small.search("[tone=4]", limit=0).total == 12
    assert small.search("[tone=4]", speaker="M01") == [hit for hit in every if hit.speaker == "M01"]
    for wrong in ({"limit": -1}, {"offset": -1}, {"context": 101}, {"timeout": -1}):
        with pytest.raises(QueryError, match="give"):
            small.search("好", **wrong)


def test_the_time_limit(small):
    with pytest.raises(QueryError, match="time limit"):
        small.search("([]{1,99} []?){1,4} []{1,99} []{1,99} []{1,99} []{1,99}", timeout=0.02)
    assert len(small.search("好")) == 2


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("", "character 1: ▶"),
        ("，", "holds no syllable"),
        ('[tone="3"', r'closing \], at character 10: \[tone="3"▶'),
        ('好 [toen="3"]', r"try tone, at character 4: 好 \[▶toen"),
        ("[duration>long]", "expected a number.*>▶long"),
        ("[hanzi>3]", "expected = or !="),
        ("[tone=]", "expected a value"),
        ('[pinyin="(a"]', 'invalid regular expression.*character 9.*▶"'),
        ('[pinyin="a)(b"]', "invalid regular expression"),
        ('[pinyin="a]', "never closed"),
        ("北.", "cannot search for '.'.*北▶"),
        ("[]{3,2}", "smaller count first.*▶{3"),
        ("[]{1000}", "above 100"),
        ("好 <clause>", "expected <word>"),
        ("(好", r"closing \)"),
        ("好 within", "word or phrase"),
        ("[" + "!" * 60, "nesting"),
        ("一? 二? 三? 四? 五? 六? 七?", "64 sequences"),
        ("好" * 101, "100 parts"),
        (f"([{'|'.join(['tone=1'] * 2000)}] []){{50}}", "too often"),
    ],
    ids=range(20),
)
def test_an_error_points_at_its_place(small, pattern, message):
    with pytest.raises(QueryError, match=message):
        small.search(pattern)


@settings(max_examples=150)
@given(st.lists(st.sampled_from([*"[]()\"|&!=<>{},?*+\\' 好ལ།3a%", "tone", "hanzi=", "word"]), max_size=9))
def test_any_text_gives_hits_or_a_query_error(small, parts):
    for ask in (small.search, small.find):
        try:
            assert isinstance(ask("".join(parts)), list)
        except QueryError as error:
            assert "▶" in str(error)


@pytest.mark.parametrize("pattern", ["སྐད་ལ", "སྐད་ལ།", "skad la", '[wylie="sk.*"] [word="ལ་"]'])
def test_tibetan(tibetan, pattern):
    (hit,) = tibetan.search(pattern)
    assert (hit.left, hit.match, hit.right, hit.pinyin) == ("བོད་", "སྐད་ལ", "དགའ་པོ་", "skad la")


def test_a_match_has_one_speaker_and_may_be_foreign_or_untimed(corpus, tmp_path, cli):
    folder = write_recordings(tmp_path, "F01", dict.fromkeys("ab", "你好啊/ni2 hao3 a5"))
    turns = "# speaker: F01\n0.2 0.45 ni2 你\n# speaker: M01\n0.45 0.7 hao3 好\n"
    (folder / "a.slib").write_text(turns, encoding="utf-8")
    (folder / "b.slib").unlink()
    (folder / "b.txt").write_text("你好，Nike 很好。", encoding="utf-8")
    corpus.import_paths(folder)
    (hit,) = corpus.search("你好")
    assert (hit.file, hit.start_s, hit.right) == ("b", None, "，Nike 很好。")
    assert [hit.match for hit in corpus.search("Nike 很")] == ["Nike 很"]
    outcome = cli("-C", corpus.folder, "search", "好", "--clips", tmp_path / "clips", "--format", "json")
    assert [bool(row["clip"]) for row in outcome.json] == [True, False, False]
    assert "no clip for 2 hits" in outcome.err


def test_clips_hold_the_hit_and_its_annotation(corpus, fill, tmp_path):
    folder = fill(a="北京/bei3 jing1 | 的/de5 | 会议/hui4 yi4")
    hits = corpus.search("京的")
    (path,) = corpus.save_clips(hits, tmp_path, pad=0.1)
    source = soundfile.read(folder / "a.wav")[0]
    assert np.array_equal(soundfile.read(path)[0], source[round(0.35 * RATE) : round(1.05 * RATE)])
    grid = textgrid.openTextgrid(path.with_suffix(".TextGrid"), includeEmptyIntervals=False)
    spans = [(0, 0.1, "北"), (0.1, 0.35, "京"), (0.35, 0.6, "的"), (0.6, 0.7, "会")]
    assert [tuple(entry) for entry in grid.getTier("hanzi").entries] == spans
    assert [tuple(entry) for entry in grid.getTier("hit").entries] == [(0.1, 0.6, "京的")]
    with pytest.raises(ConflictError):
        corpus.save_clips(hits, tmp_path)
    corpus.save_clips(hits, tmp_path, overwrite=True)
    assert soundfile.info(path).duration == 0.5


def test_the_command(small, cli):
    (row,) = cli("-C", small.folder, "search", "西安", "--context", "1", "--format", "json").json
    shown = {
        "file": "a",
        "speaker": "M01",
        "start_s": 0.2,
        "end_s": 0.7,
        "left": "",
        "match": "西安",
        "right": "先",
    }
    assert shown.items() <= row.items()
    assert "the first 1 of 2 hits" in cli("-C", small.folder, "search", "好", "--limit", "1").err
    query = cli("-C", small.folder, "search", "西安", "--show-sql").out
    assert cli("-C", small.folder, "sql", query, "--format", "json").json[0]["match"] == "西 安"


@pytest.mark.parametrize(("typed", "stored"), [("ui", "uei"), ("UI|iu|un", "uei|iou|uen"), ("ü", "v")])
def test_finals_in_their_usual_spelling(small, typed, stored):
    assert list(small.search(f'[final="{typed}"]')) == list(small.search(f'[final="{stored}"]')) != []
