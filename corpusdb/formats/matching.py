"""Sequence alignment of two accounts of the same speech, by sound and by time."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, repeat
from typing import NamedTuple

from corpusdb.formats.annotation import Syllable
from corpusdb.formats.labels import sound
from corpusdb.formats.written import has_script
from corpusdb.mandarin.characters import readings, simplify

Pair = tuple[int | None, int | None]

# A wrong syllable costs less than a missing and a spare one, so that it stays in its place.
_GAP = 1.0
_WRONG = 1.0
_NEARLY = 0.8
_UNCERTAIN = 0.7
_NEVER = 2.1
_APART = 1.35
_SWALLOWED = 0.15
"""One more syllable in a stretch of unknown speech."""
_ERHUA_GAP = 0.6
_OPENING = 0.02
"""Makes one long gap cheaper than the same syllables missed here and there."""
_TIE = 1e-6
"""A tie goes to the gap, which can then grow without being opened again."""
_BEAM = 15.0
_WIDTH = 100
"""The most places either side of the best one that a row of the table keeps."""
_SMALL = 10_000
"""Tables with more cells are first cut at anchors."""
_LARGE = 100_000
"""Of tables that still have more, only the cells near the best path are filled."""
_ANCHOR = 4
"""Syllables in a row that make an anchor, if they occur once in each account."""


class _Item(NamedTuple):
    hanzi: str | None
    sounds: frozenset[str]
    span: tuple[float, float] | None
    foreign: bool
    unknown: bool
    edges: tuple[bool, bool] | None
    """Whether it starts and ends a word, if its account marks words."""
    gap: float


def is_blank(syllable: Syllable) -> bool:
    """A stretch of speech whose syllables are unknown, such as `spn`."""
    return syllable.hanzi is None and syllable.pinyin is None


def span(syllable: Syllable) -> tuple[float, float] | None:
    if syllable.start is None or syllable.end is None:
        return syllable.within
    return syllable.start, syllable.end


@lru_cache(maxsize=32768)
def sounds(hanzi: str | None, typed: str | None) -> frozenset[str]:
    """The toneless syllables that it may be: its pinyin, or else every reading of its character."""
    if parts := sound(typed):
        return frozenset((parts.base,))
    spellings = (
        [*readings(hanzi[0]), *readings(simplify(hanzi[0]))] if hanzi and has_script(hanzi) else [hanzi]
    )
    return frozenset(parts.base for parts in map(sound, spellings) if parts)


def _items(syllables: Sequence[Syllable]) -> list[_Item]:
    ends = [syllable.word_end for syllable in syllables]
    return list(map(_item, syllables, pairwise([True, *ends]) if any(ends) else repeat(None)))


def _item(syllable: Syllable, edges: tuple[bool, bool] | None) -> _Item:
    hanzi, blank = syllable.hanzi, is_blank(syllable)
    possible = sounds(hanzi, syllable.pinyin)
    foreign = bool(hanzi and not syllable.pinyin and not has_script(hanzi))
    gap = _SWALLOWED * 2 if blank else _ERHUA_GAP if "er" in possible else _GAP
    return _Item(hanzi, possible, span(syllable), foreign, blank, edges, gap)


def _cost(a: _Item, b: _Item) -> float:
    if a.unknown or b.unknown:
        cost = _SWALLOWED
    elif a.hanzi and a.hanzi == b.hanzi:
        cost = 0.0
    elif a.sounds & b.sounds:
        cost = 0.01 if a.edges and b.edges and a.edges != b.edges else 0.0
    elif a.foreign != b.foreign:
        cost = _NEVER
    elif not a.sounds or not b.sounds:
        cost = _WRONG if a.hanzi and b.hanzi else _UNCERTAIN
    else:
        cost = _NEARLY if _alike(a.sounds, b.sounds) else _WRONG
    if a.span and b.span and (max(a.span) <= min(b.span) + 0.005 or max(b.span) <= min(a.span) + 0.005):
        return cost + _APART
    return cost


@lru_cache(maxsize=65536)
def _alike(these: frozenset[str], those: frozenset[str]) -> bool:
    return any(a[0] == b[0] or a[-2:] == b[-2:] for a in these for b in those)


def align(first: Sequence[Syllable], second: Sequence[Syllable]) -> list[Pair]:
    """Pairs of indices in order, with None opposite a syllable that only one account has."""
    a, b = _items(first), _items(second)
    if len(a) == len(b) and not any(x.unknown for x in a) and sum(map(_cost, a, b)) < 2 * _ERHUA_GAP:
        return [(index, index) for index in range(len(a))]
    pairs: list[Pair] = []
    i = j = 0
    for next_i, next_j in [*(_anchors(a, b) if len(a) * len(b) > _SMALL else ()), (len(a), len(b))]:
        block = _cheapest(a[i:next_i], b[j:next_j])
        pairs += ((None if x is None else i + x, None if y is None else j + y) for x, y in block)
        i, j = next_i, next_j
    return pairs


def _anchors(a: list[_Item], b: list[_Item]) -> list[tuple[int, int]]:
    """The longest chain of sure pairs that keeps both orders, as in a patience diff."""
    candidates = sorted(
        set(_same_times(a, b)) or set(_unique_runs(a, b)), key=lambda pair: (pair[0], -pair[1])
    )
    tails: list[int] = []
    ends: list[int] = []
    previous: list[int] = []
    for index, (_, j) in enumerate(candidates):
        place = bisect_left(tails, j)
        previous.append(ends[place - 1] if place else -1)
        tails[place : place + 1], ends[place : place + 1] = [j], [index]
    chain = []
    index = ends[-1] if ends else -1
    while index >= 0:
        chain.append(candidates[index])
        index = previous[index]
    return chain[::-1]


def _same_times(a: list[_Item], b: list[_Item]) -> Iterator[tuple[int, int]]:
    starts = {round(item.span[0] * 50): i for i, item in reversed(list(enumerate(a))) if item.span}
    for j, item in enumerate(b):
        if item.span and (j == 0 or b[j - 1].span != item.span):
            i = starts.get(round(item.span[0] * 50))
            if i is not None and _cost(a[i], item) < _SWALLOWED:
                yield i, j


def _unique_runs(a: list[_Item], b: list[_Item]) -> Iterator[tuple[int, int]]:
    """An anchor is inside its run, where the neighbours on both sides agree too."""
    runs_a, runs_b = _runs(a), _runs(b)
    for key, places in runs_a.items():
        if len(places) == 1 and len(runs_b.get(key, ())) == 1:
            yield places[0] + _ANCHOR // 2, runs_b[key][0] + _ANCHOR // 2


def _runs(items: list[_Item]) -> dict[tuple[str, ...], list[int]]:
    keys = [min(item.sounds, default=item.hanzi or "") for item in items]
    runs = defaultdict(list)
    for index in range(len(keys) - _ANCHOR + 1):
        if all(run := tuple(keys[index : index + _ANCHOR])):
            runs[run].append(index)
    return runs


def _cheapest(a: list[_Item], b: list[_Item]) -> list[Pair]:
    """Edit distance, a row for each of `a`, keeping of a row only what is near its best cell."""
    rows: list[tuple[int, bytearray]] = []
    low, costs, moves = 0, [0.0], bytearray(1)
    exact = len(a) * len(b) <= _LARGE
    for i in range(len(a) + 1):
        costs, moves = _row(a[i - 1] if i else None, b, low, (costs, moves), whole=exact or i == len(a))
        rows.append((low, moves))
        if exact:
            continue
        best = min(costs)
        centre = costs.index(best)
        near = range(max(centre - _WIDTH, 0), min(centre + _WIDTH + 1, len(costs)))
        kept = [place for place in near if costs[place] <= best + _BEAM]
        window = slice(kept[0], kept[-1] + 1)
        low, costs, moves = low + kept[0], costs[window], moves[window]
    pairs: list[Pair] = []
    i, j = len(a), len(b)
    while i or j:
        low, moves = rows[i]
        uses_a, uses_b = divmod(moves[j - low], 2)
        i, j = i - uses_a, j - uses_b
        pairs.append((i if uses_a else None, j if uses_b else None))
    return pairs[::-1]


def _row(
    item: _Item | None, b: list[_Item], low: int, previous: tuple[list[float], bytearray], *, whole: bool
) -> tuple[list[float], bytearray]:
    """The costs of having used up `item` and `low`, `low + 1`... of `b`. A move is 2 for a, plus 1 for b."""
    above, moves_above = previous
    costs: list[float] = []
    moves = bytearray()
    limit = min(above) + _BEAM + _NEVER
    for place in range(len(b) - low + 1):
        cost, move = math.inf, 0
        if place < len(above):
            cost, move = above[place] + (item.gap + _OPENING * (moves_above[place] != 2) if item else 0), 2
        if place:
            other = b[low + place - 1]
            paired = _cost(item, other) if item else math.inf
            if place <= len(above) and above[place - 1] + paired < cost - _TIE:
                cost, move = above[place - 1] + paired, 3
            swallows = item and item.unknown and paired == _SWALLOWED
            skipped = costs[-1] + (_SWALLOWED if swallows else other.gap + _OPENING * (moves[-1] != 1))
            if skipped < cost + _TIE:
                cost, move = skipped, 1
        if place > len(above) and cost > limit and not whole:
            break
        costs.append(cost)
        moves.append(move)
    return costs, moves
