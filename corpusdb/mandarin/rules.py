"""Rules over the eight features, from a classification tree or by extended stochastic complexity.

Both give an ordered list, in which the first rule whose conditions all hold decides.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from corpusdb.mandarin.dictionaries import Sample

Condition = tuple[int, str]
"""A place in FEATURES, and the value that the feature must have."""

_LEAF_COST = 0.5
"""A tree keeps a leaf only if it mends more mistakes than this."""
_MAX_DEPTH = 200
_LAMBDA = 0.4
"""The weight of the complexity term of ESC against the number of mistakes."""
_MIN_PAIR = 3


class Rule(NamedTuple):
    conditions: Sequence[Condition]
    reading: str
    right: int
    covered: int
    """The training samples that this rule decides; it has `right` of them right."""


def decide(rules: Iterable[Rule], features: Sequence[str]) -> str:
    return next(reading for conditions, reading, _, _ in rules if _holds(conditions, features))


def _holds(conditions: Sequence[Condition], features: Sequence[str]) -> bool:
    return all(features[place] == value for place, value in conditions)


def _rule(conditions: Sequence[Condition], samples: Sequence[Sample]) -> Rule:
    return Rule(conditions, *Counter(reading for _, reading in samples).most_common(1)[0], len(samples))


def _split(samples: Sequence[Sample], conditions: Sequence[Condition]) -> tuple[list[Sample], list[Sample]]:
    inside: list[Sample] = []
    outside: list[Sample] = []
    for sample in samples:
        (inside if _holds(conditions, sample[0]) else outside).append(sample)
    return inside, outside


def _terms(features: Sequence[str], pairs: bool) -> list[tuple[Condition, ...]]:
    single = [(place, value) for place, value in enumerate(features) if value]
    return [*combinations(single, 1), *combinations(single, 2)] if pairs else [*combinations(single, 1)]


def _tallies(samples: Sequence[Sample], pairs: bool) -> dict[tuple[Condition, ...], Counter[str]]:
    tallies: dict[tuple[Condition, ...], Counter[str]] = defaultdict(Counter)
    for features, reading in samples:
        for term in _terms(features, pairs):
            tallies[term][reading] += 1
    return tallies


def _gini(counts: Sequence[int]) -> float:
    return sum(counts) - sum(count * count for count in counts) / (sum(counts) or 1)


def _esc(counts: Sequence[int]) -> float:
    """Li and Yamanishi's approximation: the mistakes of the best single answer, and a term for the size."""
    size = sum(counts)
    return size - max(counts) + _LAMBDA * math.sqrt(size * math.log(size + 1))


def _sides(inside: Counter[str], everything: Counter[str]) -> tuple[list[int], list[int]]:
    return [*inside.values()], [count - inside[reading] for reading, count in everything.items()]


def _cost(rules: Sequence[Rule]) -> float:
    return sum(rule.covered - rule.right + _LEAF_COST for rule in rules)


def cart(samples: Sequence[Sample], path: Sequence[Condition] = (), depth: int = 0) -> list[Rule]:
    """Grow a tree by Gini impurity and prune it by cost and complexity.

    Its leaves are listed with each yes before its no, so a rule need not repeat the questions answered no.
    """
    leaf = [_rule(path, samples)]
    everything = Counter(reading for _, reading in samples)
    if len(everything) == 1 or depth == _MAX_DEPTH:
        return leaf
    questions = {
        term: sum(map(_gini, _sides(inside, everything)))
        for term, inside in _tallies(samples, pairs=False).items()
        if inside.total() < len(samples)
    }
    if not questions:
        return leaf
    question = min(questions, key=questions.__getitem__)
    yes, no = _split(samples, question)
    leaves = cart(yes, [*path, *question], depth + 1) + cart(no, path, depth + 1)
    return leaves if _cost(leaves) < _cost(leaf) else leaf


def esc(samples: Sequence[Sample]) -> list[Rule]:
    """Grow a decision list by the term of one or two conditions that lowers ESC most, then prune its tail."""
    tallies = {
        term: counts
        for term, counts in _tallies(samples, pairs=True).items()
        if len(term) == 1 or counts.total() >= _MIN_PAIR
    }
    rules, defaults = [], [_rule((), samples)]
    while defaults[-1].right < len(samples):
        everything = Counter(reading for _, reading in samples)
        # What a term covers is lost to later rules, so its mistakes count twice.
        costs = {
            term: sum(map(_esc, _sides(inside, everything))) + inside.total() - max(inside.values())
            for term, inside in tallies.items()
            if 0 < inside.total() < len(samples)
        }
        if not costs:
            break
        term = min(costs, key=lambda each: (costs[each], len(each)))
        covered, samples = _split(samples, term)
        rules.append(_rule(term, covered))
        defaults.append(_rule((), samples))
        for gone, counts in _tallies(covered, pairs=True).items():
            if gone in tallies:
                tallies[gone] -= counts
    return min(([*rules[:kept], default] for kept, default in enumerate(defaults)), key=_cost)
