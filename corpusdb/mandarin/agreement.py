"""Whether a spoken syllable is a way to read its character. Sandhi, neutral tones and erhua all are."""

from functools import lru_cache
from typing import NamedTuple

from corpusdb.mandarin.characters import readings
from corpusdb.mandarin.phrases import listed_readings
from corpusdb.mandarin.pinyin import NEUTRAL, Parts, parse

# Readings of everyday speech that dictionaries leave out. 啊 takes on the end of the syllable before it.
_SPOKEN = {
    "一": ("yao1",),
    "这": ("zhei4",),
    "那": ("nei4",),
    "哪": ("nei3",),
    "啊": ("ya5", "wa5", "na5", "la5", "ra5"),
    "嗯": ("en1", "en2", "en3", "en4"),
    "哦": ("o1", "ou1", "ou4"),
    "哟": ("you5",),
    "儿": ("er5",),
}
_SANDHI = {("一", "yi"): (1, {2, 4}), ("不", "bu"): (4, {2})}


class Verdict(NamedTuple):
    citation: str
    """The dictionary reading behind the spoken one; the spoken one itself if none is known."""
    suggestion: str | None = None
    """If the spoken syllable is no reading of the character: the nearest that is."""


def _options(char: str) -> list[Parts]:
    return [parts for reading in (*readings(char), *_SPOKEN.get(char, ())) if (parts := parse(reading))]


def may_be_neutral(char: str, base: str) -> bool:
    """Whether dictionaries list a neutral reading of this sound for the character."""
    return any(parts.base == base and parts.tone == NEUTRAL for parts in _options(char))


def may_be_third(char: str | None, spoken: Parts) -> bool:
    """Whether a syllable may be a third tone underneath, and so raise a third tone before it."""
    if spoken.tone not in (2, NEUTRAL, None):
        return spoken.tone == 3
    return not char or any(parts.base == spoken.base and parts.tone == 3 for parts in _options(char[0]))


@lru_cache(maxsize=2**16)
def _options_in(word: str, place: int) -> list[Parts]:
    """A polyphone's readings, narrowed to those that phrase dictionaries give it in this word."""
    char = word[place]
    options = _options(char)
    if len(options) < 2 or len(word) < 2 or char in _SPOKEN or char == "不":
        return options
    listed = [parts for reading in listed_readings(word, place) if (parts := parse(reading))]
    weakened = {parts.base for parts in listed if parts.tone == NEUTRAL}
    full = [parts for parts in listed if parts.tone != NEUTRAL]
    return full + [parts for parts in options if parts.base in weakened] or options


@lru_cache(maxsize=2**16)
def judge(word: str, place: int, spoken: Parts, before_third: bool) -> Verdict:
    """Judge a reading of the character at `place` in a word."""
    char, options = word[place], _options_in(word, place)
    if not options:
        return Verdict(spoken.spell())
    tones = [parts.tone for parts in options if parts.base == spoken.base]
    if not tones:
        nearest = max(options, key=lambda parts: _likeness(parts, spoken))
        return Verdict(spoken.spell(), nearest._replace(erhua=spoken.erhua).spell())
    own, changed = _SANDHI.get((char, spoken.base), (None, set()))
    if spoken.tone in changed or (own and spoken.tone == NEUTRAL):
        return Verdict(spoken.spell(own))
    for tone in tones:
        if tone == spoken.tone or (tone == 3 and spoken.tone == 2 and before_third):
            return Verdict(spoken.spell(tone))
    citation = spoken.spell(tones[0])
    return Verdict(citation) if spoken.tone == NEUTRAL else Verdict(citation, citation)


def _likeness(one: Parts, other: Parts) -> int:
    """Two of three parts alike suggest a slip in the third. Less says nothing, and the commonest wins."""
    return (one.initial == other.initial) + (one.final == other.final) + (one.tone == other.tone) >= 2


def usual_reading(char: str, typed: str) -> str | None:
    """The character's reading that is spelt most like a mistyped one."""
    from difflib import get_close_matches

    options = readings(char)
    return next(iter(get_close_matches(typed, options, 1, 0.7) or options), None)
