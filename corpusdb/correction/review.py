"""The review of files: assigned, done, then approved or returned."""

from collections.abc import Collection
from datetime import date, datetime, time, timedelta

from sqlalchemy import Connection, insert

from corpusdb.correction import accounts, typed
from corpusdb.correction.results import RefusedError, StaleError
from corpusdb.correction.team_results import FileReview, MemberProgress, ReviewStatus, Role, TeamProgress
from corpusdb.errors import InputError, NotFoundError
from corpusdb.store.database import statement
from corpusdb.store.files import lock_files
from corpusdb.store.history import ALIGN, UPDATE
from corpusdb.store.tables_team import ReviewStep

_DAYS = 28
_FROM = {
    ReviewStatus.done: (ReviewStatus.open, ReviewStatus.assigned, ReviewStatus.returned),
    ReviewStatus.approved: (ReviewStatus.done, ReviewStatus.approved),
    ReviewStatus.returned: (ReviewStatus.done, ReviewStatus.approved),
}
"""The statuses that lead to each of these. Any file can be assigned, or opened again."""


def _status(status: str) -> ReviewStatus:
    if status not in list(ReviewStatus):
        raise InputError(f"there is no status {status!r}; choose one of {', '.join(ReviewStatus)}")
    return ReviewStatus(status)


def reviews(
    connection: Connection,
    ids: Collection[int] | None = None,
    *,
    name: str | None = None,
    speaker: str | None = None,
    status: str | None = None,
    assignee: str | None = None,
    limit: int | None = None,
    offset: int = 0,
) -> list[FileReview]:
    if min(offset, limit or 0) < 0:
        raise InputError("the limit and the offset cannot be negative")
    texts = {"name": name, "speaker": speaker, "assignee": assignee}
    wanted = {key: value and typed.line(value, key, typed.MAX_NOTE) for key, value in texts.items()} | {
        "ids": None if ids is None else [typed.row_id(id_, "file") for id_ in ids],
        "status": status and _status(status).value,
        "limit": limit,
        "offset": offset,
    }
    rows = connection.execute(statement(__package__, "reviews"), wanted).mappings()
    return [FileReview(**{**row, "status": ReviewStatus(row["status"])}) for row in rows]


def set_status(
    connection: Connection,
    ids: Collection[int],
    status: str,
    user: str | None,
    assignee: str | None,
    note: str | None,
    revision: int | None,
    own_only: bool,
) -> list[FileReview]:
    status, author, note = _status(status), typed.author(user), typed.note(note, "note")
    if (status is ReviewStatus.assigned) != (assignee is not None):
        raise InputError("name an assignee when assigning files, and only then")
    if status is ReviewStatus.returned and not note:
        raise RefusedError("say in a note why the file is sent back", "reason-needed")
    if assignee is not None:
        account = accounts.account(connection, assignee)
        if account.disabled or not account.role.includes(Role.annotator):
            raise RefusedError(f"{assignee} may not edit; choose an annotator", "not-annotator")
        assignee = account.name
    locked = lock_files(connection, {typed.row_id(id_, "file") for id_ in ids})
    if made := [file.id for file in locked if file.made]:
        raise NotFoundError(f"there is no recorded file with id {made[0]}; list them with `corpusdb review`")
    steps = []
    for file in reviews(connection, ids):
        if own_only and file.assignee not in (None, author):
            raise RefusedError(f"{file.file} is assigned to {file.assignee}; ask a reviewer", "not-yours")
        _check(file, status, revision)
        keeper = None if status is ReviewStatus.open else assignee or file.assignee or author
        step = {"author": author, "status": status.value, "assignee": keeper, "note": note}
        steps.append(step | {"file_id": file.file_id, "revision": file.revision})
    if steps:
        connection.execute(insert(ReviewStep), steps)
    return reviews(connection, ids)


def _check(file: FileReview, status: ReviewStatus, revision: int | None) -> None:
    if file.status not in _FROM.get(status, list(ReviewStatus)):
        needed = " or ".join(_FROM[status])
        raise RefusedError(
            f"{file.file} is {file.status}; only a file that is {needed} can be {status}", "status"
        )
    if revision is not None and revision != file.revision:
        raise StaleError(f"{file.file} has changed since you saw it; look at it again")
    if status is ReviewStatus.approved and file.errors:
        raise RefusedError(f"{file.file} has open errors; correct or dismiss them first", "open-errors")


def progress(connection: Connection) -> TeamProgress:
    people = {"automatic": [ALIGN, UPDATE]}
    counts = connection.execute(statement(__package__, "status_counts")).all()
    files = dict.fromkeys(ReviewStatus, 0)
    held: dict[str, dict[str, int]] = {}
    for status, assignee, count in counts:
        files[ReviewStatus(status)] += count
        if assignee:
            held.setdefault(assignee, {})[status] = count
    authors = {row[0]: row[1:] for row in connection.execute(statement(__package__, "authors"), people)}
    editors = {
        one.name for one in accounts.accounts(connection) if one.role != Role.viewer and not one.disabled
    }
    members = []
    for name in sorted({*held, *authors, *editors}):
        changes, last = authors.get(name, (0, None))
        holds = [held.get(name, {}).get(status, 0) for status in ("assigned", "returned", "done", "approved")]
        members.append(MemberProgress(name, changes, last, *holds))
    first = date.today() - timedelta(_DAYS - 1)
    since = {"since": datetime.combine(first, time()).astimezone()}
    daily: dict[int, int] = dict(
        connection.execute(statement(__package__, "daily_changes"), people | since).all()
    )
    errors, warnings, dismissed = connection.execute(statement(__package__, "finding_totals")).one()
    days = {first + timedelta(day): daily.get(day, 0) for day in range(_DAYS)}
    return TeamProgress(files, errors, warnings, dismissed, members, days)
