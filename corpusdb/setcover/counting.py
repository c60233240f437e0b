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
from itertools import compress
from operator import or_

import numpy as np
from numpy.typing import NDArray

from corpusdb.setcover.exact import unit_prices
from corpusdb.setcover.greedy import holdings
from corpusdb.setcover.problem import Problem, Sets

Kinds = dict[int, int]
"""For a bit mask of units, the number of files that hold just those."""

# Inclusion and exclusion takes a table with an entry for each subset of the units.
_ALWAYS_SIEVED_UNITS = 13
_MOST_SIEVED_UNITS = 20
# Branches often leave the same small problem; these bound the memory of them.
_MOST_REMEMBERED_KINDS = 200
_MOST_REMEMBERED = 20_000
# Each level of the search is three Python frames.
_DEEPEST = 200


def count_minimum_covers(
    companions: Sequence[Collection[int]], minimum: Collection[int], time_limit: float
) -> tuple[int, bool]:
    """The count and True, or a lower bound and False if time ran out. `minimum` is one minimum cover."""
    search = _Search(time.monotonic() + time_limit)
    masks = holdings(companions)
    total = 1
    for units, kinds in _groups(Counter(masks.values())):
        known = [masks[file] for file in minimum if masks[file] & units]
        size, count = search.smallest(kinds, units, len(known), _DEEPEST)
        total *= max(count if size == len(known) else 0, _by_substitution(kinds, known))
    return total, search.complete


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


def _table(kinds: Kinds, units: int) -> NDArray[np.bool_]:
    """Whether each kind holds each unit, the lowest bit first."""
    size = (units.bit_length() + 7) // 8
    packed = np.frombuffer(b"".join(mask.to_bytes(size, "little") for mask in (units, *kinds)), np.uint8)
    bits = np.unpackbits(packed.reshape(-1, size), axis=1, bitorder="little").astype(bool)
    return bits[1:, bits[0]]


def _narrowed(kinds: Kinds, units: int) -> Kinds:
    narrowed: Kinds = {}
    for kind, files in kinds.items():
        if part := kind & units:
            narrowed[part] = narrowed.get(part, 0) + files
    return narrowed


def _affordable(kinds: Kinds, units: int, limit: int) -> Kinds:
    """Without the kinds that no cover of `limit` files can take.

    At the linear relaxation's prices no file is worth more than 1, and a cover is worth at least all the
    units. So its files together can fall short of 1 by no more than `limit` exceeds that.
    """
    table = _table(kinds, units)
    owners, held = table.nonzero()
    sets = Sets.counted(owners, held, len(kinds))
    prices = unit_prices(Problem.posed(sets, np.ones(table.shape[1], int), np.ones(len(kinds))))
    return dict(compress(kinds.items(), 1 - table @ prices <= limit - prices.sum() + 1e-6))


def _unimplied(kinds: Kinds, units: int) -> list[int]:
    """The units, scarcest first, less each that is held by every kind that holds an earlier one."""
    holders = np.packbits(_table(kinds, units).T, axis=1)
    ranked = sorted(
        zip((int.from_bytes(row.tobytes()) for row in holders), _bits(units), strict=True),
        key=lambda pair: pair[0].bit_count(),
    )
    kept: dict[int, int] = {}
    for own, unit in ranked:
        if all(other & ~own for other in kept):
            kept[own] = unit
    return list(kept.values())


def _sieve(kinds: Kinds, units: int, limit: int) -> tuple[int, int]:
    """Inclusion and exclusion: k files cover in Σ ±C(files within S, k) ways, over the subsets S of units."""
    width = units.bit_count()
    places = _table(kinds, units) @ (1 << np.arange(width))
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
        self._known: dict[tuple[frozenset[tuple[int, int]], int], tuple[int, int]] = {}
        self.complete = True

    def smallest(self, kinds: Kinds, units: int, limit: int, depth: int) -> tuple[int, int]:
        """The size and number of the smallest covers of `units`; no covers if that size is over `limit`."""
        if not units:
            return 0, 1
        if units in kinds and limit > 0:
            return 1, kinds[units]
        if limit <= 1 or reduce(or_, kinds, 0) != units:
            return 0, 0
        if not depth or time.monotonic() > self._deadline:
            self.complete = False
            return 0, 0
        if units.bit_count() <= _ALWAYS_SIEVED_UNITS:
            return _sieve(kinds, units, limit)
        if len(kinds) > _MOST_REMEMBERED_KINDS:
            return self._split(kinds, units, limit, depth - 1)
        state = frozenset(kinds.items()), limit
        if state not in self._known:
            if len(self._known) > _MOST_REMEMBERED:
                self._known.clear()
            self._known[state] = self._split(kinds, units, limit, depth - 1)
        return self._known[state]

    def _split(self, kinds: Kinds, units: int, limit: int, depth: int) -> tuple[int, int]:
        kinds = _affordable(kinds, units, limit)
        if reduce(or_, kinds, 0) != units:
            return 0, 0
        needed = _unimplied(kinds, units)
        groups = _groups(_narrowed(kinds, sum(needed)))
        total, product = 0, 1
        for done, (part, own) in enumerate(groups, 1):
            if part == units:
                return self._branch(own, units, needed[0], limit, depth)
            size, count = self.smallest(own, part, limit - total - len(groups) + done, depth)
            if not count:
                return 0, 0
            total, product = total + size, product * count
        return total, product

    def _branch(self, kinds: Kinds, units: int, unit: int, limit: int, depth: int) -> tuple[int, int]:
        """Count by the first kind that the cover takes among those that hold `unit`."""
        holders = sorted((kind for kind in kinds if kind & unit), key=int.bit_count, reverse=True)
        if units.bit_count() <= min(_ALWAYS_SIEVED_UNITS + len(holders), _MOST_SIEVED_UNITS):
            return _sieve(kinds, units, limit)
        allowed = dict(kinds)
        total = 0
        for holder in holders:
            files = allowed.pop(holder)
            rest = units & ~holder
            size, count = self.smallest(_narrowed(allowed, rest), rest, limit - 1, depth)
            if count:
                total = count * files + (total if size + 1 == limit else 0)
                limit = size + 1
            if not self.complete:
                break
        return limit, total
