"""Every way to speak a text from candidate units, as arrays, so that all candidates are priced at once.

Nodes are the gaps between syllables; an edge is one occurrence of a candidate.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corpusdb.tibetan.material import Material
from corpusdb.tibetan.phrases import Key
from corpusdb.tibetan.plan import MAX_RUN
from corpusdb.tibetan.spelling import is_sound

Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

# The sweeps take a step for each syllable of the longest phrase, so text without a shad is cut.
_LONGEST_PHRASE = 120
_FAR = 2**30


class Prices(NamedTuple):
    """Shortest paths for one choice of units."""

    ahead: Ints
    """Units from the phrase's start to each node."""
    behind: Ints
    """Units from each node to the phrase's end."""
    single: Ints
    """Units for the syllable at each node, spoken alone."""
    total: int


class Lattice:
    def __init__(self, material: Material, least: int) -> None:
        """Candidates are the runs of two or more syllables that occur `least` times or more."""
        numbers: dict[str, int] = {}
        tokens: list[int] = []
        edge_of_word: list[bool] = []
        long_phrases: dict[Key, list[int]] = defaultdict(list)
        for phrase, guessed in zip(material.phrases, material.guessed, strict=True):
            cuts = {0, *phrase.cuts}
            if MAX_RUN < len(phrase.syllables) <= _LONGEST_PHRASE:
                long_phrases[phrase.syllables].append(len(tokens))
            for start in range(0, len(phrase.syllables), _LONGEST_PHRASE):
                run = phrase.syllables[start : start + _LONGEST_PHRASE]
                tokens += [numbers.setdefault(syllable, len(numbers)) for syllable in run] + [-1]
                edge_of_word += [guessed or start + index in cuts for index in range(len(run) + 1)]
        self.syllables = list(numbers)
        self.tokens: Ints = np.array(tokens)
        """The syllable that begins at each node, or -1 at a phrase's end."""
        self._ends = np.flatnonzero(self.tokens < 0)
        lengths = np.diff(self._ends, prepend=-1)
        self._end_of = np.repeat(self._ends, lengths)
        self._depth = np.arange(len(tokens)) - np.repeat(self._ends - lengths + 1, lengths)
        self.spoken = np.flatnonzero(self.tokens >= 0)
        self._nodes_by_depth = self._by_depth(self.spoken)
        groups = list(self._runs(np.array(edge_of_word), least))
        for key, starts in long_phrases.items():
            if len(starts) >= least and all(map(is_sound, key)):
                groups.append((np.array(starts), len(key), np.zeros(len(starts), np.int64)))
        self._add_edges(groups)

    def _runs(self, edge_of_word: Mask, least: int) -> Iterator[tuple[Ints, int, Ints]]:
        """For each length, where the repeated runs of whole words start, and which run each is."""
        sound = np.array([*map(is_sound, self.syllables), False])[self.tokens]
        starts = np.flatnonzero(sound & edge_of_word)
        runs = self.tokens[starts]
        for length in range(2, MAX_RUN + 1):
            goes_on = sound[starts + length - 1]
            starts, runs = starts[goes_on], runs[goes_on]
            longer = runs * len(self.syllables) + self.tokens[starts + length - 1]
            _, runs, counts = np.unique(longer, return_inverse=True, return_counts=True)
            repeated = counts[runs] >= least
            starts, runs = starts[repeated], runs[repeated]
            whole = edge_of_word[starts + length]
            yield starts[whole], length, np.unique(runs[whole], return_inverse=True)[1]

    def _add_edges(self, groups: list[tuple[Ints, int, Ints]]) -> None:
        offsets = list(
            itertools.accumulate((int(runs.max(initial=-1)) + 1 for _, _, runs in groups), initial=0)
        )
        self.size = offsets[-1]
        run = np.concatenate([runs + offset for (_, _, runs), offset in zip(groups, offsets, strict=False)])
        order = np.argsort(run, kind="stable")
        self.run: Ints = run[order]
        self.start: Ints = np.concatenate([starts for starts, _, _ in groups])[order]
        self.end: Ints = np.concatenate([starts + length for starts, length, _ in groups])[order]
        self._first_edge = np.searchsorted(self.run, np.arange(self.size + 1))

    def _by_depth(self, nodes: Ints) -> list[Ints]:
        """Indexes into `nodes`, grouped by the distance from the phrase's start."""
        depth = self._depth[nodes].astype(np.uint8)
        bounds = np.cumsum(np.bincount(depth, minlength=int(self._depth.max())))
        return np.split(np.argsort(depth, kind="stable"), bounds[:-1])

    def edges(self, run: int) -> slice:
        return slice(self._first_edge[run], self._first_edge[run + 1])

    def key(self, run: int) -> Key:
        edge = self._first_edge[run]
        return tuple(self.syllables[token] for token in self.tokens[self.start[edge] : self.end[edge]])

    def price(self, chosen: Mask, costs: Ints) -> Prices:
        """Shortest paths, given the chosen runs and the cost of each syllable spoken alone."""
        single = costs[self.tokens]
        active = np.flatnonzero(chosen[self.run])
        starts, ends = self.start[active], self.end[active]
        layers = [
            (self.spoken[nodes], starts[edges], ends[edges])
            for nodes, edges in zip(self._nodes_by_depth, self._by_depth(starts), strict=True)
        ]
        ahead = np.where(self._depth == 0, 0, _FAR)
        for nodes, start, end in layers:
            ahead[nodes + 1] = np.minimum(ahead[nodes + 1], ahead[nodes] + single[nodes])
            np.minimum.at(ahead, end, ahead[start] + 1)
        behind = np.zeros_like(ahead)
        for nodes, start, end in reversed(layers):
            behind[nodes] = behind[nodes + 1] + single[nodes]
            np.minimum.at(behind, start, behind[end] + 1)
        return Prices(ahead, behind, single, int(ahead[self._ends].sum()))

    def detour(self, prices: Prices, start: Ints, end: Ints, cost: Ints | int) -> Ints:
        """How many more units the best path takes if it goes by these edges; below 0, it takes fewer."""
        detours: Ints = prices.ahead[start] + cost + prices.behind[end] - prices.ahead[self._end_of[start]]
        return detours

    def losses(self, prices: Prices, chosen: Mask) -> tuple[Ints, Ints]:
        """The units added by losing each chosen run; and by not speaking each syllable alone."""
        active = np.flatnonzero(chosen[self.run])
        start, end = self.start[active], self.end[active]
        detours = self.detour(prices, start, end, 1)
        lengths = end - start
        # Each path crosses a syllable by just one edge, so the runner-up there is the price of the best.
        crossed = np.repeat(end - np.cumsum(lengths), lengths) + np.arange(lengths.sum())
        alone = self.detour(prices, self.spoken, self.spoken + 1, prices.single[self.spoken])
        nodes = np.concatenate([self.spoken, crossed])
        costs = np.concatenate([alone, np.repeat(detours, lengths)])
        runner_up = np.full(len(self.tokens), _FAR)
        np.minimum.at(runner_up, nodes[costs > 0], costs[costs > 0])
        runner_up[np.bincount(nodes[costs == 0], minlength=len(self.tokens)) > 1] = 0
        by_run = np.bincount(self.run[active], runner_up[start] * (detours == 0), self.size)
        return by_run.astype(np.int64), runner_up[self.spoken] * (alone == 0)
