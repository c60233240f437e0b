"""Writing a file so that a crash leaves the old state or the new."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def publish(finished: Path, target: Path) -> None:
    """Give a finished file its name. Both are on disk when this returns."""
    _sync(finished)
    finished.replace(target)
    _sync(target.parent)


def make_folder(folder: Path) -> None:
    if not folder.is_dir():
        folder.mkdir(exist_ok=True)
        _sync(folder.parent)


@contextmanager
def replacing(target: Path, mode: int = 0o666) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `target` only if the block ends well."""
    unfinished = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        try:
            descriptor = os.open(unfinished, os.O_RDWR | os.O_CREAT | os.O_EXCL, mode)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(target)) from error
        with os.fdopen(descriptor, "w+b") as file:
            yield file
        publish(unfinished, target)
    finally:
        unfinished.unlink(missing_ok=True)
