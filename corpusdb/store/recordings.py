"""A file's signal: putting audio in the blob store, and ranged reads of it and of its pitch track."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection, text

from corpusdb.audio.acoustics import PitchReader
from corpusdb.audio.decode import transcode
from corpusdb.audio.levels import Levels, measure_levels
from corpusdb.audio.pcm import Recording, Samples
from corpusdb.audio.pitch import track_recording
from corpusdb.store.blobs import Blobs
from corpusdb.store.labels import StoredFile

PITCH_TYPE = np.dtype("<f4")

_PITCH_SLICE = text(
    "SELECT substring(hertz FROM :offset FOR :size) FROM pitch_tracks WHERE file_id = :file_id"
)


def open_recording(blobs: Blobs, file: StoredFile) -> Recording:
    return Recording(file.layout, partial(blobs.read, file.audio))


def load_pitch(connection: Connection, file_id: int, first: int = 0, last: int = 2**28) -> Samples:
    """Frames `first` to `last`, as a slice; by default, the whole track."""
    size = PITCH_TYPE.itemsize
    part = {"file_id": file_id, "offset": first * size + 1, "size": max(last - first, 0) * size}
    return np.frombuffer(connection.scalar(_PITCH_SLICE, part) or b"", PITCH_TYPE)


def slices_of(track: Samples) -> PitchReader:
    return lambda first, last: track[first:last]


def pitch_reader(connection: Connection, file_id: int, *, whole: bool) -> PitchReader:
    """`whole` fetches the track once, which suits many reads."""
    return slices_of(load_pitch(connection, file_id)) if whole else partial(load_pitch, connection, file_id)


class Decoded(NamedTuple):
    """Audio in a scratch file, analysed and ready for `Blobs.put_file`."""

    path: Path
    recording: Recording
    levels: Levels
    pitch: Samples


@contextmanager
def decoded(blobs: Blobs, audio: Path) -> Iterator[Decoded]:
    with blobs.scratch() as path, path.open("w+b") as file:
        layout = transcode(audio, file)
        recording = Recording(layout, lambda offset, length: os.pread(file.fileno(), length, offset))
        levels = measure_levels(recording)
        yield Decoded(path, recording, levels, track_recording(recording, levels.peak))
