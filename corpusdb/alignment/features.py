"""What the aligner hears of a recording: a few numbers for every 10 ms."""

from typing import NamedTuple

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view

from corpusdb.audio.acoustics import mel_filters
from corpusdb.audio.levels import decibels
from corpusdb.audio.pcm import Recording, Samples
from corpusdb.audio.pitch import FRAME_RATE, frame_range

CEPSTRA = 13
SIZE = 3 * CEPSTRA
CUE_BANDS_HZ = ((60, 450), (650, 1400), (1900, 3200), (3300, 7600))

SPEECH_LEVEL = 0.6

_RATE = 16000
_HOP, _WINDOW, _FFT, _BANDS = _RATE // FRAME_RATE, 320, 512, 26
_CHUNK_SECONDS, _MARGIN_SECONDS = 30, 1
_DEPTH_DB = 55
"""What lies this far under the speech is all one silence, so that gated and edited pauses are like others."""
_CUE_RANGE_DB = (20, 45)
_SOUNDING_DB, _BAND_SPREAD_DB, _FAINTEST_DB = 30, 35, -70
_QUIET, _LOUD = 0.05, 0.92
"""Quantiles: of all frames, and of those that sound, since a recording may be nearly all pause."""
_REACH = 4
_PRIOR_FRAMES = 100

_TAPER = np.hamming(_WINDOW).astype(np.float32)
_HERTZ = np.fft.rfftfreq(_FFT, 1 / _RATE)
_EMPHASIS = (1.94 - 1.94 * np.cos(2 * np.pi * _HERTZ / _RATE) + 0.001)[:, None]
_FILTERS = np.column_stack(
    [
        mel_filters(_RATE, _FFT, _BANDS) * _EMPHASIS,
        *((low <= _HERTZ) & (high > _HERTZ) for low, high in CUE_BANDS_HZ),
    ]
).astype(np.float32)
_COSINES = np.cos(np.outer(np.arange(_BANDS) + 0.5, np.arange(CEPSTRA)) * np.pi / _BANDS).astype(np.float32)


class Features(NamedTuple):
    """A row for each frame, on the grid of the pitch track."""

    cepstra: Samples
    cues: Samples
    """The level in each of `CUE_BANDS_HZ`: 0 is the recording's quiet, and 1 its loud speech."""
    speech_sum: Samples
    speech_frames: int

    def vectors(self, first: int, last: int, usual: Samples) -> Samples:
        """Cepstra less the recording's mean, with slopes and curvatures: large, so made on demand.

        The mean of a short clip is that of its few vowels, so it is drawn towards the `usual` one.
        """
        mean = (self.speech_sum + _PRIOR_FRAMES * usual) / (self.speech_frames + _PRIOR_FRAMES)
        rows = self.cepstra[np.arange(first - _REACH, last + _REACH).clip(0, len(self.cepstra) - 1)] - mean
        slopes = _slopes(rows)
        return np.hstack([rows[_REACH:-_REACH], slopes[2:-2], _slopes(slopes)])

    def voicing(self, first: int, last: int) -> Samples:
        """The level of the lowest band, where breaths and clicks have little."""
        return self.cues[first:last, 0]


def _slopes(rows: Samples) -> Samples:
    slopes: Samples = rows[3:-1] - rows[1:-3] + 2 * (rows[4:] - rows[:-4])
    return slopes


def _band_powers(recording: Recording, second: int, frames: int) -> Samples:
    rate, lead = recording.layout.sample_rate, min(second, _MARGIN_SECONDS)
    end = (second + _CHUNK_SECONDS + _MARGIN_SECONDS) * rate
    samples = np.nan_to_num(recording.read((second - lead) * rate, end)).clip(-4, 4)
    if rate != _RATE:
        samples = soxr.resample(samples, rate, _RATE, "LQ")
    padded = np.pad(samples - samples.sum() / max(len(samples), 1), ((_WINDOW - _HOP) // 2, 2 * _WINDOW))
    windows = sliding_window_view(padded, _WINDOW)[lead * _RATE :: _HOP][:frames]
    spectrum = np.fft.rfft(windows * _TAPER, _FFT)
    powers: Samples = (np.square(spectrum.real) + np.square(spectrum.imag)) @ _FILTERS
    return powers


def listen(recording: Recording, limit: int | None = None) -> Features:
    """The features of a recording, or of its first `limit` frames. The audio is read a piece at a time."""
    frames = frame_range(0, recording.layout.samples, recording.layout.sample_rate)[1]
    frames, chunk = max(min(frames, limit or frames), 1), _CHUNK_SECONDS * FRAME_RATE
    powers = np.empty((frames, _FILTERS.shape[1]), np.float32)
    for first in range(0, frames, chunk):
        powers[first : first + chunk] = _band_powers(
            recording, first // FRAME_RATE, min(chunk, frames - first)
        )
    level = decibels(powers[:, _BANDS:].sum(axis=1))
    sounding = level >= np.quantile(level, 0.995) - _SOUNDING_DB
    cues = _cues(decibels(powers[:, _BANDS:]), sounding)
    mel = powers[:, :_BANDS]
    mel /= max(float(np.quantile(mel.mean(axis=1)[sounding], _LOUD)), 1e-8)
    mel += 10 ** (-_DEPTH_DB / 10)
    cepstra = np.log(mel, out=mel) @ _COSINES
    speech = cepstra[cues.max(axis=1) > SPEECH_LEVEL]
    return Features(cepstra, cues, speech.sum(axis=0), len(speech))


def _cues(levels: Samples, sounding: np.ndarray) -> Samples:
    quiet, loud = np.quantile(levels, _QUIET, axis=0), np.quantile(levels[sounding], _LOUD, axis=0)
    # A band that holds nothing, as above a telephone's, must not have its noise stretched into speech.
    loud = np.maximum(loud, max(loud.max() - _BAND_SPREAD_DB, _FAINTEST_DB))
    scaled: Samples = (
        (1 + (levels - loud) / (loud - quiet).clip(*_CUE_RANGE_DB)).clip(0, 1.1).astype(np.float32)
    )
    return scaled
