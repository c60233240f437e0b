"""Triphones as Wu, Xu and Huang (2000) define them: an initial or a final with the sounds that touch it.

The left context is an initial, the tail of a final or silence; the right context is an initial, the head of
a final or silence. Heads and tails follow the spelling: `ao` begins with `a` and ends with `o`.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from corpusdb.mandarin.pinyin import PAUSE, SYLLABLES, parse

_CLASSES = {
    "stop": "b d g",
    "aspirated-stop": "p t k",
    "affricate": "z zh j",
    "aspirated-affricate": "c ch q",
    "fricative": "f s sh x h",
    "nasal": "m n",
    "lateral": "l",
    "approximant": "r",
}
CLASS_OF = {initial: name for name, initials in _CLASSES.items() for initial in initials.split()}

# The paper's 37 finals spell uen as un, and lack the rest of these: each stands in as the nearest one.
_FINALS = {"uen": "un", "ueng": "ong", "io": "iou", "m": "en", "n": "en", "ng": "eng"}
_APICAL = dict.fromkeys(("z", "c", "s"), "i1") | dict.fromkeys(("zh", "ch", "sh", "r"), "i2")
_UNSPLIT = ("i1", "i2", "er")


class Triphone(NamedTuple):
    left: str
    centre: str
    right: str


class Phones(NamedTuple):
    """What a syllable brings to its own triphones and to its neighbours'."""

    initial: str
    final: str
    head: str
    tail: str

    @property
    def onset(self) -> str:
        """The right context of the syllable before."""
        return self.initial or self.head


@cache
def phones(pinyin: str) -> Phones | None:
    """None for a pause or anything else that is not a syllable. Erhua changes the tail to `er`."""
    parts = parse(pinyin)
    if parts is None:
        return None
    final = _APICAL.get(parts.initial, "i") if parts.final == "i" else _FINALS.get(parts.final, parts.final)
    head, tail = (final, final) if final in _UNSPLIT else (final[0], final[-1])
    # The hyphen keeps the tail n apart from the initial n.
    tail = "er" if parts.erhua else {"n": "-n", "g": "-ng"}.get(tail, tail)
    return Phones(parts.initial, final, head, tail)


def in_context(tail: str, syllable: Phones, onset: str) -> list[Triphone]:
    """A syllable's one or two triphones, between the tail before it and the onset after it."""
    if not syllable.initial:
        return [Triphone(tail, syllable.final, onset)]
    return [
        Triphone(tail, syllable.initial, syllable.head),
        Triphone(syllable.initial, syllable.final, onset),
    ]


def triphones(syllables: Sequence[str]) -> list[Triphone]:
    """The triphones of an utterance in pinyin, in which `sil` marks a pause."""
    padded = [None, *map(phones, syllables), None]
    return [
        triphone
        for before, syllable, after in zip(padded, padded[1:], padded[2:], strict=False)
        if syllable
        for triphone in in_context(
            before.tail if before else PAUSE, syllable, after.onset if after else PAUSE
        )
    ]


def class_triphone(triphone: Triphone) -> Triphone:
    """The triphone with each initial in its context replaced by that initial's class."""
    left, centre, right = triphone
    return Triphone(CLASS_OF.get(left, left), centre, CLASS_OF.get(right, right))


@cache
def possible_triphones() -> tuple[Triphone, ...]:
    """Every triphone that some sequence of legal syllables and pauses holds, sorted."""
    syllables = set(filter(None, map(phones, SYLLABLES)))
    tails = {PAUSE, *(syllable.tail for syllable in syllables)}
    onsets = {PAUSE, *(syllable.onset for syllable in syllables)}
    found = {
        triphone
        for syllable in syllables
        for tail in tails
        for onset in onsets
        for triphone in in_context(tail, syllable, onset)
    }
    return tuple(sorted(found))
