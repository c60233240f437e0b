"""One recording as a phonetician sees it: waveform, spectrogram, pitch and tiers."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import soxr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from sqlalchemy import Connection

from corpusdb.audio.pcm import Samples, to_samples
from corpusdb.audio.pitch import FRAME_RATE
from corpusdb.errors import InputError
from corpusdb.formats.annotation import Annotation, Interval, Syllable, Tier
from corpusdb.query.figures import BLUE, GREY, can_draw, legible
from corpusdb.store.blobs import Blobs
from corpusdb.store.files import load_annotation
from corpusdb.store.labels import StoredFile
from corpusdb.store.recordings import load_pitch, open_recording
from corpusdb.tibetan.text import TSHEG

USUAL_SECONDS, MAX_SECONDS = 15, 60

_LEAST_SECONDS = 0.05
_MAX_TIERS = 12
_TOP_HZ = 8000
_WINDOW_S = 0.007
_RANGE_DB = 55
_COLUMNS_AN_INCH = 150
_LABEL_POINTS, _SMALLEST_POINTS = 11, 5.5


def draw(
    figure: Figure, connection: Connection, blobs: Blobs, file: StoredFile, start: float, end: float | None
) -> None:
    end = _end(file, start, end)
    loaded = load_annotation(connection, file)
    assert loaded is not None
    tiers = list(_tiers(loaded[1], start, end))[:_MAX_TIERS]
    heights = [1.2, 2.2, 1.4, *[0.36] * len(tiers)]
    inches = min(max(2.6 * (end - start), 11), 40)
    figure.set_size_inches(inches, sum(heights) + 1)
    wave, spectrum, pitch, *lanes = figure.subplots(
        len(heights), sharex=True, height_ratios=heights, gridspec_kw={"hspace": 0}
    )
    figure.set_layout_engine("constrained", h_pad=0.03, hspace=0)
    rate, columns = file.layout.sample_rate, round(inches * _COLUMNS_AN_INCH)
    samples = open_recording(blobs, file).read(to_samples(start, rate), to_samples(end, rate))
    _waveform(wave, samples, start, end, columns)
    _spectrogram(spectrum, samples, rate, start, end, columns)
    first = int(start * FRAME_RATE)
    _pitch(pitch, load_pitch(connection, file.id, first, math.ceil(end * FRAME_RATE)), first)
    for axes, tier in zip(lanes, tiers, strict=True):
        _lane(axes, tier, start, end, points_a_second=72 * (inches - 1) / (end - start))
    edges = {
        time for each in loaded[1].syllables for time in (each.start, each.end) if time and start < time < end
    }
    for axes in (wave, pitch):
        axes.vlines(
            list(edges), 0, 1, transform=axes.get_xaxis_transform(), color="#d0d0d0", linewidth=0.6, zorder=0
        )
    for axes in figure.axes[:-1]:
        axes.tick_params(bottom=False)
    figure.axes[-1].set(xlim=(start, end), xlabel="Time (s)")
    figure.align_ylabels([wave, spectrum, pitch])
    part = f", {start:g} to {end:g} s of {file.layout.seconds:.1f}" * (end - start < file.layout.seconds)
    wave.set_title(legible(f"{file.name} ({loaded[1].speaker}){part}"), size=13)


def _end(file: StoredFile, start: float, end: float | None) -> float:
    length = file.layout.seconds
    if not 0 <= start < length:
        raise InputError(f"{file.name} lasts {length:.2f} s; give a start within it")
    end = min(start + USUAL_SECONDS if end is None else end, length)
    if not _LEAST_SECONDS <= end - start <= MAX_SECONDS:
        raise InputError(
            f"cannot plot {start:g} to {end:g} s; give {_LEAST_SECONDS} to {MAX_SECONDS} seconds"
        )
    return end


def _waveform(axes: Axes, samples: Samples, start: float, end: float, columns: int) -> None:
    cuts = np.unique(np.linspace(0, len(samples), 2 * columns, endpoint=False).astype(int))
    times = start + (end - start) * cuts / len(samples)
    low, high = np.minimum.reduceat(samples, cuts), np.maximum.reduceat(samples, cuts)
    axes.fill_between(times, low, high, color="#333333", linewidth=0.5, rasterized=True)
    peak = 1.1 * float(np.abs(samples).max()) or 1
    axes.set(ylim=(-peak, peak), ylabel="Amplitude")


def _spectrogram(axes: Axes, samples: Samples, rate: int, start: float, end: float, columns: int) -> None:
    """Broad-band, with the pre-emphasis that brings out the upper formants."""
    if rate > 2 * _TOP_HZ:
        samples, rate = soxr.resample(samples, rate, 2 * _TOP_HZ), 2 * _TOP_HZ
    size = round(_WINDOW_S * rate)
    lifted = np.pad(samples[1:] - 0.97 * samples[:-1], size // 2)
    frames = lifted[np.linspace(0, len(lifted) - size, columns).astype(int)[:, None] + np.arange(size)]
    decibels = 20 * np.log10(np.abs(np.fft.rfft(frames * np.blackman(size), 512)) + 1e-6)
    top = max(float(np.percentile(decibels, 99.9)), -60)
    extent = (start, end, 0, rate / 2000)
    axes.imshow(
        decibels.T, "Greys", origin="lower", aspect="auto", extent=extent, vmin=top - _RANGE_DB, vmax=top
    )
    axes.set(ylabel="Frequency (kHz)", yticks=range(0, math.ceil(rate / 2000), 2))


def _pitch(axes: Axes, hertz: Samples, first: int) -> None:
    (voiced,) = hertz.nonzero()
    axes.plot((first + voiced + 0.5) / FRAME_RATE, hertz[voiced], ".", color=BLUE, markersize=4)
    axes.set_ylabel("Pitch (Hz)")
    axes.margins(y=0.15)
    axes.grid(axis="y")
    if not len(voiced):
        axes.set_ylim(50, 350)


def _tiers(annotation: Annotation, start: float, end: float) -> Iterator[Tier]:
    """Those with something in view. Where no font has a tier's script, its pinyin stands in for it."""
    speakers = dict.fromkeys(syllable.speaker for syllable in annotation.syllables)
    made = [
        tier
        for speaker in speakers
        for tier in _spoken(
            [each for each in annotation.syllables if each.speaker == speaker],
            f"{speaker or annotation.speaker} " * (len(speakers) > 1),
            tibetan=annotation.language == "bod",
        )
    ]
    for tier in (*made, *annotation.tiers):
        inside = [each for each in tier.intervals if each.label and start <= each.end >= each.start <= end]
        if inside:
            yield Tier(tier.name, inside, tier.points)


def _spoken(syllables: Sequence[Syllable], prefix: str, *, tibetan: bool) -> Iterator[Tier]:
    sounds, letters, joint = ("Wylie", "syllables", TSHEG) if tibetan else ("pinyin", "hanzi", "")
    words: list[list[Syllable]] = [[]]
    for syllable in syllables:
        words[-1].append(syllable)
        if syllable.word_end:
            words.append([])
    alone = [[syllable] for syllable in syllables]
    # One rare character that the fonts lack is spelt out alone.
    written = 2 * sum(can_draw(each.hanzi or "") for each in syllables) > len(syllables)
    yield Tier(prefix + sounds, _intervals(alone, "pinyin", ""))
    if written:
        yield Tier(prefix + letters, _intervals(alone, "hanzi", ""))
    yield Tier(
        f"{prefix}words", _intervals(words, "hanzi", joint) if written else _intervals(words, "pinyin", " ")
    )


def _intervals(runs: list[list[Syllable]], field: str, joint: str) -> list[Interval]:
    return [
        Interval(run[0].start, run[-1].end, joint.join(getattr(each, field) or "" for each in run))
        for run in runs
        if run and run[0].start is not None and run[-1].end is not None
    ]


def _lane(axes: Axes, tier: Tier, start: float, end: float, points_a_second: float) -> None:
    axes.set(ylim=(0, 1), yticks=[])
    axes.set_ylabel(legible(tier.name)[:20], rotation=0, ha="right", va="center")
    spans = [(max(each.start, start), min(each.end, end)) for each in tier.intervals]
    if not tier.points:
        bars = [(left, right - left) for left, right in spans]
        axes.broken_barh(bars, (0, 1), facecolor="#eaf2f8", edgecolor=GREY, linewidth=0.6)
    for (left, right), each in zip(spans, tier.intervals, strict=True):
        label, size = legible(each.label[:80]), float(_LABEL_POINTS)
        if tier.points:
            axes.vlines(left, 0.75, 1, color=BLUE)
        else:
            ems = sum(1 if char > "\u2e7f" else 0.62 for char in label)
            size = min(size, 0.92 * (right - left) * points_a_second / (ems or 1))
        if size >= _SMALLEST_POINTS:
            axes.text(
                (left + right) / 2,
                0.45,
                label,
                ha="center",
                va="center",
                size=size,
                clip_on=True,
                in_layout=False,
            )
