"""Costs, repeated demands and budgets, against brute force and published optima."""

import itertools
import math
import random
import signal
from collections import Counter

import numpy as np
import pytest

from benchmarks.or_library import instances
from corpusdb.setcover import exact, lazy
from corpusdb.setcover.budget import best_coverage
from corpusdb.setcover.exact import cheapest_cover
from corpusdb.setcover.problem import Problem, Sets
from corpusdb.setcover.weighted import greedy


class Case:
    def __init__(self, seed):
        chance = random.Random(seed)
        self.sets = [chance.choices(range(7), k=chance.randint(0, 5)) for _ in range(chance.randint(1, 9))]
        self.demands = [chance.choice([0, 1, 1, 1, 1 + seed % 3]) for _ in range(7)]
        self.costs = [chance.choice([1, 2, 3, 1.25 if seed % 2 else 1]) for _ in self.sets]
        self.problem = Problem.posed(Sets.of(self.sets), np.array(self.demands), np.array(self.costs, float))
        everything = range(len(self.sets))
        self.choices = [each for size in range(10) for each in itertools.combinations(everything, size)]

    def met(self, chosen):
        held = Counter(unit for index in chosen for unit in self.sets[index])
        return sum(min(demand, held[unit]) for unit, demand in enumerate(self.demands))

    def cost(self, chosen):
        return sum(self.costs[index] for index in chosen)

    def cheapest(self):
        most = self.met(self.choices[-1])
        return min(self.cost(each) for each in self.choices if self.met(each) == most)


@pytest.mark.parametrize("few_units", [0, 500])
def test_cheapest_cover_equals_brute_force(monkeypatch, few_units):
    monkeypatch.setattr(exact, "_FEW_UNITS", few_units)
    for case in map(Case, range(120)):
        solution = cheapest_cover(case.problem, 60)
        assert case.met(solution.ids) == case.met(case.choices[-1])
        assert solution.cost == case.cost(solution.ids) == case.cheapest()
        assert solution.optimal


@pytest.mark.parametrize(("time_limit", "most_entries"), [(0, 1000), (60, 0)])
def test_without_the_solver_there_is_still_a_cover_and_a_true_bound(monkeypatch, time_limit, most_entries):
    monkeypatch.setattr(exact, "_MOST_ENTRIES", most_entries)
    unproved = 0
    for case in map(Case, range(120)):
        solution = cheapest_cover(case.problem, time_limit)
        assert case.met(solution.ids) == case.met(case.choices[-1])
        assert solution.lower_bound - 1e-9 <= case.cheapest() <= solution.cost
        unproved += not solution.optimal
    assert unproved


def test_best_coverage_keeps_to_the_budget_and_its_bound_is_true():
    for seed, case in enumerate(map(Case, range(60))):
        budget = seed % 6
        found = best_coverage(case.problem, budget, 60)
        best = max(case.met(each) for each in case.choices if case.cost(each) <= budget)
        assert case.cost(found.ids) <= budget
        assert case.met(case.problem.ids[greedy(case.problem, budget)]) <= found.met
        assert case.met(found.ids) == found.met <= best <= found.upper_bound


def test_best_coverage_escapes_the_greedy_trap():
    problem = Problem.posed(Sets.of([[0, 1, 3, 4], [0, 1, 2], [3, 4, 5]]), np.ones(6, int), np.ones(3))
    assert problem.met(greedy(problem, 2)) == 5
    assert best_coverage(problem, 2, 60).ids == [1, 2]


@pytest.mark.parametrize("front", [1, 3, 256])
def test_the_lazy_queue_equals_a_sort_for_each_pick(monkeypatch, front):
    monkeypatch.setattr(lazy, "_SMALLEST_FRONT", front)
    chance = np.random.default_rng(0)
    scores = chance.integers(0, 12, 200).astype(float)
    for item in lazy.best_first(200, lambda index: float(scores[index]), scores.__getitem__):
        assert item == scores.argmax()
        assert scores[item] > 0
        scores[item] = 0
        scores[:] = np.maximum(scores - (chance.random(200) < 0.03), 0)
    assert not scores.any()


def test_ctrl_c_stops_the_solver():
    chance = random.Random(0)
    hard = Sets.of([chance.sample(range(400), 12) for _ in range(1000)])
    problem = Problem.posed(hard, np.ones(400, int), np.ones(1000))
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.5)
        with pytest.raises(KeyboardInterrupt):
            cheapest_cover(problem, 300)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def test_the_nine_proved_optima_are_reached(data):
    proved = [
        (row, problem) for row, problem in instances(data / "setcover") if "proved here with" in row["status"]
    ]
    assert len(proved) == 9
    for row, problem in proved:
        assert problem.costs[greedy(problem)].sum() == int(row["plain_greedy"])
        solution = cheapest_cover(problem, math.inf)
        assert (solution.cost, solution.optimal) == (int(row["value"]), True)
