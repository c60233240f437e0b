"""Asking the corpus: SQL, set expressions, concordances, totals and plots."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any

from corpusdb.api.base import CorpusPart
from corpusdb.query.results import (
    CompanionSpread,
    CorpusStats,
    FoundFile,
    InventoryCoverage,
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

    def stats(self, *, speaker: str | None = None) -> CorpusStats:
        """Hours and counts, coverage of the language with what is missing, and companion sets' sizes."""
        from corpusdb.query.stats import stats

        with self._store.snapshot() as connection:
            return stats(connection, speaker)
