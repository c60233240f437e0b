"""The paper's feature dictionary, without weights and with them.

For each reading of a character it holds the values that each of the eight features has taken.
"""

from collections import Counter
from collections.abc import Sequence
from typing import TypedDict

from corpusdb.mandarin.features import FEATURES

Sample = tuple[tuple[str, ...], str]
"""The eight features of one occurrence, and its reading."""

GROUPS = ((0, 1), (2, 3), (4, 5, 6), (7,))
"""Places in FEATURES, by priority: characters in the word, neighbouring words, parts of speech, borders."""

_FOLDS = 5
_ROUNDS = 5
_STEP = 0.1


class Entry(TypedDict):
    seen: list[list[str]]
    weights: list[float]


Dictionary = dict[str, Entry]
"""One character's entries by reading, the commonest first, which wins a tie."""


def _library(samples: Sequence[Sample], reading: str) -> list[set[str]]:
    own = [features for features, right in samples if right == reading]
    return [{features[place] for features in own} - {""} for place in range(len(FEATURES))]


def _matches(seen: Sequence[Sequence[str] | set[str]], features: Sequence[str]) -> list[bool]:
    return [value in values for value, values in zip(features, seen, strict=True)]


def _weighed(weights: Sequence[float], matches: Sequence[bool]) -> float:
    return sum(weight for weight, match in zip(weights, matches, strict=True) if match)


def learn(samples: Sequence[Sample]) -> Dictionary:
    readings = [reading for reading, _ in Counter(right for _, right in samples).most_common()]
    if len(readings) == 1:
        return {readings[0]: Entry(seen=[[] for _ in FEATURES], weights=[1.0] * len(FEATURES))}
    weights = _learn_weights(samples, readings)
    return {
        reading: Entry(
            seen=[sorted(values) for values in _library(samples, reading)], weights=weights[reading]
        )
        for reading in readings
    }


def _learn_weights(samples: Sequence[Sample], readings: Sequence[str]) -> dict[str, list[float]]:
    """Learn from mistakes. A sample always matches itself, so it is tried on a dictionary without it."""
    trials = []
    for fold in range(_FOLDS):
        others = [sample for index, sample in enumerate(samples) if index % _FOLDS != fold]
        libraries = {reading: _library(others, reading) for reading in readings}
        for features, right in samples[fold::_FOLDS]:
            trials.append(({reading: _matches(seen, features) for reading, seen in libraries.items()}, right))
    weights = {reading: [1.0] * len(FEATURES) for reading in readings}
    for turn in range(1, _ROUNDS + 1):
        for matches, right in trials:
            totals = {reading: _weighed(weights[reading], matches[reading]) for reading in readings}
            chosen = max(totals, key=totals.__getitem__)
            for reading, step in ((right, _STEP), (chosen, -_STEP)) if chosen != right else ():
                pairs = zip(weights[reading], matches[reading], strict=True)
                weights[reading] = [round(max(old + step / turn * hit, 0), 3) for old, hit in pairs]
    return weights


def by_priority(dictionary: Dictionary, features: Sequence[str]) -> str:
    """The reading that first leads the others, as one group of features after another is matched."""
    matches = {reading: _matches(entry["seen"], features) for reading, entry in dictionary.items()}
    for group in GROUPS:
        counts = {reading: sum(hits[place] for place in group) for reading, hits in matches.items()}
        leaders = [reading for reading, count in counts.items() if count == max(counts.values())]
        matches = {reading: matches[reading] for reading in leaders}
    return next(iter(matches))


def by_weight(dictionary: Dictionary, features: Sequence[str]) -> str:
    def total(reading: str) -> float:
        return _weighed(dictionary[reading]["weights"], _matches(dictionary[reading]["seen"], features))

    return max(dictionary, key=total)
