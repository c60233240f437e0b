"""Training the linear decider: a softmax over each example's candidate readings, with an elastic net."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corpusdb.mandarin.features import Example
from corpusdb.mandarin.linear import SHARED, SURE, SURE_WEIGHT, Table, context, evidence, total

Tables = dict[str, dict[str, dict[str, float]]]


class Settings(NamedTuple):
    l1: float
    l2: float
    rounds: int


FROM_NOTHING = Settings(l1=0.02, l2=0.15, rounds=150)
ON_TOP = Settings(l1=0.02, l2=0.02, rounds=300)
_STEP = 0.7


class _Problem:
    """A row for each candidate of each example, holding the weights that it sums."""

    def __init__(self) -> None:
        self.columns: dict[tuple[str, str, str], int] = {}
        self.cells: list[int] = []
        self.sizes: list[int] = []
        self.offsets: list[float] = []
        self.right: list[bool] = []
        self.candidates: list[int] = []
        self.weights: list[float] = []

    def add_row(self, keys: Sequence[tuple[str, str, str]], offset: float, right: bool) -> None:
        self.cells += [self.columns.setdefault(key, len(self.columns)) for key in keys]
        self.sizes.append(len(keys))
        self.offsets.append(offset)
        self.right.append(right)

    def solve(self, settings: Settings) -> NDArray[np.float64]:
        """Full-batch AdaGrad with a proximal step, which leaves most weights at exactly zero."""
        cells, offsets, right = np.array(self.cells), np.array(self.offsets), np.array(self.right)
        sizes, candidates = np.array(self.sizes), np.array(self.candidates)
        row_starts, starts = np.cumsum(sizes) - sizes, np.cumsum(candidates) - candidates
        importance = np.repeat(self.weights, candidates)
        weights = np.zeros(len(self.columns))
        squares = np.full(len(self.columns), 0.5)
        for _ in range(settings.rounds):
            totals = np.add.reduceat(weights[cells], row_starts) + offsets
            odds = np.exp(totals - np.repeat(np.maximum.reduceat(totals, starts), candidates))
            errors = (odds / np.repeat(np.add.reduceat(odds, starts), candidates) - right) * importance
            gradient = np.bincount(cells, np.repeat(errors, sizes), len(weights)) + settings.l2 * weights
            squares += gradient**2
            steps = _STEP / np.sqrt(squares)
            weights -= steps * gradient
            weights = np.sign(weights) * np.maximum(np.abs(weights) - steps * settings.l1, 0)
        return weights


def fit(examples: Sequence[Example], base: Callable[[str], Table] | None = None) -> Tables:
    """Each character's weights. On top of a base, its shared weights stay and the others are adjusted."""
    tables: Tables = defaultdict(dict)
    for example in examples:
        if base and example.char not in tables:
            tables[example.char] = {reading: dict(own) for reading, own in base(example.char).items()}
        tables[example.char].setdefault(example.reading, {})
    shared = base(SHARED)[SHARED] if base else {SURE: SURE_WEIGHT}
    problem = _Problem()
    for passage, at, right, weight in examples:
        char = passage.text[at]
        found = evidence(passage, at, tables[char])
        # A public set's label that goes against sure evidence is more likely noise than knowledge.
        noise = not base and SURE not in found[right] and any(SURE in names for names in found.values())
        if len(found) == 1 or noise:
            continue
        features = context(passage, at, found)
        for reading, names in found.items():
            own = tables[char].get(reading, {})
            keys = [(char, reading, feature) for feature in features]
            if not base:
                keys += [(SHARED, SHARED, name) for name in sorted(set(names) - {SURE})]
            offset = total(shared, sorted(set(names))) + total(own, features)
            problem.add_row(keys, offset, reading == right)
        problem.candidates.append(len(found))
        problem.weights.append(weight)
    if not base:
        tables[SHARED][SHARED] = dict(shared)
    learnt = problem.solve(ON_TOP if base else FROM_NOTHING).tolist() if problem.cells else []
    for (char, reading, feature), weight in zip(problem.columns, learnt, strict=True):
        if abs(weight) >= 0.02:
            own = tables[char].setdefault(reading, {})
            own[feature] = round(own.get(feature, 0) + weight, 2)
    return dict(tables)
