"""Taking files out of the corpus. Their labels stay in the history, and their audio until `gc`."""

from collections.abc import Sequence

from sqlalchemy import Connection, text

from corpusdb.errors import InputError
from corpusdb.maintenance.results import RemovedFile
from corpusdb.store.content import load_rows
from corpusdb.store.database import statement
from corpusdb.store.derive import Span
from corpusdb.store.files import find_file, lock_files
from corpusdb.store.history import Change, login_name, record_step
from corpusdb.store.labels import MAX_TEXT, StoredFile
from corpusdb.store.speakers import find_speaker, mark_stale, refresh_statistics
from corpusdb.store.store import Store

_NAMES_IN_REASON = 10
_MAX_REASON = 2000


def remove(
    store: Store,
    names: Sequence[str],
    *,
    speaker: str | None,
    user: str | None,
    reason: str | None,
    dry_run: bool,
) -> list[RemovedFile]:
    if not names and speaker is None:
        raise InputError("name the files to remove, or a speaker for all of theirs")
    for words, most in ((reason, _MAX_REASON), *((name, MAX_TEXT) for name in (user, *names))):
        if words and (len(words) > most or "\0" in words):
            raise InputError(f"{words[:40]!r} is not text of at most {most} characters; shorten it")
    with store.transaction() as connection:
        ids = _chosen(connection, names, speaker)
        files = [] if dry_run else lock_files(connection, ids)
        removed = [
            RemovedFile(*row) for row in connection.execute(statement(__package__, "removal"), {"ids": ids})
        ]
        if files:
            _delete(connection, files, Change(user or login_name(), "remove", _reason(removed, reason)))
    if files:
        with store.transaction() as connection:
            refresh_statistics(connection)
    return removed


def _chosen(connection: Connection, names: Sequence[str], speaker: str | None) -> list[int]:
    if names:
        return sorted({find_file(connection, name, speaker).id for name in names})
    owner = {"id": find_speaker(connection, speaker or "").id}
    return list(connection.scalars(text("SELECT id FROM files WHERE speaker_id = :id"), owner))


def _reason(removed: list[RemovedFile], given: str | None) -> str:
    """It names the files, as their rows no longer can."""
    rest = len(removed) - _NAMES_IN_REASON
    names = ", ".join(f"{one.speaker}/{one.file}" for one in removed[:_NAMES_IN_REASON])
    return names + f" and {rest} more" * (rest > 0) + f": {given}" * bool(given)


def _delete(connection: Connection, files: list[StoredFile], change: Change) -> None:
    speakers = set()
    for file in files:
        key = {"id": file.id}
        span = Span(file, rows=load_rows(connection, file.id))
        original = connection.scalar(text("DELETE FROM files WHERE id = :id RETURNING original"), key)
        if not file.made:
            was = {
                "name": file.name,
                "speaker_id": file.speaker_id,
                "audio": file.audio,
                "layout": file.layout,
            }
            record_step(connection, change, span, [], was | {"original": original})
        speakers |= {label.speaker_id for label in span.labels}
    mark_stale(connection, speakers)
