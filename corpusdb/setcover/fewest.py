"""The fewest files that hold some units, given their companion sets, of which empty ones are ignored."""

import math
import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from corpusdb.setcover.exact import branch_and_bound, cheapest_cover
from corpusdb.setcover.greedy import greedy_cover
from corpusdb.setcover.problem import Ints, Problem, Sets
from corpusdb.setcover.reduction import undominated


def greedy_ratio(units: int) -> float:
    """The paper's Theorem 2: a greedy cover is at most this many times the minimum."""
    return math.log(max(units, 1)) + 1


def quick_bound(companions: Sequence[Collection[int]], greedy_size: int) -> int:
    """A lower bound without a solver: by the greedy ratio, or by units of which no file holds two."""
    held = sorted(filter(None, companions), key=len)
    apart = 0
    seen: set[int] = set()
    for files in held:
        if seen.isdisjoint(files):
            seen.update(files)
            apart += 1
    return max(apart, math.ceil(greedy_size / greedy_ratio(len(held))))


def minimum_cover(
    companions: Sequence[Collection[int]], merit: Mapping[int, float], time_limit: float
) -> tuple[list[int], int]:
    """The smallest cover found in time, with the most merit for its size, and a lower bound on the size."""
    deadline = time.monotonic() + time_limit
    cover = greedy_cover(companions, merit)
    bound = quick_bound(companions, len(cover))
    if not cover:
        return cover, bound
    by_unit = Sets.of(companions)
    files, owners = np.unique(by_unit.units, return_inverse=True)
    sets = Sets.counted(owners, np.repeat(np.arange(len(companions)), by_unit.lengths), len(files))
    problem = Problem.posed(sets, np.ones(len(companions), int), np.ones(len(files)))
    chosen: Ints = np.searchsorted(files, cover)
    if bound < len(cover):
        solution = cheapest_cover(problem, time_limit)
        bound = max(bound, int(solution.lower_bound))
        chosen = min(chosen, np.array(solution.ids), key=len)
    merits = np.array([merit.get(file, 0) for file in files.tolist()], float)
    if merits[chosen].min() < merits.max():
        chosen = _best_of_size(replace(problem, costs=1 + merits.max() - merits), chosen, deadline)
    return files[np.sort(chosen)].tolist(), bound


def _best_of_size(problem: Problem, known: Ints, deadline: float) -> Ints:
    """The cheapest cover that is no larger than the known one."""
    # Only a file of no less merit dominates another here, so the first search's reduction will not do.
    kept = np.union1d(undominated(problem), known)
    smaller = problem.only(kept)
    return smaller.ids[branch_and_bound(smaller, smaller.places(known), deadline, most_sets=len(known))[0]]
