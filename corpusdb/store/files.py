"""Looking files up, locking them, and reading one back as an Annotation."""

from collections.abc import Collection
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, text

from corpusdb.audio.pcm import Layout
from corpusdb.errors import InputError, NotFoundError
from corpusdb.formats.annotation import Annotation, Interval, Tier
from corpusdb.store.content import load_rows
from corpusdb.store.history import undo_since
from corpusdb.store.labels import StoredFile
from corpusdb.store.speakers import all_speakers, find_speaker

_SELECT = f"SELECT id, name, speaker_id, language, made, audio, {', '.join(Layout._fields)} FROM files"


def _select(connection: Connection, rest: str, parameters: dict[str, Any]) -> list[StoredFile]:
    rows = connection.execute(text(f"{_SELECT} {rest}"), parameters)
    return [StoredFile._make((*row[:6], Layout(*row[6:]))) for row in rows]


def load_files(connection: Connection, ids: Collection[int] | None = None) -> list[StoredFile]:
    """The files with these ids, or every recorded file, in the order of their ids."""
    if ids is None:
        return _select(connection, "WHERE NOT made ORDER BY id", {})
    return _select(connection, "WHERE id = ANY(:ids) ORDER BY id", {"ids": list(ids)})


def lock_files(connection: Connection, ids: Collection[int]) -> list[StoredFile]:
    """Wait until nobody else is writing these files, and keep them until the transaction ends."""
    files = _select(connection, "WHERE id = ANY(:ids) ORDER BY id FOR NO KEY UPDATE", {"ids": list(ids)})
    if missing := set(ids) - {file.id for file in files}:
        raise NotFoundError(f"there is no file with id {min(missing)}; it may have been removed")
    return files


def find_file(connection: Connection, name: str, speaker: str | None = None) -> StoredFile:
    """A recorded file by its name, which needs the speaker only if several have one so named."""
    files = _select(connection, "WHERE name = :name AND NOT made", {"name": name})
    if speaker is not None:
        speaker_id = find_speaker(connection, speaker).id
        files = [file for file in files if file.speaker_id == speaker_id]
    if not files:
        raise NotFoundError(f"there is no file {name!r}; list the names with `corpusdb sql 'TABLE files'`")
    if len(files) > 1:
        raise InputError(f"{len(files)} speakers have a file {name!r}; choose one with --speaker")
    return files[0]


def load_tiers(connection: Connection, file: StoredFile) -> list[Tier]:
    key, rate = {"file_id": file.id}, file.layout.sample_rate
    heads = (
        "SELECT position, name, points, role, speaker FROM tiers WHERE file_id = :file_id ORDER BY position"
    )
    tiers = {row[0]: Tier(row[1], [], *row[2:]) for row in connection.execute(text(heads), key)}
    intervals = (
        "SELECT tier, start_sample, end_sample, label FROM intervals "
        "WHERE file_id = :file_id ORDER BY position"
    )
    for tier, start, end, label in connection.execute(text(intervals), key):
        tiers[tier].intervals.append(Interval(start / rate, end / rate, label))
    return list(tiers.values())


def load_annotation(
    connection: Connection, file: StoredFile, as_of: datetime | None = None
) -> tuple[StoredFile, Annotation] | None:
    """The file and its annotation as they are, or as they were; None if it had not been imported by then.

    Kept tiers have no history: they are always those of the latest import.
    """
    query = text("SELECT recorded_at, details, imported_at FROM files WHERE id = :id")
    recorded_at, details, imported_at = connection.execute(query, {"id": file.id}).one()
    labels = [row.label for row in load_rows(connection, file.id)]
    tiers = load_tiers(connection, file)
    if as_of is not None:
        if as_of.astimezone() < imported_at:
            return None
        if then := undo_since(connection, file.id, labels, as_of):
            file = file._replace(audio=then["audio"], layout=Layout(*then["layout"]))
    names = {speaker.id: speaker.name for speaker in all_speakers(connection)}
    owner, rate = names.pop(file.speaker_id), file.layout.sample_rate
    syllables = [label.to_syllable(names.get(label.speaker_id), rate) for label in labels]
    return file, Annotation(
        syllables, tiers, owner, file.language, recorded_at, rate, file.layout.seconds, details
    )
