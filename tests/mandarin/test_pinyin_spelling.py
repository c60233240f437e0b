import pytest

from corpusdb.mandarin.pinyin import SYLLABLES, compose, parse, respell


@pytest.mark.parametrize(
    ("typed", "stored"),
    [("Lüè", "lve4"), ("lu:e4", "lve4"), ("jv3", "ju3"), ("MA0", "ma5"), ("ke6", "ke2"), ("ｍａ３", "ma3"),
     ("zhe4r", "zher4"), ("hăo", "hao3"), ("hao", "hao"), ("mǎ3", "mǎ3"), ("Ma7", "ma7")],
)  # fmt: skip
def test_respell(typed, stored):
    assert respell(typed) == stored


@pytest.mark.parametrize(
    ("pinyin", "initial", "final", "erhua"),
    [("you3", "", "iou", False), ("jun1", "j", "vn", False), ("wen2", "", "uen", False),
     ("er2", "", "er", False), ("zher4", "zh", "e", True), ("yuan2", "", "van", False)],
)  # fmt: skip
def test_parts(pinyin, initial, final, erhua):
    assert parse(pinyin)[1:4] == (initial, final, erhua)
    assert parse(pinyin).spell() == pinyin


@pytest.mark.parametrize("pinyin", ["", "3", "r", "gi1", "ma6", "ma33", "jang1"])
def test_illegal_syllables(pinyin):
    assert parse(pinyin) is None


def test_every_syllable_has_its_own_code_and_is_composed_from_its_parts():
    assert len({parse(base).code for base in SYLLABLES}) == len(SYLLABLES)
    assert all(compose(*parse(base)[1:3]) == base for base in SYLLABLES)


def test_addresses_are_stored_and_so_never_change():
    assert [parse(pinyin).address for pinyin in ("a1", "ma3", "zher4", "zuo4")] == [1, 3075, 15404, 19876]
