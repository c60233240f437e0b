"""Bringing pieces nearer to their targets. Signal work costs quality, so what is near is left alone."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from corpusdb.audio.pcm import Samples
from corpusdb.audio.pitch import FRAME_RATE
from corpusdb.synthesis.rendering import Piece
from corpusdb.synthesis.targets import CONTOUR, GRID, LOG_SECONDS, Floats, semitones

# How far each measure may be from its target before it is changed.
_FREE_LEVEL, _FREE_SHAPE = 1.0, 0.8
_FREE_SHORT, _FREE_LONG = 0.05, 0.25
_FREE_DECIBELS = 1.5
_MOST_STRETCH, _MOST_DECIBELS = 1.6, 18.0
SPEECH_DB = -24.0
"""A quieter voice is brought up to this level."""
_SOFTENED_S, _MOST_SOFTENING = 0.035, 10.0
_TRAIL_FRAMES = 5
_STRAY_SEMITONES = 8.0
_FREE_JUMP, _MOST_JUMP, _GLIDE_FRAMES = 0.7, 7.0, 6


def _excess(value: float, free: float) -> float:
    return math.copysign(max(abs(value) - free, 0), value)


def retune(
    piece: Piece, part: int, target: Floats, usual_hz: float, voiceless: float, freedom: float
) -> None:
    """`freedom` scales how far the pitch may stay from the target; with 0 it takes the target's.

    Voice that is heard early in the `voiceless` share of the part trails in from before, and carries no tone.
    """
    frames = piece.frames(part)
    hertz = piece.sound.hertz[frames]
    first = round(0.7 * voiceless * len(hertz))
    voiced = first + hertz[first:].nonzero()[0]
    if len(voiced) < 3:
        return
    pitch = semitones(hertz[voiced], usual_hz)
    gaps = np.interp((voiced - voiced[0]) / (voiced[-1] - voiced[0]), GRID, target[CONTOUR]) - pitch
    # A frame an octave from the rest is creak or a slip of the tracker: it moves with its neighbours.
    steady = np.abs(pitch - np.sort(pitch)[len(pitch) // 2]) < _STRAY_SEMITONES
    voiced, gaps = voiced[steady], gaps[steady]
    level = float(gaps.sum()) / len(gaps)
    if freedom and abs(level) > _STRAY_SEMITONES:
        return
    shape = gaps - level
    spread = math.sqrt(float(shape @ shape) / len(shape))
    share = _excess(spread, freedom * _FREE_SHAPE) / max(spread, 1e-6)
    shifts = _excess(level, freedom * _FREE_LEVEL) + share * shape
    piece.shifts[frames] = np.interp(np.arange(len(hertz)), voiced, shifts)


def retime(piece: Piece, part: int, target: Floats, freedom: float) -> None:
    seconds = max(piece.edges[part + 1] - piece.edges[part], 1) / piece.sound.sample_rate
    gap = float(target[LOG_SECONDS]) - math.log(seconds)
    stretch = math.exp(_excess(gap, freedom * (_FREE_SHORT if gap > 0 else _FREE_LONG)))
    piece.stretches[part] = min(max(stretch, 1 / _MOST_STRETCH), _MOST_STRETCH)


def matching_gain(shortfalls: Sequence[float]) -> float:
    """One gain for syllables that were recorded together, from how many decibels each is under its target."""
    gain = _excess(sum(shortfalls) / len(shortfalls), _FREE_DECIBELS)
    return min(max(gain, -_MOST_DECIBELS), _MOST_DECIBELS)


def voice_gain(usual_db: float) -> float:
    return min(max(SPEECH_DB - usual_db, 0), _MOST_DECIBELS)


def hush_start(piece: Piece) -> None:
    """Fade out the voice that trails into a voiceless initial: it belongs to the vowel that came before."""
    sound = piece.sound
    if len(sound.hertz) > 2 * _TRAIL_FRAMES:
        size = _TRAIL_FRAMES * sound.sample_rate // FRAME_RATE
        samples = sound.samples.copy()
        samples[:size] *= np.linspace(0, 1, size, dtype=np.float32) ** 2
        piece.sound = sound._replace(samples=samples)


def _edge_level(piece: Piece, part: int, edge: slice) -> float:
    samples = piece.sound.samples[edge]
    return 10 * math.log10(float(samples @ samples) / len(samples) + 1e-10) + piece.gains[part]


def _soften(piece: Piece, edge: slice, ramp: Samples, drop: float) -> None:
    samples = piece.sound.samples.copy()
    samples[edge] *= np.exp(ramp * np.float32(-min(drop, _MOST_SOFTENING) * math.log(10) / 20))
    piece.sound = piece.sound._replace(samples=samples)


def smooth_levels(pieces: Sequence[Piece]) -> None:
    """At each join the louder side sinks towards the other, as a vowel does before a closure."""
    rate = pieces[0].sound.sample_rate
    size = round(_SOFTENED_S * rate)
    ramp = np.linspace(0, 1, size, dtype=np.float32)
    for left, right in pairwise(pieces):
        if left.pause_s or min(len(left.sound.samples), len(right.sound.samples)) < 3 * size:
            continue
        step = _edge_level(right, 0, slice(size // 2)) - _edge_level(left, -1, slice(-size // 2, None))
        if step < -_FREE_DECIBELS:
            _soften(left, slice(-size, None), ramp, -step)
        elif step > _FREE_DECIBELS and right.sound.hertz[0]:  # A burst must keep its edge.
            _soften(right, slice(size), ramp[::-1], step)


def smooth_joins(pieces: Sequence[Piece]) -> None:
    """Where the voice runs on through a join, both sides glide to meet."""
    for left, right in pairwise(pieces):
        before, after = left.sound.hertz, right.sound.hertz
        size = min(_GLIDE_FRAMES, len(before) // 2, len(after) // 2)
        if left.pause_s or not size or not (before[-1] and after[0]):
            continue
        jump = 12 * math.log2(after[0] / before[-1]) + float(right.shifts[0] - left.shifts[-1])
        if _FREE_JUMP < abs(jump) < _MOST_JUMP:
            glide = jump * np.arange(1, size + 1, dtype=np.float32) / (size + 0.5)
            # A tone's end says more than the next one's start, which in speech is carried over from it.
            left.shifts[-size:] += 0.3 * glide
            right.shifts[:size] -= 0.7 * glide[::-1]


def smooth_shifts(piece: Piece) -> None:
    """Syllables that ran on in the recording must still do so after each has been moved by its own amount."""
    padded = np.concatenate([piece.shifts[:1]] * 2 + [piece.shifts] + [piece.shifts[-1:]] * 2)
    if len(piece.shifts):
        piece.shifts = np.convolve(padded, np.full(5, 0.2, np.float32), "valid").astype(np.float32)
