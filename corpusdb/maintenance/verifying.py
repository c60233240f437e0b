"""Checking a whole corpus while people use it, and repairing what can be."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from sqlalchemy import Connection, text

from corpusdb.errors import NotFoundError
from corpusdb.maintenance.archive import open_archive
from corpusdb.maintenance.catalogue import BlobUse, named_blobs
from corpusdb.maintenance.rebuilding import Rebuild, differences, put_in_place, rebuild
from corpusdb.maintenance.results import Damage, Verification
from corpusdb.maintenance.threads import for_each, stepper
from corpusdb.store.blobs import Blobs, MissingBlobError, blob_key
from corpusdb.store.files import load_files, lock_files
from corpusdb.store.labels import StoredFile
from corpusdb.store.recordings import open_recording
from corpusdb.store.speakers import all_speakers, mark_stale, refresh_statistics
from corpusdb.store.store import Store

# A file is right or wrong by itself, so no snapshot need last long enough to hold up vacuum.
_FILES_A_SNAPSHOT = 100


def verify(
    store: Store,
    *,
    deep: bool,
    repair: bool,
    backup: Path | None,
    progress: Callable[[int, int], None] | None,
) -> Verification:
    with store.keeping_blobs():
        with store.snapshot(primary=True) as connection:
            named = named_blobs(connection)
            ids = connection.scalars(text("SELECT id FROM files ORDER BY id")).all()
        step = stepper(progress, len(ids) + len(named) * deep)
        damage = list(_blob_damage(store.blobs, named, step if deep else None))
        if backup:
            damage = _fetched_from(backup, store.blobs, damage)
        files = _Files(store, {one.blob for one in damage if not one.repaired}, deep)
        for first in range(0, len(ids), _FILES_A_SNAPSHOT):
            for file_id, found in files.check(list(ids[first : first + _FILES_A_SNAPSHOT]), step).items():
                damage += files.repair(file_id, found) if repair else found
    if repair:
        with store.transaction() as connection:
            refresh_statistics(connection)
    return Verification(len(ids), len(named), damage)


def _blob_damage(
    blobs: Blobs, named: dict[str, list[BlobUse]], hashed: Callable[[], None] | None
) -> Iterator[Damage]:
    """With `hashed`, which is called after each, the blobs are also read."""
    sizes = blobs.sizes()
    present = [name for name in named if name in sizes]
    intact = for_each(partial(_is_intact, blobs), present, hashed) if hashed else [True] * len(present)
    altered = {name for name, fine in zip(present, intact, strict=True) if not fine}
    for name, uses in named.items():
        for use in uses:
            if name not in sizes:
                code, fault = "blob-missing", "is missing"
            elif use.size not in (None, sizes[name]):
                code, fault = "blob-damaged", f"has {sizes[name]} bytes instead of {use.size}"
            elif name in altered:
                code, fault = "blob-damaged", "does not match its checksum"
            else:
                continue
            yield Damage(code, use.speaker, use.file, f"the {use.role} {fault}", name)


def _is_intact(blobs: Blobs, name: str) -> bool:
    digest = hashlib.sha256()
    with suppress(MissingBlobError):
        for chunk in blobs.stream_key(blob_key(name)):
            digest.update(chunk)
    return digest.hexdigest() == name


def _fetched_from(backup: Path, blobs: Blobs, damage: list[Damage]) -> list[Damage]:
    with open_archive(backup) as archive:
        found = {one.blob for one in damage if one.blob} & archive.blobs
        for name in found:
            archive.copy_blob(blobs, name)
    return [replace(one, repaired=one.blob in found) for one in damage]


class _Files:
    def __init__(self, store: Store, bad_blobs: set[str | None], deep: bool) -> None:
        self._store, self._bad_blobs, self._deep = store, bad_blobs, deep

    def check(self, ids: list[int], step: Callable[[], None]) -> dict[int, list[Damage]]:
        """The damage of each file that has any."""
        found = {}
        with self._store.snapshot(primary=True) as connection:
            speakers = {speaker.id: speaker.name for speaker in all_speakers(connection)}
            for file in load_files(connection, ids):
                if wrong := list(differences(connection, self._rebuild(connection, file))):
                    found[file.id] = [
                        Damage(code, speakers[file.speaker_id], file.name, why) for code, why in wrong
                    ]
                step()
        return found

    def repair(self, file_id: int, found: list[Damage]) -> list[Damage]:
        """It is rebuilt again under its lock, as somebody may have edited it since."""
        try:
            with self._store.transaction() as connection:
                (file,) = lock_files(connection, [file_id])
                built = self._rebuild(connection, file)
                put_in_place(connection, built)
                mark_stale(connection, {row.label.speaker_id for row in built.stored})
        except NotFoundError:
            return []
        return [replace(one, repaired=one.code != "pitch" or built.new_pitch is not None) for one in found]

    def _rebuild(self, connection: Connection, file: StoredFile) -> Rebuild:
        recording = None if file.audio in self._bad_blobs else open_recording(self._store.blobs, file)
        return rebuild(connection, file, recording, deep=self._deep)
