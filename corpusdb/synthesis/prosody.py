"""Bringing pieces nearer to their targets. Signal work costs quality, so what is near enough is left alone."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from corpusdb.audio.acoustics import CONTOUR_POINTS
from corpusdb.audio.pcm import Samples
from corpusdb.audio.pitch import FRAME_RATE
from corpusdb.audio.sound import voiced_runs
from corpusdb.synthesis.rendering import Piece
from corpusdb.synthesis.targets import CONTOUR, LOG_SECONDS, Floats, semitones

# How far each measure may be from its target before it is changed.
_FREE_LEVEL, _FREE_SHAPE = 1.0, 0.8
_FREE_SHORT, _FREE_LONG = 0.05, 0.25
_FREE_DECIBELS = 1.5
_MOST_STRETCH, _MOST_DECIBELS = 1.6, 18.0
SPEECH_DB = -24.0
"""A quieter voice is brought up to this level."""
_STRAY_FRAMES = 5
_TRAIL_FRAMES = 0
_STRAY_SEMITONES = 8.0
_FREE_JUMP, _MOST_JUMP, _GLIDE_FRAMES = 0.7, 7.0, 6
_GRID = np.linspace(0, 1, CONTOUR_POINTS)


def _excess(value: float, free: float) -> float:
    return math.copysign(max(abs(value) - free, 0), value)


def _tone_frames(hertz: Samples) -> np.ndarray:
    """The voiced frames that carry the tone: not the voice that trails into an initial from before."""
    runs = voiced_runs(hertz)
    if len(runs) > 1 and runs[0][0] <= 1 and runs[0][1] <= min(_STRAY_FRAMES, runs[1][1] - runs[1][0]):
        return runs[1][0] + np.flatnonzero(hertz[runs[1][0] :])
    return np.flatnonzero(hertz)


def retune(piece: Piece, part: int, target: Floats, usual_hz: float, freedom: float) -> None:
    """`freedom` scales how far the pitch may stay from the target; with 0 it takes the target's."""
    frames = piece.frames(part)
    hertz = piece.sound.hertz[frames]
    voiced = _tone_frames(hertz)
    if len(voiced) < 3:
        return
    pitch = semitones(hertz[voiced], usual_hz)
    gaps = np.interp((voiced - voiced[0]) / (voiced[-1] - voiced[0]), _GRID, target[CONTOUR]) - pitch
    # A frame an octave from the rest is creak or a slip of the tracker: it moves with its neighbours.
    steady = np.abs(pitch - np.sort(pitch)[len(pitch) // 2]) < _STRAY_SEMITONES
    voiced, gaps = voiced[steady], gaps[steady]
    level = float(gaps.sum()) / len(gaps)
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
    if len(sound.hertz) > 2 * _TRAIL_FRAMES and sound.hertz[0] and _TRAIL_FRAMES:
        size = _TRAIL_FRAMES * sound.sample_rate // FRAME_RATE
        samples = sound.samples.copy()
        samples[:size] *= np.linspace(0, 1, size, dtype=np.float32) ** 2
        piece.sound = sound._replace(samples=samples)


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
