"""Stored audio: a WAV file with a fixed header, so that any stretch of it is one range of bytes."""

import math
import struct
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float32]
"""Full scale is 1."""

HEADER_BYTES = 44
MAX_DATA_BYTES = 2**32 - 1 - HEADER_BYTES
FLOAT_WIDTH = 4


def to_samples(seconds: float, sample_rate: int) -> int:
    """The one place where seconds become samples."""
    # The nudge sends 0.42 + 0.19 and 0.61 to the same sample when they fall halfway between two.
    return math.floor(seconds * sample_rate + 0.5 + 1e-5)


class Layout(NamedTuple):
    sample_rate: int
    channels: int
    sample_width: int
    """Bytes a sample: 2 or 3 for integers, 4 for floats."""
    samples: int
    """The length, in samples of one channel."""

    @property
    def frame_bytes(self) -> int:
        return self.channels * self.sample_width

    @property
    def seconds(self) -> float:
        return self.samples / self.sample_rate

    def header(self) -> bytes:
        size = self.samples * self.frame_bytes
        coding = 3 if self.sample_width == FLOAT_WIDTH else 1
        rates = (self.sample_rate, self.sample_rate * self.frame_bytes)
        form = struct.pack("<HHIIHH", coding, self.channels, *rates, self.frame_bytes, self.sample_width * 8)
        return struct.pack("<4sI8sI16s4sI", b"RIFF", size + 36, b"WAVEfmt ", 16, form, b"data", size)


def pack(frames: Samples, sample_width: int) -> bytes:
    if sample_width == FLOAT_WIDTH:
        return frames.astype("<f4").tobytes()
    scale = 2 ** (8 * sample_width - 1)
    whole: Samples = np.clip(np.rint(frames * scale), -scale, scale - 1)
    if sample_width == 2:
        return whole.astype("<i2").tobytes()
    return whole.astype("<i4", order="C").reshape(-1, 1).view(np.uint8)[:, :3].tobytes()


def unpack(data: bytes, sample_width: int) -> Samples:
    if sample_width == FLOAT_WIDTH:
        return np.frombuffer(data, "<f4").astype(np.float32)
    if sample_width == 2:
        return np.frombuffer(data, "<i2").astype(np.float32) * np.float32(2**-15)
    padded = np.zeros((len(data) // 3, 4), np.uint8)
    padded[:, 1:] = np.frombuffer(data, np.uint8).reshape(-1, 3)
    return padded.view("<i4").ravel().astype(np.float32) * np.float32(2**-31)


def mono(frames: Samples) -> Samples:
    mixed: Samples = frames[:, 0] if frames.shape[1] == 1 else frames.mean(axis=1)
    return mixed


def wav_bytes(samples: Samples, sample_rate: int) -> bytes:
    """A whole 16-bit mono WAV file."""
    return Layout(sample_rate, 1, 2, len(samples)).header() + pack(samples, 2)


class Recording(NamedTuple):
    """Ranged reads of stored audio. A range is cut to the part that exists."""

    layout: Layout
    fetch: Callable[[int, int], bytes]
    """Gives the bytes at an offset and of a length."""

    def frames(self, start: int, end: int) -> Samples:
        """A column for each channel."""
        layout = self.layout
        start, end = max(start, 0), min(end, layout.samples)
        size = layout.frame_bytes
        data = self.fetch(HEADER_BYTES + start * size, (end - start) * size) if end > start else b""
        return unpack(data, layout.sample_width).reshape(-1, layout.channels)

    def read(self, start: int, end: int) -> Samples:
        """The channels mixed into one."""
        return mono(self.frames(start, end))
