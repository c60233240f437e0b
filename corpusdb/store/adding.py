"""Adding whole files."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from sqlalchemy import Connection
from sqlalchemy.dialects.postgresql import insert as upsert

from corpusdb.audio.acoustics import measure
from corpusdb.audio.pcm import to_samples
from corpusdb.formats.annotation import Tier
from corpusdb.store import tables
from corpusdb.store.blobs import Blobs
from corpusdb.store.database import copy_rows
from corpusdb.store.derive import Content, Span, derive
from corpusdb.store.labels import Label, StoredFile
from corpusdb.store.recordings import PITCH_TYPE, Decoded, slices_of
from corpusdb.store.speakers import mark_stale
from corpusdb.store.writing import write


@dataclass(frozen=True)
class NewFile:
    """A file whose blobs are stored and whose rows are worked out. It can be pickled."""

    speakers: list[str]
    """Its owner first. Until the rows are written, a `speaker_id` is an index into this list."""
    file: StoredFile
    content: Content
    pitch: bytes
    snr_db: float
    clipping: float
    tiers: Sequence[Tier] = ()
    recorded_at: datetime | None = None
    details: dict[str, Any] | None = None
    original: str | None = None
    source: str = ""
    fingerprint: str = ""

    def bound(self, speaker_ids: dict[str, int]) -> "NewFile":
        """The same with real speaker ids."""
        ids = [speaker_ids[name] for name in self.speakers]
        rows = [
            row._replace(label=row.label._replace(speaker_id=ids[row.label.speaker_id]))
            for row in self.content.rows
        ]
        words = [word._replace(speaker_id=ids[word.speaker_id]) for word in self.content.words]
        content = self.content._replace(rows=rows, words=words)
        return replace(self, file=self.file._replace(speaker_id=ids[0]), content=content)

    def columns(self) -> dict[str, Any]:
        own = ("snr_db", "clipping", "recorded_at", "original", "source", "fingerprint")
        shared = ("name", "speaker_id", "language", "made", "audio")
        return (
            {name: getattr(self, name) for name in own}
            | {name: getattr(self.file, name) for name in shared}
            | self.file.layout._asdict()
            | {"details": json.loads(json.dumps(self.details or {}, default=str))}
        )


def prepare_file(
    blobs: Blobs,
    audio: Decoded,
    name: str,
    speakers: list[str],
    labels: Sequence[Label],
    *,
    language: str,
    made: bool = False,
) -> NewFile:
    """Measure the labels and store the audio. Call within `Store.keeping_blobs`; needs no connection."""
    acoustics = measure(audio.recording, slices_of(audio.pitch), [label.times for label in labels])
    file = StoredFile(0, name, 0, language, made, blobs.put_file(audio.path), audio.recording.layout)
    content = derive(Span(file), labels, acoustics)
    pitch = audio.pitch.astype(PITCH_TYPE).tobytes()
    return NewFile(speakers, file, content, pitch, round(audio.levels.snr_db, 1), audio.levels.clipping)


def add_files(connection: Connection, bound_files: Sequence[NewFile]) -> list[int | None]:
    """Give each file's id; None where its speaker has a file of that name already, which is left alone."""
    table = tables.File
    # Sorted, so that importers who bring the same files wait for each other in one order.
    values = sorted((new.columns() for new in bound_files), key=lambda row: (row["speaker_id"], row["name"]))
    adding = upsert(table).on_conflict_do_nothing().returning(table.speaker_id, table.name, table.id)
    added = {(speaker_id, name): id_ for speaker_id, name, id_ in connection.execute(adding, values)}
    ids = [added.pop((new.file.speaker_id, new.file.name), None) for new in bound_files]
    stored = [
        replace(new, file=new.file._replace(id=id_)) for new, id_ in zip(bound_files, ids, strict=True) if id_
    ]
    add_tracks_and_tiers(connection, stored)
    write(connection, [(Span(new.file), new.content) for new in stored])
    mark_stale(connection, {row.label.speaker_id for new in stored for row in new.content.rows})
    return ids


def add_tracks_and_tiers(connection: Connection, files: Sequence[NewFile]) -> None:
    copy_rows(connection, "pitch_tracks", ("file_id", "hertz"), ((new.file.id, new.pitch) for new in files))
    tiers = [(new.file, position, tier) for new in files for position, tier in enumerate(new.tiers, 1)]
    heads = ((file.id, at, tier.name, tier.points, tier.role, tier.speaker) for file, at, tier in tiers)
    copy_rows(connection, "tiers", ("file_id", "position", "name", "points", "role", "speaker"), heads)
    intervals = (
        (
            file.id,
            at,
            position,
            to_samples(start, file.layout.sample_rate),
            to_samples(end, file.layout.sample_rate),
            label,
        )
        for file, at, tier in tiers
        for position, (start, end, label, _) in enumerate(tier.intervals, 1)
    )
    columns = ("file_id", "tier", "position", "start_sample", "end_sample", "label")
    copy_rows(connection, "intervals", columns, intervals)
