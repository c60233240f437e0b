"""What applying and reverting share: one change's transaction, and its check for new errors."""

import random
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import psycopg
from sqlalchemy import Connection

from corpusdb.correction.draft import faults_of
from corpusdb.correction.history import speaker_names
from corpusdb.correction.results import Correction, SyllableDifference
from corpusdb.correction.steps import difference, pairs
from corpusdb.errors import StoreError
from corpusdb.store import checks
from corpusdb.store.content import commit, preview
from corpusdb.store.derive import Content, Span
from corpusdb.store.history import Change
from corpusdb.store.labels import Label
from corpusdb.store.speakers import mark_stale, refresh_statistics
from corpusdb.store.store import Store

_ATTEMPTS = 5
_SPELLING_ERRORS = ("pinyin-illegal", "tone-missing", "syllable-illegal")


class Writer:
    """Writes one change, span by span, and notes what it does. In a dry run it only notes."""

    def __init__(self, store: Store, connection: Connection, change: Change, dry_run: bool) -> None:
        self.connection = connection
        self.change = change
        self.dry_run = dry_run
        self.speakers = speaker_names(connection)
        self.versions: dict[int | None, int] = {}
        self.recount: set[int] = set()
        """The speakers who gain or lose timed syllables wholesale, so that their statistics are due."""
        self._blobs = store.blobs
        self._differences: list[SyllableDifference] = []

    def preview(self, span: Span, labels: Sequence[Label]) -> Content:
        return preview(self.connection, self._blobs, span, labels)

    def write(self, span: Span, content: Content) -> None:
        labels = [row.label for row in content.rows]
        if labels != span.labels and not self.dry_run:
            labels = commit(self.connection, span, content, self.change)
        self.versions |= {label.id: label.version for label in labels}
        file = span.file
        for pair in pairs(span.first, span.labels, labels):
            self._differences.append(
                difference(pair, file.id, file.name, file.layout.sample_rate, self.speakers)
            )
            if pair.old and pair.new and pair.old.speaker_id != pair.new.speaker_id:
                self.recount |= {pair.old.speaker_id, pair.new.speaker_id}

    def result(self, syllable_id: int | None) -> Correction:
        differences = sorted(self._differences, key=lambda one: (one.file_id, one.position))
        return Correction(
            self.change.id, self.versions.get(syllable_id) if syllable_id else None, differences
        )


def make_change(
    store: Store, change: Change, work: Callable[[Writer], None], *, dry_run: bool, about: int | None = None
) -> Correction:
    """Do the work in one transaction. `about` is the syllable whose version the result gives."""
    attempt = 0
    while True:
        try:
            with store.snapshot() if dry_run else store.transaction() as connection:
                writer = Writer(store, connection, replace(change), dry_run)
                work(writer)
                if writer.recount and not dry_run:
                    mark_stale(connection, writer.recount)
            break
        except StoreError as error:
            # New terms are added span by span, so two large changes can each wait for one of the other's.
            attempt += 1
            if attempt == _ATTEMPTS or not isinstance(error.__cause__, psycopg.errors.DeadlockDetected):
                raise
            time.sleep(random.uniform(0, 0.1 * attempt))
    if writer.recount and not dry_run:
        with store.transaction() as connection:
            refresh_statistics(connection)
    return writer.result(about)


def added_errors(span: Span, content: Content) -> Iterator[tuple[int, checks.Fault]]:
    """The errors of the content that the span lacks. One misspelling in place of another is a new one."""
    had = {(label.id, fault.code): fault for label, fault in faults_of(span, span.labels)}
    for index, fault in content.faults:
        old = had.get((content.rows[index].label.id, fault.code))
        if fault.severity == "error" and (
            old is None or (fault.code in _SPELLING_ERRORS and old.message != fault.message)
        ):
            yield index, fault
