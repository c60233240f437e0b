"""Giving a file's labels their times, and their doubts. No I/O."""

from collections.abc import Iterator

import numpy as np

from corpusdb.alignment.doubts import doubts
from corpusdb.alignment.edges import heard, raw_edges
from corpusdb.alignment.features import Features, listen
from corpusdb.alignment.model import Model
from corpusdb.alignment.search import search_twice
from corpusdb.alignment.transcript import Range, Run, Transcript
from corpusdb.alignment.viterbi import Found, Passage
from corpusdb.audio.pcm import Recording, to_samples
from corpusdb.formats.annotation import Remark
from corpusdb.formats.merging import UNTIMED
from corpusdb.store.labels import Label

DOUBTFUL = "alignment-doubtful"

_SNAP_TO_NEIGHBOUR_S, _SNAP_TO_WORD_S = 0.05, 0.15
_UNHEARD = "was not found in the audio; check that it is spoken, or time it by hand"
_NO_ROOM = "has no room between its timed neighbours; correct them or the text"


def align_recording(model: Model, task: tuple[Transcript, Recording]) -> list[Label]:
    """`align`, as a worker is given it."""
    return align(model, task[0], listen(task[1]))


def align(model: Model, transcript: Transcript, features: Features) -> list[Label]:
    """All the file's labels. Trusted ones are as they were."""
    labels = list(transcript.labels)
    runs = [(run, transcript.passage(run, features)) for run in transcript.open_runs()]
    for run, passage in runs:
        reason = _NO_ROOM if passage.cramped and run.room != (0, transcript.layout.samples) else _UNHEARD
        for index in run.indexes:
            labels[index] = _relabelled(labels[index], None, reason)
    runs = [(run, passage) for run, passage in runs if passage.frames]
    for (run, passage), found in zip(
        runs, search_twice(model, [passage for _, passage in runs]), strict=True
    ):
        for index, times, doubt in _placed(model, transcript, run, passage, found):
            if times[0] < times[1]:
                labels[index] = _relabelled(labels[index], times, doubt)
    return labels


def _placed(
    model: Model, transcript: Transcript, run: Run, passage: Passage, found: Found
) -> Iterator[tuple[int, Range, str | None]]:
    spans, rate = heard(found), transcript.layout.sample_rate
    seconds, kinds = raw_edges(passage, spans)
    seconds += np.array(model.lags)[kinds]
    indexes = [run.indexes[token] for token in spans.tokens.tolist()]
    exact = [transcript.exact(index) for index in indexes]
    reached = run.room[0]
    for at, doubt in enumerate(doubts(model, passage, found, spans, alone=len(transcript.voices) == 1)):
        start, end = (to_samples(time, rate) for time in seconds[at].tolist())
        low, high = exact[at] or run.room
        low, high = max(low, reached), min(high, run.room[1])
        # An edge near that of its word, or of a timed neighbour, is that edge.
        snap = rate * (_SNAP_TO_WORD_S if exact[at] else _SNAP_TO_NEIGHBOUR_S)
        opens, closes = (
            at == 0 or exact[at - 1] != exact[at],
            at + 1 == len(exact) or exact[at + 1] != exact[at],
        )
        start = low if start < low + snap * (opens and low > 0) else start
        end = high if end > high - snap * (closes and high < transcript.layout.samples) else end
        reached = max(reached, end)
        yield indexes[at], (start, end), doubt


def _is_about_times(remark: Remark) -> bool:
    """Whether the remark's only complaint is that the syllable had no times, or bad ones."""
    if remark.code == "count-mismatch":
        return UNTIMED in remark.message
    return remark.code in ("time-reversed", "time-overlap")


def _relabelled(label: Label, times: Range | None, doubt: str | None) -> Label:
    remarks = [r for r in label.remarks if r.code != DOUBTFUL and not (times and _is_about_times(r))]
    if doubt:
        remarks.append(Remark(DOUBTFUL, f"{label.hanzi or label.pinyin or 'the syllable'} {doubt}"))
    start, end = times or (None, None)
    return label._replace(start_sample=start, end_sample=end, automatic=bool(times), remarks=tuple(remarks))
