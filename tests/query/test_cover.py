"""`cover` on a real database."""

import itertools
import math

import pytest
import soundfile

from corpusdb import NotFoundError, QueryError
from tests.support import RATE, hum, select, write_recordings

# Greedy takes `wide` first, and then needs two more.
TRAP = {
    "wide": "北京/bei3 jing1 | 开/kai1 | 会/hui4 | 好/hao3",
    "left": "北京/bei3 jing1 | 开/kai1 | 门/men2",
    "right": "会/hui4 | 好/hao3 | 吗/ma5",
    "twin": "吗/ma5 | 好/hao3 | 会/hui4",
}
UNITS = ["word:北京", "char:开", "char:会", "pinyin:hao3", "char:门", "pinyin:ma5"]


def test_exact_beats_greedy_and_both_count_the_minimum_covers(corpus, fill):
    fill(**TRAP)
    exact = corpus.cover(UNITS, count=True)
    assert exact.files in (["left", "right"], ["left", "twin"])
    assert (exact.size, exact.lower_bound, exact.optimal, exact.count, exact.count_exact) == (
        2,
        2,
        True,
        2,
        True,
    )
    assert exact.holdings[0].units == ["word:北京", "char:开", "char:门"]
    greedy = corpus.cover(UNITS, method="greedy", count=True)
    assert greedy.files[0] == "wide"
    assert (greedy.size, greedy.lower_bound, greedy.optimal, greedy.count) == (3, 2, False, 2)
    assert greedy.ratio_bound == pytest.approx(math.log(6) + 1)


def test_nothing_is_counted_or_called_optimal_without_proof(corpus, fill):
    said = ["一/yi1", "二/er4", "三/san1", "四/si4", "五/wu3", "六/liu4", "七/qi1", "八/ba1"]
    rings = [*itertools.pairwise([*said[:5], said[0]]), *itertools.pairwise([*said[5:], said[5]])]
    fill(**{f"f{number}": " | ".join(pair) for number, pair in enumerate(rings)})
    rushed = corpus.cover(list("一二三四五六七八"), count=True, time_limit=1e-9)
    assert (rushed.size, rushed.lower_bound, rushed.optimal, rushed.count) == (5, 4, False, None)
    assert "raise the time limit" in rushed.warnings[0]
    assert corpus.cover(list("一二三四五六七八"), count=True).count == 15


@pytest.mark.parametrize("method", ["greedy", "exact"])
def test_ties_go_to_better_quality(corpus, tmp_path, method):
    qualities = {"a": 2, "b": "", "c": 8, "d": 6}
    folder = write_recordings(tmp_path, "F01", dict.fromkeys(qualities, "好/hao3"))
    for name, quality in qualities.items():
        path = folder / f"{name}.slib"
        path.write_text(path.read_text("utf-8").replace("好/", f"好/ {quality}"), "utf-8")
    corpus.import_paths(folder)
    assert corpus.cover("char:好", method=method).files == ["c"]


def test_missing_units_are_named_and_the_rest_covered(corpus, fill):
    fill(**TRAP)
    found = corpus.cover("word:上海 門 char:门 pinyin:mén")
    assert (found.files, found.missing, found.units) == (["left"], ["word:上海"], ["char:门", "pinyin:men2"])
    nothing = corpus.cover("word:上海")
    assert (nothing.files, nothing.size, nothing.missing, nothing.count) == ([], 0, ["word:上海"], None)


def test_pinyin_without_a_tone_is_any_tone(corpus, fill):
    fill(a="妈/ma1", b="马/ma3", c="好/hao3")
    found = corpus.cover("ma", count=True)
    assert (found.units, found.count) == (["pinyin:ma"], 2)


def test_a_tibetan_text_is_covered_by_syllable(corpus, tmp_path):
    for name, said in {"a": "བོད་སྐད།", "b": "བོད་ཡིག", "c": "སྐད་ཆ།"}.items():
        soundfile.write(tmp_path / f"{name}.wav", hum("a1", 1), RATE)
        (tmp_path / f"{name}.txt").write_text(said, "utf-8")
    corpus.import_paths(tmp_path, language="bod")
    found = corpus.cover(text="བོད་ཡིག་སྐད་ཆ་དེ།")
    assert (found.files, found.missing) == (["b", "c"], ["char:དེ"])


def test_a_text_backs_off_from_words_to_characters_to_pinyin(corpus, fill):
    fill(
        a="北/bei3 | 京/jing1 | , | 博物馆/bo2 wu4 guan3",
        b="会/hui4 | 意/yi4",
        c="博/bo2 | 物/wu4 | 园/yuan2",
    )
    found = corpus.cover(text="北京，会议，博物院")
    assert found.units == ["word:北京", "char:会", "pinyin:yi4", "char:博", "char:物"]
    assert (found.files, found.missing) == (["a", "b"], ["char:院"])
    assert "pinyin:yi4 for char:议" in found.warnings[0]


def test_a_speaker_has_only_what_they_said(corpus, fill):
    fill(a="北京/bei3 jing1 | 这儿/zher4")
    fill("M01", a="北京/bei3 jing1", b="这儿/zher4")
    units = ["word:北京", "char:这", "char:儿", "pinyin:zher4"]
    assert [(each.file, each.speaker) for each in corpus.cover(units).holdings] == [("a", "F01")]
    for found in (corpus.cover(units, speaker="M01"), corpus.cover(text="北京，这儿", speaker="M01")):
        assert [(each.file, each.speaker) for each in found.holdings] == [("a", "M01"), ("b", "M01")]
        assert found.missing == []
    with pytest.raises(NotFoundError, match="F01, M01"):
        corpus.cover(units, speaker="nobody")


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"text": "。"},
        {"units": "tone:3"},
        {"units": "好", "text": "好"},
        {"text": "好" * 5001},
        {"units": "好", "method": "best"},
    ],
)
def test_bad_requests(corpus, options):
    with pytest.raises(QueryError):
        corpus.cover(**options)


def test_the_command(corpus, fill, cli):
    fill(**TRAP)
    start = ("-C", corpus._store.folder, "cover")
    found = cli(*start, *UNITS, "char:无", "--method", "exact", "--count", "--format", "json")
    expected = {"size": 2, "lower_bound": 2, "optimal": True, "count": 2, "missing": ["char:无"]}
    assert (found.code, found.json["files"][0], found.err) == (0, "left", "warning: no file holds char:无\n")
    assert expected.items() <= found.json.items()
    assert cli(*start, "门", "--count").out.endswith("1 file for 1 unit; proved minimum; 1 minimum cover\n")
    assert cli(*start).code == cli(*start, "门", "--text", "门").code == 2


def test_real_sentences(baker):
    said = dict(
        select(baker, "SELECT file, string_agg(hanzi, '' ORDER BY position) FROM corpus.syllables GROUP BY 1")
    )
    for name, sentence in sorted(said.items())[::5]:
        assert baker.cover(text=sentence).files == [name]
    wanted = set("我的是不一在有人")
    holders = [wanted & set(sentence) for sentence in said.values() if wanted & set(sentence)]
    found = baker.cover(sorted(wanted), count=True)
    counts = [
        sum(set().union(*some) == wanted for some in itertools.combinations(holders, size))
        for size in (found.size - 1, found.size)
    ]
    assert counts == [0, found.count]
