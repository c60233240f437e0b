"""A time limit that the client enforces, since a session can switch the server's off."""

import math
import os
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg

from corpusdb.errors import QueryError

_POLL_S = 0.05
_GRACE_S = 2.0


def time_limit(asked: float | None, *, untrusted: bool) -> float | None:
    """None asks for the default. 0 asks for no limit, which is given as None."""
    if asked is None:
        return 10 if untrusted else 30
    if not 0 <= asked < math.inf:
        raise QueryError(f"cannot wait {asked} seconds; give a time limit above 0, or 0 for none")
    return asked or None


def overdue(seconds: float) -> QueryError:
    return QueryError(f"the query ran past its time limit of {seconds:g} s; narrow it, or raise the limit")


def server_timeout(seconds: float | None) -> int:
    """A `statement_timeout` that ends the query a little after we would, in case we are killed first."""
    return 0 if seconds is None else min(round((seconds + _GRACE_S) * 1000), 2**31 - 1)


class Deadline:
    """Counts only the time spent in `running` blocks, so a slow reader of the rows uses none of it."""

    def __init__(self, connection: psycopg.Connection[Any], seconds: float | None) -> None:
        self._connection = connection
        self._seconds = self._left = seconds or math.inf
        self._due = math.inf
        self._done = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def close(self) -> None:
        self._done.set()
        self._watcher.join()

    @contextmanager
    def running(self) -> Iterator[None]:
        self._due = time.monotonic() + self._left
        try:
            yield
        except Exception:
            if time.monotonic() < self._due:
                raise
        finally:
            self._left, self._due = self._due - time.monotonic(), math.inf
        if self._left <= 0:
            raise overdue(self._seconds)

    def _watch(self) -> None:
        while not self._done.wait(_POLL_S):
            late = time.monotonic() - self._due
            with suppress(psycopg.Error, OSError):
                if late > _GRACE_S:  # The server does not answer: wake the thread that waits for it.
                    with socket.socket(fileno=os.dup(self._connection.fileno())) as line:
                        line.shutdown(socket.SHUT_RDWR)
                elif late > 0:
                    self._connection.cancel_safe(timeout=_GRACE_S)
