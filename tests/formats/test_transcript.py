import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from corpusdb.formats.times import parse_time
from corpusdb.formats.transcript import parse_transcript
from tests.trees import brief

TEXT = "今天下午我们在学校门口等老师一起去图书馆"
PINYIN = "jin1 tian1 xia4 wu3 wo3 men5 zai4 xue2 xiao4 men2 kou3 deng3 lao3 shi1 yi4 qi3 qu4 tu2 shu1 guan3"


@pytest.mark.parametrize(
    ("typed", "seconds"),
    [
        ("1.5", 1.5),
        (" 1,5 ", 1.5),
        (".5", 0.5),
        ("1e-05", 0.00001),
        ("01:02.3", 62.3),
        ("75:00", 4500),
        ("01:00:02,500", 3602.5),
        ("１．２５", 1.25),
        ("-0.25", -0.25),
    ],
)
def test_times(typed, seconds):
    assert parse_time(typed) == seconds


def test_minus_zero_is_zero():
    assert str(parse_time("-0")) == "0.0"


@pytest.mark.parametrize(
    "typed", ["", "nan", "inf", "1e999", "1_0", "1.2.3", "1:75", "1,000.5", "0x10", "一"]
)
def test_what_is_no_time(typed):
    with pytest.raises(ValueError, match="not a time"):
        parse_time(typed)


@pytest.mark.parametrize(
    ("text", "pinyin", "expected"),
    [
        ("“老师#1早#4。”", "lao3 shi1 zao3", "老lao3 师shi1#1 早zao3#4。”"),
        ("老师 ＃１ 早上 #2", None, "老 师#1 早 上#2"),
        ("老师 早上 好", None, "老 师/ 早 上/ 好/"),
        ("老师\u3000早上，好", None, "老 师/ 早 上，/ 好/"),
        ("老 师 早", None, "老 师 早"),
        ("老师, 早上好", None, "老 师, 早 上 好"),
        ("今天下午有大雨 我们就不出门了", None, "今 天 下 午 有 大 雨 我 们 就 不 出 门 了"),
        ("[北京/ns 大学/n]nt 开学/v 。/w", None, "北 京/ns 大 学/n 开 学。/v"),
        ("老师/早上/好", None, "老 师/ 早 上/ 好/"),
        ("共#125人", None, "共#1 二 十 五 人"),
        ("涨了 50% 以上 很多", None, "涨 了/ 百 分 之 五 十/ 以 上/ 很 多/"),
        ("用 Visual Studio 写", None, "用 Visual Studio 写"),
        ("打开APP#1看", "da3 kai1 / EY1 . P IY1 . P IY1 / kan4", "打da3 开kai1 APP#1 看kan4"),
        ("买B股", "mai3 B IY1 gu3", "买mai3 B 股gu3"),
        ("买A股", "mai3 ei1 gu3", "买mai3 A 股gu3"),
        ("用Excel算", "yong4 Excel suan4", "用yong4 Excel 算suan4"),
        ("这儿好", "zher4 hao3", "这儿zher4 好hao3"),
        ("這兒好", "zhèr hǎo", "這兒zhèr 好hǎo"),
        ("这儿好", "zhe4 r5 hao3", "这儿zher4 好hao3"),
        ("这好", "zher4 hao3", "这zher4 好hao3"),
        ("女儿", "nu:3 ER2", "女nu:3 儿ER2"),
        ("这儿好", None, "这 儿 好"),
        ("西安很好", "Xī'ān hěn hǎo", "西Xī 安ān/ 很hěn/ 好hǎo/"),
        ("ni3hao3, Běijīng", None, "ni3 hao3,/ Běi jīng/"),
        (None, "sil ni3 hao3 sp iPhone zhogn1", "ni3 hao3 iPhone zhogn1"),
        ("你 ni3 好 hao3 哪儿 nar3", None, "你ni3 好hao3 哪儿nar3"),
        ("你(nǐ)好(hǎo)吗(ma)", None, "你nǐ 好hǎo 吗ma"),
        ("[NOISE] 你好 <unk>", None, "你 好 <unk>"),
        ("good morning", None, "good morning"),
        ("བཀྲ་ཤིས་བདེ་ལེགས།", None, "བཀྲ་ ཤིས་ བདེ་ ལེགས།"),
        ("你好吗", "ni3 ma5", "你ni3 好! 吗ma5"),
        ("你吗", "ni3 hao3 ma5", "你ni3 hao3! 吗ma5"),
        ("你好吗", "ni3 xyz3 ma5", "你ni3 好xyz3 吗ma5"),
        ("你好吗", "ni3 3 ma5", "你ni3 好! 吗ma5"),
        ("拨110", "bo1 yao1 yao1 ling2", "拨bo1 幺yao1 幺yao1 零ling2"),
        ("有1990个", "you3 yi1 jiu3 jiu3 ling2 ge4", "有you3 一yi1 九jiu3 九jiu3 零ling2 个ge4"),
        ("2000年", "liang3 qian1 nian2", "两liang3 千qian1 年nian2"),
        ("", "", ""),
    ],
)
def test_transcripts(text, pinyin, expected):
    assert brief(parse_transcript(text, pinyin)) == expected


def test_a_foreign_word_among_pinyin_has_no_reading():
    assert [(s.hanzi, s.pinyin, s.line) for s in parse_transcript("mai3 iPhone", line=7)] == [
        (None, "mai3", 7),
        ("iPhone", None, 7),
    ]


@given(st.integers(0, 7), st.integers(13, 19))
def test_a_missing_and_a_spare_syllable_shift_nothing_between_them(missing, spare):
    right = PINYIN.split()
    typed = [*right[:missing], *right[missing + 1 : spare], "kuang2", *right[spare:]]
    syllables = parse_transcript(TEXT, " ".join(typed))
    assert [(s.hanzi, s.pinyin) for s in syllables if s.remarks] == [(TEXT[missing], None), (None, "kuang2")]
    sound = [(s.hanzi, s.pinyin) for s in syllables if not s.remarks]
    assert sound == [pair for i, pair in enumerate(zip(TEXT, right, strict=True)) if i != missing]


def test_unrelated_long_texts_lose_nothing():
    pinyin = random.Random(1).choices(["kuang2", "pie1", "nen4"], k=5000)
    syllables = parse_transcript(TEXT * 200, " ".join(pinyin))
    assert "".join(s.hanzi or "" for s in syllables) == TEXT * 200
    assert [s.pinyin for s in syllables if s.pinyin] == pinyin


@given(*[st.text("你好儿兒ཀ་།ab rnü13#/ .%，\n[]<>:'", max_size=16)] * 2)
def test_no_character_is_lost_whatever_is_typed(text, pinyin):
    written = "".join(s.hanzi or "" for s in parse_transcript(text, pinyin))
    assert [written.count(char) for char in "你好"] == [text.count(char) for char in "你好"]


def test_tibetan_parted_by_a_space_or_written_on_a_placeholder():
    assert [syllable.hanzi for syllable in parse_transcript("ནག པོ་◌ག")] == ["ནག", "པོ", "◌ག"]
