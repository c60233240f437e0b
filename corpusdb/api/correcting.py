"""Correcting annotation, and the history of corrections."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from corpusdb.api.base import StrPath
from corpusdb.api.querying import QueryingMethods
from corpusdb.correction.operations import (
    DeleteSyllable,
    DismissFinding,
    EditSyllable,
    InsertSyllable,
    MergeSyllables,
    MergeWords,
    Operation,
    SplitSyllable,
    SplitWord,
)
from corpusdb.correction.results import ChangeRecord, Correction, RefusedError, StaleError, SyllableDifference

__all__ = [
    "ChangeRecord",
    "Correction",
    "DeleteSyllable",
    "DismissFinding",
    "EditSyllable",
    "InsertSyllable",
    "MergeSyllables",
    "MergeWords",
    "Operation",
    "RefusedError",
    "SplitSyllable",
    "SplitWord",
    "StaleError",
    "SyllableDifference",
]


class CorrectingMethods(QueryingMethods):
    def edit(
        self,
        syllable: int,
        *,
        version: int,
        user: str | None = None,
        reason: str | None = None,
        **fields: Any,
    ) -> Correction:
        """`correct` with one `EditSyllable`, as in `edit(7, version=1, pinyin="hang2")`."""
        return self.correct([EditSyllable(syllable, version=version, **fields)], user=user, reason=reason)

    def correct(
        self,
        operations: Sequence[Operation],
        *,
        user: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
    ) -> Correction:
        """Apply the operations as one change, all or none. `dry_run` only gives the differences.

        Raises StaleError if a syllable is no longer at the version named, and RefusedError if the result
        would have an error that it does not have now. `user` is by default the login name.
        """
        from corpusdb.correction.applying import correct

        return correct(self._store, operations, user, reason, dry_run)

    def edits_from_sheet(self, path: StrPath) -> list[EditSyllable]:
        """The edits in a CSV, TSV or xlsx file of rows from the view `syllables`, with `id` and `version`."""
        from corpusdb.correction.sheet import sheet_edits

        with self._store.snapshot() as connection:
            return sheet_edits(connection, Path(path))

    def edits_from_search(self, pattern: str, *, nth: int | None = None, **fields: Any) -> list[EditSyllable]:
        """Edits that set these fields of every syllable that `search` finds, or of the `nth` of each hit.

        For hits of several syllables, `hanzi` and `pinyin` may give a value for each, with spaces between.
        """
        from corpusdb.correction.hits import MAX_HITS, hit_edits

        hits = self.search(pattern, limit=MAX_HITS + 1)
        return hit_edits([(hit.syllable_ids, hit.versions) for hit in hits], nth, fields)

    def revert(self, change: int, *, user: str | None = None, reason: str | None = None) -> Correction:
        """Undo a change by a new one. Raises StaleError while later changes to its syllables stand."""
        from corpusdb.correction.reverting import revert

        return revert(self._store, change, user, reason)

    def history(
        self,
        *,
        file_id: int | None = None,
        syllable: int | None = None,
        user: str | None = None,
        since: datetime | None = None,
        before: int | None = None,
        limit: int | None = None,
    ) -> list[ChangeRecord]:
        """Changes, newest first, each with its first 20 differences. `before` is a change's number."""
        from corpusdb.correction.history import history

        with self._store.snapshot() as connection:
            return history(connection, file_id, syllable, user, since, before, limit)

    def change(self, change: int) -> ChangeRecord:
        """One change with all its differences."""
        from corpusdb.correction.history import one_change

        with self._store.snapshot() as connection:
            return one_change(connection, change)
