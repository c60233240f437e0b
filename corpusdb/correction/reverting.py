"""Undoing one change by a new one, leaving every other change as it is."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import partial

from sqlalchemy import Connection, text

from corpusdb.correction import typed
from corpusdb.correction.applying import locate
from corpusdb.correction.history import records, reverted_by, told
from corpusdb.correction.ordering import Ordering
from corpusdb.correction.results import Correction, RefusedError, StaleError
from corpusdb.correction.steps import Step, load_steps, same
from corpusdb.correction.writing import Writer, added_errors, make_change
from corpusdb.errors import ConflictError, NotFoundError
from corpusdb.store.checks import REACH
from corpusdb.store.content import load_span
from corpusdb.store.derive import Content, Span
from corpusdb.store.files import lock_files
from corpusdb.store.history import ALIGN, UPDATE, Change
from corpusdb.store.labels import Label, StoredFile
from corpusdb.store.store import Store


def revert(store: Store, target: int, user: str | None, reason: str | None) -> Correction:
    change = Change(typed.author(user), "revert", typed.note(reason), typed.row_id(target, "change"))
    return make_change(store, change, partial(_revert, target), dry_run=False)


def _revert(target: int, writer: Writer) -> None:
    connection = writer.connection
    by_file = defaultdict(list)
    for step in load_steps(connection, "change_id = :id", id=target):
        by_file[step.file_id].append(step)
    if not by_file:
        raise NotFoundError(f"there is no change {target}; list them with `corpusdb history`")
    present = connection.scalars(text("SELECT id FROM files WHERE id = ANY(:ids)"), {"ids": list(by_file)})
    files = lock_files(connection, present.all())
    if undone := reverted_by(connection, [target]).get(target):
        raise ConflictError(
            f"change {target} was already reverted by change {undone}; revert that to redo it"
        )
    wholesale = _kinds(connection, [target])[target] in (ALIGN, UPDATE, "revert")
    for file in files:
        steps = by_file[file.id]
        condition = "file_id = :file_id AND id > :first AND change_id <> :id"
        later = load_steps(connection, condition, file_id=file.id, first=steps[0].id, id=target)
        if any(step.file_before and step.file_before["audio"] != file.audio for step in (*steps, *later)):
            raise RefusedError(
                f"change {target} cannot be reverted: an update replaced the audio of {file.name}; "
                "import the earlier recording again",
                "audio-replaced",
            )
        undoing = _Undoing(writer, file, target, later)
        for step in reversed(steps):
            undoing.undo(step)
            if wholesale and len(step.pairs) > 2 * REACH:
                writer.recount |= {pair.label.speaker_id for pair in step.pairs}
    if writer.change.id is None:
        raise RefusedError(
            f"change {target} left nothing to revert in the files that remain", "nothing-to-revert"
        )


def _kinds(connection: Connection, ids: Collection[int]) -> dict[int, str]:
    query = text("SELECT id, kind FROM changes WHERE id = ANY(CAST(:ids AS bigint[]))")
    return {row.id: row.kind for row in connection.execute(query, {"ids": list(ids)})}


class _Undoing:
    """Undoes the target's steps in one file, given the steps that others have made there since."""

    def __init__(self, writer: Writer, file: StoredFile, target: int, later: Sequence[Step]) -> None:
        self.writer, self.connection, self.file = writer, writer.connection, file
        self.target, self.later = target, later
        self.then: dict[int | None, Label | None] = {}
        """What each syllable that has changed since was like at the time; None if it did not exist."""
        self.newest: dict[int | None, int] = {}
        """The highest version that each has had."""
        for step in later:
            for pair in step.pairs:
                self.then.setdefault(pair.label.id, pair.old)
                self.newest[pair.label.id] = pair.label.version

    def undo(self, step: Step) -> None:
        olds = {pair.label.id: pair.old for pair in step.pairs}
        if not olds:
            return
        self._refuse_if_built_on(olds)
        deleted = [pair.label for pair in step.pairs if pair.new is None]
        ordering = Ordering(self.connection, self.file.id) if deleted else None
        places = [ordering.preceding(label.id) for label in deleted] if ordering else []
        span = self._load({*places, *(pair.new.id for pair in step.pairs if pair.new)})
        present = {label.id: label for label in span.labels}
        if not all(same(present.get(pair.label.id), pair.new) for pair in step.pairs):
            raise self._stale(olds)
        labels = [old for label in span.labels if (old := olds.get(label.id, label))]
        if ordering:
            back = [one._replace(version=self.newest.get(one.id, one.version)) for one in deleted]
            labels = ordering.sort([*labels, *back])
        if not labels:
            raise self._stale(self.then)
        content = self.writer.preview(span, labels)
        self._refuse_new_overlaps(span, content)
        self.writer.write(span, content)

    def _load(self, ids: Collection[int | None]) -> Span:
        """The span that holds these syllables. None stands for the start of the file."""
        found = locate(self.connection, [id_ for id_ in ids if id_])
        positions = [place.position for place in found.values()] + [1] * (None in ids or not found)
        return load_span(self.connection, self.file, min(positions), max(positions) + 1)

    def _refuse_if_built_on(self, ids: Collection[int | None]) -> None:
        touching = self._touching(ids)
        if touching:
            changes = {step.change_id for step in touching}
            kinds, undone = _kinds(self.connection, changes), reverted_by(self.connection, changes)
            standing = {change for change in changes if kinds[change] != "revert" and change not in undone}
            if standing:
                raise self._stale(ids, standing)

    def _refuse_new_overlaps(self, span: Span, content: Content) -> None:
        """An error that the target had mended may come back, but not one with times that were set since."""
        for index, fault in added_errors(span, content):
            if fault.code == "time-overlap":
                near = (row.label for row in content.rows[max(index - REACH, 0) : index + 1])
                if moved := {label.id for label in near if label in span.labels and self._has_moved(label)}:
                    raise self._stale(moved)

    def _has_moved(self, label: Label) -> bool:
        old = self.then.get(label.id, label)
        return old is None or (old.times, old.speaker_id) != (label.times, label.speaker_id)

    def _touching(self, ids: Collection[int | None]) -> list[Step]:
        if self.then.keys().isdisjoint(ids):
            return []
        return [step for step in self.later if any(pair.label.id in ids for pair in step.pairs)]

    def _stale(self, ids: Collection[int | None], only: Collection[int] | None = None) -> StaleError:
        steps = [step for step in self._touching(ids) if only is None or step.change_id in only]
        changes = [record for record in records(self.connection, steps) if not record.reverted_by]
        return StaleError(
            f"change {self.target} cannot be reverted while later changes to its syllables "
            f"in {self.file.name} stand: {told(changes)}; revert those first",
            changes,
        )
