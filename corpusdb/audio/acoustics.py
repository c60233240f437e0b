"""What is measured of each syllable. It depends on the syllable's own samples and pitch frames alone."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from corpusdb.audio.levels import decibels
from corpusdb.audio.pcm import Recording, Samples
from corpusdb.audio.pitch import frame_range

CONTOUR_POINTS = 10
SPECTRUM_SIZE = 12
SPECTRUM_TYPE = np.dtype("<f2")

_EDGE_SECONDS = 0.02
_EDGE_FRAMES = 3
_BANDS = 20
# No syllable is this long: such times are a fault, and measuring them could read a whole programme.
_MAX_SECONDS = 10
_BATCH = 512
_CONTOUR_GRID = np.linspace(0, 1, CONTOUR_POINTS)

PitchReader = Callable[[int, int], Samples]
"""Gives a slice of a pitch track."""


class Acoustics(NamedTuple):
    """Energies are in dB of full scale, and pitch in hertz. All are None for what could not be measured."""

    energy: float | None = None
    energy_start: float | None = None
    energy_end: float | None = None
    spectrum_start: bytes | None = None
    """Mel cepstral coefficients 1 to 12 of the first 20 ms, as `SPECTRUM_TYPE`."""
    spectrum_end: bytes | None = None
    voiced: float | None = None
    """The share of frames that have pitch."""
    f0_mean: float | None = None
    f0_min: float | None = None
    f0_max: float | None = None
    f0_start: float | None = None
    """None if the first 30 ms are unvoiced."""
    f0_end: float | None = None
    f0_contour: list[float] | None = None
    """At even steps from the first voiced frame to the last."""


@lru_cache(maxsize=16)
def mel_filters(sample_rate: int, fft_size: int, bands: int, top_hz: float = 7600) -> Samples:
    """Triangular filters, a column each, over the bins of a real FFT."""
    edges_mel = np.linspace(np.log1p(60 / 700), np.log1p(min(top_hz, sample_rate / 2) / 700), bands + 2)
    edges = 700 * np.expm1(edges_mel)
    bins = np.fft.rfftfreq(fft_size, 1 / sample_rate)
    filters = [np.interp(bins, edges[band : band + 3], [0, 1, 0]) for band in range(bands)]
    return np.stack(filters, axis=1).astype(np.float32)


def cepstra(frames: Samples, sample_rate: int, count: int = SPECTRUM_SIZE, bands: int = _BANDS) -> Samples:
    """Mel cepstral coefficients 1 to `count` of each row: the shape of the spectrum without its level."""
    fft_size = 1 << (frames.shape[1] - 1).bit_length()
    power = np.abs(np.fft.rfft(frames * np.hanning(frames.shape[1]), fft_size)) ** 2
    logs = np.log(power @ mel_filters(sample_rate, fft_size, bands) + 1e-8)
    basis = np.cos(np.outer(np.arange(bands) + 0.5, np.arange(1, count + 1)) * np.pi / bands)
    coefficients: Samples = (logs @ basis * np.sqrt(2 / bands)).astype(np.float32)
    return coefficients


def measure(
    recording: Recording, pitch: PitchReader, spans: Sequence[tuple[int | None, int | None]]
) -> list[Acoustics]:
    """Measure each range of samples that lies in the recording."""
    rate, length = recording.layout.sample_rate, recording.layout.samples
    sound = [
        (index, start, end)
        for index, (start, end) in enumerate(spans)
        if start is not None
        and end is not None
        and 0 <= start < end <= min(length, start + _MAX_SECONDS * rate)
    ]
    results = [Acoustics()] * len(spans)
    edge = round(_EDGE_SECONDS * rate)
    for first in range(0, len(sound), _BATCH):
        batch = sound[first : first + _BATCH]
        edges = np.zeros((len(batch), 2, edge), np.float32)
        powers = np.empty((len(batch), 3))
        for row, (_, start, end) in enumerate(batch):
            samples = recording.read(start, end)
            size = min(edge, len(samples))
            edges[row, 0, :size], edges[row, 1, :size] = samples[:size], samples[-size:]
            powers[row, 0] = np.dot(samples, samples) / len(samples)
        powers[:, 1:] = np.square(edges).mean(axis=2)
        energies = decibels(powers).astype(float).round(1).tolist()
        spectra = cepstra(edges.reshape(-1, edge), rate).astype(SPECTRUM_TYPE).reshape(len(batch), 2, -1)
        for (index, start, end), energy, (head, tail) in zip(batch, energies, spectra, strict=True):
            level = Acoustics(energy[0], energy[1], energy[2], head.tobytes(), tail.tobytes(), 0.0)
            results[index] = _with_pitch(level, pitch(*frame_range(start, end, rate)))
    return results


def _with_pitch(level: Acoustics, frames: Samples) -> Acoustics:
    (voiced,) = frames.nonzero()
    if not len(voiced):
        return level
    hertz = frames[voiced].tolist()
    first, last = int(voiced[0]), int(voiced[-1])
    return level._replace(
        voiced=round(len(hertz) / len(frames), 2),
        f0_mean=round(sum(hertz) / len(hertz), 1),
        f0_min=round(min(hertz), 1),
        f0_max=round(max(hertz), 1),
        f0_start=round(hertz[0], 1) if first < _EDGE_FRAMES else None,
        f0_end=round(hertz[-1], 1) if last >= len(frames) - _EDGE_FRAMES else None,
        f0_contour=np.interp(first + (last - first) * _CONTOUR_GRID, voiced, hertz).round(1).tolist(),
    )
