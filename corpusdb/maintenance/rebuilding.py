"""One file's derived rows: how they differ from a rebuild from its labels, and putting that in place."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Connection, text

from corpusdb.audio.acoustics import SPECTRUM_TYPE, Acoustics, measure
from corpusdb.audio.levels import measure_levels
from corpusdb.audio.pcm import Recording, Samples
from corpusdb.audio.pitch import frame_range, track_recording
from corpusdb.store.content import load_rows
from corpusdb.store.derive import Content, Derived, Row, Span, WordRow, derive
from corpusdb.store.labels import StoredFile
from corpusdb.store.recordings import PITCH_TYPE, load_pitch, slices_of
from corpusdb.store.writing import write

# Measures are rounded, to 0.1 or for `voiced` to 0.01, and another processor may round the other way.
_TOLERANCE, _VOICED_TOLERANCE = 0.15, 0.015
_EXAMPLES = 3

_PITCH_BYTES = text("SELECT octet_length(hertz) FROM pitch_tracks WHERE file_id = :id")
_WORDS = text(f"SELECT {', '.join(WordRow._fields)} FROM words WHERE file_id = :id")
_POSTINGS = text(
    "SELECT kind, term, occurrences FROM postings JOIN terms ON id = term_id WHERE file_id = :id"
)
_FINDINGS = text(
    "SELECT syllable_id, code, message, suggestion, fix, severity, dismissed "
    "FROM findings WHERE file_id = :id"
)


class Rebuild(NamedTuple):
    file: StoredFile
    stored: list[Row]
    content: Content
    pitch_is_whole: bool
    new_pitch: Samples | None


def rebuild(connection: Connection, file: StoredFile, recording: Recording | None, *, deep: bool) -> Rebuild:
    """`recording` is None if the audio is damaged. Unless `deep`, the acoustics are taken as they are."""
    rows = load_rows(connection, file.id, -(2**31))
    labels, acoustics = [row.label for row in rows], [row.acoustics for row in rows]
    frames = frame_range(0, file.layout.samples, file.layout.sample_rate)[1]
    whole = connection.scalar(_PITCH_BYTES, {"id": file.id}) == frames * PITCH_TYPE.itemsize
    new_pitch = (
        track_recording(recording, measure_levels(recording).peak) if recording and not whole else None
    )
    if recording and deep:
        pitch = load_pitch(connection, file.id) if new_pitch is None else new_pitch
        acoustics = measure(recording, slices_of(pitch), [label.times for label in labels])
    return Rebuild(file, rows, derive(Span(file), labels, acoustics), whole, new_pitch)


def differences(connection: Connection, built: Rebuild) -> Iterator[tuple[str, str]]:
    """A code and a message for each part that is wrong."""
    if not built.pitch_is_whole:
        yield "pitch", "the pitch track is missing or has the wrong length"
    yield from _syllable_differences(built.stored, built.content.rows)
    key, content = {"id": built.file.id}, built.content
    words = {row[0]: tuple(row) for row in connection.execute(_WORDS, key)}
    if wrong := _unequal(words, {word.first_syllable: tuple(word) for word in content.words}):
        yield "words", f"words differ from a rebuild at syllable {_some(wrong)}"
    postings = {(kind, term): count for kind, term, count in connection.execute(_POSTINGS, key)}
    if wrong := _unequal(postings, dict(content.terms)):
        yield "postings", f"postings differ from a rebuild for {_some([':'.join(term) for term in wrong])}"
    findings = {(row[0], row[1]): tuple(row[1:]) for row in connection.execute(_FINDINGS, key)}
    if wrong := _unequal(findings, dict(_findings(content))):
        yield "findings", f"findings differ from a rebuild: {_some(sorted({code for _, code in wrong}))}"


def put_in_place(connection: Connection, built: Rebuild) -> None:
    """The file must have been locked before it was rebuilt. Labels keep their ids and versions."""
    key = {"id": built.file.id}
    # `write` adjusts what it takes to be there, so rows that cannot be trusted go first.
    for table in ("postings", "findings", "words", "syllables"):
        connection.execute(text(f"DELETE FROM {table} WHERE file_id = :id"), key)
    write(connection, [(Span(built.file), built.content)])
    if built.new_pitch is not None:
        connection.execute(text("DELETE FROM pitch_tracks WHERE file_id = :id"), key)
        track = {"hertz": built.new_pitch.astype(PITCH_TYPE).tobytes()}
        connection.execute(
            text("INSERT INTO pitch_tracks (file_id, hertz) VALUES (:id, :hertz)"), key | track
        )


def _syllable_differences(stored: list[Row], built: list[Row]) -> Iterator[tuple[str, str]]:
    pairs = list(zip(stored, built, strict=True))
    if moved := [new.derived.position for old, new in pairs if old.derived.position != new.derived.position]:
        yield (
            "positions",
            f"the numbering breaks at syllable {moved[0]}; if one was lost, only a backup has it",
        )
    wrong = [(old, new) for old, new in pairs if old.derived[1:] != new.derived[1:]]
    if wrong:
        columns = [
            name
            for name in Derived._fields[1:]
            if any(getattr(old.derived, name) != getattr(new.derived, name) for old, new in wrong)
        ]
        places = _some([new.derived.position for _, new in wrong])
        yield "syllables", f"derived columns ({_some(columns)}) differ from a rebuild at syllable {places}"
    if off := [new.derived.position for old, new in pairs if not _close(old.acoustics, new.acoustics)]:
        yield "acoustics", f"acoustics differ from the audio at syllable {_some(off)}"


def _close(stored: Acoustics, measured: Acoustics) -> bool:
    return stored == measured or all(map(_near, Acoustics._fields, stored, measured))


def _near(name: str, one: Any, other: Any) -> bool:
    if one is None or other is None:
        return one is other
    if isinstance(one, bytes | list):
        if len(one) != len(other):
            return False
        if isinstance(one, bytes):
            one, other = (np.frombuffer(side, SPECTRUM_TYPE).tolist() for side in (one, other))
        return all(_near(name, *pair) for pair in zip(one, other, strict=True))
    return bool(abs(one - other) <= (_VOICED_TOLERANCE if name == "voiced" else _TOLERANCE))


def _findings(content: Content) -> Iterator[tuple[Any, Any]]:
    for index, fault in content.faults:
        label = content.rows[index].label
        yield (label.id, fault.code), (*fault, fault.severity, dict(label.dismissed).get(fault.code))


def _unequal(stored: dict[Any, Any], built: dict[Any, Any]) -> list[Any]:
    return sorted(key for key in stored.keys() | built.keys() if stored.get(key) != built.get(key))


def _some(values: list[Any]) -> str:
    rest = len(values) - _EXAMPLES
    return ", ".join(map(str, values[:_EXAMPLES])) + f" and {rest} more" * (rest > 0)
