"""A folder of recently read blocks, bounded in size, which any number of processes may share.

Blobs never change, so nothing here goes stale. A block ends with its checksum, so none needs an fsync, and a
cache that is full, damaged or read-only costs only time.
"""

import os
import uuid
import zlib
from contextlib import suppress
from pathlib import Path

_SLACK = 16
"""Room is made for this share of the limit at a time, so that the folder is seldom listed."""


class BlockCache:
    def __init__(self, folder: Path, limit: int) -> None:
        self._folder, self._limit = folder, limit
        self._room = 0

    def get(self, key: str) -> bytes | None:
        path = self._folder / key
        try:
            stored = path.read_bytes()
        except OSError:
            return None
        with suppress(OSError):
            os.utime(path)
        return stored[:-4] if len(stored) > 4 and _checksum(stored[:-4]) == stored[-4:] else None

    def put(self, key: str, block: bytes) -> None:
        size = len(block) + 4
        if size > self._limit:
            return
        with suppress(OSError):
            if size > self._room:
                self._make_room(max(size, self._limit // _SLACK))
            self._room -= size
            unfinished = self._folder / f"{key}.{uuid.uuid4().hex}"
            unfinished.write_bytes(block + _checksum(block))
            unfinished.replace(self._folder / key)

    def forget(self, name: str) -> None:
        for path in self._folder.glob(f"{name}.*"):
            path.unlink(missing_ok=True)

    def _make_room(self, room: int) -> None:
        """Delete the blocks that have gone longest unread."""
        self._folder.mkdir(exist_ok=True)
        blocks = []
        for path in self._folder.glob("[0-9a-f]" * 64 + ".*"):
            with suppress(FileNotFoundError):
                status = path.stat()
                blocks.append((status.st_mtime_ns, status.st_size, path))
        total = room
        for _, size, path in sorted(blocks, reverse=True):
            total += size
            if total > self._limit:
                path.unlink(missing_ok=True)
        self._room = room


def _checksum(block: bytes) -> bytes:
    return zlib.crc32(block).to_bytes(4)
