import pytest
from hypothesis import given
from hypothesis import strategies as st

from corpusdb.tibetan.checks import fault
from corpusdb.tibetan.numerals import read_number
from corpusdb.tibetan.phrases import looks_segmented, phrases
from corpusdb.tibetan.spelling import COMPONENTS, regular
from corpusdb.tibetan.text import from_wylie, is_tibetan, normalise, split_syllables, to_wylie


def spoken(text, **options):
    return [("་".join(phrase.syllables), phrase.break_after) for phrase in phrases(text, **options)]


def test_syllables_come_with_the_marks_after_them():
    assert split_syllables("༄༅། །ང་ཚོ༌ཡོང་། ༢༠ km") == [
        ("ང", "་"),
        ("ཚོ", "་"),
        ("ཡོང", "་། "),
        ("༢༠", " "),
        ("km", ""),
    ]
    assert split_syllables("ཨཱཿཧཱུྃ") == [("ཨཱཿ", ""), ("ཧཱུྃ", "")]
    assert is_tibetan("a ཀ")
    assert not is_tibetan("汉 a 1")


@pytest.mark.parametrize(
    ("typed", "normal"),
    [
        ("\u0f43", "\u0f42\u0fb7"),
        ("\u0f40\u0f73", "\u0f40\u0f71\u0f72"),
        ("\u0f40\u0f72\u0f71", "\u0f40\u0f71\u0f72"),
        ("\u0f40\u0f72\u0fb1", "ཀྱི"),
        ("\u0f68\u0f7e\u0f7c", "ཨོཾ"),
        ("\u0f00", "ཨོཾ"),
        ("བོ\u200bད", "བོད"),
        ("བོ\u0f37ད", "བོད"),
    ],
)
def test_what_looks_the_same_has_one_spelling(typed, normal):
    assert normalise(typed) == normal
    assert split_syllables(typed) == [(normal, "")]


@given(st.text(st.characters(min_codepoint=0xF00, max_codepoint=0xFDA)))
def test_normalising_twice_changes_nothing(text):
    assert normalise(normalise(text)) == normalise(text)


def test_sentences_end_at_a_shad_or_at_a_space_after_ga():
    assert spoken("ཁོ་འདུག ང་ཡོང་། དེ(བོད)རེད") == [("ཁོ་འདུག", 4), ("ང་ཡོང", 4), ("དེ", 2), ("བོད", 2), ("རེད", 4)]
    assert spoken("ཡག་ ༣ ཡོད") == [("ཡག་གསུམ་ཡོད", 4)]


def test_the_seven_before_a_name_is_a_sign_of_respect():
    assert spoken("དེ་༧གོང་ས") == [("དེ་གོང་ས", 4)]
    assert spoken("ཟླ་༧པ") == [("ཟླ་བདུན་པ", 4)]
    assert spoken("མི་༡༧ཡོད") == [("མི་བཅུ་བདུན་ཡོད", 4)]


@pytest.mark.parametrize(
    ("digits", "words"),
    [
        ("༠", "ཀླད་ཀོར"),
        ("༡༠", "བཅུ"),
        ("༡༥", "བཅོ་ལྔ"),
        ("21", "ཉི་ཤུ་རྩ་གཅིག"),
        ("༧༠", "བདུན་ཅུ"),
        ("༡༠༨", "བརྒྱ་དང་བརྒྱད"),
        ("༡༩༥༩", "ཆིག་སྟོང་དགུ་བརྒྱ་ལྔ་བཅུ་ང་དགུ"),
        ("༢༠༡༢", "གཉིས་སྟོང་དང་བཅུ་གཉིས"),
        ("35,000", "ཁྲི་གསུམ་ལྔ་སྟོང"),
        ("༣.༡༤", "གསུམ་ཚེག་གཅིག་བཞི"),
        ("༠༩", "ཀླད་ཀོར་དགུ"),
        ("༬", "གཉིས་དང་ཕྱེད་ཀ"),
        ("༳", "ཕྱེད་ཀ"),
    ],
)
def test_numerals_are_read(digits, words):
    assert spoken(digits) == [(words, 4)]


@given(st.integers(0, 10**12))
def test_any_number_is_read_in_regular_syllables(number):
    syllables = read_number(str(number))
    assert syllables
    assert all(map(regular, syllables))


@pytest.mark.parametrize(
    "text",
    [
        "རྒྱལ་པོ ས་ ནམ་མཁའ འི་ ས་ མཐོང་ །",
        "རྒྱལ་པོ/n ས་/case ནམ་མཁ/n འི་/case ས་/n མཐོང་/v །/punc",
        "རྒྱལ་པོས་/ནམ་མཁའི་/ས་/མཐོང་།",
    ],
)
def test_segmented_text_keeps_its_words_and_regains_its_contractions(text):
    assert looks_segmented(text)
    [phrase] = phrases(text, segmented=True)
    assert phrase.syllables == ("རྒྱལ", "པོས", "ནམ", "མཁའི", "ས", "མཐོང")
    assert phrase.cuts == (2, 4, 5, 6)


def test_a_space_between_words_ends_no_sentence():
    assert spoken("རྒྱ་ནག ལ འགྲོ ས རེད", segmented=True) == [("རྒྱ་ནག་ལ་འགྲོ་ས་རེད", 4)]
    assert not looks_segmented("ཁོ་འདུག ང་ཚོ་ ༣ ཡོང་གི་ཡིན། དེ་རེད།")


def test_wylie_goes_both_ways():
    assert from_wylie("bkra shis bde legs/ g.yag gyag 12") == "བཀྲ་ཤིས་བདེ་ལེགས། གཡག་གྱག་༡༢"
    assert [to_wylie(text) for text in ("བསྒྲུབས", "གཡག", "པདྨ", "km")] == ["bsgrubs", "g.yag", "pad+ma", "km"]
    assert from_wylie("dga’i hello") == "དགའི་hello"


def test_the_96_components_are_told_apart_in_both_scripts():
    assert len({to_wylie(text) for text in COMPONENTS}) == 96
    assert all(split_syllables(text) == [(text, "")] and fault(text) is None for text in COMPONENTS)


@pytest.mark.parametrize("syllable", ["བསྒྲུབས", "ཀ་", "ལེའུའི", "པདྨ", "ཀརྨ", "ཀིརྟི", "ཧཱུྃ", "ཊི", "ཐའེ", "༢༠", "གྱུརད"])
def test_well_formed_syllables_have_no_fault(syllable):
    assert fault(syllable) is None


@pytest.mark.parametrize(
    ("syllable", "message"),
    [
        ("ཡིིན", "two vowel signs"),
        ("ིན", "has no letter"),
        ("གཅ", "write གཅའ"),
        ("གཀོ", "prefix ག"),
        ("བཀྲཤིས", "write བཀྲ་ཤིས"),
        ("བོད་སྐད", "not one syllable"),
        ("", "not one syllable"),
        ("abc", "not Tibetan"),
        ("◌ཀ", "not a component"),
        ("ཀ" * 5000, "too long"),
    ],
    ids=lambda value: value[:12],
)
def test_a_slip_is_named_with_its_remedy(syllable, message):
    assert message in fault(syllable)
