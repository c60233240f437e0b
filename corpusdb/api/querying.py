"""Asking the corpus: SQL, set expressions, concordances, totals and plots."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from corpusdb.api.base import CorpusPart, StrPath
from corpusdb.query.results import (
    CompanionSpread,
    CorpusStats,
    FoundFile,
    InventoryCoverage,
    PlotKind,
    SearchHit,
    SearchHits,
    SpeakerStats,
    SqlResult,
    SqlRow,
    SqlStream,
)

__all__ = [
    "CompanionSpread",
    "CorpusStats",
    "FoundFile",
    "InventoryCoverage",
    "SearchHit",
    "SearchHits",
    "SpeakerStats",
    "SqlResult",
    "SqlRow",
    "SqlStream",
]


class QueryingMethods(CorpusPart):
    def sql(
        self,
        query: str,
        parameters: Sequence[Any] | Mapping[str, Any] | None = None,
        *,
        timeout: float | None = None,
        max_rows: int | None = None,
        untrusted: bool = False,
    ) -> SqlResult:
        """Run one read-only statement on the views. `pandas.DataFrame(corpus.sql(query))` is its table.

        `parameters` fill `%s` or `%(name)s`. Past `timeout` seconds (30) or `max_rows` (2,000,000) it raises
        QueryError; 0 lifts a limit. `untrusted` is for the SQL of somebody who does not hold the corpus: the
        limits are then 10 seconds and 10,000 rows, the system catalogue is closed, and if the server has no
        read-only role for us the query is refused, where otherwise it would run with a warning.
        """
        with self.stream_sql(
            query, parameters, timeout=timeout, max_rows=max_rows, untrusted=untrusted
        ) as stream:
            return SqlResult(stream, stream.columns, stream.warnings)

    def stream_sql(
        self,
        query: str,
        parameters: Sequence[Any] | Mapping[str, Any] | None = None,
        *,
        timeout: float | None = None,
        max_rows: int | None = None,
        untrusted: bool = False,
    ) -> AbstractContextManager[SqlStream]:
        """`sql` in bounded memory: `with corpus.stream_sql(query) as rows`, then iterate over `rows`."""
        from corpusdb.query.running import Limits, run

        limits = Limits.chosen(timeout, max_rows, untrusted=untrusted)
        return run(self._store, query, parameters, limits, untrusted=untrusted)

    def read_only_url(self) -> str:
        """A URL with which R, DBeaver or psql can read the views and nothing else.

        An embedded server must be up for it to work, so this logs a warning unless `start_server` was called.
        """
        from corpusdb.query.outside import read_only_url

        return read_only_url(self._store)

    def psql(self) -> int:
        """Run the bundled psql on this terminal, read-only, and give its exit code."""
        from corpusdb.query.outside import psql

        return psql(self._store)

    def find(self, expression: str) -> list[FoundFile]:
        """The files picked by an expression such as `word:北京 & (char:会 | pinyin:hui4) - char:的`."""
        from corpusdb.query.find import find

        with self._store.snapshot() as connection:
            return find(connection, expression)

    def search(
        self,
        pattern: str,
        *,
        speaker: str | None = None,
        context: int = 10,
        limit: int | None = None,
        offset: int = 0,
        timeout: float | None = None,
        untrusted: bool = False,
    ) -> SearchHits:
        """A concordance of plain text, or of a pattern such as `[tone="3"] [tone="3" & duration>0.2]`.

        Hits come by file and time, with `context` syllables to each side. Past `timeout` seconds it raises
        QueryError; 0 lifts that limit. As for `sql`, it is 30 by default, and 10 if `untrusted`.
        """
        from corpusdb.query.deadline import time_limit
        from corpusdb.query.search import Page, search

        seconds = time_limit(timeout, untrusted=untrusted)
        with self._store.snapshot() as connection:
            return search(connection, pattern, speaker, Page(context, limit, offset), seconds)

    def search_sql(self, pattern: str, *, speaker: str | None = None) -> str:
        """The query on the views by which `search` finds its hits, to adapt and give to `sql`."""
        from corpusdb.query.search import search_sql

        with self._store.snapshot() as connection:
            return search_sql(connection, pattern, speaker)

    def save_clips(
        self, hits: Iterable[SearchHit], folder: StrPath, *, pad: float = 0, overwrite: bool = False
    ) -> list[Path | None]:
        """Write each hit's audio, with `pad` seconds to each side, and a TextGrid beside it.

        Gives the WAV file of each hit, or None for one without times. If a file in `folder` would change,
        raises ConflictError and writes nothing, unless `overwrite`.
        """
        from corpusdb.export.clips import Clip, save_clips

        clips = [
            Clip(hit.file_id, hit.position, hit.match, hit.speaker, hit.start_s, hit.end_s) for hit in hits
        ]
        return save_clips(self._store, clips, Path(folder), pad, overwrite=overwrite)

    def stats(self, *, speaker: str | None = None) -> CorpusStats:
        """Hours and counts, coverage of the language with what is missing, and companion sets' sizes."""
        from corpusdb.query.stats import stats

        with self._store.snapshot() as connection:
            return stats(connection, speaker)

    def plot(
        self,
        kind: PlotKind,
        output: StrPath,
        *,
        speaker: str | None = None,
        file: str | None = None,
        start: float | None = None,
        end: float | None = None,
    ) -> None:
        """Draw `tones`, `durations`, `coverage` or one `recording` to a PNG, SVG or PDF file.

        A recording is the one named `file`, from `start` to `end` in seconds; by default its first 15.
        """
        from corpusdb.query.plotting import plot

        plot(self._store, kind, Path(output), speaker, file, start, end)
