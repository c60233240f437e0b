import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from corpusdb.tibetan.plan import plan_units, wanted_keys
from corpusdb.tibetan.spelling import COMPONENTS, CONSONANTS, PARTICLES, VOWELS, regular, subjoined

COMPONENT_KEYS = {(text,) for text in COMPONENTS}
SYLLABLES = ["བསྒྲུབས", "མཁའི", "པོས", "ལ", "ལེའུར", "པདྨ", "ཧཱུྃ", "བཀྲཤིས", "༢༥", "ཡོང།", "BBC", "ིན"]


def plan(text, *units, components=True):
    keys = {tuple(unit.split("་")) for unit in units} | (COMPONENT_KEYS if components else set())
    return plan_units(text, keys.__contains__)


def texts(result):
    return " ".join(unit.text for unit in result.units)


def test_each_of_the_five_levels_is_used_largest_first():
    result = plan("བཀྲ་ཤིས་བདེ་ལེགས། སློབ་མ་བོད་དུ་སྐྱོད།", "བཀྲ་ཤིས་བདེ་ལེགས", "བཀྲ་ཤིས", "སློབ་མ", "སློབ", "བོད", "བོ", "དུ", "སྐྱོ")
    assert [(unit.text, unit.level, unit.continues, unit.break_after) for unit in result.units] == [
        ("བཀྲ་ཤིས་བདེ་ལེགས", "sentence", False, 4),
        ("སློབ་མ", "word", False, 0),
        ("བོད", "syllable", False, 0),
        ("དུ", "stack", False, 0),
        ("སྐྱོ", "stack", True, 0),
        ("◌ད", "component", False, 4),
    ]
    assert [(unit.start, unit.end) for unit in result.units] == [
        (0, 4),
        (4, 6),
        (6, 7),
        (7, 8),
        (8, 9),
        (8, 9),
    ]
    assert not result.missing


@pytest.mark.parametrize(
    ("text", "units", "expected"),
    [
        ("བསྒྲུབས", [], "བ◌ ས◌ གྲ ◌ུ ◌བ ◌◌ས"),
        ("བསྒྲུབས", ["གྲུ"], "བ◌ ས◌ གྲུ ◌བ ◌◌ས"),
        ("བསྒྲུབས", ["སྒྲ"], "བ◌ སྒྲ ◌ུ ◌བ ◌◌ས"),
        ("བསྒྲུབས", ["སྒྲུ"], "བ◌ སྒྲུ ◌བ ◌◌ས"),
        ("བསྒྲུབས", ["བསྒྲུབ"], "བསྒྲུབ ◌◌ས"),
        ("མཁའི", [], "མ◌ ཁ འ ◌ི"),
        ("མཁའི", ["མཁའ", "འི"], "མཁའ འི"),
        ("ནམ་མཁའི", ["ནམ་མཁའ", "འི"], "ནམ་མཁའ འི"),
        ("ནམ་མཁའི", ["ནམ་མཁའ", "འི", "ནམ", "མཁའི"], "ནམ མཁའི"),
        ("རྒྱལ་པོས", ["རྒྱལ་པོ"], "རྒྱལ་པོ ◌ས"),
        ("བཀྲཤིས", ["བཀྲ", "ཤིས"], "བཀྲ ཤིས"),
        ("ཡིིན", [], "ཡ ◌ི ◌ན"),
        ("ཊཱཾ", [], "ཏྲ ◌ཱ ◌ཾ"),
        ("༡༥", ["བཅོ་ལྔ"], "བཅོ་ལྔ"),
    ],
)
def test_a_syllable_is_taken_apart_no_further_than_needed(text, units, expected):
    assert texts(plan(text, *units)) == expected


def test_the_fewest_units_win_over_the_longest_first_one():
    assert texts(plan("ཀ་ཁ་ག་ང་ཅ", "ཀ་ཁ་ག", "ཀ་ཁ", "ག་ང་ཅ")) == "ཀ་ཁ ག་ང་ཅ"


def test_no_unit_spans_a_pause_and_a_long_sentence_is_one_unit():
    assert texts(plan("ཀ། ཁ", "ཀ་ཁ")) == "ཀ ཁ"
    sentence = "་".join(CONSONANTS)
    assert texts(plan(sentence, sentence)) == sentence


def test_what_is_missing_is_named():
    result = plan("ང་ཚོ་བོད་ BBC", "ང་ཚོ", "བོ", components=False)
    assert texts(result) == "ང་ཚོ"
    assert result.missing == [("བོད", 2, ("◌ད",)), ("BBC", 3, ("BBC",))]


def test_every_regular_syllable_is_spoken_from_the_components():
    tops = [*CONSONANTS, *(above + subjoined(root) for above in "རལས" for root in CONSONANTS)]
    onsets = map("".join, itertools.product(["", *"གདབམའ"], tops, ["", "ྱ", "ྲ", "ླ"], ["", "ྭ"]))
    onsets = [onset for onset in onsets if regular(onset + "ི")]
    endings = ["", *"གངདནབམའརལས", "གས", "ནད", *PARTICLES, "འུའི", "འུར"]
    syllables = [onset + vowel + "ག" for onset in onsets for vowel in VOWELS]
    syllables += [onset + ending for onset in onsets for ending in endings if regular(onset + ending)]
    assert len(syllables) > 9000
    assert not plan("།".join(syllables)).missing


@given(st.lists(st.sampled_from(SYLLABLES), min_size=1, max_size=16), st.randoms())
def test_a_plan_asks_only_about_the_wanted_keys_and_accounts_for_every_syllable(syllables, random):
    text = "་".join(syllables)
    wanted = wanted_keys(text)
    recorded = {key for key in sorted(wanted) if random.random() < 0.6 / len(key)}

    def available(key):
        assert key in wanted
        return key in recorded

    result = plan_units(text, available)
    assert {unit.key for unit in result.units} <= recorded
    spoken = {index for unit in result.units for index in range(unit.start, unit.end)}
    assert sorted([*spoken, *(each.position for each in result.missing)]) == list(
        range(len(result.syllables))
    )


def test_a_phrase_is_planned_from_real_recorded_words(data):
    rows = (data / "speech/tibetan-words/transcripts.tsv").read_text("utf-8").splitlines()[1:]
    words = [row.split("\t")[1].rstrip("།") for row in rows]
    result = plan("ང་ཚོ་བུ་མོ་༣ བཀྲ་ཤིས་བདེ་ལེགས།", *words, components=False)
    assert texts(result) == "ང་ཚོ བུ་མོ གསུམ བཀྲ་ཤིས་བདེ་ལེགས"
