"""A stretch of a recording, to play, or reduced to what a screen can show of it."""

import numpy as np
from sqlalchemy import Connection

from corpusdb.audio.pcm import Samples, wav_bytes
from corpusdb.audio.pitch import FRAME_RATE, frame_range
from corpusdb.correction.view_results import SignalView
from corpusdb.correction.views import sample_range, stored_file
from corpusdb.errors import InputError
from corpusdb.store.blobs import Blobs
from corpusdb.store.recordings import load_pitch, open_recording

MAX_COLUMNS = 4000
_TOP_HZ, _BANDS = 8000, 128
_WINDOW_S = 0.008
"""Short enough to show formants and glottal pulses rather than harmonics."""
_RANGE_DB = 60
_QUIETEST_TOP_DB = -50
"""So that a stretch of silence is not drawn as if it were loud."""


def clip(connection: Connection, blobs: Blobs, file_id: int, start: float, end: float) -> bytes:
    file = stored_file(connection, file_id)
    return wav_bytes(
        open_recording(blobs, file).read(*sample_range(file, start, end)), file.layout.sample_rate
    )


def signal(
    connection: Connection, blobs: Blobs, file_id: int, start: float, end: float, columns: int
) -> SignalView:
    if not 1 <= columns <= MAX_COLUMNS:
        raise InputError(f"ask for 1 to {MAX_COLUMNS} columns")
    file = stored_file(connection, file_id)
    first, last = sample_range(file, start, end)
    rate = file.layout.sample_rate
    samples = np.nan_to_num(open_recording(blobs, file).read(first, last), posinf=1, neginf=-1)
    edges = np.linspace(0, len(samples), min(columns, len(samples)) + 1).astype(int)
    low, high = (
        extreme.reduceat(samples, edges[:-1]).astype(float).round(4).tolist()
        for extreme in (np.minimum, np.maximum)
    )
    top = min(_TOP_HZ, rate / 2)
    image = _spectrogram(samples, (edges[:-1] + edges[1:]) // 2, rate, top)
    frames = frame_range(first, last, rate)
    pitch = load_pitch(connection, file.id, *frames).astype(float).round(1).tolist()
    pitch_start = (frames[0] + 0.5) / FRAME_RATE
    return SignalView(
        first / rate, last / rate, low, high, image, _BANDS, top, pitch_start, 1 / FRAME_RATE, pitch
    )


def _spectrogram(samples: Samples, middles: np.ndarray, rate: int, top_hz: float) -> bytes:
    size = max(round(_WINDOW_S * rate), 4)
    emphasised = np.pad(np.append(samples[:1], samples[1:] - 0.97 * samples[:-1]), size)
    frames = emphasised[middles[:, None] + np.arange(size) + size // 2] * np.hanning(size)
    # The transform's length puts one bin in each band.
    spectrum = np.abs(np.fft.rfft(frames, round(_BANDS * rate / top_hz)))[:, :_BANDS]
    decibels = 20 * np.log10(spectrum / size + 1e-9)
    loudest = max(float(decibels.max()), _QUIETEST_TOP_DB)
    shades = np.clip((decibels - loudest) / _RANGE_DB + 1, 0, 1) * 255
    return bytes(shades.astype(np.uint8).T[::-1].tobytes())
