"""A polyphone's context: the eight features of Liu, Chai and Yao (2005), and what dictionaries say of it."""

from collections.abc import Sequence
from typing import NamedTuple

from corpusdb.mandarin.characters import full_tone
from corpusdb.mandarin.phrases import SILENT, Phrase, phrases_in

EDGE = "!"
"""The word and part of speech of punctuation, and of whatever lies beyond the text."""

FEATURES = (
    "leftchar",
    "rightchar",
    "leftword",
    "rightword",
    "pos",
    "leftpos",
    "rightpos",
    "border",
)
_SENTENCE_MARKS = "。！？!?\n"


class Vote(NamedTuple):
    """A dictionary phrase that covers the character."""

    reading: str
    book: str
    length: int
    fit: str
    """The phrase is the `word`, a run of whole `words`, `inside` the word, or `across` a word's middle."""


class Passage:
    """Normalised text cut into words, with the dictionary phrases that occur in it."""

    def __init__(self, words: Sequence[tuple[str, str]]) -> None:
        self.words = words
        self.text = text = "".join(word for word, _ in words)
        self.word_at: list[int] = []
        self.starts: list[int] = []
        for index, (word, _) in enumerate(words):
            self.starts.append(len(self.word_at))
            self.word_at += [index] * len(word)
        self.edges = {*self.starts, len(text)}
        self.weakened: set[int] = set()
        """Where some phrase of CC-CEDICT has a neutral tone."""
        self._phrases: list[tuple[tuple[int, Phrase], ...]] = [()] * len(text)
        for match in phrases_in(text):
            start, phrase = match
            for at in range(start, start + phrase.length):
                self._phrases[at] += (match,)
            for place in phrase.weak:
                self.weakened.add(start + place)

    def word(self, index: int) -> tuple[str, str]:
        """A word and its part of speech, by its place among the words."""
        if 0 <= index < len(self.words) and self.words[index][0][0].isalnum():
            return self.words[index]
        return EDGE, EDGE

    def char(self, at: int) -> str:
        return self.text[at] if 0 <= at < len(self.text) and self.text[at].isalnum() else EDGE

    def voted(self, at: int) -> list[str]:
        """The votes' readings alone, which is quicker."""
        return [said[at - start] for start, phrase in self._phrases[at] for _, said in phrase.books]

    def votes(self, at: int) -> list[Vote]:
        votes = []
        for start, (length, books, _) in self._phrases[at]:
            end = start + length
            one_word = self.word_at[start] == self.word_at[end - 1]
            if start in self.edges and end in self.edges:
                fit = "word" if one_word else "words"
            else:
                fit = "inside" if one_word else "across"
            for book, said in books:
                if said[at - start] != SILENT:
                    votes.append(Vote(said[at - start], book, length, fit))
        return votes

    def full_votes(self, at: int) -> list[Vote]:
        """The votes, with a tone that is only weakened in the phrase (the 发 of 头发) at its full value."""
        return [
            vote._replace(reading=full_tone(self.text[at], vote.reading)) if vote.reading[-1] == "5" else vote
            for vote in self.votes(at)
        ]

    def features(self, at: int) -> tuple[str, ...]:
        """The values of FEATURES for one character."""
        index = self.word_at[at]
        word, pos = self.words[index]
        before, after = self.word(index - 1), self.word(index + 1)
        return (
            *self.inner_neighbours(at),
            f"{before[0]}+{word}",
            f"{word}+{after[0]}",
            pos,
            f"{self.word(index - 2)[1]}+{before[1]}+{pos}",
            f"{pos}+{after[1]}+{self.word(index + 2)[1]}",
            self.border(at),
        )

    def inner_neighbours(self, at: int) -> tuple[str, str]:
        """The characters on either side; empty outside the word."""
        return "" if at in self.edges else self.text[at - 1], "" if at + 1 in self.edges else self.text[
            at + 1
        ]

    def border(self, at: int) -> str:
        return self._border(at, at - 1) + self._border(at + 1, at + 1)

    def _border(self, edge: int, beyond: int) -> str:
        """1 inside a word, 2 at a word's edge, 3 at a phrase's, 4 at a sentence's."""
        if edge not in self.edges:
            return "1"
        if self.char(beyond) != EDGE:
            return "2"
        return "3" if 0 <= beyond < len(self.text) and self.text[beyond] not in _SENTENCE_MARKS else "4"


class Example(NamedTuple):
    """A character in its passage, with its right reading."""

    passage: Passage
    at: int
    reading: str
    weight: float = 1.0

    @property
    def char(self) -> str:
        return self.passage.text[self.at]
