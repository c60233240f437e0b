from datetime import datetime

import pytest
from hypothesis import given

from corpusdb import InputError
from corpusdb.formats import slib
from tests.annotations import annotations, in_samples

SAMPLE = """# speaker: M02
# recorded: 2009-07-02 07:30
# sample_rate: 16000
0.00  0.10  sil
0.10  0.35  xin1  新
0.35  0.60  wen2  闻/n
0.60        bo1   播    4
0.90  1.20  bao4  报/v  #4
"""


def rows(text):
    return [
        (s.start, s.end, s.pinyin, s.hanzi, s.quality, s.break_after, s.word_end, s.pos)
        for s in slib.read(text, "a.slib").syllables
    ]


def test_reads_headers_and_every_column():
    annotation = slib.read(SAMPLE, "a.slib")
    assert (annotation.speaker, annotation.sample_rate) == ("M02", 16000)
    assert annotation.recorded_at == datetime(2009, 7, 2, 7, 30)
    assert [syllable.line for syllable in annotation.syllables] == [5, 6, 7, 8]
    assert rows(SAMPLE) == [
        (0.1, 0.35, "xin1", "新", None, 0, False, None),
        (0.35, 0.6, "wen2", "闻", None, 0, True, "n"),
        (0.6, 0.9, "bo1", "播", 4, 0, False, None),
        (0.9, 1.2, "bao4", "报", None, 4, True, "v"),
    ]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("  ", "\t"),
        ("  ", "\u3000"),
        (".", ","),
        ("\n", "\n\n"),
        ("\n0.", "\n00:00."),
        ("0.00", "-0"),
        ("0.10", "1e-01"),
        ("# speaker", "2009 早间新闻\n# speaker"),
        ("# speaker", "Morning news, take 2\n# speaker"),
        ("16000\n", "16 kHz\nstart end pinyin hanzi\n"),
        ("/v  #4", "/v#4  # a comment"),
        ("xin1  新", "新  xin1"),
    ],
)
def test_the_way_it_was_typed_changes_nothing(old, new):
    text = SAMPLE.replace(old, new)
    assert slib.recognise(text)
    assert rows(text) == rows(SAMPLE)


@pytest.mark.parametrize(
    "text",
    ["# speaker: A,,,\n0.1,0.35,xin1,新\n", "0,1;0,35;xin1;新\n", '"0.1"\t"0.35"\t"xin1"\t"新"\n'],
)
def test_as_a_spreadsheet_saves_it(text):
    assert slib.recognise(text)
    assert rows(text) == rows(SAMPLE)[:1]
    assert slib.read(text, "a").speaker in (None, "A")


def test_an_omitted_end_is_the_next_start_or_none():
    assert [row[:2] for row in rows("0.1 ni3 你\n0.3 sil\n0.5 hao3 好\n")] == [(0.1, 0.3), (0.5, None)]


def test_faults_are_kept():
    assert rows("0.5 0.2 xyz9 你 12\n") == [(0.5, 0.2, "xyz9", "你", 12, 0, False, None)]
    (syllable,) = slib.read("0.1 0.2 ni3 你 good\n", "a").syllables
    assert [remark.code for remark in syllable.remarks] == ["quality-range"]


def test_punctuation_is_not_part_of_the_hanzi():
    syllables = slib.read("0.1 0.2 ni3 “你，\n0.2 0.3 hao3 好/a。\n", "a").syllables
    assert [(s.hanzi, s.punctuation, s.pos) for s in syllables] == [("你", "，", None), ("好", "。", "a")]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (SAMPLE + "1.20  1.", 9, "stops after its times"),
        (SAMPLE + "1.20  1.40  ha", 9, "cut short"),
        (SAMPLE.replace("0.35  0.60", "0.35  0.6.0"), 6, "not a time"),
        (SAMPLE.replace("0.35  0.60", "0.35  0.6o"), 6, "not a time"),
        (SAMPLE.replace("0.00", "O.00"), 4, "not a time"),
        (SAMPLE.replace("0.35  0.60", "#VALUE!  0.60"), 6, "not a time"),
        (SAMPLE.replace("0.35  0.60", "0.35  O.6"), 6, "'O.6' is not a time"),
        (SAMPLE.replace("0.35  0.60", "0.35  x"), 6, "'x' is not a time"),
        (SAMPLE.replace("0.00  0.10", "0.00  O.l0"), 4, "'O.l0' is not a time"),
        (SAMPLE.replace("#4", "#7"), 8, "not a break"),
        (SAMPLE.replace("2009-07-02", "02/07/2009"), 2, "no clear date"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_line(text, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        slib.read(text, "a.slib")
    assert refusal.value.line == line


@pytest.mark.parametrize(
    "text",
    [
        "",
        "0 2500000 sil\n2500000 4000000 ni3\n",
        "0.1 0.2 n\n0.2 0.3 i3\n0.3 0.4 h\n0.4 0.5 ao3\n",
        "000001\t你好#4。\n\tni3 hao3\n",
        "start,end,pinyin,hanzi,speaker\n0.1,0.2,ni3,你,A\n0.2,0.3,hao3,好,A\n",
        "u1 1 0.00 0.42 SIL\n",
        "1\n00:00:01,000 --> 00:00:02,000\n你好\n",
        "# speaker: A\n你好，世界。\n",
    ],
)
def test_other_formats_are_not_taken_for_it(text):
    assert not slib.recognise(text)


@given(annotations())
def test_round_trip(annotation):
    text = slib.write(annotation)
    assert slib.recognise(text)
    assert in_samples(slib.read(text, "a.slib")) == in_samples(annotation)


@pytest.mark.parametrize("mark", ["  ＃４", "＃４", " #４"])
def test_a_full_width_break(mark):
    assert rows(SAMPLE.replace("  #4", mark)) == rows(SAMPLE)
