"""The backup file: a ZIP archive of `tables/NAME`, `blobs/SHA256`, `folder/NAME` and a manifest.

Tables are in the text format of COPY, which every version of PostgreSQL reads. A name from an archive is only
ever compared with names of our own: it never becomes a path or SQL.
"""

import hashlib
import json
import lzma
import struct
import time
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, BinaryIO

from corpusdb.errors import InputError, StoreError
from corpusdb.maintenance.results import BackupSummary
from corpusdb.mandarin.frontend import LEXICON_FILE
from corpusdb.mandarin.polyphones import MODEL_FILE
from corpusdb.store import schema
from corpusdb.store.blobs import BLOB_NAME, CHUNK_BYTES, Blobs

FORMAT = 1
MANIFEST = "corpusdb-backup.json"
FOLDER_FILES = (LEXICON_FILE, MODEL_FILE)

_MAX_MANIFEST_BYTES = 2**26
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, EOFError, OSError)
_FAULTS = (*_ZIP_FAULTS, RuntimeError, OverflowError, ValueError, KeyError, TypeError, AttributeError)


@dataclass(frozen=True)
class Manifest:
    revision: str
    made_at: str
    columns: dict[str, list[str]]
    rows: dict[str, int]
    sequences: dict[str, int | None]
    checksums: dict[str, str]
    """The SHA-256 of every member but the blobs, which are named by theirs."""
    blobs: int | None
    """How many it holds; None if they were left in their store."""
    skipped: list[str]
    format: int = FORMAT

    def summary(self, path: Path) -> BackupSummary:
        made_at, files = datetime.fromisoformat(self.made_at), self.rows["files"]
        size = path.stat().st_size
        return BackupSummary(path, made_at, self.revision, files, self.blobs or 0, self.skipped, size)


class ArchiveWriter:
    def __init__(self, file: BinaryIO) -> None:
        self.zip = zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1)

    def add(self, member: str, chunks: Iterable[bytes], *, compress: bool = True) -> str:
        """Gives the SHA-256."""
        digest = hashlib.sha256()
        entry = member if compress else zipfile.ZipInfo(member, time.localtime()[:6])
        with self.zip.open(entry, "w", force_zip64=True) as stream:
            for chunk in chunks:
                digest.update(chunk)
                stream.write(chunk)
        return digest.hexdigest()

    def finish(self, manifest: Manifest) -> None:
        self.add(MANIFEST, [json.dumps(asdict(manifest), indent=1).encode()])


def is_backup(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return MANIFEST in archive.namelist()
    except _FAULTS:
        return False


class Archive:
    """A backup being read. Threads may share it."""

    def __init__(self, path: Path, file: BinaryIO) -> None:
        self.path = path
        with self._reading("its list of contents"):
            self._zip = zipfile.ZipFile(file)
        with self._reading("its manifest"), self._zip.open(MANIFEST) as stream:
            self.manifest = self._manifest(json.loads(stream.read(_MAX_MANIFEST_BYTES)))
            names = {member.removeprefix("blobs/") for member in self._zip.namelist()}
            self.blobs = set(filter(BLOB_NAME.fullmatch, names)) - set(self.manifest.skipped)
        if len(self.blobs) != (self.manifest.blobs or 0):
            raise self.damaged("it lacks some of its blobs")

    def chunks(self, member: str) -> Iterator[bytes]:
        """Raises InputError after the last, unless they are what was backed up."""
        digest = hashlib.sha256()
        with self._reading(ascii(member[:80])), self._zip.open(member) as stream:
            while chunk := stream.read(CHUNK_BYTES):
                digest.update(chunk)
                yield chunk
        if digest.hexdigest() != self.manifest.checksums.get(member, member.removeprefix("blobs/")):
            raise self.damaged(f"{member[:80]!a} does not match its checksum")

    def check(self, step: Callable[[], None]) -> None:
        """Read everything once."""
        for member in (*self.manifest.checksums, *(f"blobs/{name}" for name in sorted(self.blobs))):
            for _ in self.chunks(member):
                pass
            step()

    def copy_blob(self, blobs: Blobs, name: str) -> None:
        with blobs.scratch() as path:
            with path.open("wb") as file:
                file.writelines(self.chunks(f"blobs/{name}"))
            blobs.put_file(path)

    def damaged(self, how: str) -> InputError:
        return InputError(f"is damaged, cut short or no corpusdb backup: {how}; use another copy", self.path)

    def _manifest(self, fields: dict[str, Any]) -> Manifest:
        if fields["format"] > FORMAT or fields["revision"] > schema.revisions()[-1]:
            raise StoreError(f"{self.path} is from a newer corpusdb; upgrade corpusdb to restore it")
        manifest = Manifest(**fields)
        manifest.summary(self.path)
        if not (
            manifest.revision in schema.revisions()
            and all(map(BLOB_NAME.fullmatch, manifest.skipped))
            and manifest.columns.keys() == manifest.rows.keys()
            and all(isinstance(name, str) for names in manifest.columns.values() for name in names)
            and all(isinstance(value, int | None) for value in manifest.sequences.values())
            and {f"tables/{table}" for table in manifest.columns} <= manifest.checksums.keys()
        ):
            raise ValueError
        return manifest

    @contextmanager
    def _reading(self, part: str) -> Iterator[None]:
        try:
            yield
        except _FAULTS as error:
            raise self.damaged(f"{part} cannot be read") from error


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    if not path.is_file():
        raise InputError("is not a file; name one that `corpusdb backup` wrote", path)
    with path.open("rb") as file:
        yield Archive(path, file)
