"""Backup and restore, upgrades, checking, and clearing out."""

from __future__ import annotations

import logging
from pathlib import Path
from typing import TYPE_CHECKING

from corpusdb.api.base import CorpusPart, Progress, StrPath
from corpusdb.errors import InputError
from corpusdb.maintenance.results import BackupSummary, Damage, Garbage, RemovedFile, Upgrade, Verification

if TYPE_CHECKING:
    from corpusdb.store.store import Store

__all__ = [
    "BackupSummary",
    "Damage",
    "Garbage",
    "RemovedFile",
    "Upgrade",
    "Verification",
    "restore_backup",
    "upgrade_corpus",
]


class MaintainingMethods(CorpusPart):
    def backup(
        self,
        path: StrPath,
        *,
        blobs: bool = True,
        skip_damaged: bool = False,
        progress: Progress | None = None,
    ) -> BackupSummary:
        """Write the corpus, as of one moment, to one file. Others may go on working meanwhile.

        Without `blobs`, restoring it needs the blob store. A missing or damaged blob raises StoreError,
        unless `skip_damaged` leaves it out.
        """
        from corpusdb.maintenance.backup import back_up

        return back_up(
            self._store, Path(path), with_blobs=blobs, skip_damaged=skip_damaged, progress=progress
        )

    def verify(
        self,
        *,
        deep: bool = False,
        repair: bool = False,
        backup: StrPath | None = None,
        progress: Progress | None = None,
    ) -> Verification:
        """Check that every blob is there, and that all that is derived equals a rebuild from the labels.

        `deep` also hashes the blobs and measures the acoustics again. `repair` puts the rebuild in place, and
        takes missing or damaged blobs from `backup`.
        """
        from corpusdb.maintenance.verifying import verify

        if backup is not None and not repair:
            raise InputError("a backup is read only to repair; add --repair")
        source = None if backup is None else Path(backup)
        return verify(self._store, deep=deep, repair=repair, backup=source, progress=progress)

    def remove(
        self,
        *files: str,
        speaker: str | None = None,
        user: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
    ) -> list[RemovedFile]:
        """Remove the files of these names, or with no names all of `speaker`'s, all or none.

        The history keeps their changes and last labels. Their audio stays until `gc`.
        """
        from corpusdb.maintenance.removing import remove

        return remove(self._store, files, speaker=speaker, user=user, reason=reason, dry_run=dry_run)

    def gc(self, *, dry_run: bool = False, forget_others: bool = False, wait: float | None = None) -> Garbage:
        """Delete the blobs, scratch files and terms that nothing needs.

        It first waits for running imports, exports and backups, for at most `wait` seconds if that is given.
        Raises ConflictError if another corpus uses the blob store, unless `forget_others` says it is gone.
        """
        from corpusdb.maintenance.garbage import collect

        return collect(self._store, dry_run=dry_run, forget_others=forget_others, wait=wait)


def restore_backup(
    path: StrPath,
    folder: StrPath,
    *,
    db: str | None = None,
    blobs: str | None = None,
    progress: Progress | None = None,
) -> BackupSummary:
    """Restore a backup into a new folder, with `db` and `blobs` as in `Corpus.create`, or an empty corpus."""
    from corpusdb.maintenance.restore import restore
    from corpusdb.store.settings import new_settings

    return restore(Path(path), Path(folder), new_settings(db, blobs), progress)


def upgrade_corpus(folder: StrPath, *, backup: StrPath | None = None) -> Upgrade:
    """Upgrade an older corpus even if others have it open, after a backup of all but its blobs.

    The backup goes to `backup`, or else into the corpus's `backups` folder.
    """
    from corpusdb.maintenance.upgrade import upgrade

    return upgrade(Path(folder), None if backup is None else Path(backup), only_if_alone=False)


def open_store(folder: Path, *, create: bool = False) -> Store:
    """Open a corpus, upgrading it first if it is older and nobody else has it open."""
    from corpusdb.store.settings import Settings
    from corpusdb.store.store import OutdatedError, Store

    try:
        return Store.create(folder, Settings(), exist_ok=True) if create else Store.open(folder)
    except OutdatedError:
        from corpusdb.maintenance.upgrade import upgrade

    if backup := upgrade(folder, None, only_if_alone=True).backup:
        logging.getLogger("corpusdb").warning("upgraded %s; it is backed up as it was in %s", folder, backup)
    return Store.open(folder)
