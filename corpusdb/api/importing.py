"""Importing recordings, and listing the faults found in them."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

from corpusdb.api.base import CorpusPart, Progress, StrPath
from corpusdb.api.maintaining import open_store
from corpusdb.errors import InputError
from corpusdb.ingest.results import Finding, ImportReport, SkippedPath

if TYPE_CHECKING:
    from corpusdb.store.store import Store

__all__ = ["Finding", "ImportReport", "SkippedPath", "import_into"]


class ImportingMethods(CorpusPart):
    def import_paths(
        self,
        *paths: StrPath,
        speaker: str | None = None,
        language: str | None = None,
        source_format: str | None = None,
        tiers: Mapping[str, str] | None = None,
        update: bool = False,
        overwrite: bool = False,
        strict: bool = False,
        dry_run: bool = False,
        user: str | None = None,
        progress: Progress | None = None,
    ) -> ImportReport:
        """Import the recordings in some folders or files, each all or nothing.

        `tiers` maps a tier's name to its role. `update` replaces a file whose source has changed, and
        `overwrite` lets it replace corrections made here. `strict` refuses a file that has an error. A file
        that cannot be imported is listed in the report; it does not stop the rest.
        """
        return _import(
            self._store.folder,
            self._store,
            paths,
            speaker=speaker,
            language=language,
            source_format=source_format,
            tiers=tiers,
            update=update,
            overwrite=overwrite,
            strict=strict,
            dry_run=dry_run,
            user=user,
            progress=progress,
        )

    def check(self, *, speaker: str | None = None, file: str | None = None) -> list[Finding]:
        """The open findings, in the order of the files and their syllables."""
        from corpusdb.ingest.findings import open_findings

        return open_findings(self._store, speaker, file)


def import_into(folder: StrPath, *paths: StrPath, **options: Any) -> ImportReport:
    """`Corpus.import_paths` for a corpus that may be missing; it is made if there is anything to import."""
    return _import(Path(folder), None, paths, **options)


def _import(
    folder: Path,
    store: Store | None,
    paths: tuple[StrPath, ...],
    *,
    source_format: str | None = None,
    tiers: Mapping[str, str] | None = None,
    dry_run: bool = False,
    user: str | None = None,
    progress: Progress | None = None,
    **choices: Any,
) -> ImportReport:
    from corpusdb.ingest.discover import discover
    from corpusdb.ingest.importer import Importer
    from corpusdb.ingest.preparing import Options
    from corpusdb.store.history import login_name
    from corpusdb.store.settings import SETTINGS_FILE

    options = Options(author=user or login_name(), **choices)
    found = discover(
        [Path(path) for path in paths],
        source_format=source_format,
        roles=tiers,
        exclude=folder,
        speaker=options.speaker,
    )
    if not (found.sources or found.refused):
        raise _nothing_found(paths, found.unpaired)
    with ExitStack() as stack:
        if store is None and ((folder / SETTINGS_FILE).exists() or (found.sources and not dry_run)):
            store = stack.enter_context(closing(open_store(folder, create=True)))
        return Importer(folder, store, options, dry_run=dry_run).run(found, progress or (lambda *_: None))


def _nothing_found(paths: tuple[StrPath, ...], unpaired: list[tuple[Path, str]]) -> InputError:
    places = ", ".join(map(str, paths)) or "no path"
    if not unpaired:
        return InputError(
            f"found no recordings in {places}; name a folder that holds audio and its annotation"
        )
    path, reason = unpaired[0]
    return InputError(
        f"found nothing to import in {places}: {len(unpaired)} file(s) unpaired, such as {path}: {reason}"
    )
