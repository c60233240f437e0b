"""Tibetan text: its normal form, its syllables, the breaks between them, and Wylie."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

TSHEG = "་"
PLACE = "◌"
"""Stands for the root in the text of a component unit: ག◌ is the prefix, ◌ག the suffix."""

LETTERS = "\u0f40-\u0f6c"
SUBJOINED = "\u0f8d-\u0fbc"
SIGNS = "\u0f39\u0f71-\u0f84"
"""Vowels and the other signs that are written on a stack and heard."""

PAUSE = 2
SENTENCE_END = 4

_INVISIBLE = "\u00ad\u200b\u200c\u200d\u2060\ufeff"
# Emphasis marks sit inside a syllable but are no part of its spelling.
_EMPHASIS = "\u0f35\u0f37"
_SPELLING = f"\u0f00{LETTERS}{SUBJOINED}{SIGNS}{PLACE}"
_DIGIT = "[0-9\u0f20-\u0f29]"
_OTHER = r"[^\W_0-9\u0f00-\u0fff]"
# The sign of respect before a name, ༸, is usually typed as the digit that it resembles. It is not read.
_HONORIFIC = f"༧(?!ཚེས|ཉིན|ལོ|ཙམ|ནས|དང|པ(?![ཎདྲ]))[{LETTERS}]"
_SYLLABLE = re.compile(
    # A visarga ends a syllable as a tsheg does.
    f"([{_SPELLING}](?:(?<!\u0f7f)[{_INVISIBLE}{_EMPHASIS}]*[{_SPELLING}])*"
    f"|(?!{_HONORIFIC}){_DIGIT}+(?:,{_DIGIT}{{3}}(?!{_DIGIT}))*(?:\\.{_DIGIT}+)?"
    f"|[\u0f2a-\u0f33]|{_OTHER}(?:['’+]?(?:{_OTHER}|[\u0300-\u036f]))*)"
)
_VARIANTS = str.maketrans(
    {"\u0f00": "ཨོཾ", "\u0f0c": TSHEG, "\u0f77": "\u0fb2\u0f71\u0f80", "\u0f79": "\u0fb3\u0f71\u0f80"}
    | dict.fromkeys(_INVISIBLE + _EMPHASIS, "")
)
_STACK_TAIL = re.compile(f"[{SUBJOINED}{SIGNS}]{{2,}}")
_TIBETAN = re.compile(f"[\u0f20-\u0f33{_SPELLING}]")
_SENTENCE_MARK = re.compile("[\u0f08\u0f0d-\u0f12\u0f14\n\u2028\u2029?!。？！]")
_PAUSE_MARK = re.compile("[,;:.()\\[\\]\u0f3a-\u0f3d（），；：、—…]")
# The long stroke of these letters serves as the shad, which is left out after them.
_OWN_SHAD = re.compile("[ཀགཤ][ིེོ]?$")
_WYLIE_MARKS = str.maketrans("0123456789/;|!:_*@#()", "༠༡༢༣༤༥༦༧༨༩།༏༑༈༔ ༌༄༅༼༽")
_WYLIE_SIGN = r"['’+.~^`?\-]"
_WYLIE_WORD = re.compile(rf"(\[[^\[\]]*\]|{_WYLIE_SIGN}{{0,3}}[A-Za-z](?:[A-Za-z]|{_WYLIE_SIGN})*)")


def is_tibetan(text: str) -> bool:
    """Whether the text holds a Tibetan letter, sign or digit."""
    return _TIBETAN.search(text) is not None


def _typing_order(sign: str) -> int:
    return 0 if sign >= "\u0f8d" else 2 if sign in "\u0f7e\u0f7f\u0f82\u0f83" else 1


def normalise(text: str) -> str:
    """One spelling for what looks the same: NFC, no invisible characters, a stack's signs in order."""
    text = unicodedata.normalize("NFC", text.translate(_VARIANTS))
    text = _STACK_TAIL.sub(lambda tail: "".join(sorted(tail[0], key=_typing_order)), text)
    return unicodedata.normalize("NFC", text)


normal_syllable = lru_cache(maxsize=2**16)(normalise)


def pieces(text: str) -> list[str]:
    """Marks and syllables in turn, as written, beginning and ending with marks; they rejoin to the text.

    A number, or a word in another script, counts as a syllable.
    """
    return _SYLLABLE.split(text)


def split_syllables(text: str) -> list[tuple[str, str]]:
    """Each syllable, normalised, with all that stands between it and the next: tsheg, shad, spaces."""
    parts = pieces(text)
    return list(zip(map(normal_syllable, parts[1::2]), map(normal_syllable, parts[2::2]), strict=True))


def break_after(syllable: str, marks: str) -> int:
    """The break that a syllable's marks call for: 0, PAUSE or SENTENCE_END."""
    if marks == TSHEG:
        return 0
    if _SENTENCE_MARK.search(marks) or (marks[:1].isspace() and _OWN_SHAD.search(syllable)):
        return SENTENCE_END
    return PAUSE if _PAUSE_MARK.search(marks) else 0


@cache
def _converter() -> Any:
    import pyewts

    return pyewts.pyewts()


@lru_cache(maxsize=2**16)
def to_wylie(syllable: str) -> str:
    """Extended Wylie. A component keeps its ◌ (g◌, ◌g, ◌i); text in another script stays as it is."""
    if not is_tibetan(syllable):
        return syllable
    if PLACE not in syllable:
        return str(_converter().toWylie(syllable))
    spelt = syllable.strip(PLACE)
    # A sign is spelt on a letter that is then taken away; + tells a subscript from the suffix of its name.
    wylie = _converter().toWylie("ཀ" + spelt)[1:] if spelt > "\u0f6d" else _converter().toWylie(spelt)
    return syllable.replace(spelt, ("+" if spelt >= "\u0f8d" else "") + wylie.replace("a", ""))


@lru_cache(maxsize=2**16)
def _word_from_wylie(word: str) -> str:
    if word.startswith("["):
        return word[1:-1]
    warnings: list[str] = []
    tibetan = str(_converter().toUnicode(word.replace("’", "'"), warnings))
    doubtful = any("should probably be" not in warning for warning in warnings)
    return word if doubtful else tibetan


def from_wylie(text: str) -> str:
    """Extended Wylie as Tibetan. A word that is not Wylie stays in Latin letters, so that it is noticed."""
    parts = _WYLIE_WORD.split(text)
    parts[1::2] = map(_word_from_wylie, parts[1::2])
    parts[0::2] = map(_marks_from_wylie, parts[0::2])
    return normalise("".join(parts))


def _marks_from_wylie(marks: str) -> str:
    # A space is a tsheg, except after punctuation or at the start of a line.
    marks = re.sub(r"(?<![/;|!:_\s]) +", TSHEG, marks)
    return marks.translate(_WYLIE_MARKS)
