"""A text, syllable by syllable, with nothing lost."""

import itertools
from collections.abc import Iterator

from corpusdb.tibetan.checks import fault
from corpusdb.tibetan.numerals import read_number
from corpusdb.tibetan.results import TibetanSyllable
from corpusdb.tibetan.spelling import Spelling, kind_of, spell
from corpusdb.tibetan.text import SENTENCE_END, TSHEG, break_after, normal_syllable, pieces, to_wylie
from corpusdb.tibetan.words import WordList


def _analyses(
    syllables: list[str], breaks: list[int], words: WordList | None
) -> Iterator[tuple[Spelling, str | None]]:
    """Each syllable's spelling and word."""
    if words is None:
        yield from ((spell(syllable), None) for syllable in syllables)
        return
    ends = [index for index, pause in enumerate(breaks, 1) if pause]
    for start, end in itertools.pairwise([0, *ends, len(syllables)]):
        for word in words.split(tuple(syllables[start:end])):
            spellings = [spell(syllable) for syllable in syllables[start : start + word.length]]
            spellings[-1] = word.affixed or spellings[-1]
            yield from ((spelling, TSHEG.join(word.entry)) for spelling in spellings)
            start += word.length


def parse(text: str, words: WordList | None = None) -> Iterator[TibetanSyllable]:
    before, *parts = pieces(text)
    if not parts and text:
        # Marks alone still get a row, so that the rows always rejoin to the text.
        parts = ["", ""]
    written, marks = parts[0::2], parts[1::2]
    syllables = [normal_syllable(each) for each in written]
    breaks = [break_after(each, normal_syllable(after)) for each, after in zip(syllables, marks, strict=True)]
    line, sentence = 1 + before.count("\n"), 1
    for index, (spelling, word) in enumerate(_analyses(syllables, breaks, words)):
        syllable = syllables[index]
        kind = kind_of(syllable) if syllable else "marks"
        yield TibetanSyllable(
            syllable,
            *spelling,
            host=spelling.host,
            kind=kind,
            wylie=to_wylie(syllable),
            reading=TSHEG.join(read_number(syllable)) if kind == "numeral" else None,
            word=word,
            fault=fault(syllable) if kind == "irregular" else None,
            line=line,
            sentence=sentence,
            before=before,
            written=written[index],
            after=marks[index],
        )
        before = ""
        line += marks[index].count("\n")
        sentence += breaks[index] == SENTENCE_END
