"""A covering problem with costs and multiple demands, held in flat arrays so that millions of entries fit."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]


def starts_of(lengths: Ints) -> Ints:
    return np.concatenate(([0], np.cumsum(lengths)))


@dataclass(frozen=True)
class Sets:
    """Multisets: set j holds `amounts[k]` of `units[k]` for k from `starts[j]` to `starts[j + 1]`."""

    starts: Ints
    units: Ints
    amounts: Ints

    @classmethod
    def counted(cls, owners: Ints, units: Ints, size: int) -> Self:
        """`size` sets, from a list of occurrences: `units[k]` occurs in set `owners[k]`."""
        pairs, amounts = np.unique(owners.astype(np.int64) << 32 | units, return_counts=True)
        starts = starts_of(np.bincount(pairs >> 32, minlength=size))
        return cls(starts, pairs.astype(np.int32), amounts.astype(np.int32))

    @classmethod
    def of(cls, sets: Sequence[Collection[int]]) -> Self:
        owners = np.repeat(np.arange(len(sets)), [len(units) for units in sets])
        return cls.counted(owners, np.array([unit for units in sets for unit in units], np.int64), len(sets))

    @classmethod
    def joined(cls, parts: Sequence["Sets"]) -> Self:
        return cls(
            starts_of(np.concatenate([part.lengths for part in parts])),
            np.concatenate([part.units for part in parts]),
            np.concatenate([part.amounts for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, index: int) -> tuple[Ints, Ints]:
        """One set's units, each once, and their amounts."""
        span = slice(self.starts[index], self.starts[index + 1])
        return self.units[span], self.amounts[span]

    @property
    def lengths(self) -> Ints:
        return np.diff(self.starts)

    def take(self, indices: Ints) -> "Sets":
        first = self.starts[indices]
        lengths = self.starts[indices + 1] - first
        starts = starts_of(lengths)
        entries = np.repeat(first - starts[:-1], lengths)
        entries += np.arange(len(entries))
        return Sets(starts, self.units[entries], self.amounts[entries])

    def sums(self, values: NDArray[Any]) -> NDArray[Any]:
        """Add up one value for each entry, set by set."""
        filled = self.starts[:-1] < self.starts[1:]
        totals = np.zeros(len(self), np.result_type(values, np.int64))
        totals[filled] = np.add.reduceat(values, self.starts[:-1][filled], dtype=totals.dtype)
        return totals

    def totals(self, width: int) -> Ints:
        """How often each of `width` units occurs in all the sets together."""
        totals = np.zeros(width, self.amounts.dtype)
        np.add.at(totals, self.units, self.amounts)
        return totals.astype(np.int64)


@dataclass(frozen=True)
class Problem:
    """Choose sets, each at most once, that hold every unit as often as it is demanded.

    Made by `posed`, so every demand is positive and can be met, and no set is useless.
    """

    sets: Sets
    demands: Ints
    costs: Floats
    ids: Ints
    """What each set was numbered when the problem was first posed."""

    @classmethod
    def posed(cls, sets: Sets, demands: Ints, costs: Floats, ids: Ints | None = None) -> Self:
        """Demands that the sets cannot meet are lowered to what they can. Costs are positive."""
        demands = np.minimum(demands, sets.totals(len(demands))).astype(np.int32)
        wanted = demands > 0
        entries = wanted[sets.units]
        lengths = sets.sums(entries)
        useful = lengths > 0
        units = (np.cumsum(wanted, dtype=np.int32) - 1)[sets.units[entries]]
        demands = demands[wanted]
        kept = Sets(starts_of(lengths[useful]), units, np.minimum(sets.amounts[entries], demands[units]))
        return cls(kept, demands, costs[useful], np.flatnonzero(useful) if ids is None else ids[useful])

    def __len__(self) -> int:
        return len(self.sets)

    def held(self, chosen: Ints) -> Ints:
        return self.sets.take(chosen).totals(len(self.demands))

    def met(self, chosen: Ints) -> int:
        """How much of the total demand the chosen sets meet."""
        return int(np.minimum(self.held(chosen), self.demands).sum())

    def only(self, kept: Ints) -> "Problem":
        return self.posed(self.sets.take(kept), self.demands, self.costs[kept], self.ids[kept])

    def after(self, chosen: Ints) -> "Problem":
        """What is left to do once these sets are taken."""
        rest = np.delete(np.arange(len(self)), chosen)
        demands = self.demands - self.held(chosen)
        return self.posed(self.sets.take(rest), demands, self.costs[rest], self.ids[rest])

    def places(self, ids: Ints) -> Ints:
        """Where the sets with these ids stand in this problem."""
        return np.searchsorted(self.ids, ids)
