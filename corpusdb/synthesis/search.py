"""`--method distance` and `--method viterbi`: one sample for each slot, from its candidates."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from corpusdb.mandarin.pinyin import PAUSE
from corpusdb.synthesis import costs
from corpusdb.synthesis.rules import RULES, syllable_rank
from corpusdb.synthesis.samples import Sample
from corpusdb.synthesis.slots import Slot
from corpusdb.synthesis.targets import CONTOUR, SPECTRUM_END, SPECTRUM_START, Floats, measures

_RANK = 0.3
"""For each step down the rules."""
_REREAD = 1.5
_WRONG_EDGE = 0.7
"""For a pause on one side that the slot has not, or the reverse."""
_ACROSS_VOICELESS, _WORST_PITCH = 0.6, 2
_JOIN, _NEW_FILE = 0.9, 0.25
_JOIN_SEMITONES, _JOIN_DECIBELS, _JOIN_CEPSTRAL = 4.0, 25.0, 10.0


class Lattice:
    """The candidates of all slots in one list, so that each cost is one array operation."""

    def __init__(
        self, slots: Sequence[Slot], candidates: Sequence[Sequence[Sample]], targets: Floats, usual_hz: float
    ) -> None:
        self.slots = slots
        self.samples = [sample for column in candidates for sample in column]
        self.columns = [slice(*edges) for edges in pairwise(accumulate(map(len, candidates), initial=0))]
        self.owners = [index for index, column in enumerate(candidates) for _ in column]
        self.rows = measures(self.samples, usual_hz)
        self.targets = targets[self.owners]
        self.pitches = self.rows[:, [CONTOUR.start, CONTOUR.stop - 1]]
        self.flaws = np.array([costs.flaw(sample) for sample in self.samples], np.float32)


def by_distance(lattice: Lattice) -> list[int]:
    """Left to right, the least distance to the target plus pitch gap to the unit before."""
    distances = costs.distance(lattice.rows, lattice.targets) + np.maximum(lattice.flaws, 0)
    chosen: list[int] = []
    for slot, column in zip(lattice.slots, lattice.columns, strict=True):
        total = distances[column]
        if slot.prev_pinyin != PAUSE:
            gaps = np.abs(lattice.pitches[column, 0] - lattice.pitches[chosen[-1], 1])
            total = total + np.nan_to_num(gaps) / costs.SEMITONES
        chosen.append(column.start + int(total.argmin()))
    return chosen


def _context_cost(slot: Slot, sample: Sample) -> float:
    rank = syllable_rank(slot, sample)
    if RULES[rank].unit == "CH" and sample.word_end == slot.word_end:
        rank -= 1
    edges = ((sample.prev_pinyin == PAUSE) != (slot.prev_pinyin == PAUSE)) + (
        (sample.next_pinyin == PAUSE) != (slot.next_pinyin == PAUSE)
    )
    return _RANK * rank + _WRONG_EDGE * edges + _REREAD * (sample.pinyin != slot.pinyin)


class _Joins:
    """The cost of following each candidate of one slot by each of the next."""

    def __init__(self, lattice: Lattice) -> None:
        samples, spectra = lattice.samples, lattice.rows / _JOIN_CEPSTRAL
        energies = np.array([(one.energy_start, one.energy_end) for one in samples], np.float32)
        self._starts, self._ends = (
            np.column_stack([spectra[:, edge], energies[:, side] / _JOIN_DECIBELS])
            for side, edge in enumerate((SPECTRUM_START, SPECTRUM_END))
        )
        self._start_norms, self._end_norms = (
            np.square(rows).sum(axis=1) for rows in (self._starts, self._ends)
        )
        self._pitches = lattice.pitches / _JOIN_SEMITONES
        # A step in pitch is heard less across a voiceless sound.
        voiced = np.array([(bool(one.f0_start), bool(one.f0_end)) for one in samples])
        self._weights = np.where(voiced, 1, _ACROSS_VOICELESS).astype(np.float32)
        self._places = np.array([one.file_id * 2**32 + one.position for one in samples])

    def between(self, left: slice, right: slice) -> Floats:
        squares = (
            self._end_norms[left, None]
            + self._start_norms[right]
            - 2 * self._ends[left] @ self._starts[right].T
        )
        pitch = np.fmin(np.abs(self._pitches[left, 1, None] - self._pitches[right, 0]), _WORST_PITCH)
        steps: Floats = (
            _JOIN + np.sqrt(np.abs(squares)) + pitch * self._weights[left, 1, None] * self._weights[right, 0]
        )
        steps[self._places[left, None] + 1 == self._places[right]] = 0
        return steps


def by_viterbi(lattice: Lattice, recorded: Sequence[Sample] | None) -> list[int]:
    """The cheapest path. The samples of `recorded` hold the whole sentence, and so are their own target."""
    samples, slots = lattice.samples, lattice.slots
    own = costs.target_cost(lattice.rows, lattice.targets)
    own += [_context_cost(slots[index], one) for index, one in zip(lattice.owners, samples, strict=True)]
    if recorded:
        natural = [one.id == recorded[index].id for index, one in zip(lattice.owners, samples, strict=True)]
        own[natural] = -1
    own += lattice.flaws
    file_ids, files = np.unique([sample.file_id for sample in samples], return_inverse=True)
    joins = _Joins(lattice)
    before = lattice.columns[0]
    totals, trail = own[before], []
    # Each path remembers the files that it has drawn on, so that going back to one costs nothing.
    drawn = files[before, None] == np.arange(len(file_ids))
    for slot, column in zip(slots[1:], lattice.columns[1:], strict=True):
        steps = totals[:, None] + _NEW_FILE * ~drawn[:, files[column]]
        if slot.prev_pinyin != PAUSE:
            steps += joins.between(before, column)
        best = steps.argmin(axis=0)
        totals, drawn = steps.min(axis=0) + own[column], drawn[best]
        drawn[np.arange(len(best)), files[column]] = True
        trail.append(best)
        before = column
    path = [int(totals.argmin())]
    for best in reversed(trail):
        path.append(int(best[path[-1]]))
    return [column.start + step for column, step in zip(lattice.columns, reversed(path), strict=True)]
