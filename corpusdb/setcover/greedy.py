"""The greedy cover of Zhang, Liu and Diao (2010). Synthesis needs it quick, so it loads no solver."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence


def holdings(companions: Sequence[Collection[int]]) -> dict[int, int]:
    """For each file, the units that it holds, as a bit mask."""
    masks: dict[int, int] = defaultdict(int)
    for unit, files in enumerate(companions):
        bit = 1 << unit
        for file in files:
            masks[file] |= bit
    return dict(masks)


def greedy_cover(
    companions: Sequence[Collection[int]], merit: Mapping[int, float] | None = None
) -> list[int]:
    """Files that between them hold every unit, in the order taken: at most ln N + 1 times the fewest.

    `companions[i]` is the set of files that hold unit i; empty ones are ignored. Each step takes the file
    that holds the most remaining units. Ties go to higher merit (0 where none is given), then the lower id.
    """
    merit = merit or {}
    masks = holdings(companions)
    remaining = sum(1 << unit for unit, files in enumerate(companions) if files)
    # A file's gain can only fall, so one whose stale gain is still true at the head of the queue is the best.
    queue = [(-mask.bit_count(), -merit.get(file, 0), file) for file, mask in masks.items()]
    heapq.heapify(queue)
    taken = []
    while remaining:
        stale, demerit, file = heapq.heappop(queue)
        gain = (masks[file] & remaining).bit_count()
        if gain == -stale:
            taken.append(file)
            remaining &= ~masks[file]
        elif gain:
            heapq.heappush(queue, (-gain, demerit, file))
    return taken
