"""Viterbi search: the best way to lay a chain of syllables, with optional gaps between, over some frames."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from corpusdb.alignment.features import Features
from corpusdb.alignment.model import Indexes, Scorer
from corpusdb.alignment.sounds import GAP
from corpusdb.audio.pcm import Samples

NEVER = np.float32(-np.inf)
_BATCH_CELLS = 2_000_000


class Token(NamedTuple):
    """A syllable or foreign word to be found."""

    columns: tuple[int, ...]
    gap_cost: float
    """Of a gap before it."""
    window: tuple[int, int] = (0, 0)
    """The frames in which it is expected."""
    pull: float = 0.0
    """The cost of each frame that it spends outside them."""


class Passage(NamedTuple):
    features: Features
    first: int
    last: int
    tokens: Sequence[Token]
    open_end: bool = False
    """The frames are only the beginning of the text's."""

    @property
    def frames(self) -> int:
        return self.last - self.first

    @property
    def cramped(self) -> bool:
        return self.frames < sum(len(token.columns) for token in self.tokens)


class Chain(NamedTuple):
    """A passage's states, in order: a gap, a token's states, a gap, and so on to a last gap."""

    columns: Indexes
    owners: Indexes
    """The number of the state's token; for a gap, of the next."""
    step: Samples
    """The score for coming from the state before."""
    leap: Samples
    """The score for coming from two states before, which passes over a gap."""
    windows: Indexes
    pulls: Samples

    def part(self, low: int, high: int) -> "Chain":
        return Chain._make(field[low:high] for field in self)


def chain_of(tokens: Sequence[Token]) -> Chain:
    columns = np.array([column for token in tokens for column in (GAP, *token.columns)] + [GAP])
    is_gap = columns == GAP
    owners, (gaps,) = np.cumsum(is_gap) - 1, is_gap.nonzero()
    step, leap = np.zeros(len(columns), np.float32), np.full(len(columns), NEVER)
    step[gaps[1:-1]] = [-token.gap_cost for token in tokens[1:]]
    step[0], leap[gaps[1:-1] + 1] = NEVER, 0
    windows = np.array([token.window for token in tokens] + [(0, 0)])[owners]
    pulls = np.array([token.pull for token in tokens] + [0], np.float32)[owners]
    pulls[gaps] = 0
    return Chain(columns, owners, step, leap, windows, pulls)


def emissions_of(scores: Samples, chain: Chain, first: int) -> Samples:
    emissions: Samples = scores.T[chain.columns].T
    if chain.pulls.any():
        frames = np.arange(first, first + len(scores))
        outside = (frames < chain.windows[:, :1]) | (frames >= chain.windows[:, 1:])
        emissions -= (outside * chain.pulls[:, None]).T
    return emissions


def new_table(frames: int, start: Samples) -> Samples:
    """Row 0 holds the scores before the first frame. Two more columns on the left spare edge cases."""
    table = np.zeros((frames + 1, len(start) + 2), np.float32)
    table[:, :2], table[0, 2:] = NEVER, start
    return table


def forward(table: Samples, step: Samples, leap: Samples) -> None:
    """Turn each cell's emission into the score of the best path to it."""
    best, other = np.empty_like(step), np.empty_like(step)
    rows = zip(table[:, 2:], table[:, 1:-1], table[:, :-2], table[1:, 2:], strict=False)
    for staying, stepping, leaping, row in rows:
        np.maximum(np.add(stepping, step, best), np.add(leaping, leap, other), out=best)
        row += np.maximum(best, staying, out=best)


def backward(table: Samples, step: Samples, leap: Samples, frames: int, state: int) -> Indexes:
    """The state before the first frame, and then at each, of the best path that ends in `state`."""
    path, cell, steps, leaps = [state], table.item, step.item, leap.item
    for row in range(frames - 1, -1, -1):
        staying, stepping = cell(row, state + 2), cell(row, state + 1) + steps(state)
        if not leaps(state) and cell(row, state) > max(staying, stepping):
            state -= 2
        elif stepping > staying:
            state -= 1
        path.append(state)
    return np.array(path[::-1])


def opening(states: int) -> Samples:
    start = np.full(states, NEVER)
    start[0] = 0
    return start


class Found(NamedTuple):
    """For each frame of a passage."""

    owners: Indexes
    columns: Indexes
    misfits: Samples
    """How far the state falls short of the best one."""


def follow(chain: Chain, path: Indexes, scores: Samples) -> Found:
    columns = chain.columns[path]
    return Found(chain.owners[path], columns, -scores[np.arange(len(path)), columns])


def search_whole(scorer: Scorer, passages: Sequence[Passage]) -> list[Found]:
    """Every token is found. Each passage needs a frame for each of its tokens' states."""
    chains = [chain_of(passage.tokens) for passage in passages]
    batches: list[list[int]] = [[]]
    states = 0
    for at in sorted(range(len(passages)), key=lambda at: passages[at].frames):
        states += len(chains[at].columns)
        if states * passages[at].frames > _BATCH_CELLS:
            batches.append([])
            states = len(chains[at].columns)
        batches[-1].append(at)
    results: dict[int, Found] = {}
    for batch in filter(None, batches):
        found = _search_together(scorer, [passages[at] for at in batch], [chains[at] for at in batch])
        results.update(zip(batch, found, strict=True))
    return [results[at] for at in range(len(passages))]


def _search_together(scorer: Scorer, passages: list[Passage], chains: list[Chain]) -> Iterator[Found]:
    """Chains lie side by side in one table, since numpy's cost for a frame is mostly that of the call."""
    step, leap = np.concatenate([c.step for c in chains]), np.concatenate([c.leap for c in chains])
    start = np.concatenate([opening(len(chain.columns)) for chain in chains])
    table = new_table(max(passage.frames for passage in passages), start)
    ends = np.cumsum([len(chain.columns) for chain in chains]).tolist()
    scores = [scorer.scores(passage.features, passage.first, passage.last) for passage in passages]
    for passage, chain, own, end in zip(passages, chains, scores, ends, strict=True):
        table[1 : len(own) + 1, end - len(chain.columns) + 2 : end + 2] = emissions_of(
            own, chain, passage.first
        )
    forward(table, step, leap)
    for chain, own, end in zip(chains, scores, ends, strict=True):
        last = end - 2 + int(table[len(own), end : end + 2].argmax())
        path = backward(table, step, leap, len(own), last)[1:]
        yield follow(chain, path - (end - len(chain.columns)), own)
