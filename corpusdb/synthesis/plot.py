"""A picture of speech: its waveform cut into units, over its spectrogram and pitch."""

from typing import BinaryIO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from corpusdb.audio.levels import decibels
from corpusdb.audio.pcm import Samples
from corpusdb.audio.pitch import FRAME_RATE, track
from corpusdb.synthesis.results import Speech, SpeechUnit

_WINDOW_S, _HOP_S, _RANGE_DB, _TOP_HZ = 0.006, 0.002, 60, 8000
_SHADES, _MADE = ("#d6e6f4", "#eef4fa"), "#fde0c5"


def _spectrogram(axes: Axes, samples: Samples, rate: int) -> None:
    size, hop = round(_WINDOW_S * rate), round(_HOP_S * rate)
    frames = np.lib.stride_tricks.sliding_window_view(np.diff(samples, prepend=0), size)[::hop]
    levels = decibels(np.abs(np.fft.rfft(frames * np.hanning(size), 2 * size)) ** 2)
    extent = (0, len(samples) / rate, 0, rate / 2000)
    axes.imshow(
        levels.T, "Greys", origin="lower", aspect="auto", extent=extent, vmin=levels.max() - _RANGE_DB
    )
    axes.set(ylim=(0, min(rate / 2, _TOP_HZ) / 1000), ylabel="kHz", xlabel="Seconds")


def _mark_units(waveform: Axes, spectrum: Axes, units: list[SpeechUnit]) -> None:
    """Neighbours from one recording share a shade. Labels are Latin, which any installed font can draw."""
    shade = 0
    for before, unit in zip([None, *units], units, strict=False):
        if not (before and before.file_id == unit.file_id and abs(before.end_s - unit.start_s) < 0.01):
            shade ^= 1
            spectrum.axvline(unit.output_start_s, color="#b2182b", linewidth=0.5)
        colour = _MADE if unit.rule in ("made", "nearest") else _SHADES[shade]
        waveform.axvspan(unit.output_start_s, unit.output_end_s, facecolor=colour, edgecolor="white")
        label = "\n".join(
            [*unit.pinyin.replace("◌", "-").encode("ascii", "replace").decode().split(), unit.rule]
        )
        middle, place = (unit.output_start_s + unit.output_end_s) / 2, waveform.get_xaxis_transform()
        waveform.text(
            middle, 1.02, label, transform=place, ha="center", va="bottom", size=8, parse_math=False
        )


def draw(speech: Speech, most_seconds: float, stream: BinaryIO, kind: str) -> None:
    rate = speech.sample_rate
    samples = speech.samples[: round(most_seconds * rate)]
    seconds = len(samples) / rate
    figure = Figure(figsize=(max(8, 2.4 * seconds), 5.5), layout="constrained")
    waveform, spectrum = figure.subplots(2, sharex=True, height_ratios=(1, 2))
    waveform.plot(np.arange(len(samples)) / rate, samples, color="#2166ac", linewidth=0.4)
    waveform.set(xlim=(0, seconds), ylabel="Amplitude")
    _spectrogram(spectrum, samples, rate)
    _mark_units(waveform, spectrum, [unit for unit in speech.units if unit.output_end_s <= seconds])
    hertz = track(samples, rate)
    pitch = spectrum.twinx()
    pitch.plot(
        (np.arange(len(hertz)) + 0.5) / FRAME_RATE, np.where(hertz > 0, hertz, np.nan), color="#e08214"
    )
    pitch.set(ylim=(0, max(300, 1.2 * hertz.max(initial=0))), ylabel="Pitch (Hz)")
    figure.savefig(stream, format=kind, dpi=110)
