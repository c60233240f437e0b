"""A short stretch of speech together with its pitch, as the signal work takes it."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from corpusdb.audio.pcm import Samples
from corpusdb.audio.pitch import FRAME_RATE, frame_range

_CHECKED_S, _CHECKED_RATE = 0.02, 4000
_PERIODIC, _OCTAVE, _DIP = 0.4, 0.85, 0.4
_CHECKED_LAGS = np.array([0, 1, 0.5, 0.25])[:, None]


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

    def confirmed(self) -> "Sound":
        """The same with pitch only where the waveform does repeat at it.

        The tracker carries pitch on through fricatives, which would buzz if they were cut into periods, and
        sometimes halves it, which would put two pulses in a grain.
        """
        (voiced,) = self.hertz.nonzero()
        rate, step = self.sample_rate, max(self.sample_rate // _CHECKED_RATE, 1)
        hertz, periods = self.hertz[voiced], rate / self.hertz[voiced]
        starts = (voiced + 0.5) * rate / FRAME_RATE - (_CHECKED_S * rate + periods) / 2
        starts = np.maximum(np.minimum(starts, len(self.samples) - _CHECKED_S * rate - periods), 0)
        places = (starts + _CHECKED_LAGS * periods + 0.5).astype(np.intp)
        size = int(_CHECKED_S * rate)
        if not len(voiced) or places.max() + size > len(self.samples) + 1:
            return self._replace(hertz=np.zeros_like(self.hertz))
        frames = sliding_window_view(np.append(self.samples, self.samples[-1]), size)[:, ::step][places]
        powers = np.einsum("ijk,ijk->ij", frames, frames) + 1e-12
        whole, half, quarter = np.einsum("jk,ijk->ij", frames[0], frames[1:]) / np.sqrt(
            powers[0] * powers[1:]
        )
        checked = np.zeros_like(self.hertz)
        # Rumble is like itself at any short lag; a period has a dip before it.
        halved = (half > _OCTAVE) & (half > quarter + _DIP)
        periodic = (whole > _PERIODIC) & (whole > np.minimum(half, quarter) + _DIP / 2)
        checked[voiced] = np.where(halved, 2 * hertz, hertz * periodic)
        # One frame that fails between two that pass is only a quick change of vowel.
        bridged = (checked[:-2] > 0) & (checked[1:-1] == 0) & (checked[2:] > 0)
        checked[1:-1][bridged] = self.hertz[1:-1][bridged]
        return self._replace(hertz=checked)


def voiced_runs(hertz: Samples) -> list[tuple[int, int]]:
    """The first frame of each voiced stretch, and the one after its last."""
    voiced = np.zeros(len(hertz) + 2, bool)
    voiced[1:-1] = hertz > 0
    edges = np.flatnonzero(voiced[1:] != voiced[:-1]).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
