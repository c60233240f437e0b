"""A lazy priority queue for scores that can only fall."""

import heapq
from collections.abc import Callable, Iterator

import numpy as np

from corpusdb.setcover.problem import Floats, Ints

_SMALLEST_FRONT = 256
_FRONT_SHARE = 64


def best_first(
    size: int, score_one: Callable[[int], float], score_many: Callable[[Ints], Floats]
) -> Iterator[int]:
    """Each of `size` items whose score is positive, always the best at that moment, ties to the lower index.

    Scores may fall between one item and the next, but never rise, so a stale score is an upper bound. Only
    the items with the best bounds, the front, are scored again, in bulk, and only they are kept in a heap.
    """
    width = max(_SMALLEST_FRONT, size // _FRONT_SHARE)
    bounds = np.zeros(size)
    for start in range(0, size, width):
        bounds[start : start + width] = score_many(np.arange(start, min(start + width, size)))
    while len(alive := np.flatnonzero(bounds > 0)):
        front, rival = _front(alive, bounds[alive], width)
        bounds[front] = score_many(front)
        front = front[bounds[front] >= -rival[0]]
        heap = list(zip((-bounds[front]).tolist(), front.tolist(), strict=True))
        heapq.heapify(heap)
        while heap and heap[0] < rival:
            stale, item = heap[0]
            bounds[item] = score = score_one(item)
            if score == -stale:
                heapq.heappop(heap)
                bounds[item] = 0
                yield item
            else:
                heapq.heapreplace(heap, (-score, item))


def _front(items: Ints, bounds: Floats, width: int) -> tuple[Ints, tuple[float, int]]:
    """The best `width` items, and the heap key of the best item that is left out."""
    if len(items) <= width:
        return items, (0.0, -1)
    edge = float(np.partition(bounds, -width - 1)[-width - 1])
    above, level = items[bounds > edge], items[bounds == edge]
    room = width - len(above)
    return np.concatenate((above, level[:room])), (-edge, int(level[room]))
