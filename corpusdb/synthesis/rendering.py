"""The last step, shared by both languages: pieces of sound are reshaped where they must be, and joined."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from corpusdb.audio.joins import Clip, join
from corpusdb.audio.pcm import Samples
from corpusdb.audio.pitch import FRAME_RATE
from corpusdb.audio.psola import reshape
from corpusdb.audio.sound import Sound
from corpusdb.synthesis.slots import Style

LEAD_S = 0.05
"""Silence before a sentence, since players often swallow the first moment."""
_PEAK = 0.98
_INITIAL_SHARE = 0.4
_GAIN_RAMP_S = 0.008
_LOWEST_HZ, _HIGHEST_HZ = 40, 1000


@dataclass
class Piece:
    """An unbroken stretch of sound with one or more parts (syllables), and what is to be done to each."""

    sound: Sound
    edges: list[int]
    """From 0 to the sound's length."""
    shifts: Samples
    """Semitones to add to each pitch frame."""
    stretches: list[float]
    gains: list[float]
    """In decibels."""
    pause_s: float = 0.0

    @classmethod
    def of(cls, sound: Sound, inner_edges: Sequence[int] = ()) -> "Piece":
        edges = [0, *inner_edges, len(sound.samples)]
        count = len(edges) - 1
        return cls(sound, edges, np.zeros(len(sound.hertz), np.float32), [1.0] * count, [0.0] * count)

    def frames(self, part: int) -> slice:
        return self.sound.frames(self.edges[part], self.edges[part + 1])

    def restyle(self, part: int, style: Style) -> None:
        self.shifts[self.frames(part)] += style.pitch
        self.stretches[part] /= style.rate
        self.gains[part] += style.volume


def _amplified(samples: Samples, edges: list[int], gains: list[float], sample_rate: int) -> Samples:
    factors = [10 ** (gain / 20) for gain in gains]
    if len(set(factors)) == 1:
        return samples * np.float32(factors[0])
    ramp = _GAIN_RAMP_S * sample_rate
    knots = [
        knot
        for start, end in pairwise(edges)
        for knot in (start + min(ramp, (end - start) / 2), end - min(ramp, (end - start) / 2))
    ]
    envelope: Samples = np.interp(np.arange(len(samples)), knots, np.repeat(factors, 2)).astype(np.float32)
    return samples * envelope


def _time_map(piece: Piece, new_edges: list[int]) -> tuple[list[int], list[int]]:
    """Old times and their new ones. As in speech, a voiceless initial changes less than its vowel."""
    hop, old, new = piece.sound.sample_rate // FRAME_RATE, [0], [0]
    for part, stretch in enumerate(piece.stretches):
        voiced = piece.sound.hertz[piece.frames(part)] > 0
        hushed = np.flatnonzero(~voiced[: len(voiced) * 2 // 3])
        initial = (int(hushed[-1]) + 1) * hop if len(hushed) else 0
        if 0 < (changed := round(initial * stretch**_INITIAL_SHARE)) < 0.7 * (new_edges[part + 1] - new[-1]):
            old.append(old[-1] + initial)
            new.append(new[-1] + changed)
        old.append(piece.edges[part + 1])
        new.append(new_edges[part + 1])
    return old, new


def _shaped(piece: Piece) -> tuple[Clip, list[int]]:
    """The clip, and the edges of the parts in it."""
    sound, edges = piece.sound, piece.edges
    samples, hertz = sound.samples, sound.hertz
    if piece.shifts.any() or any(stretch != 1 for stretch in piece.stretches):
        hertz = np.where(hertz > 0, np.clip(hertz * np.exp2(piece.shifts / 12), _LOWEST_HZ, _HIGHEST_HZ), 0)
        sizes = (
            round((end - start) * by)
            for (start, end), by in zip(pairwise(edges), piece.stretches, strict=True)
        )
        edges = list(accumulate((max(size, 1) for size in sizes), initial=0))
        samples = reshape(sound, hertz, *_time_map(piece, edges))
    samples = _amplified(samples, edges, piece.gains, sound.sample_rate)
    start_hz, end_hz = (float(hertz[0]), float(hertz[-1])) if len(hertz) else (0, 0)
    return Clip(samples, start_hz, end_hz, round(piece.pause_s * sound.sample_rate)), edges


def render(
    pieces: Sequence[Piece], sample_rate: int, lead_s: float = 0
) -> tuple[Samples, list[tuple[float, float]]]:
    """The samples, and the start and end of every part in seconds."""
    shaped = [_shaped(piece) for piece in pieces]
    lead = Clip(np.zeros(0, np.float32), pause=round((LEAD_S + lead_s) * sample_rate))
    samples, starts = join([lead, *(clip for clip, _ in shaped)], sample_rate)
    if (peak := float(np.abs(samples).max())) > _PEAK:
        samples *= np.float32(_PEAK / peak)
    times, reached = [], 0
    for (_, edges), origin in zip(shaped, starts[1:], strict=True):
        for start, end in pairwise(edges):
            start, reached = max(origin + start, reached), max(origin + end, reached + 1)
            times.append((start / sample_rate, reached / sample_rate))
    return samples, times
