"""The texts that units are chosen from, cut into phrases and words."""

import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from corpusdb.tibetan.phrases import Key, Phrase
from corpusdb.tibetan.spelling import kind_of
from corpusdb.tibetan.words import WordList, guess_words

_GUESSED = "frequent sequences"


class Material(NamedTuple):
    phrases: list[Phrase]
    """Tibetan only, with `cuts` at the end of every word."""
    guessed: list[bool]
    """For each phrase, whether its words are a guess."""
    words_from: str
    """Where the words came from."""


def words_of(phrase: Phrase) -> list[Key]:
    return [phrase.syllables[start:end] for start, end in itertools.pairwise((0, *phrase.cuts))]


def tibetan_runs(phrase: Phrase) -> Iterator[Phrase]:
    """The phrase, cut where a word in another script stands."""
    foreign = [index for index, syllable in enumerate(phrase.syllables) if kind_of(syllable) == "foreign"]
    if not foreign:
        yield phrase
        return
    for before, end in itertools.pairwise([-1, *foreign, len(phrase.syllables)]):
        if syllables := phrase.syllables[before + 1 : end]:
            cuts = [cut - before - 1 for cut in phrase.cuts if before + 1 < cut < end]
            yield Phrase(syllables, phrase.break_after, False, (*cuts, len(syllables)))


def gather(texts: Iterable[tuple[list[Phrase], bool]], words: WordList | None) -> Material:
    """Segmented texts keep their words; the others are cut by the word list, or by a guess at one."""
    marked: list[Phrase] = []
    running: list[Phrase] = []
    for found, segmented in texts:
        (marked if segmented else running).extend(run for phrase in found for run in tibetan_runs(phrase))
    source = _GUESSED if words is None else "word list"
    if words is None:
        words = guess_words([phrase.syllables for phrase in running])
    cut = [
        phrase._replace(
            cuts=tuple(itertools.accumulate(word.length for word in words.split(phrase.syllables)))
        )
        for phrase in running
    ]
    sources = ["segmented text"] * bool(marked) + [source] * bool(running)
    return Material(marked + cut, [False] * len(marked) + [source == _GUESSED] * len(cut), ", ".join(sources))
