"""The greedy cover for sets with costs and units that are wanted several times."""

import math

import numpy as np

from corpusdb.setcover.lazy import best_first
from corpusdb.setcover.problem import Floats, Ints, Problem


def greedy(problem: Problem, budget: float = math.inf) -> Ints:
    """Take the set that meets the most demand for its cost, while a useful one is affordable."""
    wanting = problem.demands.copy()
    sets, costs = problem.sets, problem.costs

    def score_one(index: int) -> float:
        units, amounts = sets[index]
        return (
            float(np.minimum(wanting[units], amounts).sum() / costs[index]) if costs[index] <= budget else 0
        )

    def score_many(indices: Ints) -> Floats:
        some = sets.take(indices)
        gains = some.sums(np.minimum(wanting[some.units], some.amounts))
        return np.where(costs[indices] <= budget, gains / costs[indices], 0)

    taken = []
    for index in best_first(len(problem), score_one, score_many):
        units, amounts = sets[index]
        wanting[units] -= np.minimum(wanting[units], amounts)
        budget -= costs[index]
        taken.append(index)
    return np.array(taken, np.int64)


def without_spares(problem: Problem, chosen: Ints) -> Ints:
    """Drop the sets that later ones made needless, the dearest first."""
    surplus = problem.held(chosen) - problem.demands
    kept = []
    for index in chosen[np.argsort(-problem.costs[chosen], kind="stable")].tolist():
        units, amounts = problem.sets[index]
        if (surplus[units] >= amounts).all():
            surplus[units] -= amounts
        else:
            kept.append(index)
    return np.array(kept, np.int64)
