"""A file's labels as passages to search: what is to be found, and what is already known of where."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from corpusdb.alignment.features import Features
from corpusdb.alignment.sounds import columns
from corpusdb.alignment.viterbi import Passage, Token
from corpusdb.audio.pcm import Layout
from corpusdb.audio.pitch import FRAME_RATE, frame_range
from corpusdb.store.labels import Label

Range = tuple[int, int]

_GAP_AT_BREAK, _GAP_AT_WORD, _GAP_IN_WORD, _GAP_DENIED = 5.0, 20, 40, 500.0
_EXACT_PULL, _LOOSE_PULL = 20.0, 0.3
_SLACK_FRAMES = 30
_WORD_SYLLABLES = 4


class Run(NamedTuple):
    """Syllables that are spoken one after another, and the samples that hold them."""

    indexes: list[int]
    room: Range


class Transcript:
    def __init__(self, labels: Sequence[Label], layout: Layout, trusted: Sequence[bool]) -> None:
        """The times of `trusted` labels stand. Other times, and subtitles, are hints."""
        self.labels, self.layout, self.trusted = labels, layout, trusted
        holders = [_holder(label) for label, kept in zip(labels, trusted, strict=True) if not kept]
        # The edges of words are meant exactly; those of subtitles and segments are not.
        self._words_are_timed = all(holders) and len(holders) <= _WORD_SYLLABLES * len(set(holders))
        self._lines_are_sentences = len(labels) > _WORD_SYLLABLES * len({label.line for label in labels})

    def times(self, index: int) -> Range | None:
        """A label's times, unless they are missing or impossible."""
        start, end = self.labels[index].times
        return (
            None
            if start is None or end is None or not 0 <= start < end <= self.layout.samples
            else (start, end)
        )

    def exact(self, index: int) -> Range | None:
        """The samples that a label may not leave."""
        if self.trusted[index]:
            return self.times(index)
        return _holder(self.labels[index]) if self._words_are_timed else None

    def _hint(self, index: int) -> Range | None:
        return self.exact(index) or _holder(self.labels[index]) or self.times(index)

    @cached_property
    def voices(self) -> list[list[int]]:
        """All the labels; or, if speakers talk at once, each speaker's apart."""
        everything = range(len(self.labels))
        if not any(self._at_once(*pair) for pair in pairwise(filter(self._hint, everything))):
            return [list(everything)]
        speakers: dict[int, list[int]] = {}
        for at in everything:
            speakers.setdefault(self.labels[at].speaker_id, []).append(at)
        return list(speakers.values())

    def _at_once(self, before: int, index: int) -> bool:
        early, late = self._hint(before), self._hint(index)
        if not (early and late) or self.labels[before].speaker_id == self.labels[index].speaker_id:
            return False
        # Subtitles overlap a little even where the speakers do not.
        return late[0] < early[1] - (0 if self.exact(index) else self.layout.sample_rate)

    def open_runs(self) -> Iterator[Run]:
        """The labels to be timed, between those whose times stand."""
        for voice in self.voices:
            waiting: list[int] = []
            start = 0
            for at in voice:
                if not self.trusted[at]:
                    waiting.append(at)
                elif times := self.times(at):
                    if waiting:
                        yield Run(waiting, (start, max(times[0], start)))
                    waiting, start = [], times[1]
            if waiting:
                yield Run(waiting, (start, self.layout.samples))

    def passage(self, run: Run, features: Features) -> Passage:
        first, last = frame_range(*run.room, self.layout.sample_rate)
        heard = len(features.cues)
        tokens = [self._token(at, before) for before, at in pairwise([run.indexes[0], *run.indexes])]
        return Passage(features, min(first, heard), min(last, heard), tokens, open_end=heard < last)

    def _token(self, index: int, before: int) -> Token:
        label = self.labels[index]
        token = Token(columns(label.pinyin, label.hanzi), self._gap_cost(before, index))
        if not (hint := self._hint(index)):
            return token
        first, last = frame_range(*hint, self.layout.sample_rate)
        if self.exact(index):
            return token._replace(window=(first, last), pull=_EXACT_PULL)
        return token._replace(window=(first - _SLACK_FRAMES, last + _SLACK_FRAMES), pull=_LOOSE_PULL)

    def _gap_cost(self, before: int, index: int) -> float:
        left, right = self.labels[before], self.labels[index]
        early, late = self.exact(before), self.exact(index)
        if early and late and early != late:
            apart = (late[0] - early[1]) * FRAME_RATE >= self.layout.sample_rate
            return (
                0.0
                if apart
                else _GAP_DENIED
                if self.trusted[before] and self.trusted[index]
                else _GAP_AT_WORD
            )
        turn = left.speaker_id != right.speaker_id or left.within_end != right.within_end
        turn |= self._lines_are_sentences and left.line != right.line
        if turn or left.punctuation or left.break_after >= 3:
            return _GAP_AT_BREAK
        return _GAP_AT_WORD if left.word_end else _GAP_IN_WORD


def _holder(label: Label) -> Range | None:
    start, end = label.within_start, label.within_end
    return None if start is None or end is None or end <= start else (start, end)
