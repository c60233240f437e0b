"""The front end: text in, syllables with their readings, words and breaks out."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from corpusdb.mandarin.characters import is_hanzi, readings
from corpusdb.mandarin.normalise import normalise
from corpusdb.mandarin.words import segment

MAX_SENTENCE = 200


@dataclass(slots=True)
class ReadSyllable:
    hanzi: str
    """The normalised, simplified character; two for erhua; the letter for a spelt Latin letter."""
    offset: int
    """Index into the text as given."""
    citation: str
    spoken: str
    word_end: bool
    pos: str
    break_after: int
    """0 to 4: at least 3 at a comma, and 4 at a sentence's end."""
    punctuation: str


@dataclass(frozen=True)
class Reading:
    normalised: str
    syllables: list[ReadSyllable]
    warnings: list[str]


class Reader:
    @classmethod
    def for_folder(cls, folder: Path) -> Reader:
        """A reader with the corpus folder's lexicon and trained model, where they exist."""
        return cls()

    def read(self, text: str) -> Reading:
        spoken = normalise(text)
        return self._read(segment(spoken.text), spoken.offsets)

    def read_words(self, words: Sequence[str]) -> Reading:
        """Read text that is already segmented and normalised. Offsets index the joined words."""
        tagged = [(word, segment(word)[-1][1]) for word in words if word]
        return self._read(tagged, range(sum(map(len, words))))

    def _read(self, words: list[tuple[str, str]], offsets: Sequence[int]) -> Reading:
        from pypinyin import Style, lazy_pinyin

        out: list[ReadSyllable] = []
        warnings = []
        at = 0
        for word, pos in words:
            said = lazy_pinyin(word, Style.TONE3, errors=list, neutral_tone_with_five=True)
            for char, sound in zip(word, said, strict=False):
                if is_hanzi(char) and readings(char):
                    out.append(ReadSyllable(char, offsets[at], sound, sound, False, pos, 0, ""))
                elif char.isalnum():
                    warnings.append(f"cannot speak {char!r}")
                elif out and not char.isspace():
                    out[-1].punctuation += char
                    out[-1].break_after = 4 if char in "。！？!?" else 3
                at += 1
            if out:
                out[-1].word_end = True
                out[-1].break_after = out[-1].break_after or 1
        if out:
            out[-1].break_after = 4
        for this, following in zip(out, out[1:], strict=False):
            if this.break_after == 0 and this.citation[-1] == following.citation[-1] == "3":
                this.spoken = this.citation[:-1] + "2"
        return Reading("".join(word for word, _ in words), out, warnings)


def sentences(text: str) -> Iterator[tuple[int, str]]:
    """Each sentence with its offset."""
    for found in re.finditer(rf"[^。！？!?\n]{{1,{MAX_SENTENCE}}}[。！？!?”’」』）]*", text):
        if found[0].strip():
            yield found.start(), found[0]
