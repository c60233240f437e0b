"""Text as it is spoken: runs of syllables between pauses, with numerals read out."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from corpusdb.tibetan.numerals import read_number
from corpusdb.tibetan.spelling import PARTICLES, kind_of, regular
from corpusdb.tibetan.text import SENTENCE_END, TSHEG, break_after, split_syllables

Key = tuple[str, ...]
"""The syllables of a word or of a recording, each as `split_syllables` gives it."""

_TAG = re.compile(r"/[A-Za-z][A-Za-z0-9_.]*")
_SEPARATOR = re.compile(r"[\s/|]")


class Phrase(NamedTuple):
    syllables: Key
    break_after: int
    is_sentence: bool
    """Whether it runs from one sentence end to the next."""
    cuts: tuple[int, ...]
    """The word ends that the text itself marks, counted in syllables."""


def phrases(text: str, *, segmented: bool = False) -> Iterator[Phrase]:
    pairs = _segmented_syllables(text) if segmented else split_syllables(text)
    syllables: list[str] = []
    cuts: list[int] = []
    last_break = SENTENCE_END
    for number, (syllable, marks) in enumerate(pairs, 1):
        if kind_of(syllable) == "numeral":
            syllables += read_number(syllable)
        else:
            syllables.append(syllable)
        pause = SENTENCE_END if number == len(pairs) else break_after(syllable, marks)
        if pause or (marks != TSHEG and _SEPARATOR.search(marks)):
            cuts.append(len(syllables))
        if pause:
            yield Phrase(tuple(syllables), pause, pause == last_break == SENTENCE_END, tuple(cuts))
            syllables, cuts, last_break = [], [], pause


def looks_segmented(text: str) -> bool:
    """Whether spaces, / or | part the words: running text has one after about a tenth of its syllables."""
    pairs = split_syllables(_TAG.sub(" ", text[:100_000]))
    gaps = [
        marks
        for syllable, marks in pairs[:-1]
        if kind_of(syllable) == "regular" and not break_after("", marks)
    ]
    return 3 * sum(bool(_SEPARATOR.search(marks)) for marks in gaps) > len(gaps)


def _segmented_syllables(text: str) -> list[tuple[str, str]]:
    """The syllables without tags, and with each particle that was cut off written into its host again."""
    pairs = split_syllables(_TAG.sub("/", text))
    # Only where words keep their last tsheg does a missing one tell the particle ས from the word ས.
    particles = (*PARTICLES, "ས", "ར") if _keeps_tshegs(marks for _, marks in pairs) else (*PARTICLES, "ར")
    joined: list[tuple[str, str]] = []
    for syllable, marks in pairs:
        if joined and syllable in particles and not joined[-1][1].strip(" /|"):
            contracted = joined[-1][0].removesuffix("འ") + syllable
            if regular(contracted):
                joined.pop()
                syllable = contracted
        # The space that parts words must not be taken for the one that ends a sentence after ག.
        joined.append((syllable, marks.replace(" ", "/")))
    return joined


def _keeps_tshegs(marks: Iterable[str]) -> bool:
    ends = [each for each in marks if _SEPARATOR.search(each) and not break_after("", each)]
    return 2 * sum(TSHEG in each for each in ends) > len(ends)
