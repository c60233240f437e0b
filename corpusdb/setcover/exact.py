"""The cheapest cover, by HiGHS, with a lower bound that holds even when time runs out."""

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import highspy
import numpy as np

from corpusdb.setcover.problem import Floats, Ints, Problem
from corpusdb.setcover.reduction import reduced
from corpusdb.setcover.relaxation import dive, relax
from corpusdb.setcover.weighted import greedy, without_spares

# HiGHS does best alone on few units, and cannot even keep to its time limit on very many entries.
_FEW_UNITS = 500
_MOST_ENTRIES = 1_000_000
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Solution:
    ids: list[int]
    cost: float
    lower_bound: float

    @property
    def optimal(self) -> bool:
        return self.cost <= self.lower_bound + _TOLERANCE


def cheapest_cover(problem: Problem, time_limit: float, *, gap: float = 0) -> Solution:
    """The best cover found in about `time_limit` seconds, or one within the share `gap` of the bound."""
    deadline = time.monotonic() + time_limit
    taken, rest = reduced(problem, deadline)
    paid = float(problem.costs[problem.places(taken)].sum())
    if not len(rest):
        return Solution(sorted(taken.tolist()), paid, paid)
    chosen = without_spares(rest, greedy(rest))
    bound = _rounded(rest, float(rest.demands.sum() * (rest.costs / rest.sets.sums(rest.sets.amounts)).min()))
    if len(rest.demands) > _FEW_UNITS or len(rest.sets.units) > _MOST_ENTRIES:
        relaxed = relax(rest, rest.costs[chosen].sum(), deadline - time_limit / 2)
        bound = max(bound, _rounded(rest, relaxed.bound))
        chosen = _cheaper(rest, chosen, without_spares(rest, dive(rest, relaxed, deadline)))
    slack = gap * (paid + bound)
    if rest.costs[chosen].sum() > bound + slack and len(rest.sets.units) <= _MOST_ENTRIES:
        chosen, proved = branch_and_bound(rest, chosen, deadline, slack=slack)
        bound = max(bound, _rounded(rest, proved))
    cost = float(rest.costs[chosen].sum())
    return Solution(sorted(taken.tolist() + rest.ids[chosen].tolist()), paid + cost, paid + min(bound, cost))


def branch_and_bound(
    problem: Problem, known: Ints, deadline: float, *, slack: float = 0, most_sets: int | None = None
) -> tuple[Ints, float]:
    """A cover no dearer than the known one, of at most `most_sets` sets, and a bound on the cheapest such."""
    seconds = deadline - time.monotonic()
    if seconds <= 0:
        return known, 0
    solver = _model(problem)
    size = len(problem)
    everything = np.arange(size, dtype=np.int32)
    if most_sets is not None:
        solver.addRow(0, most_sets, size, everything, np.ones(size))
    solver.setOptionValue("time_limit", seconds)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("mip_abs_gap", max(slack, _TOLERANCE / 2))
    solver.setSolution(size, everything, np.isin(everything, known).astype(float))
    solver.changeColsIntegrality(size, everything, np.ones(size, np.uint8))
    _run(solver)
    found = np.flatnonzero(np.array(solver.getSolution().col_value) > 0.5)
    if (problem.held(found) >= problem.demands).all() and len(found) <= (most_sets or size):
        known = _cheaper(problem, known, found)
    return known, max(0.0, solver.getInfo().mip_dual_bound)


def unit_prices(problem: Problem) -> Floats:
    """The duals of the linear relaxation: prices at which no set's units are worth more than it costs."""
    solver = _model(problem, most=math.inf)
    solver.setOptionValue("presolve", "off")
    solver.run()
    prices = np.maximum(np.array(solver.getSolution().row_dual), 0)
    worth = problem.sets.sums(prices[problem.sets.units] * problem.sets.amounts)
    return np.asarray(prices / max(1, (worth / problem.costs).max()))


def _run(solver: highspy.Highs) -> None:
    """Solve in another thread, since Python attends to Ctrl-C only in code of its own."""
    stop = threading.Event()
    solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop.is_set()))
    with ThreadPoolExecutor(1) as thread:
        try:
            thread.submit(solver.run).result()
        finally:
            stop.set()


def _model(problem: Problem, most: float = 1) -> highspy.Highs:
    sets, size, width = problem.sets, len(problem), len(problem.demands)
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = size, width
    model.col_cost_, model.col_lower_, model.col_upper_ = problem.costs, [0.0] * size, [most] * size
    model.row_lower_, model.row_upper_ = problem.demands.tolist(), [math.inf] * width
    matrix = model.a_matrix_
    matrix.start_, matrix.index_, matrix.value_ = (
        sets.starts.tolist(),
        sets.units.tolist(),
        sets.amounts.tolist(),
    )
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.passModel(model)
    return solver


def _cheaper(problem: Problem, first: Ints, second: Ints) -> Ints:
    return second if problem.costs[second].sum() < problem.costs[first].sum() else first


def _rounded(problem: Problem, bound: float) -> float:
    """Whole costs add up to a whole cost."""
    return bound if (problem.costs % 1).any() else math.ceil(bound - _TOLERANCE)
