"""`--method distance` and `--method viterbi`: one sample for each slot, from its candidates."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from corpusdb.mandarin.pinyin import PAUSE
from corpusdb.synthesis import costs
from corpusdb.synthesis.rules import RULES, syllable_rank
from corpusdb.synthesis.samples import Sample
from corpusdb.synthesis.slots import Slot
from corpusdb.synthesis.targets import SPECTRUM_END, SPECTRUM_START, Floats, measures

_RANK = 0.12
"""For each step down the rules."""
_REREAD = 1.5
_WRONG_EDGE = 0.7
"""For a pause on one side that the slot has not, or the reverse."""
_JOIN, _NEW_FILE = 0.9, 0.25
_JOIN_SEMITONES, _JOIN_DECIBELS, _JOIN_CEPSTRAL = 4.0, 25.0, 25.0


class Lattice:
    """The candidates of all slots in one list, so that each cost is one array operation."""

    def __init__(
        self, slots: Sequence[Slot], candidates: Sequence[Sequence[Sample]], targets: Floats, usual_hz: float
    ) -> None:
        self.slots = slots
        self.samples = [sample for column in candidates for sample in column]
        self.columns = [slice(*edges) for edges in pairwise(accumulate(map(len, candidates), initial=0))]
        self.owners = np.repeat(np.arange(len(slots)), [len(column) for column in candidates])
        self.rows = measures(self.samples, usual_hz)
        self.targets = targets[self.owners]
        self.pitches = costs.edge_pitches(self.samples)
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


def _join_features(lattice: Lattice) -> tuple[Floats, Floats]:
    """Each candidate's start and end: spectrum, energy and pitch, scaled so that their distance is a cost.

    Each is taken from its target's edge, because two sounds that meet naturally need not be alike.
    """
    gaps = (lattice.rows - lattice.targets) / _JOIN_CEPSTRAL
    energies = np.array([(one.energy_start, one.energy_end) for one in lattice.samples], np.float32)
    starts, ends = (
        np.column_stack([gaps[:, edge], energies[:, side] / _JOIN_DECIBELS])
        for side, edge in enumerate((SPECTRUM_START, SPECTRUM_END))
    )
    return starts, ends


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
    places = files * 2**32 + [sample.position for sample in samples]
    starts, ends = _join_features(lattice)
    touching = np.array([(one.f0_start or 0, one.f0_end or 0) for one in samples]) > 0
    weights = np.where(touching, 1, 0.6).astype(np.float32)
    before = lattice.columns[0]
    totals, trail = own[before], []
    # Each path remembers the files that it has drawn on, so that going back to one costs nothing.
    drawn = files[before, None] == np.arange(len(file_ids))
    for slot, column in zip(slots[1:], lattice.columns[1:], strict=True):
        steps = np.zeros((len(totals), column.stop - column.start), np.float32)
        if slot.prev_pinyin != PAUSE:
            pitch = np.abs(lattice.pitches[before, 1, None] - lattice.pitches[column, 0]) / _JOIN_SEMITONES
            steps += _JOIN + np.fmin(pitch, 2) * weights[before, 1, None] * weights[column, 0]
            steps += np.sqrt(np.square(ends[before, None] - starts[column]).sum(axis=2))
            steps[places[before, None] + 1 == places[column]] = 0
        steps += totals[:, None] + _NEW_FILE * ~drawn[:, files[column]]
        best = steps.argmin(axis=0)
        totals, drawn = steps.min(axis=0) + own[column], drawn[best]
        drawn[np.arange(len(best)), files[column]] = True
        trail.append(best)
        before = column
    path = [int(totals.argmin())]
    for best in reversed(trail):
        path.append(int(best[path[-1]]))
    return [column.start + step for column, step in zip(lattice.columns, reversed(path), strict=True)]
