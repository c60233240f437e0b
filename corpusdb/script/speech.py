"""Many utterances' pinyin in one compact array, and the units that they hold."""

import itertools
from array import array
from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from corpusdb.mandarin import pinyin
from corpusdb.mandarin.triphones import class_triphone, phones, possible_triphones
from corpusdb.script.plan import Unit
from corpusdb.setcover.problem import Ints, Sets

_TONES = 5
_ADDRESSES = pinyin.Parts("", pinyin.INITIALS[-1], pinyin.FINALS[-1], True, _TONES).address + 1
# Utterances turned into units at once; it bounds the temporary arrays.
_BATCH = 20_000


class Speech:
    """Utterances as runs of sound numbers. Sound 0 is a pause, and stands on both sides of every run."""

    def __init__(self) -> None:
        self._spellings = [pinyin.PAUSE]
        self._numbers = {pinyin.PAUSE: 0}
        self._sounds = array("H", [0])
        self._starts = array("q", [1])
        self._lengths = array("i")

    def __len__(self) -> int:
        return len(self._lengths)

    def add(self, syllables: Iterable[str]) -> None:
        """Add an utterance. Anything but a legal syllable with a tone counts as a pause."""
        numbers = self._numbers
        sounds = [numbers[spelt] if spelt in numbers else self._number(spelt) for spelt in syllables]
        self._lengths.append(len(sounds) - sounds.count(0))
        self._sounds.extend([*sounds, 0])
        self._starts.append(len(self._sounds))

    def _number(self, spelt: str) -> int:
        parts = pinyin.parse(spelt)
        if parts is None or parts.tone is None:
            return 0
        self._numbers[spelt] = len(self._spellings)
        self._spellings.append(spelt)
        return self._numbers[spelt]

    @property
    def lengths(self) -> Ints:
        """Each utterance's number of syllables."""
        return np.array(self._lengths, np.int64)

    def pinyin(self, index: int) -> str:
        sounds = self._sounds[self._starts[index] : self._starts[index + 1]]
        return " ".join(self._spellings[sound] for sound in sounds if sound)

    def units(self, unit: Unit) -> Sets:
        """The units of each utterance, numbered as in `classes(unit)`."""
        sounds, starts = np.array(self._sounds), np.array(self._starts)
        find = _FINDERS[unit]
        parts = [Sets.of([])]
        for first in range(0, len(self), _BATCH):
            edges = starts[first : first + _BATCH + 1]
            owners = np.repeat(np.arange(len(edges) - 1), np.diff(edges))[:-1]
            run = sounds[edges[0] - 1 : edges[-1]]
            found = find(self._spellings, run[:-2], run[1:-1], run[2:])
            real = found >= 0
            parts.append(
                Sets.counted(np.broadcast_to(owners, found.shape)[real], found[real], len(edges) - 1)
            )
        return Sets.joined(parts)


@cache
def classes(unit: Unit) -> Ints:
    """Each unit's class: a triphone's class triphone, a syllable without its tone, or the unit itself."""
    if unit == "triphones":
        numbers: dict[object, int] = {}
        return np.array(
            [numbers.setdefault(class_triphone(each), len(numbers)) for each in possible_triphones()]
        )
    if unit == "syllables":
        return np.arange(_ADDRESSES) // 8
    return np.arange(_TONES**2 if unit == "tone-pairs" else classes("triphones").max() + 1)


@cache
def _triphone_numbers() -> tuple[dict[str, int], Ints]:
    """A number for each phone, and by three of those the triphone's number, or -1 if there is none."""
    possible = possible_triphones()
    symbols = {name: number for number, name in enumerate({"", *itertools.chain(*possible)})}
    table = np.full((len(symbols),) * 3, -1, np.int32)
    table[tuple(np.array([[symbols[name] for name in each] for each in possible]).T)] = range(len(possible))
    return symbols, table


def _triphones(spellings: list[str], before: Ints, sounds: Ints, after: Ints) -> Ints:
    symbols, table = _triphone_numbers()
    names = [
        (each.initial, each.final, each.onset, each.head, each.tail)
        if each
        else ("", "", *[pinyin.PAUSE] * 3)
        for each in map(phones, spellings)
    ]
    initial, final, onset, head, tail = np.array([[symbols[name] for name in row] for row in names]).T
    left = np.where(initial[sounds] == symbols[""], tail[before], initial[sounds])
    return np.stack(
        (table[tail[before], initial[sounds], head[sounds]], table[left, final[sounds], onset[after]])
    )


def _class_triphones(spellings: list[str], before: Ints, sounds: Ints, after: Ints) -> Ints:
    found = _triphones(spellings, before, sounds, after)
    return np.where(found >= 0, classes("triphones")[found], -1)


def _syllables(spellings: list[str], _before: Ints, sounds: Ints, _after: Ints) -> Ints:
    return np.array([parts.address if parts else -1 for parts in map(pinyin.parse, spellings)])[sounds]


def _tone_pairs(spellings: list[str], _before: Ints, sounds: Ints, after: Ints) -> Ints:
    tones = np.array([0, *(int(spelt[-1]) - 1 for spelt in spellings[1:])])
    return np.where((sounds > 0) & (after > 0), tones[sounds] * _TONES + tones[after], -1)


# Each takes every sound with its two neighbours, and gives the units there, or -1 where there is none.
_FINDERS: dict[Unit, Callable[[list[str], Ints, Ints, Ints], Ints]] = {
    "triphones": _triphones,
    "class-triphones": _class_triphones,
    "syllables": _syllables,
    "tone-pairs": _tone_pairs,
}
