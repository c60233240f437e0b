import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.tibetan import decomposed, settle, valid_syllables
from corpusdb import parse_tibetan
from corpusdb.tibetan.checks import fault
from corpusdb.tibetan.spelling import spell

POSITIONS = ("prefix", "superscript", "root", "subscript", "vowel", "suffix", "post_suffix", "affix", "rest")
ANY_TEXT = st.text(
    st.characters(min_codepoint=0xF00, max_codepoint=0xFDA)
    | st.sampled_from("གདབམའརསིུ་་་། \n\u200b◌a1")
    | st.characters()
)


def positions(row):
    return "|".join(getattr(row, name) for name in POSITIONS)


@pytest.mark.parametrize(
    ("syllable", "expected"),
    [
        ("བསྒྲུབས", "བ|ས|ྒ|ྲ|ུ|བ|ས||"),
        ("དག", "||ད|||ག|||"),
        ("དགའ", "ད||ག|||འ|||"),
        ("གནས", "ག||ན|||ས|||"),
        ("གངས", "||ག|||ང|ས||"),
        ("དགས", "ད||ག|||ས|||"),
        ("མངས", "||མ|||ང|ས||"),
        ("གཡག", "ག||ཡ|||ག|||"),
        ("རླུང", "||ར|ླ|ུ|ང|||"),
        ("ལྷ", "|ལ|ྷ||||||"),
        ("གྲྭ", "||ག|ྲྭ|||||"),
        ("པའི", "||པ|||||འི|"),
        ("མའང", "||མ|||||འང|"),
        ("བའམ", "||བ|||||འམ|"),
        ("འགྲོའོ", "འ||ག|ྲ|ོ|||འོ|"),
        ("སྤྲེའུ", "|ས|ྤ|ྲ|ེ|||འུ|"),
        ("ལེའུའི", "||ལ||ེ|||འུའི|"),
        ("མཐའི", "མ||ཐ|||འ||འི|"),
        ("ཨོཾ", "||ཨ||ོཾ||||"),
        ("པདྨ", "||པ||||||དྨ"),
    ],
)
def test_positions(syllable, expected):
    [row] = parse_tibetan(syllable)
    assert positions(row) == expected


def test_sa_and_ra_are_particles_only_where_the_word_list_shows_it(tmp_path):
    words = tmp_path / "words.txt"
    words.write_text("word\tgloss\nརྒྱལ་པོ་\tking\nནམ་མཁའ།\nལས\nལ\nལེའུ\nརྒྱལ\n", "utf-8")
    text = "རྒྱལ་པོས་ནམ་མཁར་ལས་ལེའུར་བྱས།"
    assert [(row.host, row.affix, row.word) for row in parse_tibetan(text, words=words)] == [
        ("རྒྱལ", "", "རྒྱལ་པོ"),
        ("པོ", "ས", "རྒྱལ་པོ"),
        ("ནམ", "", "ནམ་མཁའ"),
        ("མཁའ", "ར", "ནམ་མཁའ"),
        ("ལས", "", "ལས"),
        ("ལེ", "འུར", "ལེའུ"),
        ("བྱས", "", "བྱས"),
    ]
    assert parse_tibetan(text)[1].suffix == "ས"


def test_kinds_lines_and_sentences():
    rows = parse_tibetan("ཀརྨ་༡༥ ཡིིན། ཐའེ\nBBC ◌ི")
    assert [(row.kind, row.line, row.sentence) for row in rows] == [
        ("sanskrit", 1, 1),
        ("numeral", 1, 1),
        ("irregular", 1, 1),
        ("loan", 1, 2),
        ("foreign", 2, 3),
        ("component", 2, 3),
    ]
    assert rows[1].reading == "བཅོ་ལྔ"
    assert "two vowel signs" in rows[2].fault


def test_latin_text_is_read_as_wylie():
    assert [row.syllable for row in parse_tibetan("bod skad/")] == ["བོད", "སྐད"]
    assert [row.kind for row in parse_tibetan("bod skad/", wylie=False)] == ["foreign", "foreign"]


@given(ANY_TEXT)
def test_the_pieces_of_any_text_rejoin_to_it(text):
    rows = parse_tibetan(text, wylie=False)
    assert "".join(row.before + row.written + row.after for row in rows) == text
    for row in rows:
        restored = row.affix and row.suffix == "འ"
        assert (
            "".join(getattr(row, name) for name in POSITIONS if not (restored and name == "suffix"))
            == row.syllable
        )


def test_the_parse_agrees_with_the_public_tables(data):
    rows, onsets = decomposed(data), valid_syllables(data)
    differing = [syllable for syllable, spelling in rows if spell(syllable) != spelling]
    assert len(differing) < len(rows) / 100
    assert {syllable for syllable in differing if settle(syllable, onsets) == "unsettled"} == set()
    assert sum(fault(syllable) is not None for syllable in onsets) < len(onsets) / 1000
