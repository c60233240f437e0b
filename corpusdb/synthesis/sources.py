"""Reading the stretches of audio that a sentence is made of, each with its pitch."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection

from corpusdb.audio.pcm import Layout
from corpusdb.audio.pitch import FRAME_RATE, frame_range
from corpusdb.audio.sound import Sound
from corpusdb.store.blobs import Blobs
from corpusdb.store.labels import StoredFile
from corpusdb.store.recordings import PITCH_TYPE, open_recording
from corpusdb.synthesis.statements import run


class Stretch(NamedTuple):
    file_id: int
    start_sample: int
    end_sample: int
    sample_rate: int


def read_stretches(
    connection: Connection, blobs: Blobs, stretches: Sequence[Stretch], sample_rate: int
) -> tuple[dict[Stretch, Sound], dict[int, str]]:
    """Each stretch in mono at one sample rate, and the name of each file."""
    distinct = list(dict.fromkeys(stretches))
    wanted = {
        "files": [one.file_id for one in distinct],
        "firsts": [round(one.start_sample * FRAME_RATE / one.sample_rate) for one in distinct],
        "frames": [
            (one.end_sample - one.start_sample) * FRAME_RATE // one.sample_rate + 2 for one in distinct
        ],
    }
    sounds, names = {}, {}
    for stretch, row in zip(distinct, run(connection, "sources", **wanted), strict=True):
        file = StoredFile._make((*row[:6], Layout(*row[6:-1])))
        samples = open_recording(blobs, file).read(stretch.start_sample, stretch.end_sample)
        if stretch.sample_rate != sample_rate:
            import soxr

            samples = soxr.resample(samples, stretch.sample_rate, sample_rate)
        hertz = np.zeros(frame_range(0, len(samples), sample_rate)[1], np.float32)
        track = np.frombuffer(row[-1] or b"", PITCH_TYPE)[: len(hertz)]
        hertz[: len(track)] = track
        sounds[stretch], names[file.id] = Sound(samples, sample_rate, hertz).confirmed(), file.name
    return sounds, names
