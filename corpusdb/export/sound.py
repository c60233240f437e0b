"""A stretch of stored audio as a WAV file, written block by block."""

from collections.abc import Iterator
from typing import BinaryIO

import numpy as np
import soxr

from corpusdb.audio.pcm import HEADER_BYTES, Layout, Recording, Samples, mono, pack

_BLOCK = 2**19


def write_wav(stream: BinaryIO, recording: Recording, start: int, end: int, layout: Layout) -> None:
    """Samples `start` to `end` in the given layout. If that is the stored one, bytes are only copied."""
    stream.write(layout.header())
    stored = recording.layout
    if stored._replace(samples=layout.samples) == layout:
        for first in range(start, end, _BLOCK):
            size = min(_BLOCK, end - first) * stored.frame_bytes
            stream.write(recording.fetch(HEADER_BYTES + first * stored.frame_bytes, size))
        return
    left = layout.samples
    for block in _converted(recording, start, end, layout):
        stream.write(pack(block[:left], layout.sample_width))
        left -= len(block[:left])
    stream.write(bytes(left * layout.frame_bytes))  # the resampler may round the length down


def _converted(recording: Recording, start: int, end: int, layout: Layout) -> Iterator[Samples]:
    rates = recording.layout.sample_rate, layout.sample_rate
    resampler = soxr.ResampleStream(*rates, layout.channels) if rates[0] != rates[1] else None
    for first in range(start, end, _BLOCK):
        frames = recording.frames(first, min(first + _BLOCK, end))
        if layout.channels == 1:
            frames = np.ascontiguousarray(mono(frames)[:, None])
        yield resampler.resample_chunk(frames, last=first + _BLOCK >= end) if resampler else frames
