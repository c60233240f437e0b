import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from corpusdb import InputError, read_mandarin
from corpusdb.mandarin import pinyin
from corpusdb.mandarin.frontend import MAX_SENTENCE, Reader, sentences
from corpusdb.mandarin.words import segment
from tests.mandarin.marked import spoken

TRICKY = "0123456789０２.,:：/-~—%¥$+=^²°℃#@·()年月日点分个万第一不儿了得行长，。！ \nkmhx²½①\u200b\ud800"
TEXTS = st.text(st.characters()) | st.text(TRICKY, max_size=30)


@pytest.mark.parametrize(
    ("marked", "wanted"),
    [
        ("【洗脸水】凉了", "xi2 lian2 shui3"),
        ("那是【纸老虎】", "zhi3 lao2 hu3"),
        ("【我很好】", "wo2 hen2 hao3"),
        ("【你好，我】来了", "ni2 hao3 wo3"),
        ("【姐姐想想】", "jie3 jie5 xiang2 xiang5"),
        ("【一天一夜】", "yi4 tian1 yi2 ye4"),
        ("【一百一十一】", "yi4 bai3 yi1 shi2 yi1"),
        ("【1月1日】", "yi1 yue4 yi1 ri4"),
        ("【1911】年", "yi1 jiu3 yi1 yi1"),
        ("【1.5】倍", "yi1 dian2 wu3"),
        ("【万一】下雨", "wan4 yi1"),
        ("【唯一】办法", "wei2 yi1"),
        ("【这一次】", "zhe4 yi2 ci4"),
        ("【想一想】", "xiang3 yi5 xiang3"),
        ("【一步一步】", "yi2 bu4 yi2 bu4"),
        ("【不去不行】", "bu2 qu4 bu4 xing2"),
        ("你【去不去】", "qu4 bu5 qu4"),
        ("【不】，对了", "bu4"),
        ("【不是】我", "bu2 shi4"),
        ("买【东西】", "dong1 xi5"),
        ("【东西方】文化", "dong1 xi1 fang1"),
        ("【小孩儿】等【一会儿】", "xiao3 hair2 deng3 yi2 huir4"),
        ("他的【女儿】", "nv3 er2"),
        ("他【还没还】钱", "hai2 mei2 huan2"),
        ("我【得】去了", "dei3"),
        ("他【得】了冠军", "de2"),
        ("高兴【地】说", "de5"),
        ("头发【长得很长】", "zhang3 de5 hen3 chang2"),
        ("他【只有一只】猫", "zhi2 you3 yi4 zhi1"),
        ("这位是【单】先生", "shan4"),
        ("他姓【曾】", "zeng1"),
        ("藏在里面【的】。", "de5"),
        ("走【吧】！", "ba5"),
        ("銀【行】", "hang2"),
        ("【CT】检查", "xi1 ti4"),
    ],
)
def test_spoken_readings(marked, wanted):
    assert spoken(marked) == wanted


def test_shared_cases(data):
    for line in (data.parent / "cases/readings.tsv").read_text(encoding="utf-8").splitlines()[1:]:
        marked, wanted = line.split("\t")
        assert spoken(marked) == wanted, marked


def test_a_syllable_keeps_its_citation_word_and_punctuation():
    syllables = Reader().read("“雨水”，在这儿。好").syllables
    assert [
        (each.hanzi, each.offset, each.citation, each.spoken, each.punctuation) for each in syllables
    ] == [
        ("雨", 1, "yu3", "yu2", ""),
        ("水", 2, "shui3", "shui3", "”，"),
        ("在", 5, "zai4", "zai4", ""),
        ("这儿", 6, "zher4", "zher4", "。"),
        ("好", 9, "hao3", "hao3", ""),
    ]
    assert [each.word_end for each in syllables] == [False, True, True, True, True]
    assert [each.break_after for each in syllables] == [0, 3, 0, 4, 4]
    assert syllables[0].pos == syllables[1].pos == "n"


def test_a_long_clause_is_phrased():
    syllables = Reader().read("北京的同学们正在学习语音处理").syllables
    marked = "".join(each.hanzi + ("", " ", "|", "", "")[each.break_after] for each in syllables)
    assert marked.startswith("北京的 同学们|正在")


def test_given_words_keep_their_edges():
    syllables = Reader().read_words(["银", "行长", "", "很好"]).syllables
    assert [(each.offset, each.word_end) for each in syllables] == [
        (0, True),
        (1, False),
        (2, True),
        (3, False),
        (4, True),
    ]


def test_what_cannot_be_spoken_is_named():
    reading = Reader().read("好😀ア😀hello，CT")
    assert len(reading.warnings) == 3
    assert all(name in warning for name, warning in zip(("😀", "ア", "hello"), reading.warnings, strict=True))
    assert len(Reader().read("".join(map(chr, range(0x3041, 0x3090)))).warnings) == 21


@settings(max_examples=600)
@given(TEXTS)
def test_any_text_is_read(text):
    reading = Reader().read(text)
    offsets = [each.offset for each in reading.syllables]
    assert offsets == sorted(offsets) and all(0 <= offset < len(text) for offset in offsets)
    assert not any(char.isdecimal() for char in reading.normalised)
    for each in reading.syllables:
        assert pinyin.parse(each.citation).tone and each.citation[:-1] == each.spoken[:-1]
    assert all(each.word_end and each.break_after == 4 for each in reading.syllables[-1:])
    reading.normalised.encode()


@given(TEXTS)
def test_words_and_sentences_lose_nothing(text):
    assert "".join(word for word, _ in segment(text)) == text
    Reader().read_words(text.split("了"))
    found = list(sentences(text * 9))
    assert all((text * 9).startswith(each, offset) and len(each) <= MAX_SENTENCE for offset, each in found)
    assert "".join("".join(each for _, each in found).split()) == "".join((text * 9).split())


def test_sentences_end_at_stops_and_not_inside_numbers():
    assert list(sentences("涨了3.5%。他说：“好！”\n 再见.走")) == [
        (0, "涨了3.5%。"),
        (7, "他说：“好！”"),
        (16, "再见."),
        (19, "走"),
    ]
    assert [each[-1] for _, each in sentences(("字" * 120 + "，") * 2 + "字" * 70 + "1,250人")] == [
        "，",
        "人",
    ]


def test_a_text_has_a_limit():
    with pytest.raises(InputError, match="split it"):
        read_mandarin("字" * 1_000_001)


def test_reading_imports_no_heavy_library():
    code = "import corpusdb, sys; corpusdb.read_mandarin('银行有2个'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert {"numpy", "pypinyin", "pypinyin_dict", "sqlalchemy"}.isdisjoint(loaded.split())


def test_pinyin_command_needs_no_corpus(cli, tmp_path):
    outcome = cli("-C", tmp_path / "none", "pinyin", "2只☃", "--format", "json")
    (reading,) = outcome.json
    assert reading["normalised"] == "两只☃"
    assert [(each["hanzi"], each["offset"], each["spoken"]) for each in reading["syllables"]] == [
        ("两", 0, "liang3"),
        ("只", 1, "zhi1"),
    ]
    assert outcome.code == 0 and "☃" in outcome.err and not (tmp_path / "none").exists()


def test_pinyin_command_reads_a_file(cli, tmp_path):
    (tmp_path / "texts.txt").write_text("你好\n\n再见\n", encoding="gb18030")
    lines = cli("pinyin", "--input", tmp_path / "texts.txt", "--format", "tsv").out.splitlines()
    assert [line.split("\t")[:5] for line in lines[1::2]] == [
        ["1", "0", "你", "ni3", "ni2"],
        ["2", "0", "再", "zai4", "zai4"],
    ]
    assert cli("pinyin").code == 2
