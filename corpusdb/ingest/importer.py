"""An import: workers prepare the files, and this process writes them, each all or nothing."""

import tempfile
import time
import uuid
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path

import psycopg
from sqlalchemy import Connection, text
from sqlalchemy.exc import DataError

from corpusdb.errors import CorpusError, InputError, NotFoundError, StoreError
from corpusdb.ingest.preparing import Job, Options, Prepared, Preparer
from corpusdb.ingest.results import ImportReport, SkippedPath
from corpusdb.ingest.source import Discovery, Source
from corpusdb.store import history
from corpusdb.store.adding import NewFile, add_files
from corpusdb.store.blobs import FolderBlobs, file_digest
from corpusdb.store.database import first_line, statement
from corpusdb.store.files import find_file, lock_files
from corpusdb.store.replacing import Replacement
from corpusdb.store.speakers import all_speakers, describe_speaker, ensure_speakers, refresh_statistics
from corpusdb.store.store import Store
from corpusdb.workers import cores, outcomes

# Files share a transaction, up to these bounds, because one COPY of many costs far less than one of each.
_BATCH_SYLLABLES, _BATCH_SECONDS = 2000, 2.0
# Starting a worker takes as long as preparing this many short files.
_FILES_A_WORKER = 60
_MAX_WORKERS = 16

_Pending = tuple[Source, NewFile]


class _DiscardedBlobs(FolderBlobs):
    def put_file(self, path: Path) -> str:
        return file_digest(path)


class Importer:
    def __init__(self, folder: Path, store: Store | None, options: Options, *, dry_run: bool) -> None:
        """A dry run does all but write, and needs no store."""
        self._folder, self._store, self._options = folder, store, options
        self._writer = None if dry_run else store
        self._stored = self._fingerprints()
        self._counts: Counter[str] = Counter()
        self._refused: list[SkippedPath] = []
        self._notes: Counter[str] = Counter()
        self._seen: dict[tuple[str, str], tuple[Source, str | None]] = {}

    def run(self, found: Discovery, progress: Callable[[int, int], None]) -> ImportReport:
        for error in found.refused:
            self._refuse(error, Path(error.path or ""))
        with ExitStack() as stack:
            if self._writer:
                stack.enter_context(self._writer.keeping_blobs())
                blobs = self._writer.blobs
            else:
                blobs = _DiscardedBlobs(Path(stack.enter_context(tempfile.TemporaryDirectory())))
            jobs = [Job(source, self._stored[source.name]) for source in found.sources]
            preparer = Preparer(self._folder, uuid.uuid4().hex, blobs, self._options)
            results = outcomes(preparer, jobs, _workers(found.sources))
            stack.callback(results.close)
            for batch in self._batches(jobs, results, progress):
                self._write(batch)
        if self._writer:
            self._finish(self._writer, found)
        counts = self._counts
        notes = [note if count == 1 else f"{note} ({count} files)" for note, count in self._notes.items()]
        return ImportReport(
            counts["imported"],
            counts["updated"],
            counts["unchanged"],
            self._refused,
            [SkippedPath(str(path), reason) for path, reason in found.unpaired],
            counts["syllables"],
            counts["untimed"],
            counts["error"],
            counts["warning"],
            found.notes + notes,
        )

    def _fingerprints(self) -> dict[str, dict[str, str]]:
        by_name: dict[str, dict[str, str]] = defaultdict(dict)
        if self._store:
            with self._store.transaction() as connection:
                query = (
                    "SELECT f.name, s.name, fingerprint FROM files f JOIN speakers s ON s.id = f.speaker_id"
                )
                for name, speaker, fingerprint in connection.execute(text(query)):
                    by_name[name][speaker] = fingerprint
        return by_name

    def _batches(
        self, jobs: list[Job], results: Iterator[Prepared | CorpusError], progress: Callable[[int, int], None]
    ) -> Iterator[list[_Pending]]:
        batch: list[_Pending] = []
        size, began = 0, time.monotonic()
        progress(0, len(jobs))
        for done, (job, result) in enumerate(zip(jobs, results, strict=True), 1):
            if isinstance(result, StoreError):
                raise result
            if isinstance(result, CorpusError):
                self._refuse(result, job.source.path)
            elif new := self._accept(job, result):
                batch.append((job.source, new))
                size += len(new.content.rows)
            if batch and (
                size >= _BATCH_SYLLABLES or time.monotonic() - began > _BATCH_SECONDS or done == len(jobs)
            ):
                yield batch
                batch, size, began = [], 0, time.monotonic()
            progress(done, len(jobs))

    def _accept(self, job: Job, result: Prepared) -> NewFile | None:
        """The file, unless the corpus or this very import already has one under its name."""
        source = job.source
        fingerprint = result.new.fingerprint if result.new else job.stored[result.speaker]
        twin, twins_fingerprint = self._seen.setdefault((result.speaker, source.name), (source, fingerprint))
        if twins_fingerprint != fingerprint:
            reason = f"has the speaker and name of {twin.path}; rename it, or give it its own --speaker"
            self._refuse(InputError(reason), source.path)
        elif twin is not source or not result.new:
            self._counts["unchanged"] += 1
        else:
            self._notes.update(result.notes)
            return result.new
        return None

    def _write(self, batch: list[_Pending]) -> None:
        try:
            placed = _add(self._writer, batch) if self._writer else self._pretend_to_add(batch)
        except (DataError, psycopg.DataError, UnicodeEncodeError) as error:
            if len(batch) == 1:
                cause = first_line(getattr(error, "orig", error))
                self._refuse(
                    InputError(f"holds a value that cannot be stored ({cause}); mend it"), batch[0][0].path
                )
            else:  # Find the file at fault, and keep the rest.
                for pending in batch:
                    self._write([pending])
            return
        for (source, _), (new, added) in zip(batch, placed, strict=True):
            try:
                if added or self._replace(source, new):
                    self._count(new)
            except (InputError, NotFoundError) as error:
                self._refuse(error, source.path)

    def _pretend_to_add(self, batch: list[_Pending]) -> list[tuple[NewFile, bool]]:
        ids: dict[str, int] = defaultdict(int)
        if self._store:
            with self._store.transaction() as connection:
                ids.update({speaker.name: speaker.id for speaker in all_speakers(connection)})
        return [(new.bound(ids), new.speakers[0] not in self._stored[source.name]) for source, new in batch]

    def _replace(self, source: Source, new: NewFile) -> bool:
        """The name is taken: by an earlier version, or by another importer just now. False if it is equal."""
        assert self._store
        with self._store.transaction() as connection:
            file = lock_files(connection, [find_file(connection, source.name, new.speakers[0]).id])[0]
            fingerprint = connection.scalar(
                text("SELECT fingerprint FROM files WHERE id = :id"), {"id": file.id}
            )
            replacement = Replacement(connection, file, new)
            if fingerprint == new.fingerprint or replacement.changes_nothing():
                self._counts["unchanged"] += 1
                return False
            if not self._options.update:
                raise InputError(
                    f"differs from the file {source.name} that {new.speakers[0]} already has; "
                    "add --update to replace that, or --speaker to keep both"
                )
            if not self._options.overwrite:
                _protect_corrections(connection, file.id, replacement.touched())
            if self._writer:
                replacement.write(history.Change(self._options.author, history.UPDATE, new.source))
        self._counts["updated"] += 1
        return True

    def _count(self, new: NewFile) -> None:
        rows = new.content.rows
        self._counts.update(
            imported=1,
            syllables=len(rows),
            untimed=sum(row.label.length is None for row in rows) * (new.file.language != "bod"),
        )
        self._counts.update(fault.severity for _, fault in new.content.faults)

    def _refuse(self, error: CorpusError, path: Path) -> None:
        if isinstance(error, InputError):
            reason = f"line {error.line}: {error.reason}" if error.line else error.reason
            self._refused.append(SkippedPath(error.path or str(path), reason))
        else:
            self._refused.append(SkippedPath(str(path), str(error)))

    def _finish(self, store: Store, found: Discovery) -> None:
        for name, details in found.speakers.items():
            with store.transaction() as connection:
                describe_speaker(connection, name, details)
        with store.transaction() as connection:
            refreshed = refresh_statistics(connection)
        if refreshed:
            store.analyse()


def _protect_corrections(connection: Connection, file_id: int, touched: set[int | None]) -> None:
    ids = [id_ or 0 for id_ in touched]
    wanted = {"file_id": file_id, "ids": ids, "update": history.UPDATE, "align": history.ALIGN}
    count, authors = connection.execute(statement(__package__, "corrections_of"), wanted).one()
    if count:
        raise InputError(
            f"would overwrite {count} correction(s) made here by {authors}; see `corpusdb history`, "
            "and add --overwrite to replace them; the history keeps them"
        )


def _add(store: Store, batch: list[_Pending]) -> list[tuple[NewFile, bool]]:
    """Each file with its speakers' ids, and whether it went in."""
    with store.transaction() as connection:
        languages = {name: new.file.language for _, new in batch for name in new.speakers}
        speaker_ids = ensure_speakers(connection, languages)
        bound = [new.bound(speaker_ids) for _, new in batch]
        return [(new, id_ is not None) for new, id_ in zip(bound, add_files(connection, bound), strict=True)]


def _workers(sources: list[Source]) -> int:
    """One more than the cores, as each worker spends some of its time waiting for the disk."""
    sample = sources[:_FILES_A_WORKER]
    megabytes = sum(source.audio.stat().st_size for source in sample if source.audio.exists()) >> 20
    return min(cores() + 1, _MAX_WORKERS, len(sources), max(len(sources), megabytes * 2) // _FILES_A_WORKER)
