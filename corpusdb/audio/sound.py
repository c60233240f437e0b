"""A short stretch of speech together with its pitch, as the signal work takes it."""

from typing import NamedTuple

import numpy as np

from corpusdb.audio.pcm import Samples
from corpusdb.audio.pitch import FRAME_RATE, frame_range


class Sound(NamedTuple):
    samples: Samples
    sample_rate: int
    hertz: Samples
    """A pitch track whose first frame begins at the first sample."""

    def frames(self, start: int, end: int) -> slice:
        return slice(*frame_range(start, end, self.sample_rate))

    def cut(self, start: int, end: int) -> "Sound":
        return Sound(self.samples[start:end], self.sample_rate, self.hertz[self.frames(start, end)])

    def frame_powers(self) -> Samples:
        """The mean square of each whole frame."""
        size = self.sample_rate // FRAME_RATE
        frames = self.samples[: len(self.samples) // size * size].reshape(-1, size)[: len(self.hertz)]
        powers: Samples = np.einsum("ij,ij->i", frames, frames) / size
        return powers


def voiced_runs(hertz: Samples) -> list[tuple[int, int]]:
    """The first frame of each voiced stretch, and the one after its last."""
    voiced = np.zeros(len(hertz) + 2, bool)
    voiced[1:-1] = hertz > 0
    edges = np.flatnonzero(voiced[1:] != voiced[:-1]).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
