"""Working on many blobs at once, as each mostly waits for a disk or a network."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")

_THREADS, _BATCH = 8, 256


def for_each(work: Callable[[str], Result], names: Sequence[str], step: Callable[[], None]) -> list[Result]:
    """`step` is called after each, in this thread."""
    results = []
    pool = ThreadPoolExecutor(_THREADS)
    try:
        for first in range(0, len(names), _BATCH):
            for result in pool.map(work, names[first : first + _BATCH]):
                results.append(result)
                step()
    finally:
        pool.shutdown(cancel_futures=True)
    return results


def stepper(progress: Callable[[int, int], None] | None, total: int) -> Callable[[], None]:
    """A function that reports one more step done."""
    done = iter(range(1, total + 1))
    return lambda: progress(next(done, total), total) if progress else None
