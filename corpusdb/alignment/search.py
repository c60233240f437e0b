"""Finding text in audio of any length."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from corpusdb.alignment.model import Scorer
from corpusdb.alignment.sounds import GAP
from corpusdb.alignment.viterbi import (
    NEVER,
    Found,
    Passage,
    backward,
    chain_of,
    emissions_of,
    follow,
    forward,
    new_table,
    opening,
    search_whole,
)
from corpusdb.audio.pcm import Samples

SHORT_FRAMES = 3000
"""Up to here a passage is searched whole, which is quicker."""

_BLOCK_FRAMES = (40, 300)
_PAUSE_FRAMES, _PAUSE_LEVEL = 12, 0.5
_AHEAD, _FARTHEST = 2000, 30_000
"""How far a long search looks past its best state. A syllable has about seven."""
_WIDENING, _LOST = 10, 0.8
"""The states that the band gains a frame while the text scores hardly better than no text does."""
_BEAM = 3000
"""States that fall this far behind the best one's score are left behind."""
_JUMP_COST, _JUMP_COST_A_STATE = 150, 0.05
_OPEN_BLOCKS = 600
"""With this many blocks in hand, the older half is settled."""
_BAD_FRAMES = 120
_STEADY_FRAMES, _STEADY_BONUS = 50, 0.3


def search(scorer: Scorer, passages: Sequence[Passage]) -> list[Found]:
    short = iter(search_whole(scorer, [passage for passage in passages if _is_short(passage)]))
    return [next(short) if _is_short(passage) else _LongSearch(scorer, passage).run() for passage in passages]


def search_twice(scorer: Scorer, passages: Sequence[Passage]) -> list[Found]:
    """As `search`, but a short passage of which a stretch fits badly is searched again as long ones are."""
    results = search(scorer, passages)
    for at, (passage, found) in enumerate(zip(passages, results, strict=True)):
        totals = np.cumsum(found.misfits)
        worst = (totals[_BAD_FRAMES:] - totals[:-_BAD_FRAMES]).max(initial=0)
        if _is_short(passage) and worst > scorer.idle_cost * _BAD_FRAMES:
            results[at] = _LongSearch(scorer, passage).run()
    return results


def _is_short(passage: Passage) -> bool:
    return passage.frames <= SHORT_FRAMES and not (passage.cramped or passage.open_end)


def _block_edges(passage: Passage) -> list[int]:
    """In the pauses; where those are far apart, at the quietest moment."""
    level = passage.features.cues[passage.first : passage.last].max(axis=1)
    runs = np.flatnonzero(np.diff(np.r_[False, level < _PAUSE_LEVEL, False])).reshape(-1, 2)
    middles = runs[runs[:, 1] - runs[:, 0] >= _PAUSE_FRAMES].sum(axis=1) // 2
    smooth = np.convolve(level, np.ones(_PAUSE_FRAMES), "same")
    edges, (shortest, longest) = [0], _BLOCK_FRAMES
    for edge in [*middles.tolist(), passage.frames]:
        while edge - edges[-1] > longest:
            low = edges[-1] + shortest
            edges.append(low + int(smooth[low : edges[-1] + longest - shortest].argmin()))
        if edge - edges[-1] >= shortest or edge == passage.frames:
            edges.append(edge)
    return [passage.first + edge for edge in edges]


def _untranscribed(scores: Samples, cost: float) -> float:
    """The score of a block for holding none of the text."""
    total = 0.0
    for window in np.array_split(scores, max(len(scores) // _STEADY_FRAMES, 1)):
        # Music or hum may fit one state for minutes. Unless this fits better, a syllable is drawn there.
        steady = min(window[:, :GAP].mean(axis=0).max() + _STEADY_BONUS, 0) * len(window)
        total += float(max(np.maximum(window[:, GAP], -cost).sum(), steady))
    return total


class _Block(NamedTuple):
    first: int
    last: int
    low: int
    arrived: Samples
    """The scores of the states from `low` on, before the block's first frame and before any jump."""


class _LongSearch:
    """Follows a band of states through the audio a block at a time, and keeps only each block's first scores.

    The way back is found by searching each block again, in the few states that can reach its known end.
    Between blocks the path may jump from one gap to a later one, over text that was not spoken; and it
    may wait in a gap through a whole block, at a low cost, over sound that was not transcribed.
    """

    def __init__(self, scorer: Scorer, passage: Passage) -> None:
        self._scorer, self._passage, self._chain = scorer, passage, chain_of(passage.tokens)

    def run(self) -> Found:
        states = len(self._chain.columns)
        blocks: list[_Block] = []
        settled: list[Found] = []
        low, scores, best, ahead = 0, opening(1), 0, _AHEAD
        for first, last in pairwise(_block_edges(self._passage)):
            blocks.append(_Block(first, last, low, scores))
            high = min(best + ahead, states)
            table, frame_scores, idle = self._fill(blocks[-1], low, high)
            scores = np.maximum(table[-1, 2:], idle)
            best = low + int(scores.argmax())
            # The band narrows slowly, since a block of the wrong text fits now and then.
            lost = scores.max() < _LOST * _untranscribed(frame_scores, self._scorer.idle_cost)
            ahead = ahead + _WIDENING * (last - first) if lost else ahead * 3 // 4
            ahead = min(max(ahead, _AHEAD), _FARTHEST)
            scores = scores - scores.max()
            cut = max(int((scores > -_BEAM).argmax()), best - _FARTHEST - low)
            low, scores = low + cut, scores[cut : best + ahead - low]
            if len(blocks) == _OPEN_BLOCKS:
                settled += self._trace(blocks, best)[: _OPEN_BLOCKS // 2]
                del blocks[: _OPEN_BLOCKS // 2]
        settled += self._trace(blocks, low + self._ending(low, scores))
        return Found._make(map(np.concatenate, zip(*settled, strict=True)))

    def _ending(self, low: int, scores: Samples) -> int:
        if self._passage.open_end:
            return int(scores.argmax())
        left = len(self._chain.columns) - 2 - np.arange(low, low + len(scores))
        is_gap = self._chain.columns[low : low + len(scores)] == GAP
        jumped = np.where(is_gap, scores - _JUMP_COST - _JUMP_COST_A_STATE * left, NEVER)
        return int(np.where(left > 0, jumped, scores).argmax())

    def _departures(self, block: _Block) -> Samples:
        """The score for a jump from each state, but for the part that depends on where it lands."""
        is_gap = self._chain.columns[block.low : block.low + len(block.arrived)] == GAP
        slope = np.arange(len(is_gap), dtype=np.float32) * _JUMP_COST_A_STATE
        return np.where(is_gap, block.arrived + slope - _JUMP_COST, NEVER)

    def _fill(self, block: _Block, low: int, high: int) -> tuple[Samples, Samples, Samples]:
        """For the states `low` to `high`: the table, the frames' scores, and each gap's for waiting."""
        size = high - block.low
        arrived, departures = np.full((2, size), NEVER)
        arrived[: len(block.arrived)] = block.arrived[:size]
        departures[: len(block.arrived)] = self._departures(block)[:size]
        landed = np.maximum.accumulate(departures) - np.arange(size) * _JUMP_COST_A_STATE
        start = np.where(self._chain.columns[block.low : high] == GAP, np.maximum(arrived, landed), arrived)
        part = self._chain.part(low, high)
        table = new_table(block.last - block.first, start[low - block.low :])
        scores = self._scorer.scores(self._passage.features, block.first, block.last)
        table[1:, 2:] = emissions_of(scores, part, block.first)
        forward(table, part.step, part.leap)
        idle = table[0, 2:] + _untranscribed(scores, self._scorer.idle_cost)
        return table, scores, np.where(part.columns == GAP, idle, NEVER)

    def _trace(self, blocks: list[_Block], state: int) -> list[Found]:
        found = []
        for block in reversed(blocks):
            frames = block.last - block.first
            low = max(block.low, state - 2 * frames)
            table, scores, idle = self._fill(block, low, state + 1)
            part = self._chain.part(low, state + 1)
            if idle[-1] > table[-1, -1]:
                path = np.full(frames + 1, state - low)
            else:
                path = backward(table, part.step, part.leap, frames, state - low)
            found.append(follow(part, path[1:], scores))
            state, at = low + int(path[0]), low + int(path[0]) - block.low
            if at >= len(block.arrived) or table[0, path[0] + 2] > block.arrived[at]:
                state = block.low + int(self._departures(block)[:at].argmax())
        return found[::-1]
