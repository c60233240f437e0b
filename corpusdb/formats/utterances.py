"""An annotation as toolkits for recognition see it: utterances of text, with flat alignments."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from corpusdb.formats.annotation import Annotation, Interval, Syllable
from corpusdb.formats.cutting import Excerpts, pieces
from corpusdb.formats.labels import spelling, word_text
from corpusdb.formats.written import has_script
from corpusdb.mandarin.characters import is_hanzi

LONGEST_UTTERANCE = 30.0


@dataclass(frozen=True, slots=True)
class Take:
    """One audio file that a manifest lists."""

    id: str
    """Unique, and free of white space."""
    audio: Path
    sample_rate: int
    channels: int
    samples: int
    annotation: Annotation


@dataclass(frozen=True, slots=True)
class Segment:
    """One utterance."""

    start: float
    end: float
    speaker: str
    words: list[list[Syllable]]
    alignments: dict[str, list[Interval]]
    """Of `word`, `syllable` and `phone`, those that have times, counted from the utterance's start."""

    def text(self, *, punctuation: bool) -> str:
        text = " ".join(word_text(word, punctuation=punctuation) for word in self.words)
        return re.sub("(?<=[\u0f40-\u0fbc]) ", "་ ", text)  # a space alone does not end a Tibetan syllable

    @property
    def pinyin(self) -> str:
        """Empty if the text is itself pinyin, or is not Chinese."""
        if not any(is_hanzi((syllable.hanzi or " ")[0]) for word in self.words for syllable in word):
            return ""
        return " ".join(syllable.pinyin for word in self.words for syllable in word if syllable.pinyin)

    @property
    def prosody(self) -> str:
        """The text with its breaks, as DataBaker writes it; empty if there are none."""
        syllables = [syllable for word in self.words for syllable in word]
        if not any(syllable.break_after for syllable in syllables):
            return ""
        marked = (
            f"{spelling(s)}{f'#{s.break_after}' * bool(s.break_after)}{s.punctuation}" for s in syllables
        )
        return "".join(marked)


def segments(annotation: Annotation) -> Iterator[Segment]:
    excerpts = Excerpts(annotation)
    for piece in pieces(annotation, LONGEST_UTTERANCE):
        part = excerpts.of(piece)
        written = any(syllable.hanzi for syllable in part.syllables)
        words = list(_words([replace(s, hanzi=s.hanzi or "<unk>") if written else s for s in part.syllables]))
        found: dict[str, list[Interval | None]] = {
            "word": [_over(word, word_text(word)) for word in words if written],
            "syllable": [
                _over([s], spelling(s, pinyin=annotation.language != "bod"))
                for s in part.syllables
                if _is_syllable(s)
            ],
            "phone": [
                interval for tier in part.tiers if tier.role == "phones" for interval in tier.intervals
            ],
        }
        length = piece.end - piece.start + 1e-6
        sound = {
            kind: [i for i in intervals if i and 0 <= i.start < i.end <= length]
            for kind, intervals in found.items()
        }
        alignments = {kind: intervals for kind, intervals in sound.items() if intervals}
        yield Segment(piece.start, piece.end, piece.speaker or "", words, alignments)


def _is_syllable(syllable: Syllable) -> bool:
    return bool(syllable.pinyin) or has_script(syllable.hanzi or "")


def _words(syllables: list[Syllable]) -> Iterator[list[Syllable]]:
    word: list[Syllable] = []
    for syllable in syllables:
        word.append(syllable)
        if syllable.word_end:
            yield word
            word = []
    if word:
        yield word


def _over(syllables: list[Syllable], label: str) -> Interval | None:
    start, end = syllables[0].start, syllables[-1].end
    return None if start is None or end is None else Interval(start, end, label)
