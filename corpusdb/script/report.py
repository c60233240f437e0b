"""The paper's tables: how scripts compare with equidistant samples and with their pool."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import get_args

import numpy as np

from corpusdb.errors import InputError
from corpusdb.script.plan import SPARSE, ScriptPlan, Unit
from corpusdb.script.pool import Pool
from corpusdb.script.results import ScriptReport, ScriptStatistics
from corpusdb.script.selection import choose
from corpusdb.script.speech import classes
from corpusdb.setcover.problem import Ints

_CURVE_POINTS = 40
_MOST_FILE_ROWS = 10


def equidistant(size: int, count: int) -> Ints:
    """`count` of `size` sentences, evenly spaced."""
    count = min(count, size)
    return np.arange(count) * size // max(count, 1)


def report(pool: Pool, plan: ScriptPlan, script: Path | None) -> ScriptReport:
    """Of the given script, else of both methods within the plan's budget, else of the pool alone."""
    scripts = _given(pool, script) if script else _chosen(pool, plan)
    longest = max(map(len, scripts.values()), default=pool.size)
    table, curve = [], []
    for unit in get_args(Unit):
        measure = _Measure(pool, unit)
        table += [measure(name, picks) for name, picks in scripts.items()]
        if scripts:
            table.append(measure("equidistant", equidistant(pool.size, longest)))
        table += [measure(name, np.arange(size)) for name, size in _pools(pool)]
        if unit == plan.unit:
            for name, picks in scripts.items():
                curve += [measure(name, picks[:count]) for count in _steps(len(picks))]
            curve += [
                measure("equidistant", equidistant(pool.size, count))
                for count in _steps(min(longest, pool.size))
            ]
    return ScriptReport(table, curve)


def _given(pool: Pool, script: Path) -> dict[str, Ints]:
    if not (picks := pool.listed(script)):
        raise InputError("is empty; give the output of script select", script)
    return {"script": np.array(picks)}


def _chosen(pool: Pool, plan: ScriptPlan) -> dict[str, Ints]:
    if plan.count is None and plan.minutes is None:
        return {}
    forced = pool.listed(Path(plan.force)) if plan.force else []
    sets = pool.speech.units(plan.unit)
    plans = {
        "score": replace(plan, method="score", times=1, minimise="sentences"),
        "cover": replace(plan, method="cover"),
    }
    return {name: np.array(choose(pool, sets, each, forced).picks, np.int64) for name, each in plans.items()}


def _pools(pool: Pool) -> Iterator[tuple[str, int]]:
    """The pool as it grows with each of a few files, then whole."""
    if len(pool.files) <= _MOST_FILE_ROWS:
        yield from ((f"pool to {path.name}", numbers.stop) for path, numbers in pool.files[:-1])
    yield "pool", pool.size


def _steps(size: int) -> list[int]:
    return sorted({-(-size * step // _CURVE_POINTS) for step in range(1, _CURVE_POINTS + 1)})


class _Measure:
    def __init__(self, pool: Pool, unit: Unit) -> None:
        self._unit = unit
        self._sets = pool.speech.units(unit)
        self._lengths = pool.speech.lengths
        self._width = len(classes(unit))
        self._in_pool = self._sets.take(np.arange(pool.size)).totals(self._width) > 0

    def __call__(self, name: str, picks: Ints) -> ScriptStatistics:
        totals = self._sets.take(picks).totals(self._width)
        counts = totals[totals > 0]
        return ScriptStatistics(
            script=name,
            unit=self._unit,
            sentences=len(picks),
            syllables=int(self._lengths[picks].sum()),
            distinct=len(counts),
            of_pool=float(np.count_nonzero(totals[self._in_pool]) / max(self._in_pool.sum(), 1)),
            of_possible=None if self._unit == "syllables" else len(counts) / self._width,
            mean=float(counts.mean()) if len(counts) else 0.0,
            variance=float(counts.var()) if len(counts) else 0.0,
            over_ten=int((counts > SPARSE).sum()),
        )
