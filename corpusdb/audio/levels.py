"""How loud a recording is: its peak, noise, clipping, and where its sound begins and ends."""

from typing import NamedTuple

import numpy as np

from corpusdb.audio.pcm import Recording, Samples, mono

_FRAME_SECONDS = 0.01
_FRAMES_A_BLOCK = 3000
_CLIPPED = 0.999
_DIGITAL_SILENCE = 1e-10


class Levels(NamedTuple):
    peak: float
    clipping: float
    """The share of samples at full scale."""
    snr_db: float
    """The loud frames over the quiet ones: the 90th percentile of frame power over the 5th."""
    sound: tuple[int, int]
    """The samples left when the silence at both ends is trimmed."""


def decibels(power: np.ndarray) -> Samples:
    """Mean square amplitude in dB of full scale, no lower than -100."""
    level: Samples = 10 * np.log10(np.maximum(power, _DIGITAL_SILENCE), dtype=np.float32)
    return level


def measure_levels(recording: Recording) -> Levels:
    layout = recording.layout
    size = min(round(layout.sample_rate * _FRAME_SECONDS), layout.samples)
    peak, clipped, powers = 0.0, 0, []
    for start in range(0, layout.samples, size * _FRAMES_A_BLOCK):
        channels = recording.frames(start, start + size * _FRAMES_A_BLOCK)
        magnitudes = np.abs(channels)
        peak = max(peak, float(magnitudes.max()))
        clipped += int(np.count_nonzero(magnitudes >= _CLIPPED))
        frames = mono(channels)[: len(channels) // size * size].reshape(-1, size)
        powers.append(np.einsum("ij,ij->i", frames, frames) / size)
    level = decibels(np.concatenate(powers))
    ranked = np.sort(level)
    quiet, loud, top = (float(ranked[int(share * (len(ranked) - 1))]) for share in (0.05, 0.9, 1))
    # Low enough to keep a weak f or h, and above the noise unless the clip has no silence to show it.
    sounding = np.flatnonzero(level >= max(top - 45, min(quiet + 10, top - 30)))
    sound = (max(int(sounding[0]) - 1, 0) * size, min((int(sounding[-1]) + 2) * size, layout.samples))
    return Levels(peak, clipped / (layout.samples * layout.channels), loud - quiet, sound)
