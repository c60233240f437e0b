"""The scoring method of Wu, Xu and Huang (2000): take the sentence whose units have the best mean worth."""

import math
from collections.abc import Iterator

import numpy as np

from corpusdb.script.plan import ScoreWeights
from corpusdb.setcover.lazy import best_first
from corpusdb.setcover.problem import Floats, Ints, Sets

# Worths are whole multiples of this fraction, so that sums are exact and equal scores really tie.
_SCALE = math.lcm(*range(1, 20))


def by_score(sets: Sets, seen: Ints, classes: Ints, weights: ScoreWeights) -> Iterator[int]:
    """Sentences in the order that the paper picks them, given how often each unit has been `seen` already."""
    table = _worth_table(weights)
    is_seen = (seen > 0).astype(np.int64)
    class_counts = np.bincount(classes, seen).astype(np.int64)
    sizes = np.maximum(sets.sums(sets.amounts), 1)
    members = Sets.counted(classes, np.arange(len(classes)), len(class_counts))
    ceiling = table.shape[1] - 1
    worth = table[is_seen, np.minimum(class_counts[classes], ceiling)]

    def score_one(index: int) -> float:
        units, amounts = sets[index]
        return int(worth.take(units).dot(amounts)) / int(sizes[index])

    def score_many(indices: Ints) -> Floats:
        some = sets.take(indices)
        scores: Floats = some.sums(worth[some.units] * some.amounts) / sizes[indices]
        return scores

    for index in best_first(len(sets), score_one, score_many):
        yield index
        units, amounts = sets[index]
        own = classes[units]
        moving = own[(class_counts[own] < ceiling) | (is_seen[units] == 0)]
        is_seen[units] = 1
        np.add.at(class_counts, own, amounts.astype(np.int64))
        if len(moving):
            changed = members.take(moving).units
            worth[changed] = table[is_seen[changed], np.minimum(class_counts[classes[changed]], ceiling)]


def _worth_table(weights: ScoreWeights) -> Ints:
    """A unit's worth, by whether it has been seen and by its class's count, as far as that matters."""
    counts = np.arange(math.ceil(weights.d2) + 1)
    unseen = np.where(counts == 0, weights.w3, weights.w2)
    bonus = np.select([counts <= weights.d1, counts < weights.d2], [weights.w4, weights.w5])
    table = np.rint(np.stack((unseen, weights.w1 + bonus / np.maximum(counts, 1))) * _SCALE)
    # The queue drops what is worth nothing, but a budget is to be filled.
    return np.asarray(np.maximum(table, 1), np.int64)
