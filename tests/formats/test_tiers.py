import random
import re

import pytest

from corpusdb import InputError
from corpusdb.formats import textgrid
from corpusdb.formats.annotation import Annotation, Interval, Syllable, Tier
from corpusdb.formats.tiers import interpret
from corpusdb.formats.transcript import parse_transcript
from corpusdb.mandarin import pinyin
from corpusdb.textfiles import read_text


def tier(name, labels, start=0):
    """Bars part the labels. Each lasts a second, or as many as follow its `=`."""
    intervals = []
    for line, cell in enumerate(labels.split("|"), 1):
        label, _, length = cell.partition("=")
        if label:
            intervals.append(Interval(start, start + int(length or 1), label, line))
        start += int(length or 1)
    return Tier(name, intervals)


def phones(labels):
    return tier("phones", labels.replace(" ", "|"))


def read(*tiers, text=None, spoken=None, roles=None):
    transcript = parse_transcript(text, spoken) if text or spoken else None
    return interpret(Annotation(tiers=list(tiers)), "take1.TextGrid", transcript=transcript, roles=roles)


def shown(annotation):
    """`你ni3@0-2` is timed and `你~0-4` lies within; `/` ends a word and `!` is a remark."""

    def show(s):
        where = (
            f"@{s.start}-{s.end}" if s.start is not None else "~{}-{}".format(*s.within) if s.within else ""
        )
        rank = f"#{s.break_after}" if s.break_after else ""
        marks = rank + s.punctuation + "/" * s.word_end + "!" * len(s.remarks)
        return f"{s.hanzi or ''}{s.pinyin or ''}{where}{marks}"

    return " ".join(map(show, annotation.syllables))


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("sil x ve2 iou3 sp1 sh iii4 z ii5 uanr1 er2 sil", "xue2 you3 shi4 zi5 wanr1 er2"),
        ("y iao4 w uan2 y i1 y v3 w an3 y e4 j u4", "yao4 wan2 yi1 yu3 wan3 ye4 ju4"),
        ("zh ue1 n zh o4 ng x va3 n i1 ng e2 r sp n v3", "zhun1 zhong4 xuan3 ying1 er2 nv3"),
        ("zh o ng g uo r e n", "zhong guo ren"),
        ("x i an sh i", "xi an shi"),
        ("j i a1 n k a1 ng", "jian1 kang1"),
        ("SIL sh_B ix2_I z_I iy4_E r_B iz4_E ui2_S iu3_S", "shi2 zi4 ri4 wei2 you3"),
        ("ii i1 uu uo3 vv van2 ee er4 aa ai4 b u4", "yi1 wo3 yuan2 er4 ai4 bu4"),
        ("zh e4 rr n a3 r", "zher4 nar3"),
        ("ZH ONG1 G UO2 M A0", "zhong1 guo2 ma5"),
        ("n i3 f iong1 h ao m a1", "ni3 fiong1 hao ma1"),
        ("ʈʂ u˥ ŋ kʷ o˧˥ ʐ ə˧˥ n t ə", "zhong1 guo2 ren2 de5"),
        ("tʰ j e˥ n tɕʰ i˥˩ x aw˨˩˦ ʂ ʐ̩˥˩ ʔ a˥˩ ɻ", "tian1 qi4 hao3 shi4 er4"),
        ("ɕ ɥ e˧˥ ʂ o˥ ŋ j u˥˩ ŋ ɲ i˨˩˦ w o˨˩˦ p w o˥", "xue2 sheng1 yong4 ni3 wo3 bo1"),
    ],
)
def test_phone_sets(labels, expected):
    assert " ".join(syllable.pinyin for syllable in read(phones(labels)).syllables) == expected


def test_every_syllable_is_spelt_from_its_initial_and_final():
    for base in sorted(pinyin.SYLLABLES - {"hm", "hng"}):
        parts = pinyin.parse(base)
        annotation = read(phones(f"b a1 {parts.initial} {parts.final}4 d e5".replace("  ", " ")))
        assert [syllable.pinyin for syllable in annotation.syllables] == ["ba1", f"{base}4", "de5"]


def test_text_or_word_edges_settle_a_nasal_between_vowels():
    labels = phones("x i1 n i2 sh a1 ng")
    assert shown(read(labels, text="悉尼商")) == "悉xi1@0-2 尼ni2@2-4 商shang1@4-7"
    assert shown(read(labels, text="心仪商")) == "心xin1@0-3 仪yi2@3-4 商shang1@4-7"
    assert shown(read(labels, tier("Word", "悉=2|尼=2|商=3"))) == "悉xi1@0-2 尼ni2@2-4 商shang1@4-7"


def test_databaker_layout():
    tiers = tier("Phon", "sil|n|i2|h|ao3|sp1|uanr2|sil"), tier("Word", "|你=2|好3，=3|玩儿4。")
    expected = "你ni2@1-3 好hao3@3-5#3， 玩儿wanr2@6-7#4。"
    annotation = read(*tiers)
    assert (
        shown(annotation) == shown(read(*tiers, text="你好#3，玩儿#4。", spoken="ni2 hao3 wanr2")) == expected
    )
    assert [(kept.name, kept.role) for kept in annotation.tiers] == [("Phon", "phones")]
    assert annotation.notes == ['the tier "Phon" is read as phones', 'the tier "Word" is read as characters']
    assert [syllable.line for syllable in annotation.syllables] == [2, 4, 7]
    assert not any(syllable.automatic for syllable in annotation.syllables)


def test_what_cannot_be_timed_shifts_nothing():
    annotation = read(
        phones("SIL x_B iang3_E SIL_S d_B e5_E EY1_S l_B ou2_I t_I i1_E"), text="想 目的 的 A 楼梯"
    )
    assert shown(annotation) == "想xiang3@1-3/ 目~3-4! 的~3-4/! 的de5@4-6/ A~6-7/! 楼lou2@7-9 梯ti1@9-11/"
    assert [syllable.automatic for syllable in annotation.syllables[:2]] == [True, False]


def test_missing_spare_and_wrong_syllables_stay_in_place():
    labels = phones("j in1 t ian1 h en3 m ang2 a5")
    assert shown(read(labels, text="今天我很忙啊")).split()[1:4] == ["天tian1@2-4", "我!", "很hen3@4-6"]
    assert shown(read(labels, text="今天忙啊")).split()[1:4] == ["天tian1@2-4", "hen3@4-6!", "忙mang2@6-8"]
    wrong = read(labels, text="今天很忙啊", spoken="jin1 tian1 hao3 mang2 a5").syllables[2]
    assert (wrong.pinyin, wrong.start, wrong.remarks[0].code) == ("hao3", 4, "reading-mismatch")


def test_faulty_times_are_kept_and_shift_nothing():
    labels = phones("n i3 h ao3 m a5")
    labels.intervals[1] = Interval(1, 99, "i3")
    labels.intervals[4] = Interval(4, 3.5, "m")
    annotation = read(labels, tier("Word", "你=2|好=2|吗=2"))
    assert shown(annotation) == "你ni3@0-99 好hao3@2-4 吗ma5@4-6!"
    assert annotation.syllables[2].remarks[0].code == "time-reversed"


@pytest.mark.parametrize(
    ("labels", "spoken", "expected"),
    [
        ("q v4 n ar3", None, "哪儿nar3@2-4"),
        ("q v4 n a3 er2", None, "哪na3@2-4 儿er2@4-5"),
        ("q v4 n a3 er5", "qu4 nar3", "哪儿nar3@2-5"),
    ],
)
def test_erhua(labels, spoken, expected):
    assert shown(read(phones(labels), text="去哪儿", spoken=spoken)) == f"去qu4@0-2 {expected}"


def test_word_and_utterance_tiers_hold_untimed_syllables():
    assert shown(read(tier("words", "我/r|喜欢=2|[laugh]|iPhone"))) == "我@0-1/ 喜~1-3 欢~1-3/ iPhone@4-5/"
    assert shown(read(tier("句子", "|你好，再见。=3"))) == "你~1-4 好~1-4， 再~1-4 见~1-4。"
    assert shown(read(tier("words", "ni3|hao3"), text="你好")) == "你ni3@0-1 好hao3@1-2"


def test_unknown_words_of_the_montreal_aligner():
    annotation = read(tier("words", "我|<unk>|来了=4"), phones("uo3 spn l ai2 l e5"), text="我 饕餮 来了")
    assert shown(annotation) == "我wo3@0-1/ 饕~1-2! 餮~1-2/! 来lai2@2-4 了le5@4-6/"


def test_an_ipa_reading_that_the_character_lacks_is_dropped():
    assert shown(read(tier("words", "全国=5"), phones("tɕʷ e˧˥ n kʷ o˧˥"))) == "全@0-3 国guo2@3-5/"


def test_tibetan():
    annotation = read(tier("syllables", "བོད་|སྐད|ཡིན།"), tier("words", "བོད་སྐད=2|ཡིན།"), phones("ph o k"))
    assert [(s.hanzi, s.start, s.word_end) for s in annotation.syllables] == [
        ("བོད", 0, False),
        ("སྐད", 1, True),
        ("ཡིན", 2, True),
    ]


@pytest.mark.parametrize(
    "names", [("A - words", "B - words"), ("words@A", "words@B"), ("A", "B"), ("hz_A", "hz_B")]
)
def test_speakers_take_turns(names):
    annotation = read(tier(names[0], "你|好|=3|再|见"), tier(names[1], "=2|谢|谢"))
    assert "".join(s.speaker + s.hanzi for s in annotation.syllables) == "A你A好B谢B谢A再A见"


def test_tiers_named_as_speakers_may_share_one_tier_of_phones():
    tiers = tier("Speaker 1", "你好。=4"), tier("Speaker 2", "=4|谢谢。=4"), phones("n i2 h ao3 x ie4 x ie5")
    annotation = read(*tiers)
    assert shown(annotation) == "你ni2@0-2 好hao3@2-4。 谢xie4@4-6 谢xie5@6-8。"
    assert [syllable.speaker[-1] for syllable in annotation.syllables] == list("1122")


def test_marks_and_other_tiers():
    points = Tier("BI", [Interval(1.02, 1.02, "1"), Interval(2, 2, "4")], points=True)
    tiers = tier("py", "ni|hao"), tier("tone", "3|3"), tier("quality", "7=2"), tier("speaker", "Li=2"), points
    annotation = read(*tiers, tier("English text", "hello there=2"), tier("备注", "噪声=2"))
    assert shown(annotation) == "ni3@0-1#1 hao3@1-2#4"
    assert (annotation.speaker, [syllable.quality for syllable in annotation.syllables]) == ("Li", [7, 7])
    assert [kept.name for kept in annotation.tiers] == ["English text", "备注"]


@pytest.mark.parametrize("roles", [None, {"tone": "tones"}])
@pytest.mark.parametrize("labels", ["T1|T2|T3|T0", "t1|tone 2|Tone3|5", "１|第二声|上声|neutral"])
def test_tone_labels(labels, roles):
    annotation = read(tier("py", "ma|ma|ma|ma"), tier("tone", labels), roles=roles)
    assert [syllable.pinyin for syllable in annotation.syllables] == ["ma1", "ma2", "ma3", "ma5"]
    assert annotation.tiers == []


def test_a_tone_tier_that_pinyin_cannot_carry_is_kept():
    odd = read(tier("py", "ma|ma|ma"), tier("tone", "n|T7|T3"), roles={"tone": "tones"})
    assert [syllable.pinyin for syllable in odd.syllables] == ["ma", "ma", "ma3"]
    unspelt = read(tier("hanzi", "妈|麻"), tier("tone", "T1|T2"))
    assert [kept.name for kept in odd.tiers + unspelt.tiers] == ["tone", "tone"]


def test_full_width_breaks():
    assert shown(read(tier("py", "ni3|hao3"), tier("x", "＃１|＃４"))) == "ni3@0-1#1 hao3@1-2#4"
    assert shown(read(text="你＃１好＃４")) == shown(read(text="你#1好#4"))


def test_notes_and_translations_in_hanzi_are_not_speech():
    assert shown(read(tier("3", "=3|咳"), tier("words", "你好=2|再见=2"))) == "你~0-2 好~0-2/ 再~2-4 见~2-4/"
    assert [kept.name for kept in read(tier("words", "藏语=2"), tier("text", "བོད་སྐད=2")).tiers] == ["words"]


def test_roles_can_be_set():
    tiers = tier("one", "你|好"), tier("two", "您|早")
    assert shown(read(*tiers)) == "你@0-1 好@1-2"
    assert shown(read(*tiers, roles={"two": "hanzi"})) == "您@0-1 早@1-2"
    with pytest.raises(InputError, match="use one of phones"):
        read(*tiers, roles={"two": "lyrics"})


@pytest.mark.parametrize("repeats", [1, 100])
def test_an_hour_with_holes(repeats):
    """With repeats, no run of syllables is unique, so there are no anchors."""
    chooser = random.Random(1)
    bases = sorted(
        base for base in pinyin.SYLLABLES if pinyin.parse(base).initial and base[1:] not in ("m", "ng")
    )
    said = chooser.choices(bases, k=15000 // repeats) * repeats
    lost = {index for start in range(50, len(said), 400) for index in range(start, start + 4)}
    lost |= set(range(7000, 7600)) if repeats == 1 else set()
    intervals = []
    for index, parts in enumerate(map(pinyin.parse, said)):
        if index not in lost:
            intervals += [
                Interval(index, index + 0.5, parts.initial),
                Interval(index + 0.5, index + 1, parts.final + "1"),
            ]
    transcript = [Syllable(pinyin=f"{base}1") for base in said]
    syllables = interpret(Annotation(tiers=[Tier("phones", intervals)]), "a", transcript=transcript).syllables
    assert [s.start for s in syllables] == [None if index in lost else index for index in range(len(said))]


def test_phones_alone_give_what_the_aligners_word_tiers_say(data):
    paths = sorted(data.glob("speech/aishell3-aligned/mfa1/textgrid/*/*.TextGrid"))
    assert len(paths) == 10
    for path in paths:
        words, sounds = textgrid.read_tiers(read_text(path), path).tiers
        transcript = [Syllable(pinyin=word.label) for word in words.intervals]
        syllables = interpret(Annotation(tiers=[sounds]), path, transcript=transcript).syllables
        assert [(s.start, s.end, s.pinyin, s.remarks) for s in syllables] == [
            (*w[:3], ()) for w in words.intervals
        ]


def test_baker_phones_spell_the_vendors_pinyin(data):
    lines = read_text(data / "speech/baker-100/000001-000100.txt").split("\n")
    count = 0
    for heading, spoken in zip(lines[:200:2], lines[1:200:2], strict=True):
        name, text = heading.split("\t")
        path = data / f"speech/baker-100/TextGrid/{name}.TextGrid"
        syllables = interpret(textgrid.read_tiers(read_text(path), path), path).syllables
        assert [syllable.pinyin for syllable in syllables] == spoken.split()
        assert "".join(syllable.hanzi for syllable in syllables) == re.sub(r"[\W\d]", "", text)
        assert not any(syllable.remarks or syllable.word_end for syllable in syllables)
        count += len(syllables)
    assert count == 1155


def test_a_role_for_a_tier_that_is_not_there_is_reported():
    raw = Annotation(tiers=[tier("syllable", "ni3|hao3")])
    notes = interpret(raw, "a", roles={"sylable": "pinyin", "Syllable": "pinyin"}).notes
    assert notes == ['there is no tier "sylable" to give a role to']
