"""Choosing sentences from a pool by either method."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from corpusdb.errors import InputError
from corpusdb.script.plan import SPARSE, ScriptPlan
from corpusdb.script.pool import MAX_SENTENCES, Pool
from corpusdb.script.score import by_score
from corpusdb.script.speech import classes
from corpusdb.setcover.budget import best_coverage
from corpusdb.setcover.exact import cheapest_cover
from corpusdb.setcover.problem import Ints, Problem, Sets
from corpusdb.setcover.weighted import greedy

# Nobody should wait for a proof that saves one sentence in a thousand.
_GAP = 0.001


@dataclass
class Choice:
    picks: list[int] = field(default_factory=list)
    """Numbers in the pool, in reading order."""
    wanted: int = 0
    covered: int = 0
    lower_bound: int | None = None
    upper_bound: int | None = None
    warnings: list[str] = field(default_factory=list)


def choose(
    pool: Pool, sets: Sets, plan: ScriptPlan, forced: list[int], recorded: Ints | None = None
) -> Choice:
    """`sets` holds each sentence's units, and `recorded` how often each unit has been recorded already."""
    return _Selector(pool, sets, plan, recorded).run(forced)


class _Selector:
    def __init__(self, pool: Pool, sets: Sets, plan: ScriptPlan, recorded: Ints | None) -> None:
        self._pool, self._sets, self._plan = pool, sets, plan
        self._classes = classes(plan.unit)
        self._width = len(self._classes)
        self._seen = np.zeros(self._width, np.int64) if recorded is None else recorded.copy()
        by_syllables = plan.minutes is not None or plan.minimise == "syllables"
        self._costs = pool.speech.lengths.astype(float) if by_syllables else np.ones(len(sets))
        self._rounds = len(pool.files) if plan.per_file else 1
        self._choice = Choice()

    def run(self, forced: list[int]) -> Choice:
        plan, choice = self._plan, self._choice
        copies = self._copies(forced)
        spent = self._take(np.array(forced, np.int64))
        if spent > plan.budget:
            raise InputError(
                "the forced sentences alone are over the budget; raise it, or force fewer", plan.force
            )
        supply = self._seen + self._sets.take(np.repeat(np.arange(len(copies)), copies)).totals(self._width)
        choice.wanted = int(np.minimum(supply, plan.times).sum())
        for numbers in (
            [numbers for _, numbers in self._pool.files] if plan.per_file else [range(len(copies))]
        ):
            self._spend(
                np.repeat(np.array(numbers, np.int64), copies[numbers.start : numbers.stop]),
                plan.budget - spent,
            )
            spent = 0
        choice.covered = self._covered()
        if plan.per_file:
            choice.lower_bound = choice.upper_bound = None
        choice.warnings += self._shortfalls(supply)
        return choice

    def _shortfalls(self, supply: Ints) -> Iterator[str]:
        plan, chosen = self._plan, len(self._choice.picks)
        if scarce := int(((supply > 0) & (supply < plan.times)).sum()):
            yield f"{scarce:,} {plan.unit} cannot be had {plan.times} times; add text, or allow more repeats"
        if plan.count and chosen < (asked := plan.count * self._rounds):
            yield f"only {chosen:,} of the {asked:,} sentences could be found; add text"
        if plan.minutes and not chosen and self._pool.size:
            yield "no sentence could be fitted in; give more minutes"

    def _copies(self, forced: list[int]) -> Ints:
        """How many more times each sentence may be chosen."""
        plan, sets = self._plan, self._sets
        copies = np.ones(len(sets), np.int64)
        if plan.repeats:
            rare = self._seen + sets.totals(self._width) < (plan.times if plan.method == "cover" else SPARSE)
            copies += plan.repeats * (sets.sums(rare[sets.units]) > 0)
            if copies.sum() > MAX_SENTENCES:
                raise InputError(f"repeats take the pool past {MAX_SENTENCES:,} sentences; allow fewer")
        np.subtract.at(copies, forced, 1)
        return copies.clip(0)

    def _covered(self) -> int:
        return int(np.minimum(self._seen, self._plan.times).sum())

    def _take(self, numbers: Ints) -> float:
        self._choice.picks += numbers.tolist()
        self._seen += self._sets.take(numbers).totals(self._width)
        return float(self._costs[numbers].sum())

    def _spend(self, candidates: Ints, budget: float) -> None:
        """A budget that a cover leaves over goes by score, to more examples of the rarer units."""
        if self._plan.method == "cover":
            chosen = self._cover(candidates, budget)
            budget -= self._take(candidates[chosen])
            candidates = np.delete(candidates, chosen)
        if budget > 0 and (self._plan.method == "score" or budget < math.inf):
            self._take(candidates[self._score(candidates, budget)])

    def _score(self, candidates: Ints, budget: float) -> Ints:
        """Until the budget is spent or, without one, until no unit is missing."""
        sets, costs = self._sets.take(candidates), self._costs[candidates]
        missing = set(np.flatnonzero((sets.totals(self._width) > 0) & (self._seen == 0)).tolist())
        chosen = []
        for index in by_score(sets, self._seen, self._classes, self._plan.weights):
            if costs[index] > budget or (budget == math.inf and not missing):
                break
            chosen.append(index)
            budget -= costs[index]
            if missing:
                missing.difference_update(sets[index][0].tolist())
        return np.array(chosen, np.int64)

    def _cover(self, candidates: Ints, budget: float) -> Ints:
        plan, choice = self._plan, self._choice
        problem = Problem.posed(self._sets.take(candidates), plan.times - self._seen, self._costs[candidates])
        if budget == math.inf:
            full = cheapest_cover(problem, plan.time_limit, gap=_GAP)
            ids = full.ids
            choice.lower_bound = round(full.lower_bound + self._costs[choice.picks].sum())
        else:
            best = best_coverage(problem, budget, plan.time_limit / self._rounds)
            ids = best.ids
            choice.upper_bound = self._covered() + best.upper_bound
        # Best first, so that a session that is cut short still has the best of the script.
        chosen = problem.only(problem.places(np.array(ids, np.int64)))
        return chosen.ids[greedy(chosen)]
