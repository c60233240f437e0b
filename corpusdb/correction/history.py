"""Reading the history: who changed what, when and why."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from itertools import islice

from sqlalchemy import Connection, text

from corpusdb.correction import typed
from corpusdb.correction.results import ChangeRecord
from corpusdb.correction.steps import Step, difference, steps_of_syllable
from corpusdb.errors import InputError, NotFoundError
from corpusdb.store.database import statement
from corpusdb.store.speakers import all_speakers

LISTED = 20
"""How many differences of each change a list of changes holds."""
_EVERYTHING = 2**31 - 1


def speaker_names(connection: Connection) -> dict[int, str]:
    return {speaker.id: speaker.name for speaker in all_speakers(connection)}


def reverted_by(connection: Connection, ids: Collection[int]) -> dict[int, int]:
    """For each of these changes that does not stand, the revert that undid it. A revert can be undone too."""
    undone: dict[int, int] = {}
    for revert, target in connection.execute(statement(__package__, "reverts_of"), {"ids": list(ids)}):
        if revert not in undone:
            undone[target] = revert
    return undone


def records(connection: Connection, steps: Iterable[Step], most: int = LISTED) -> list[ChangeRecord]:
    """The changes that these steps belong to, newest first, each with the differences of these steps."""
    by_change = defaultdict(list)
    for step in steps:
        by_change[step.change_id].append(step)
    if not by_change:
        return []
    file_ids = list({step.file_id for group in by_change.values() for step in group})
    named = text("SELECT id, name, sample_rate FROM files WHERE id = ANY(:ids)")
    files = {id_: (name, rate) for id_, name, rate in connection.execute(named, {"ids": file_ids})}
    speakers, undone = speaker_names(connection), reverted_by(connection, by_change)
    found = []
    for id_, at, author, kind, reason, reverts, count in connection.execute(
        statement(__package__, "changes"), {"ids": list(by_change)}
    ):
        differences = (
            difference(pair, step.file_id, *files.get(step.file_id, (None, None)), speakers)
            for step in by_change[id_]
            for pair in step.pairs
        )
        listed = list(islice(differences, most + 1))
        head = (id_, at, author, kind, reason, reverts, undone.get(id_), count)
        found.append(ChangeRecord(*head, listed[:most], len(listed) > most))
    return found


def _first_steps(connection: Connection, ids: Sequence[int], file_id: int | None, most: int) -> list[Step]:
    wanted = {"ids": list(ids), "file_id": file_id, "most": most}
    return [Step.from_row(row) for row in connection.execute(statement(__package__, "first_steps"), wanted)]


def one_change(connection: Connection, change: int) -> ChangeRecord:
    steps = _first_steps(connection, [typed.row_id(change, "change")], None, _EVERYTHING)
    if not steps:
        raise NotFoundError(f"there is no change {change}; list them with `corpusdb history`")
    return records(connection, steps, _EVERYTHING)[0]


def history(
    connection: Connection,
    file_id: int | None,
    syllable: int | None,
    user: str | None,
    since: datetime | None,
    before: int | None,
    limit: int | None,
) -> list[ChangeRecord]:
    if limit is not None and limit < 1:
        raise InputError("the limit must be at least 1")
    if since and not 1970 <= since.year < 9999:
        raise InputError(f"cannot list changes since the year {since.year}; check the date")
    own = None if syllable is None else steps_of_syllable(connection, typed.row_id(syllable, "syllable"))
    wanted = {
        "file_id": file_id and typed.row_id(file_id, "file"),
        "ids": None if own is None else [step.change_id for step in own],
        "author": None if user is None else typed.author(user),
        "since": since and since.astimezone(),
        "before": before and typed.row_id(before, "change"),
        "limit": limit and min(limit, _EVERYTHING),
    }
    ids = connection.scalars(statement(__package__, "history"), wanted).all()
    if own is None:
        return records(connection, _first_steps(connection, ids, file_id, LISTED + 1))
    return records(connection, (step for step in own if step.change_id in ids))


def told(changes: Sequence[ChangeRecord]) -> str:
    """Who changed what, for an error message."""
    lines = [
        f"{one.author} at {one.at.astimezone():%Y-%m-%d %H:%M:%S} (change {one.change}: {one.summary})"
        for one in changes[:3]
    ]
    return ", ".join(lines) + f" and {len(changes) - 3} more" * (len(changes) > 3)
