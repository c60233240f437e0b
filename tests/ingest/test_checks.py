"""Spelling on the way in, and each finding at its place."""

import pytest

from tests.support import select, write_recording


@pytest.fixture
def load(corpus, tmp_path):
    """Import rows, divided by semicolons, over 3.4 seconds of audio."""

    def import_rows(rows, name="a"):
        write_recording(tmp_path / "F01" / name, " | ".join(["好/hao3"] * 12))
        (tmp_path / f"F01/{name}.slib").write_text(rows.replace("; ", "\n") + "\n", encoding="utf-8")
        assert corpus.import_paths(tmp_path / "F01").refused == []
        return select(
            corpus,
            "SELECT hanzi, pinyin FROM corpus.syllables WHERE file = :name ORDER BY position",
            name=name,
        )

    return import_rows


def timed(labels):
    return "; ".join(f"{at / 4} {(at + 1) / 4} {label}" for at, label in enumerate(labels.split(", ")))


@pytest.mark.parametrize(
    ("row", "code", "severity", "suggestion"),
    [
        ("0.9 0.7 yin1 音", "time-reversed", "error", "start 0.700, end 0.900"),
        ("0.7 0.7 yin1 音", "time-reversed", "error", None),
        ("0.4 0.7 yin1 音", "time-overlap", "error", "start 0.500"),
        ("3.2 3.6 yin1 音", "time-past-end", "error", "end 3.400"),
        ("0.5 0.7 yni1 音", "pinyin-illegal", "error", "yin1"),
        ("0.5 0.7 yin7 音", "pinyin-illegal", "error", "yin1"),
        ("0.5 0.7 yin 音", "tone-missing", "error", "yin1"),
        ("0.5 0.7 yin1 音 12", "quality-range", "error", None),
        ("0.5 0.7 yin1 音乐", "count-mismatch", "error", None),
        ("0.5 0.7 ying1 音", "reading-mismatch", "warning", "yin1"),
        ("0.5 0.7 yin3 音", "reading-mismatch", "warning", "yin1"),
        ("0.5 0.7 hao2 好", "reading-mismatch", "warning", "hao3"),
        ("0.5 0.51 yin1 音", "duration-outlier", "warning", None),
        ("0.5 1.9 yin1 音", "duration-outlier", "warning", None),
    ],
)
def test_each_fault_is_found_at_its_line(corpus, load, row, code, severity, suggestion):
    load(f"# speaker: F01; 0 0.25 sil; 0.25 0.5 yu3 语; {row}")
    found = [
        (one.file, one.line, one.position, one.code, one.severity, one.suggestion) for one in corpus.check()
    ]
    assert found == [("a", 4, 2, code, severity, suggestion)]
    assert select(corpus, "SELECT usable FROM syllables ORDER BY position") == [
        (True,),
        (severity == "warning",),
    ]


def test_sandhi_neutral_tones_and_erhua_are_not_faults(corpus, load):
    load(
        timed(
            "zhan2 展, lan2 览, guan3 馆, yi2 一, kuair4 块儿, bu2 不, shi4 是, "
            "ma1 妈, ma5 妈, yi4 一, xie1 些"
        )
    )
    assert corpus.check() == []
    citations = "SELECT string_agg(citation, ' ' ORDER BY position) FROM syllables"
    assert select(corpus, citations) == [("zhan3 lan3 guan3 yi1 kuair4 bu4 shi4 ma1 ma1 yi1 xie1",)]


def test_a_polyphone_is_judged_in_its_word(corpus, load):
    load(timed("yin2 银, xing2 行/, xing2 行/, hang2 行/"))
    assert [(one.position, one.code, one.suggestion) for one in corpus.check()] == [
        (2, "reading-mismatch", "hang2")
    ]


def test_an_end_just_past_the_audio_is_trimmed(corpus, load):
    load("3.0 3.2 yu3 语; 3.2 3.408 yin1 音")
    assert corpus.check() == []
    assert select(corpus, "SELECT max(end_s) FROM corpus.syllables") == [(3.4,)]


@pytest.mark.parametrize(
    "typed",
    [
        "nǚ 女, shēng 生, de 的, lüè 略, ké 可, yǐ 以, zhèr 这儿",
        "NV3 女, Sheng1 生, de0 的, lue4 略, ke6 可, yi3 以, zhe4r 這兒",
        "nu:3 女, sheng1 生, de 的, lu:e4 略, ke2 可, yi3 以, zher4 这儿",
        "nü3 女, sheng1 生, de5 的, lüe4 略, ke2 可, yi3 以, zhe4 这, r5 儿",
    ],
)
def test_every_spelling_gives_the_same_rows(load, typed):
    hanzi, pinyin = zip(*load(timed(typed)), strict=True)
    assert (" ".join(hanzi), " ".join(pinyin)) == (
        "女 生 的 略 可 以 这儿",
        "nv3 sheng1 de5 lve4 ke2 yi3 zher4",
    )


def test_a_bare_syllable_is_a_fault_where_the_file_writes_its_neutral_tones(corpus, load):
    load(timed("lai2 来, le5 了, hao3 好, de 的"))
    assert [(one.position, one.code, one.suggestion) for one in corpus.check()] == [
        (4, "tone-missing", "de5")
    ]


def test_a_file_without_word_marks_is_segmented(corpus, load):
    load(timed("hui4 会, yi4 议, zai4 在, bei3 北, jing1 京, zhao4 召, kai1 开"))
    assert select(corpus, "SELECT text FROM words ORDER BY position") == [
        ("会议",),
        ("在",),
        ("北京",),
        ("召开",),
    ]


def test_a_transcript_gets_readings_and_no_times(corpus, tmp_path):
    write_recording(tmp_path / "a", "好/hao3")
    (tmp_path / "a.slib").unlink()
    (tmp_path / "a.txt").write_text("銀行在这儿，VIP好。", encoding="utf-8")
    assert corpus.import_paths(tmp_path).untimed == 6
    assert select(
        corpus, "SELECT hanzi, pinyin, prev_hanzi, start_s FROM corpus.syllables ORDER BY position"
    ) == [
        ("银", "yin2", "sil", None),
        ("行", "hang2", "银", None),
        ("在", "zai4", "行", None),
        ("这儿", "zher4", "在", None),
        ("VIP", None, "sil", None),
        ("好", "hao3", "VIP", None),
    ]
    assert [(one.position, one.code) for one in corpus.check()] == [(5, "reading-missing")]


def test_check_exits_with_1_only_for_errors(corpus, load, cli):
    load(timed("yu3 语, ying1 音"))
    assert cli("-C", corpus.folder, "check").code == 0
    load(timed("yu3 语, yin 音"), name="b")
    outcome = cli("-C", corpus.folder, "check", "--file", "b", "--format", "json")
    assert (outcome.code, [finding["code"] for finding in outcome.json]) == (1, ["tone-missing"])
