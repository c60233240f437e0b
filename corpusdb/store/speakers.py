"""Speakers, and the statistics kept of each."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from sqlalchemy import Connection, text

from corpusdb.errors import NotFoundError
from corpusdb.store.database import statement
from corpusdb.store.locks import Lock, hold

_NAMES_SHOWN = 10


class StoredSpeaker(NamedTuple):
    id: int
    name: str
    language: str
    f0_median: float | None


def all_speakers(connection: Connection) -> list[StoredSpeaker]:
    rows = connection.execute(text("SELECT id, name, language, f0_median FROM speakers ORDER BY name"))
    return [StoredSpeaker(*row) for row in rows]


def find_speaker(connection: Connection, name: str) -> StoredSpeaker:
    speakers = all_speakers(connection)
    for speaker in speakers:
        if speaker.name == name:
            return speaker
    names = ", ".join(speaker.name for speaker in speakers[:_NAMES_SHOWN]) + ", …" * (
        len(speakers) > _NAMES_SHOWN
    )
    remedy = f"choose one of {names}" if names else "import some recordings first"
    raise NotFoundError(f"there is no speaker {name!r}; {remedy}")


def ensure_speakers(connection: Connection, languages: Mapping[str, str]) -> dict[str, int]:
    """The id of each named speaker. A new one is added with the language given."""
    wanted = {"names": list(languages), "languages": list(languages.values())}
    connection.execute(statement(__package__, "add_speakers"), wanted)
    rows = connection.execute(text("SELECT name, id FROM speakers WHERE name = ANY(:names)"), wanted)
    return {row.name: row.id for row in rows}


def describe_speaker(connection: Connection, name: str, details: Mapping[str, Any]) -> None:
    """Add to the metadata of a speaker, if there is one of this name."""
    connection.execute(
        text("UPDATE speakers SET details = details || CAST(:details AS jsonb) WHERE name = :name"),
        {"name": name, "details": json.dumps(details, default=str)},
    )


def mark_stale(connection: Connection, speaker_ids: set[int]) -> None:
    """Note that these speakers' statistics need refreshing, so that a crash before then is made good."""
    connection.execute(statement(__package__, "mark_stale"), {"ids": list(speaker_ids)})


def refresh_statistics(connection: Connection) -> bool:
    """Recompute what is marked stale. False if nothing was."""
    hold(connection, Lock.STATISTICS)
    stale = connection.scalars(
        text("SELECT id FROM speakers WHERE statistics_stale ORDER BY id FOR NO KEY UPDATE")
    ).all()
    for speaker_id in stale:
        speaker = {"speaker_id": speaker_id}
        connection.execute(text("DELETE FROM syllable_statistics WHERE speaker_id = :speaker_id"), speaker)
        connection.execute(statement(__package__, "refresh_statistics"), speaker)
    return bool(stale)
