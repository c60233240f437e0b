"""The blob store: content named by its SHA-256, written once, and read by range."""

import hashlib
import os
import re
import uuid
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from corpusdb.errors import StoreError
from corpusdb.store.durable import make_folder, publish

CHUNK_BYTES = 2**20
BLOB_NAME = re.compile("[0-9a-f]{64}")


class MissingBlobError(StoreError):
    """The store answers, and has no such blob."""


def blob_key(name: str) -> str:
    return f"{name[:2]}/{name}"


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Blobs(ABC):
    """A blob is durable when `put` returns; only then may a row name it. Instances can be pickled.

    A key is a path within the store, two levels deep.
    """

    def __init__(self, place: str, scratch_folder: Path) -> None:
        self.place = place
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
            with suppress(OSError):
                path.unlink()

    def put(self, data: bytes) -> str:
        with self.scratch() as path:
            path.write_bytes(data)
            return self.put_file(path)

    def put_file(self, path: Path) -> str:
        """Store a scratch file, which may be moved away, and give its name."""
        name = file_digest(path)
        # Replacing an equal blob costs little, and mends a damaged one.
        self.write_key(blob_key(name), path)
        return name

    def sizes(self) -> dict[str, int]:
        """The size of every blob. Whatever else lies in the store is not ours, and is left out."""
        named = ((key, key[3:], size) for key, size in self.list_keys(""))
        return {
            name: size for key, name, size in named if BLOB_NAME.fullmatch(name) and key == blob_key(name)
        }

    def clear_scratch(self, *, dry_run: bool = False) -> list[int]:
        """Delete what killed writers left, and give the sizes. Nobody may be writing."""
        left = {path: path.stat().st_size for path in self.scratch_folder.glob("[0-9a-f]" * 32)}
        for path in () if dry_run else left:
            path.unlink(missing_ok=True)
        return list(left.values())

    def _cut_short(self, name: str) -> StoreError:
        return StoreError(
            f"the blob {self.place}/{blob_key(name)} is cut short; run `corpusdb verify --deep`"
        )

    @abstractmethod
    def read(self, name: str, offset: int = 0, length: int | None = None) -> bytes:
        """Exactly `length` bytes from `offset`, or all from there. Raises StoreError if any is missing."""

    @abstractmethod
    def stream_key(self, key: str) -> Iterator[bytes]:
        """All that the store itself holds under a key, whatever a cache has."""

    @abstractmethod
    def write_key(self, key: str, path: Path) -> None:
        """Store a scratch file durably, whole or not at all."""

    @abstractmethod
    def list_keys(self, folder: str) -> Iterator[tuple[str, int]]:
        """Each key in one top folder, or in all for "", with its size."""

    @abstractmethod
    def delete_key(self, key: str) -> None: ...


class FolderBlobs(Blobs):
    def __init__(self, folder: Path) -> None:
        super().__init__(str(folder), folder / "scratch")
        self.folder = folder

    def path(self, name: str) -> str:
        return f"{self.place}/{blob_key(name)}"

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
            raise _unreadable(self.path(name), error) from error
        if len(data) != length:
            raise self._cut_short(name)
        return data

    def stream_key(self, key: str) -> Iterator[bytes]:
        try:
            with (self.folder / key).open("rb") as file:
                yield from iter(lambda: file.read(CHUNK_BYTES), b"")
        except OSError as error:
            raise _unreadable(f"{self.place}/{key}", error) from error

    def write_key(self, key: str, path: Path) -> None:
        target = self.folder / key
        make_folder(target.parent)
        publish(path, target)

    def list_keys(self, folder: str) -> Iterator[tuple[str, int]]:
        for path in self.folder.glob(f"{folder or '*'}/*"):
            with suppress(FileNotFoundError):  # A scratch file may go at any moment.
                if path.is_file():
                    yield f"{path.parent.name}/{path.name}", path.stat().st_size

    def delete_key(self, key: str) -> None:
        (self.folder / key).unlink(missing_ok=True)


def _unreadable(path: str, error: OSError) -> StoreError:
    kind = MissingBlobError if isinstance(error, FileNotFoundError) else StoreError
    return kind(f"cannot read the blob {path} ({error.strerror}); run `corpusdb verify`")
