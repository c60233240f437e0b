"""How many minimum covers there are.

Dominated files must stay, for each may be part of a minimum cover. What does leave the count alone is to
treat files that hold the same units as one kind, to drop a unit that is covered whenever another is, and to
multiply the counts of groups of units that share no file.
"""

import math
import time
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import reduce
from operator import or_

import numpy as np

from corpusdb.setcover.greedy import holdings

Kinds = dict[int, int]
"""For a bit mask of units, the number of files that hold just those."""

# Inclusion and exclusion takes a table with an entry for each subset of the units.
_MOST_SIEVED_UNITS = 24
# Each level of the search is two Python frames.
_DEEPEST = 300


def count_minimum_covers(
    companions: Sequence[Collection[int]], minimum: Collection[int], time_limit: float
) -> tuple[int, bool]:
    """The count and True, or a lower bound and False if time ran out. `minimum` is one minimum cover."""
    search = _Search(time.monotonic() + time_limit)
    masks = holdings(_essential(companions))
    total = 1
    for units, kinds in _groups(Counter(masks.values())):
        known = [masks[file] for file in minimum if masks[file] & units]
        size, count = search.smallest(kinds, units, len(known), _DEEPEST)
        total *= max(count if size == len(known) else 0, _by_substitution(kinds, known))
    return total, search.complete


def _essential(companions: Sequence[Collection[int]]) -> list[frozenset[int]]:
    """The companion sets that hold no other, smallest first."""
    kept: list[frozenset[int]] = []
    for files in sorted(dict.fromkeys(map(frozenset, companions)), key=len):
        if files and not any(other <= files for other in kept):
            kept.append(files)
    return kept


def _by_substitution(kinds: Kinds, known: list[int]) -> int:
    """A lower bound: share the units out among a minimum cover, and swap each file for any with its share.

    No file has two shares, or the cover would not be a minimum, so all these covers differ.
    """
    count, covered = 1, 0
    for mask in known:
        share = mask & ~covered
        count *= sum(files for kind, files in kinds.items() if kind & share == share)
        covered |= mask
    return count


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield (lowest := mask & -mask)
        mask ^= lowest


def _groups(kinds: Kinds) -> list[tuple[int, Kinds]]:
    """Split into groups of units that share no file, each with its kinds; the small groups first."""
    groups: list[int] = []
    for kind in kinds:
        if len(groups) != 1 or kind & ~groups[0]:
            joined = reduce(or_, (units for units in groups if units & kind), kind)
            groups = [units for units in groups if not units & kind] + [joined]
    groups.sort(key=int.bit_count)
    return [(units, {kind: files for kind, files in kinds.items() if kind & units}) for units in groups]


def _needed(kinds: Kinds, units: int) -> int:
    """A lower bound on a cover's size: units of which no file holds two, the scarce (low bits) first."""
    count = 0
    while units:
        unit = units & -units
        units &= ~reduce(or_, (kind for kind in kinds if kind & unit), unit)
        count += 1
    return count


def _sieve(kinds: Kinds, units: int, limit: int) -> tuple[int, int]:
    """Inclusion and exclusion: k files cover in Σ ±C(files within S, k) ways, over the subsets S of units."""
    width = units.bit_count()
    places = np.zeros(len(kinds), np.int64)
    for place, unit in enumerate(_bits(units)):
        places[[index for index, kind in enumerate(kinds) if kind & unit]] += 1 << place
    within = np.zeros(1 << width, np.int32)
    within[places] = list(kinds.values())
    negative = np.zeros(1 << width, np.bool_)
    negative[0] = width % 2
    for place in range(width):
        halves = within.reshape(-1, 2, 1 << place)
        halves[:, 1] += halves[:, 0]
        negative[1 << place : 2 << place] = ~negative[: 1 << place]
    tally = np.bincount(within * 2 + negative, minlength=2 * int(within[-1]) + 2)
    signs = tally[0::2] - tally[1::2]
    terms = list(zip(np.flatnonzero(signs).tolist(), signs[signs != 0].tolist(), strict=True))
    for size in range(1, limit + 1):
        if count := sum(sign * math.comb(files, size) for files, sign in terms):
            return size, count
    return 0, 0


class _Search:
    """Out of time, it gives the covers that it has found: too few, never too many."""

    def __init__(self, deadline: float) -> None:
        self._deadline = deadline
        self.complete = True

    def smallest(self, kinds: Kinds, units: int, limit: int, depth: int) -> tuple[int, int]:
        """The size and number of the smallest covers of `units`; no covers if that size is over `limit`."""
        if not units:
            return 0, 1
        if units in kinds and limit:
            return 1, kinds[units]
        if limit <= 1 or reduce(or_, kinds, 0) != units or _needed(kinds, units) > limit:
            return 0, 0
        if not depth or time.monotonic() > self._deadline:
            self.complete = False
            return 0, 0
        groups = _groups(kinds)
        if len(groups) == 1:
            return self._branch(kinds, units, limit, depth - 1)
        total, product = 0, 1
        for done, (part, own) in enumerate(groups, 1):
            size, count = self.smallest(own, part, max(0, limit - total - len(groups) + done), depth - 1)
            if not count:
                return 0, 0
            total, product = total + size, product * count
        return total, product

    def _branch(self, kinds: Kinds, units: int, limit: int, depth: int) -> tuple[int, int]:
        """Count by the first kind that the cover takes among those that hold the scarcest unit."""
        unit = units & -units
        holders = sorted((kind for kind in kinds if kind & unit), key=int.bit_count, reverse=True)
        width = units.bit_count()
        if width <= _MOST_SIEVED_UNITS and 1 << width <= 64 * len(kinds) * len(holders):
            return _sieve(kinds, units, limit)
        allowed = dict(kinds)
        total = 0
        for holder in holders:
            files = allowed.pop(holder)
            rest = units & ~holder
            narrowed: Kinds = {}
            for kind, number in allowed.items():
                if part := kind & rest:
                    narrowed[part] = narrowed.get(part, 0) + number
            size, count = self.smallest(narrowed, rest, limit - 1, depth)
            if count:
                total = count * files + (total if size + 1 == limit else 0)
                limit = size + 1
            if not self.complete:
                break
        return limit, total
