"""The blob store: content named by its SHA-256, written once, and read by range."""

import hashlib
import os
import uuid
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from corpusdb.errors import StoreError
from corpusdb.store.durable import make_folder, publish


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Blobs(ABC):
    """A blob is durable when `put` returns; only then may a row name it. Instances can be pickled."""

    def __init__(self, scratch_folder: Path) -> None:
        self.scratch_folder = scratch_folder

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """A free name for a local file that `put_file` can take."""
        path = self.scratch_folder / uuid.uuid4().hex
        try:
            self.scratch_folder.mkdir(exist_ok=True)
            yield path
        except OSError as error:
            raise StoreError(
                f"cannot write to {self.scratch_folder.parent} ({error.strerror}); "
                "check its permissions and free space, then run the command again"
            ) from error
        finally:
            path.unlink(missing_ok=True)

    def put(self, data: bytes) -> str:
        with self.scratch() as path:
            path.write_bytes(data)
            return self.put_file(path)

    @abstractmethod
    def put_file(self, path: Path) -> str:
        """Store a scratch file, which may be moved away, and give its name."""

    @abstractmethod
    def read(self, name: str, offset: int = 0, length: int | None = None) -> bytes:
        """Exactly `length` bytes from `offset`, or all from there. Raises StoreError if any is missing."""


class FolderBlobs(Blobs):
    def __init__(self, folder: Path) -> None:
        super().__init__(folder / "scratch")
        self.folder = folder
        self._root = str(folder)

    def path(self, name: str) -> str:
        return f"{self._root}/{name[:2]}/{name}"

    def put_file(self, path: Path) -> str:
        name = file_digest(path)
        target = Path(self.path(name))
        make_folder(target.parent)
        # Replacing an equal blob costs little, and mends a damaged one.
        publish(path, target)
        return name

    def read(self, name: str, offset: int = 0, length: int | None = None) -> bytes:
        try:
            descriptor = os.open(self.path(name), os.O_RDONLY)
            try:
                if length is None:
                    length = os.fstat(descriptor).st_size - offset
                data = os.pread(descriptor, length, offset)
            finally:
                os.close(descriptor)
        except OSError as error:
            raise StoreError(
                f"cannot read the blob {self.path(name)} ({error.strerror}); run `corpusdb verify`"
            ) from error
        if len(data) != length:
            raise StoreError(f"the blob {self.path(name)} is cut short; run `corpusdb verify --deep`")
        return data
