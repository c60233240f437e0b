"""Running a function over many items on all cores.

The standard library's pools either fork, which is unsafe beside threads and open connections, or run the
caller's main module again, which breaks a plain script. These workers are fresh interpreters on pipes: they
end when their parent does, however it dies, and a crash in a decoder costs only the item in hand.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from corpusdb.errors import CorpusError

Item = TypeVar("Item")
Result = TypeVar("Result")

_QUEUED_A_WORKER = 48
_START = "import sys; sys.path[:] = sys.argv[1:]; from corpusdb.workers import _serve; _serve()"


class WorkerCrashError(CorpusError):
    """The process that held an item died."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def outcomes(
    function: Callable[[Item], Result], items: Iterable[Item], workers: int
) -> Generator[Result | CorpusError, None, None]:
    """Each item's result, or the CorpusError it raised, in order. Close the generator if you leave it early.

    With more than one worker, the function, the items and the results must be picklable.
    """
    if workers <= 1:
        yield from (_attempt(function, item) for item in items)
        return
    pool = _Pool(workers)
    waiting: deque[Future[Any]] = deque()
    threads = ThreadPoolExecutor(workers)
    try:
        for item in items:
            waiting.append(threads.submit(pool.call, function, item))
            if len(waiting) >= workers * _QUEUED_A_WORKER:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.end()
        threads.shutdown(cancel_futures=True)
        pool.reap()


def _attempt(function: Callable[[Item], Result], item: Item) -> Result | CorpusError:
    try:
        return function(item)
    except CorpusError as error:
        return error


class _Pool:
    """A process for each thread that calls."""

    def __init__(self, workers: int) -> None:
        threads = str(max(cores() // workers, 1))
        self._environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "RAYON_NUM_THREADS": threads}
        self._own = threading.local()
        self._lock = threading.Lock()
        self._processes: list[subprocess.Popen[bytes]] = []
        self._ended = False

    def _process(self) -> "subprocess.Popen[bytes] | None":
        with self._lock:
            process: subprocess.Popen[bytes] | None = getattr(self._own, "process", None)
            if self._ended:
                return None
            if process is None:
                process = self._own.process = subprocess.Popen(
                    [sys.executable, "-c", _START, *sys.path],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=self._environment,
                    start_new_session=True,  # Ctrl-C is for the parent to handle.
                )
                self._processes.append(process)
            return process

    def call(self, function: Callable[[Any], Any], item: Any) -> Any:
        process = self._process()
        if process is None:
            return None
        assert process.stdin and process.stdout
        try:
            process.stdin.write(pickle.dumps((function, item)))
            process.stdin.flush()
            succeeded, outcome = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self._own.process = None
            return WorkerCrashError("the process working on it died; check the file and the free memory")
        if not succeeded:
            raise RuntimeError(f"a worker failed:\n{outcome}")
        return outcome

    def end(self) -> None:
        with self._lock:
            self._ended = True
            for process in self._processes:
                process.terminate()

    def reap(self) -> None:
        for process in self._processes:
            with suppress(OSError), process:
                pass


def _serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not get into the replies.
    gc.set_threshold(50_000)  # The work makes many small objects and few cycles.
    # Leave by unwinding, so that scratch files go. The parent may also have closed the pipes, or died.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError, SystemExit):
        while True:
            function, item = pickle.load(sys.stdin.buffer)
            try:
                reply = pickle.dumps((True, _attempt(function, item)))
            except Exception:
                reply = pickle.dumps((False, traceback.format_exc()))
            replies.write(reply)
            replies.flush()
    os._exit(0)  # Nothing is left to save, and tearing the interpreter down is slow.
