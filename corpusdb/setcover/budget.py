"""The most that can be covered for a given cost."""

import math
import time
from dataclasses import dataclass

import numpy as np

from corpusdb.setcover.exact import cheapest_cover
from corpusdb.setcover.problem import Problem
from corpusdb.setcover.relaxation import dive, relax
from corpusdb.setcover.weighted import greedy


@dataclass(frozen=True)
class Coverage:
    ids: list[int]
    met: int
    """How much of the total demand is met."""
    upper_bound: int
    """No choice within the budget meets more."""


def best_coverage(problem: Problem, budget: float, time_limit: float) -> Coverage:
    """Sets within the budget that meet as much demand as could be found in about `time_limit` seconds."""
    deadline = time.monotonic() + time_limit
    if (problem.costs > budget).any():
        problem = problem.only(np.flatnonzero(problem.costs <= budget))
    demand = most = int(problem.demands.sum())
    chosen = greedy(problem, budget)
    if unmet := demand - problem.met(chosen):
        relaxed = relax(problem, unmet, deadline - time_limit / 2, budget)
        most -= max(0, math.ceil(relaxed.bound - 1e-6))
        chosen = max(chosen, dive(problem, relaxed, deadline, budget), key=problem.met)
        if problem.met(chosen) < most == demand:
            full = cheapest_cover(problem, deadline - time.monotonic())
            if full.cost <= budget:
                return Coverage(full.ids, demand, demand)
    return Coverage(sorted(problem.ids[chosen].tolist()), problem.met(chosen), most)
