"""Bounds and good covers for problems too large to solve exactly, from a price on each unit.

Any prices give a valid Lagrangian bound. They are improved by the volume algorithm of Barahona and Anbil,
which also averages the sets that the prices favour into a near-solution of the linear relaxation.
"""

import math
import time
from dataclasses import dataclass

import numpy as np

from corpusdb.setcover.problem import Floats, Ints, Problem
from corpusdb.setcover.weighted import greedy

_FIRST_STEPS = 600
_LATER_STEPS = 150
_SMOOTHING = 0.05
_PATIENCE = 10
_FIXED_SHARE = 0.15
_TIME_SHARE = 0.15


@dataclass(frozen=True)
class Relaxed:
    bound: float
    """No choice does better: the least cost of a cover or, under a budget, the least demand left unmet."""
    shares: Floats
    """How much of each set the relaxation takes, from 0 to 1."""
    prices: Floats


def relax(
    problem: Problem, target: float, deadline: float, budget: float = math.inf, prices: Floats | None = None
) -> Relaxed:
    """`target` is what a known choice achieves; it sets the steps' length. `prices` give a head start."""
    ceiling = math.inf if budget == math.inf else 1.0
    steps = _FIRST_STEPS if prices is None else _LATER_STEPS
    prices = _first_prices(problem, budget) if prices is None else prices
    bound, shares, wanting = _priced(problem, prices, budget)
    pace, idle = 0.1, 0
    for _ in range(steps):
        direction = np.where(np.where(wanting < 0, prices > 0, prices < ceiling), wanting, 0)
        norm = float(direction @ direction)
        if not norm or bound >= target or time.monotonic() > deadline:
            break
        trial = np.clip(prices + pace * (target - bound) / norm * direction, 0, ceiling)
        value, taken, unmet = _priced(problem, trial, budget)
        shares += _SMOOTHING * (taken - shares)
        wanting += _SMOOTHING * (unmet - wanting)
        if value > bound:
            prices, bound, idle = trial, value, 0
            pace = min(2.0, pace * 1.1) if unmet @ direction > 0 else pace
        elif (idle := idle + 1) == _PATIENCE:
            pace, idle = pace * 0.66, 0
    return Relaxed(bound, shares, prices)


def _first_prices(problem: Problem, budget: float) -> Floats:
    """A unit is dear in so far as it is scarce."""
    scarcity = problem.demands / problem.sets.totals(len(problem.demands))
    return scarcity if budget < math.inf else scarcity * problem.costs.mean() / 2


def _priced(problem: Problem, prices: Floats, budget: float) -> tuple[float, Floats, Floats]:
    """The bound that these prices give, the sets that are worth taking at them, and the demand left unmet."""
    sets, costs = problem.sets, problem.costs
    worth = sets.sums(prices[sets.units] * sets.amounts)
    if budget == math.inf:
        taken = (worth > costs).astype(float)
        profit = taken @ (worth - costs)
    else:
        taken = _knapsack(worth, costs, budget)
        profit = taken @ worth
    chosen = np.flatnonzero(taken)
    some = sets.take(chosen)
    held = np.bincount(some.units, some.amounts * np.repeat(taken[chosen], some.lengths), len(prices))
    return float(prices @ problem.demands - profit), taken, problem.demands - held.astype(float)


def _knapsack(worth: Floats, costs: Floats, budget: float) -> Floats:
    """The shares of the sets that are worth most within the budget."""
    most = min(len(costs) - 1, int(budget / costs.min()))
    rates = -worth / costs
    best = np.argpartition(rates, most)[: most + 1]
    best = best[np.argsort(rates[best])]
    shares = np.zeros(len(costs))
    shares[best] = np.clip((budget - np.cumsum(costs[best])) / costs[best] + 1, 0, 1)
    return shares


def dive(problem: Problem, relaxed: Relaxed, deadline: float, budget: float = math.inf) -> Ints:
    """Take the sets that the relaxation is surest of, relax what remains, and so on to the end."""
    taken: list[int] = []
    rest = problem
    while True:
        count = max(1, int(_FIXED_SHARE * relaxed.shares.sum()))
        surest = np.argsort(-relaxed.shares, kind="stable")[:count]
        surest = surest[np.cumsum(rest.costs[surest]) <= budget]
        taken += rest.ids[surest].tolist()
        budget -= rest.costs[surest].sum()
        prices = relaxed.prices[rest.demands > rest.held(surest)]
        rest = rest.after(surest)
        finish = greedy(rest, budget)
        now = time.monotonic()
        if len(finish) <= 1 or not len(surest) or now > deadline:
            return problem.places(np.array(taken + rest.ids[finish].tolist(), np.int64))
        target = rest.costs[finish].sum() if budget == math.inf else rest.demands.sum() - rest.met(finish)
        # Each round is smaller than the last, so a fixed share of the time left brings the dive to its end.
        relaxed = relax(rest, target, now + _TIME_SHARE * (deadline - now), budget, prices)
