"""Applying operations as one change: all of them or none, and only on the versions that their author saw."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from sqlalchemy import Connection, text

from corpusdb.correction import typed
from corpusdb.correction.draft import Draft
from corpusdb.correction.history import records, told
from corpusdb.correction.operations import DismissFinding, InsertSyllable, MergeSyllables, Operation
from corpusdb.correction.results import Correction, RefusedError, StaleError
from corpusdb.correction.steps import steps_of_syllable
from corpusdb.correction.writing import Writer, added_errors, make_change
from corpusdb.errors import CorpusError, InputError, NotFoundError
from corpusdb.store.checks import REACH
from corpusdb.store.content import load_span
from corpusdb.store.derive import Content
from corpusdb.store.files import load_files, lock_files
from corpusdb.store.history import Change
from corpusdb.store.labels import StoredFile
from corpusdb.store.speakers import ensure_speakers
from corpusdb.store.store import Store

MAX_OPERATIONS = 100_000
_APART = 2 * REACH + 4
"""Operations further apart than this cannot affect the same check, so they are written separately."""


class Place(NamedTuple):
    file_id: int
    position: int
    version: int


def locate(connection: Connection, ids: Collection[int]) -> dict[int, Place]:
    query = text(
        "SELECT id, file_id, position, version FROM syllables WHERE id = ANY(CAST(:ids AS bigint[]))"
    )
    return {id_: Place(*rest) for id_, *rest in connection.execute(query, {"ids": list(ids)})}


def correct(
    store: Store, operations: Sequence[Operation], user: str | None, reason: str | None, dry_run: bool
) -> Correction:
    if len(operations) > MAX_OPERATIONS:
        raise InputError(f"one change takes at most {MAX_OPERATIONS:,} operations; make several")
    if not operations:
        return Correction(None, None, [])
    first = operations[0]
    if isinstance(first, DismissFinding):
        reason = reason or first.reason
    change = Change(typed.author(user), first.op if len(operations) == 1 else "bulk", typed.note(reason))
    return make_change(store, change, partial(_apply, operations), dry_run=dry_run, about=first.id)


def _seen(operation: Operation) -> Iterator[tuple[int, int]]:
    yield operation.id, operation.version
    if isinstance(operation, MergeSyllables):
        yield operation.next_id, operation.next_version


def _apply(operations: Sequence[Operation], writer: Writer) -> None:
    connection = writer.connection
    ids = {typed.row_id(id_, "syllable") for operation in operations for id_, _ in _seen(operation)}
    file_ids = {place.file_id for place in locate(connection, ids).values()}
    files = (load_files if writer.dry_run else lock_files)(connection, file_ids)
    # Only what is read under the lock counts. A syllable that came back meanwhile has a newer version.
    places = {id_: place for id_, place in locate(connection, ids).items() if place.file_id in file_ids}
    by_file = defaultdict(list)
    for operation in operations:
        for id_, version in _seen(operation):
            if id_ not in places or places[id_].version != version:
                raise _not_as_seen(connection, id_, version, places.get(id_), operation.origin)
        by_file[places[operation.id].file_id].append(operation)
    for file in files:
        if file.made:
            raise RefusedError(f"{file.name} is made, not recorded; correct its sources instead", "made-file")
        # From the end, so that inserting and deleting leave the positions still to come as they are.
        for group in reversed(_groups(by_file[file.id], places)):
            positions = [places[operation.id].position for operation in group]
            _apply_group(writer, file, group, min(positions) - 1, max(positions) + 1)


def _groups(operations: Sequence[Operation], places: dict[int, Place]) -> list[list[Operation]]:
    """Operations that lie near each other, each group in the order given."""
    group_of: dict[int, int] = {}
    count, last = 0, -_APART
    for position in sorted({places[operation.id].position for operation in operations}):
        count += position - last > _APART
        group_of[position], last = count - 1, position
    groups: list[list[Operation]] = [[] for _ in range(count)]
    for operation in operations:
        groups[group_of[places[operation.id].position]].append(operation)
    return groups


def _apply_group(writer: Writer, file: StoredFile, group: Sequence[Operation], first: int, last: int) -> None:
    span = load_span(writer.connection, file, first, last)
    draft = Draft(span, partial(_speaker_id, writer, file))
    for operation in group:
        try:
            draft.apply(operation)
        except RefusedError as error:
            lead = _lead(operation.origin)
            raise RefusedError(f"{lead}syllable {operation.id}: {error}", error.code) from None
    content = writer.preview(span, draft.finish())
    for index, fault in added_errors(span, content):
        label = content.rows[index].label
        cause = next((operation for operation in group if operation.id == label.id), group[0])
        remedy = f"try {fault.suggestion}" if fault.suggestion else "nothing was changed"
        raise RefusedError(
            f"{_lead(cause.origin)}that would add the error {fault.code} to {label.hanzi or 'the syllable'} "
            f"(position {span.first + index} of {file.name}): {fault.message}; {remedy}",
            fault.code,
        )
    _spend_versions(content, group)
    writer.write(span, content)


def _spend_versions(content: Content, group: Sequence[Operation]) -> None:
    """An insert gives the syllable that it names a new version, or two people could each add the same one."""
    named = {
        (operation.id, operation.version) for operation in group if isinstance(operation, InsertSyllable)
    }
    for index, row in enumerate(content.rows):
        if (row.label.id, row.label.version) in named:
            content.rows[index] = row._replace(label=row.label._replace(version=row.label.version + 1))


def _lead(origin: str | None) -> str:
    return f"{origin}: " if origin else ""


def _speaker_id(writer: Writer, file: StoredFile, name: str, may_add: bool) -> int:
    name = typed.line(name, "speaker")
    for id_, known in writer.speakers.items():
        if known == name:
            return id_
    if not may_add:
        raise RefusedError(
            f"there is no speaker {name!r}; check the name, or use --add-speaker", "no-speaker"
        )
    id_ = (
        -len(writer.speakers)
        if writer.dry_run
        else ensure_speakers(writer.connection, {name: file.language})[name]
    )
    writer.speakers[id_] = name
    return id_


def _not_as_seen(
    connection: Connection, syllable_id: int, version: int, place: Place | None, origin: str | None
) -> CorpusError:
    steps = steps_of_syllable(connection, syllable_id)
    about = f"{_lead(origin)}syllable {syllable_id}"
    if place is None and not (steps and load_files(connection, [steps[0].file_id])):
        return NotFoundError(f"{about} does not exist; take ids from the view `syllables`")
    since = [
        step for step in steps if any(old.id == syllable_id and old.version >= version for old in step.before)
    ]
    changes = records(connection, since or steps[-1:])
    if place is None:
        return StaleError(f"{about} is gone: {told(changes)}; revert that change to have it back", changes)
    by = f": changed by {told(changes)}" if changes else ""
    return StaleError(
        f"{about} is at version {place.version}, not {version}{by}; "
        f"look at it again, then name version {place.version}",
        changes,
    )
