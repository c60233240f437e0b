"""Shrinking a problem. The cost of its best cover stays the same, but the number of best covers does not."""

import time

import numpy as np

from corpusdb.setcover.problem import Ints, Problem

# Finding dominated sets takes up to a bit for each pair of a set and a unit.
_MOST_BITS = 2**30


def reduced(problem: Problem, deadline: float) -> tuple[Ints, Problem]:
    """The ids of sets that some best cover holds, and the problem that remains."""
    taken: list[int] = []
    while len(problem):
        if len(needed := _forced(problem)):
            taken += problem.ids[needed].tolist()
            problem = problem.after(needed)
        if len(problem) * len(problem.demands) > _MOST_BITS or time.monotonic() > deadline:
            break
        kept = undominated(problem)
        if len(kept) == len(problem):
            break
        problem = problem.only(kept)
    return np.array(taken, np.int64), problem


def _forced(problem: Problem) -> Ints:
    """The sets without which some demand cannot be met."""
    sets = problem.sets
    slack = (sets.totals(len(problem.demands)) - problem.demands).astype(np.int32)
    return np.flatnonzero(sets.sums(sets.amounts > slack[sets.units]))


def undominated(problem: Problem) -> Ints:
    """Leave out each set that lies within another that is no dearer.

    A set that holds a unit wanted more than once stays: a best cover may need both it and the other.
    """
    sets = problem.sets
    single = (sets.sums(problem.demands[sets.units] > 1) == 0).tolist()
    starts, all_units = sets.starts.tolist(), sets.units.tolist()
    holders = [0] * len(problem.demands)
    kept: list[int] = []
    for index in np.lexsort((-sets.lengths, problem.costs)).tolist():
        units = all_units[starts[index] : starts[index + 1]]
        supersets = -1 if single[index] else 0
        for unit in units:
            if not (supersets := supersets & holders[unit]):
                break
        if not supersets:
            bit = 1 << len(kept)
            for unit in units:
                holders[unit] |= bit
            kept.append(index)
    return np.sort(kept)
