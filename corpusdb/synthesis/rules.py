"""The twelve rules of Zhang, Liu and Diao (2010), and which of them a sample meets."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from corpusdb.errors import InputError
from corpusdb.synthesis.samples import Sample
from corpusdb.synthesis.slots import Slot, text_of, words


class Rule(NamedTuple):
    letter: str
    unit: str
    """WD, a word; CH, a character; or PY, a toned syllable, whose neighbours are then syllables too."""
    left: bool
    right: bool

    @property
    def overrules(self) -> bool:
        """Whether the context is enough to trust the recording's reading over our guess."""
        return self.left and self.right and self.unit != "PY"


RULES = (
    Rule("a", "WD", True, True),
    Rule("b", "WD", True, False),
    Rule("c", "WD", False, True),
    Rule("d", "WD", False, False),
    Rule("e", "CH", True, True),
    Rule("f", "CH", True, False),
    Rule("g", "CH", False, True),
    Rule("h", "PY", True, True),
    Rule("i", "PY", True, False),
    Rule("j", "PY", False, True),
    Rule("k", "CH", False, False),
    Rule("l", "PY", False, False),
)
_WORD_RULES, _SYLLABLE_RULES = RULES[:4], RULES[4:]
MAX_WORD = 8
"""A longer word is taken in parts."""


def parse_rules(typed: str | None) -> tuple[Rule, ...]:
    """`h-l` or `a,d-f`. The last rule is always added, so that no recorded syllable goes unspoken."""
    if typed is None:
        return RULES
    text = re.sub(r"[\s,]", "", typed.lower())
    ranges = re.findall(r"([a-l])(?:-([a-l]))?", text)
    if not re.fullmatch(r"([a-l](-[a-l])?)+", text) or any(last and last < first for first, last in ranges):
        raise InputError(f"{typed[:20]!r} names no rules; give letters from a to l, such as h-l or a,d-l")
    return tuple(
        rule
        for rule in RULES
        if rule is RULES[-1] or any(first <= rule.letter <= (last or first) for first, last in ranges)
    )


def syllable_rank(slot: Slot, sample: Sample) -> int:
    """The place in RULES of the highest of e to l that a sample meets, given that it meets one."""
    same = sample.hanzi == slot.hanzi
    if same:
        left, right = sample.prev_hanzi == slot.prev_hanzi, sample.next_hanzi == slot.next_hanzi
        if left or right:
            return 4 if left and right else 5 if left else 6
    left, right = sample.prev_pinyin == slot.prev_pinyin, sample.next_pinyin == slot.next_pinyin
    return 7 if left and right else 8 if left else 9 if right else 10 if same else 11


def _meets(rule: Rule, slots: Sequence[Slot], samples: Sequence[Sample]) -> bool:
    first, last = samples[0], samples[-1]
    if rule.unit == "PY":
        left, right = first.prev_pinyin == slots[0].prev_pinyin, last.next_pinyin == slots[-1].next_pinyin
    else:
        left, right = first.prev_hanzi == slots[0].prev_hanzi, last.next_hanzi == slots[-1].next_hanzi
    pairs = list(zip(slots, samples, strict=True))
    return (
        (left or not rule.left)
        and (right or not rule.right)
        and (rule.unit == "PY" or all(slot.hanzi == sample.hanzi for slot, sample in pairs))
        and (rule.overrules or all(slot.pinyin == sample.pinyin for slot, sample in pairs))
    )


def word_pieces(word: range, start: int) -> Iterator[range]:
    """What rules a to d try from a place in a word: the rest of it, then ever less, down to two syllables."""
    for end in range(min(word.stop, start + MAX_WORD), start + (len(word) > 1), -1):
        yield range(start, end)


def _is_word(samples: Sequence[Sample]) -> bool:
    first = samples[0]
    whole = first.position_in_word == 1 and first.word_length == len(samples)
    return whole and all(right.follows(left) for left, right in pairwise(samples))


def units_of(
    slots: Sequence[Slot], samples: Sequence[Sample], rules: Sequence[Rule]
) -> Iterator[tuple[range, Rule | None]]:
    """Chosen samples as the rules' units, each with the highest rule that it meets."""
    for word in words(slots):
        start = word.start
        while start < word.stop:
            tries = [
                (piece, rule)
                for piece in word_pieces(word, start)
                if _is_word(samples[piece.start : piece.stop])
                and samples[start].word == text_of(slots, piece)
                for rule in _WORD_RULES
            ] + [(range(start, start + 1), rule) for rule in _SYLLABLE_RULES]
            met = (
                (piece, rule)
                for piece, rule in tries
                if rule in rules
                and _meets(rule, slots[piece.start : piece.stop], samples[piece.start : piece.stop])
            )
            piece, found = next(met, (range(start, start + 1), None))
            yield piece, found
            start = piece.stop
