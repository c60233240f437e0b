"""A long annotation cut at pauses into pieces of one speaker each."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import accumulate, groupby

from corpusdb.formats.annotation import Annotation, Interval, Syllable, Tier
from corpusdb.formats.matching import span

_MARGIN = 0.25
"""The most silence, in seconds, that a piece keeps at each end."""
_PAUSE = 0.05
"""A shorter gap is no pause."""
_FULL_PAUSE = 0.6
"""A longer pause is no better a place to cut."""

_Span = tuple[float, float]


@dataclass(slots=True)
class Piece:
    """Times count from the start of the whole recording."""

    start: float
    end: float
    speaker: str | None
    syllables: list[Syllable]
    placed: bool = True
    """False if nothing says where in the recording the syllables are."""


def pieces(annotation: Annotation, longest: float) -> list[Piece]:
    """A recording of one speaker that is short enough is one piece. No syllable or subtitle is ever split."""
    duration = annotation.duration or 0.0
    turns = [(key, list(turn)) for key, turn in groupby(annotation.syllables, lambda s: s.speaker)]
    if len(turns) == 1 and duration <= longest:
        return [Piece(0.0, duration, turns[0][0] or annotation.speaker, turns[0][1])]
    found: list[Piece] = []
    for speaker, turn in turns:
        found += _cut_turn(turn, speaker or annotation.speaker, duration, longest)
    _add_margins([piece for piece in found if piece.placed], duration, longest)
    return found


def _sound_spans(turn: list[Syllable], duration: float) -> list[_Span | None]:
    """None for a syllable whose times are missing or cannot be right: it stays with its neighbours."""
    spans: list[_Span | None] = []
    reached = 0.0
    for syllable in turn:
        bounds = span(syllable)
        # What holds an untimed syllable may also hold the timed ones before it.
        in_order = bounds and reached <= bounds[syllable.start is None]
        if bounds and in_order and 0 <= bounds[0] < bounds[1] <= duration + _MARGIN and bounds[0] < duration:
            spans.append((bounds[0], min(bounds[1], duration)))
            reached = max(reached, bounds[0])
        else:
            spans.append(None)
    return spans


def _cut_turn(turn: list[Syllable], speaker: str | None, duration: float, longest: float) -> Iterator[Piece]:
    spans = _sound_spans(turn, duration)
    if not any(spans):
        yield Piece(0.0, duration, speaker, turn, placed=False)
        return
    ends = list(accumulate((bounds[1] if bounds else 0.0 for bounds in spans), max))
    starts = list(accumulate((bounds[0] if bounds else duration for bounds in reversed(spans)), min))[::-1]
    cuts = [i for i in range(1, len(turn)) if spans[i - 1] and spans[i] and ends[i - 1] <= starts[i]]
    cut_times = [ends[cut - 1] for cut in cuts]
    first = 0
    while first < len(turn):
        low, last = bisect_right(cuts, first), len(turn)
        if ends[-1] - starts[first] > longest and low < len(cuts):
            fitting = cuts[low : max(bisect_right(cut_times, starts[first] + longest), low + 1)]
            filled = {cut: (ends[cut - 1] - starts[first]) / longest for cut in fitting}
            last = max(fitting, key=lambda c: _merit(turn[c - 1], starts[c] - ends[c - 1], filled[c]))
        yield Piece(starts[first], ends[last - 1], speaker, turn[first:last])
        first = last


def _merit(before: Syllable, gap: float, filled: float) -> tuple[bool, float]:
    """Any pause beats any other place. Then long pauses, strong breaks and full pieces are better."""
    marks = before.break_after / 4 + bool(before.punctuation.strip("་")) / 2 + before.word_end
    return gap >= _PAUSE, min(gap / _FULL_PAUSE, 1) + marks + min(filled, 1)


def _add_margins(found: list[Piece], duration: float, longest: float) -> None:
    """Neighbours share the pause between them."""
    ordered = sorted(found, key=lambda piece: piece.start)
    before = [-float("inf"), *accumulate((piece.end for piece in ordered), max)]
    after = [*(piece.start for piece in ordered[1:]), float("inf")]
    for piece, previous, following in zip(ordered, before, after, strict=False):
        most = min(_MARGIN, (longest - (piece.end - piece.start)) / 2)
        piece.start = max(piece.start - max(min(most, (piece.start - previous) / 2), 0), 0.0)
        piece.end = min(piece.end + max(min(most, (following - piece.end) / 2), 0), duration)


class Excerpts:
    """Pieces of one annotation as annotations of their own, whose times count from the piece's start."""

    def __init__(self, annotation: Annotation) -> None:
        self._annotation = annotation
        self._tiers = []
        for tier in annotation.tiers:
            intervals = sorted(tier.intervals, key=lambda interval: interval.start)
            self._tiers.append((tier, intervals, list(accumulate((i.end for i in intervals), max))))

    def of(self, piece: Piece) -> Annotation:
        whole = self._annotation
        return replace(
            whole,
            syllables=[_shifted(syllable, piece) for syllable in piece.syllables],
            tiers=list(self._clipped(piece)),
            speaker=piece.speaker,
            duration=piece.end - piece.start,
            recorded_at=whole.recorded_at and whole.recorded_at + timedelta(seconds=piece.start),
        )

    def _clipped(self, piece: Piece) -> Iterator[Tier]:
        for tier, intervals, reached in self._tiers:
            first = bisect_left(reached, piece.start)
            last = bisect_right(intervals, piece.end, key=lambda interval: interval.start)
            inside = [
                Interval(max(start, piece.start) - piece.start, min(end, piece.end) - piece.start, label)
                for start, end, label, _ in intervals[first:last]
                if (start < piece.end and end > piece.start) or (tier.points and start == piece.start)
            ]
            if inside and tier.speaker in (None, piece.speaker):
                yield replace(tier, intervals=inside)


def _shifted(syllable: Syllable, piece: Piece) -> Syllable:
    start, end = (None if time is None else time - piece.start for time in (syllable.start, syllable.end))
    within = syllable.within and (syllable.within[0] - piece.start, syllable.within[1] - piece.start)
    return replace(syllable, start=start, end=end, within=within, speaker=None)
