"""The front end: text in, syllables with their readings, words and breaks out."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from pathlib import Path

from corpusdb.mandarin import polyphones, prosody, sandhi, weakening
from corpusdb.mandarin.characters import readings
from corpusdb.mandarin.features import Passage
from corpusdb.mandarin.lexicon import Lexicon, Said
from corpusdb.mandarin.normalise import normalise
from corpusdb.mandarin.polyphones import MODEL_FILE, Model
from corpusdb.mandarin.results import Reading, ReadSyllable
from corpusdb.mandarin.words import is_word, part_of_speech, segment

__all__ = ["ReadSyllable", "Reader", "Reading", "sentences"]

LEXICON_FILE = "lexicon.txt"
MAX_SENTENCE = 200
"""A longer sentence is cut, at a comma if it has one."""

# Each letter's name in syllables that a Mandarin corpus is likely to hold.
_LETTERS = dict(
    zip(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
        """ei1, bi4, xi1, di4, yi4, ai4 fu2, ji4, ai4 chi2, ai4, jie2, kai4, ai4 le5, ai4 mu3, en1, ou1, pi4,
        qiu1, a1 er3, ai4 si1, ti4, you1, wei1, da2 bu4 liu2, ai4 ke4 si1, wai4, zei2""".split(","),  # noqa: SIM905
        strict=True,
    )
)
_SPOKEN_SIGNS = "%‰‱#@&"
_MAX_WARNINGS = 20
_SENTENCE_END = re.compile(
    r"""(?:[。！？!?]+|(?<![0-9０-９A-Za-z.．])[.．](?![0-9０-９.．])|(?<=[a-z0-9])\.(?=\s))[”’」』）)》]*|[\n\r]"""
)
_CUTS = (
    re.compile(r".*(?:[，；、;]|[,：:](?!\d))"),
    re.compile(r".*\s"),
    re.compile(r".*[一-鿿](?=[一-鿿]{2})"),
)


class Reader:
    """Reads with a polyphone model and a lexicon: by default the shipped model and no lexicon."""

    def __init__(self, model: Model | None = None, lexicon: Lexicon | None = None) -> None:
        self._model = model
        self._lexicon = lexicon or Lexicon()

    @classmethod
    def for_folder(cls, folder: Path | None, lexicon: Path | None = None) -> Reader:
        """A reader with the corpus folder's lexicon and model, where they exist. `lexicon` wins over both."""
        model, own = (
            folder / name if folder and (folder / name).is_file() else None
            for name in (MODEL_FILE, LEXICON_FILE)
        )
        lexicons = tuple(path for path in (own, lexicon) if path)
        return _reader(model, lexicons, tuple(_version(path) for path in (model, *lexicons) if path))

    @property
    def model(self) -> Model:
        return self._model or polyphones.shipped()

    def read(self, text: str) -> Reading:
        spoken = normalise(text, self._lexicon.edits)
        words = segment(spoken.text)
        spans = self._given(spoken.text, words)
        return self._read(Passage(_kept_whole(words, spans)), spoken.offsets, spans)

    def read_words(self, words: Sequence[str]) -> Reading:
        """Read text that is already segmented and normalised. Offsets index the joined words."""
        passage = Passage([(word, part_of_speech(word)) for word in words if word])
        return self._read(passage, range(len(passage.text)), self._given(passage.text, passage.words))

    def _given(self, text: str, words: Sequence[tuple[str, str]]) -> dict[int, tuple[int, Said]]:
        """The lexicon's spans by their start, but not one made of two words' halves, as 行长 in 银行长期."""
        spans: dict[int, tuple[int, Said]] = {}
        matches = self._lexicon.matches(text)
        inside = [(word, place) for word, _ in words for place in range(len(word))] if matches else []
        taken: set[int] = set()
        for start, end, said in matches:
            (first, head), (last, tail) = inside[start], inside[end - 1]
            halves = head and tail < len(last) - 1 and head + end - start > len(first)
            if taken.isdisjoint(range(start, end)) and not (halves and is_word(first) and is_word(last)):
                spans[start] = end, said
                taken.update(range(start, end))
        return spans

    def _read(self, passage: Passage, offsets: Sequence[int], spans: dict[int, tuple[int, Said]]) -> Reading:
        draft = _Draft(passage, offsets)
        model = self.model
        at = 0
        while at < len(passage.text):
            char = passage.text[at]
            if at in spans:
                draft.add_given(at, spans[at][1])
            elif char == "儿" and draft.takes_suffix(at):
                draft.add_suffix(at)
            elif readings(char):
                citation = model.choose(passage, at)
                draft.add(at, char, citation, weakening.is_neutral(passage, at))
            else:
                draft.add_other(at)
            at = spans[at][0] if at in spans else at + 1
        return draft.finished()


class _Draft:
    """A reading as it grows, a character at a time."""

    def __init__(self, passage: Passage, offsets: Sequence[int]) -> None:
        self._passage = passage
        self._offsets = offsets
        self._syllables: list[ReadSyllable] = []
        self._places: list[int] = []
        self._given: set[int] = set()
        self._marks: dict[int, list[str]] = {}
        self._unspoken: dict[str, None] = {}

    def add(self, at: int, hanzi: str, citation: str, neutral: bool = False) -> None:
        spoken = citation[:-1] + "5" if neutral else citation
        pos = self._passage.words[self._passage.word_at[at]][1]
        self._syllables.append(ReadSyllable(hanzi, self._offsets[at], citation, spoken, False, pos, 0, ""))
        self._places.append(at)

    def add_given(self, at: int, said: Said) -> None:
        for chars, sound in said:
            self._given.add(len(self._syllables))
            place = at if chars else self._places[-1]
            self.add(place, chars or self._syllables[-1].hanzi, sound)
            at += len(chars)

    def takes_suffix(self, at: int) -> bool:
        host = self._syllables[-1] if self._places[-1:] == [at - 1] else None
        plain = host is not None and readings(host.hanzi) and not host.citation[:-1].endswith("r")
        return bool(plain) and weakening.is_suffix(self._passage, at)

    def add_suffix(self, at: int) -> None:
        host = self._syllables[-1]
        host.hanzi += self._passage.text[at]
        host.citation, host.spoken = (f"{sound[:-1]}r{sound[-1]}" for sound in (host.citation, host.spoken))

    def add_other(self, at: int) -> None:
        """A Latin letter, a blank, a punctuation mark, or something that cannot be spoken."""
        char = self._passage.text[at]
        if char.isascii() and char.isalpha():
            for sound in _LETTERS[char.upper()].split():
                self._given.add(len(self._syllables))
                self.add(at, char, sound)
        elif (
            char.isspace()
            or char == "~"
            or (unicodedata.category(char)[0] == "P" and char not in _SPOKEN_SIGNS)
        ):
            self._marks.setdefault(len(self._syllables) - 1, []).append(char)
        else:
            self._unspoken[char] = None

    def finished(self) -> Reading:
        syllables, word_at = self._syllables, self._passage.word_at
        for syllable, at, following in zip(syllables, self._places, [*self._places[1:], None], strict=False):
            syllable.word_end = following is None or word_at[at] != word_at[following]
        self._marks.pop(-1, None)
        for index, marks in self._marks.items():
            syllable = syllables[index]
            syllable.punctuation = "".join(mark for mark in marks if not mark.isspace())
            syllable.break_after = prosody.pause("".join(marks))
            syllable.word_end |= syllable.break_after > 1
        if syllables:
            syllables[-1].break_after = 4
        prosody.mark_breaks(syllables)
        sandhi.apply(syllables, self._given)
        return Reading(self._passage.text, syllables, self._warnings())

    def _warnings(self) -> list[str]:
        warnings = [f"cannot speak {char!r} (U+{ord(char):04X}); it is left out" for char in self._unspoken]
        given = {self._places[index] for index in self._given if len(self._syllables[index].hanzi) > 1}
        spelt = (
            found for found in re.finditer("[A-Za-z]{3,}", self._passage.text) if found.start() not in given
        )
        for word in dict.fromkeys(found[0] for found in spelt if not found[0].isupper()):
            warnings.append(f"{word[:40]!r} is spelt letter by letter; give its reading in the lexicon")
        if len(warnings) > _MAX_WARNINGS:
            warnings[_MAX_WARNINGS:] = [f"and {len(warnings) - _MAX_WARNINGS} more that cannot be spoken"]
        return warnings


def _kept_whole(words: list[tuple[str, str]], spans: dict[int, tuple[int, Said]]) -> list[tuple[str, str]]:
    """The words, cut anew so that no entry of the lexicon is split."""
    if not spans:
        return words
    text = "".join(word for word, _ in words)
    edges = set(accumulate(len(word) for word, _ in words))
    recut: list[tuple[str, str]] = []
    done = 0
    for start, (end, _) in sorted(spans.items()):
        if not edges.isdisjoint(range(start + 1, end)):
            recut += [*segment(text[done:start]), (text[start:end], part_of_speech(text[start:end]))]
            done = end
    return recut + segment(text[done:])


def _version(path: Path) -> tuple[int, int, int] | None:
    status = path.stat() if path.exists() else None
    return status and (status.st_ino, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=8)
def _reader(model: Path | None, lexicons: tuple[Path, ...], _versions: object) -> Reader:
    """The files' versions are part of the cache's key, so that a running server sees an edit."""
    return Reader(Model(model, polyphones.shipped()) if model else None, Lexicon.load(*lexicons))


def sentences(text: str) -> Iterator[tuple[int, str]]:
    """Each sentence that is not blank, with its offset. None has more than MAX_SENTENCE characters."""
    start = 0
    while start < len(text):
        window = text[start : start + MAX_SENTENCE + 1]
        found = _SENTENCE_END.search(window)
        if not found and len(window) > MAX_SENTENCE:
            found = next(filter(None, (cut.match(window) for cut in _CUTS)), None)
        piece = window[: min(found.end(), MAX_SENTENCE) if found else MAX_SENTENCE]
        if piece.strip():
            yield start + len(piece) - len(piece.lstrip()), piece.strip()
        start += len(piece)
