"""Pitch tracks: Praat's autocorrelation method, on a fixed grid of frames.

Frame i covers the 10 ms from i / 100 s. Its value is in hertz, and 0 where there is no voicing.
"""

import numpy as np
import praatfan_rust
import soxr

from corpusdb.audio.pcm import Recording, Samples

FRAME_RATE = 100
FLOOR_HZ, CEILING_HZ = 65.0, 600.0

# The harmonics that carry pitch lie well below half this rate, and the cost falls with it.
_ANALYSIS_RATE = 5500
_SILENCE = 0.03
_CHUNK_SECONDS, _MARGIN_SECONDS = 30, 1


def frame_range(start: int, end: int, sample_rate: int) -> tuple[int, int]:
    """The frames whose middles lie in a range of samples, as a slice's two ends."""
    first, last = (-((sample_rate - 2 * FRAME_RATE * edge) // (2 * sample_rate)) for edge in (start, end))
    return max(first, 0), max(last, 0)


def track(samples: Samples, sample_rate: int, peak: float | None = None) -> Samples:
    """The pitch of some audio. What counts as silence is relative to `peak`, by default the audio's own."""
    frames = frame_range(0, len(samples), sample_rate)[1]
    own_peak = float(np.abs(samples).max(initial=0))
    if not own_peak or len(samples) < 4 * sample_rate / FLOOR_HZ:
        return np.zeros(frames, np.float32)
    low = soxr.resample(samples, sample_rate, _ANALYSIS_RATE, "LQ").astype(np.float64)
    silence = min(1.0, _SILENCE * (peak or own_peak) / own_peak)
    pitch = praatfan_rust.Sound(low, _ANALYSIS_RATE).to_pitch_ac(
        1 / FRAME_RATE, FLOOR_HZ, CEILING_HZ, silence_threshold=silence
    )
    return _onto_grid(np.asarray(pitch.xs()), np.nan_to_num(pitch.values()), frames)


def _onto_grid(times: np.ndarray, hertz: np.ndarray, frames: int) -> Samples:
    """Praat centres its frames in the audio. Interpolate, but never between voiced and unvoiced."""
    grid = (np.arange(frames) + 0.5) / FRAME_RATE
    weight = np.interp(grid, times, hertz > 0, left=0, right=0)
    value = np.interp(grid, times, hertz) / np.maximum(weight, 0.5)
    return np.where(weight >= 0.5, value, 0).astype(np.float32)


def track_recording(recording: Recording, peak: float) -> Samples:
    """The pitch of a recording of any length, in bounded memory."""
    rate = recording.layout.sample_rate
    parts = []
    for start in range(0, recording.layout.samples, _CHUNK_SECONDS * rate):
        lead = _MARGIN_SECONDS if start else 0
        samples = recording.read(start - lead * rate, start + (_CHUNK_SECONDS + _MARGIN_SECONDS) * rate)
        parts.append(track(samples, rate, peak)[lead * FRAME_RATE :][: _CHUNK_SECONDS * FRAME_RATE])
    return np.concatenate(parts)
