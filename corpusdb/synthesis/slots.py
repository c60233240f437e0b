"""What is to be said: a sentence as a row of slots, each to be filled with a sample of one syllable."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from corpusdb.mandarin.pinyin import PAUSE, Parts, parse
from corpusdb.store.derive import PHRASE_BREAK

SENTENCE_PAUSE_S, CLAUSE_PAUSE_S, LIST_PAUSE_S = 0.45, 0.25, 0.15


class Style(NamedTuple):
    rate: float = 1.0
    pitch: float = 0.0
    """In semitones."""
    volume: float = 0.0
    """In decibels."""
    emphatic: bool = False


@dataclass(slots=True)
class Slot:
    """The context fields mean what they do in table `syllables`, and are set by `link`."""

    hanzi: str
    pinyin: str
    citation: str
    word_end: bool
    break_after: int
    offset: int = 0
    pause_s: float = 0.0
    """The silence that follows."""
    pause_given: bool = False
    style: Style = field(default_factory=Style)
    given: bool = False
    """The user gave the reading, so nothing may overrule it."""
    guess: str = ""
    """Our own reading, if a recording's has taken its place."""
    runs_on: bool = False
    """The recording that holds the sentence makes no pause here, although the text does."""
    prev_hanzi: str = PAUSE
    next_hanzi: str = PAUSE
    prev_pinyin: str = PAUSE
    next_pinyin: str = PAUSE
    position_in_phrase: int = 1
    phrase_length: int = 1

    @property
    def parts(self) -> Parts:
        return parts_of(self.pinyin)

    @property
    def address(self) -> int:
        return self.parts.address


class Sentence(NamedTuple):
    text: str
    slots: list[Slot]
    warnings: list[str]
    lead_s: float = 0.0
    """Silence asked for before it."""


def parts_of(pinyin: str) -> Parts:
    """Of pinyin that is known to be legal."""
    parts = parse(pinyin)
    assert parts is not None, pinyin
    return parts


def tone_of(pinyin: str | None) -> int:
    """0 for a pause, or for a neighbour with no tone."""
    parts = parse(pinyin or "")
    return (parts and parts.tone) or 0


def pause_after(break_after: int, punctuation: str) -> float:
    if break_after < PHRASE_BREAK:
        return 0.0
    if break_after > PHRASE_BREAK:
        return SENTENCE_PAUSE_S
    return LIST_PAUSE_S if "、" in punctuation else CLAUSE_PAUSE_S


def link(slots: Sequence[Slot]) -> None:
    """Give each slot its neighbours and its place in the phrase."""
    first = 0
    for index, slot in enumerate(slots):
        if index + 1 < len(slots) and (slot.runs_on or not slot.pause_s):
            following = slots[index + 1]
            slot.next_hanzi, slot.next_pinyin = following.hanzi, following.pinyin
            following.prev_hanzi, following.prev_pinyin = slot.hanzi, slot.pinyin
            continue
        slot.next_hanzi = slot.next_pinyin = PAUSE
        slots[first].prev_hanzi = slots[first].prev_pinyin = PAUSE
        for position, member in enumerate(slots[first : index + 1], 1):
            member.position_in_phrase, member.phrase_length = position, index + 1 - first
        first = index + 1


def words(slots: Sequence[Slot]) -> list[range]:
    ends = [index for index, slot in enumerate(slots, 1) if slot.word_end or index == len(slots)]
    return [range(start, end) for start, end in zip([0, *ends], ends, strict=False)]


def text_of(slots: Sequence[Slot], span: range) -> str:
    return "".join(slots[index].hanzi for index in span)
