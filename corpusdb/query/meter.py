"""A cap on the bytes that a connection may receive.

libpq reads a whole row, or error message, before it shows any of it, and one can be a gigabyte. So its socket
is swapped for one end of a pair, and the traffic, encrypted or not, is counted as it is passed along.
"""

import math
import os
import socket
import threading
from contextlib import suppress
from typing import Any

import psycopg

_BLOCK = 2**18


class Meter:
    def __init__(self, connection: psycopg.Connection[Any], most_bytes: int | None) -> None:
        self.tripped = False
        self._server = socket.socket(fileno=os.dup(connection.fileno()))
        self._client, inner = socket.socketpair()
        with inner:
            inner.setblocking(False)
            os.dup2(inner.fileno(), connection.fileno(), inheritable=False)
        for end in (self._server, self._client):
            end.setblocking(True)
        ways = ((self._client, self._server, math.inf), (self._server, self._client, most_bytes or math.inf))
        self._threads = [threading.Thread(target=self._relay, args=way, daemon=True) for way in ways]
        for thread in self._threads:
            thread.start()

    def _relay(self, source: socket.socket, target: socket.socket, allowed: float) -> None:
        with suppress(OSError):
            while data := source.recv(_BLOCK):
                allowed -= len(data)
                if allowed < 0:
                    self.tripped = True
                    break
                target.sendall(data)
        with suppress(OSError):
            target.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        """Call after closing the connection, whose last words are still passed on."""
        self._threads[0].join(1)
        for end in (self._server, self._client):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
        for thread in self._threads:
            thread.join()
        self._server.close()
        self._client.close()
