import pytest

from corpusdb import InputError, read_mandarin
from tests.mandarin.marked import spoken


@pytest.fixture
def lexicon(tmp_path):
    def write(text, name="lexicon.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("entry", "marked", "wanted"),
    [
        ("银行 yin2 xing2", "去【銀行】", "yin2 xing2"),
        ("銀行\tyín xíng  # why not", "中国人民【银行】", "yin2 xing2"),
        ("word,pinyin\n银行,yin2xing2", "【银行】", "yin2 xing2"),
        ("东西 dong1 xi1", "买【东西】", "dong1 xi1"),
        ("一路 yi1 lu4", "【一路】车", "yi1 lu4"),
        ("花儿 huar1", "【花儿】开", "huar1"),
        ("这儿 zhe4 er2", "在【这儿】", "zhe4 er2"),
        ("解晓 xie3 xiao3", "【解晓】", "xie2 xiao3"),
        ("985 jiu3 ba1 wu3", "【985和1985】个", "jiu3 ba1 wu3 he2 yi4 qian1 jiu2 bai3 ba1 shi2 wu3"),
        ("iPad ai4 pai4", "【iPad好】", "ai4 pai4 hao3"),
        ("WTO 世贸组织", "加入【WTO】", "shi4 mao4 zu3 zhi1"),
        ("行 hang2\n行人 xing2 ren2", "【行人行】", "xing2 ren2 hang2"),
        ("行长 xing2 zhang3", "【银行长期】亏损", "yin2 hang2 chang2 qi1"),
        ("😀 xiao4", "【😀】", "xiao4"),
    ],
)
def test_the_lexicon_wins(lexicon, entry, marked, wanted):
    assert spoken(marked, lexicon=lexicon(entry)) == wanted


def test_an_entry_is_one_word_and_needs_no_warning(lexicon):
    reading = read_mandarin("很好看iPad", lexicon=lexicon("很好看 hen3 hao3 kan4\niPad ai4 pai4"))
    assert [each.word_end for each in reading.syllables] == [False, False, True, False, True]
    assert reading.warnings == []


@pytest.mark.parametrize(
    ("entry", "reason"),
    [
        ("银行", "then its pinyin"),
        ("银行 yin2", "2 characters but 1"),
        ("yin2 hang2 银行", "the word first"),
        ("银行 yin2 hang2 备注", "before a remark"),
        ("银行 yin hang", "no tones"),
        ("银行 yin2 hxng2", "not a pinyin syllable"),
        ("字" * 101 + " zi4", "up to 100"),
    ],
)
def test_a_faulty_entry_is_refused_with_its_line(lexicon, entry, reason):
    with pytest.raises(InputError, match=f"lexicon.txt, line 2: .*{reason}"):
        read_mandarin("好", lexicon=lexicon(f"# mine\n{entry}"))


def test_the_folders_lexicon_is_used_and_watched(cli, lexicon, tmp_path):
    def first(*options):
        return cli("-C", tmp_path, "pinyin", "行", "--format", "json", *options).json[0]["syllables"][0][
            "spoken"
        ]

    assert first() == "xing2"
    lexicon("行 hang2")
    assert first() == "hang2"
    lexicon("行 heng2 ")
    assert first() == "heng2"
    assert first("--lexicon", lexicon("行 hang4", "other.txt")) == "hang4"
    assert cli("pinyin", "行", "--lexicon", tmp_path / "missing.txt").code == 1
