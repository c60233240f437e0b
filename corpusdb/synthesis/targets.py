"""Targets: how the speaker would say a syllable here, from an additive model of their own samples.

Each fact about a syllable (its tone beside each neighbour's, its initial and final, the sounds it touches,
its place in the word and the phrase) adds a learnt amount to its duration, energy, pitch and edge spectra.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corpusdb.audio.acoustics import CONTOUR_POINTS, SPECTRUM_SIZE, SPECTRUM_TYPE
from corpusdb.mandarin.pinyin import FINALS, INITIALS, PAUSE, parse
from corpusdb.synthesis.phones import voiceless_share
from corpusdb.synthesis.samples import Sample
from corpusdb.synthesis.slots import Slot, parts_of

Floats = NDArray[np.floating]

# The columns of a row of measures.
LOG_SECONDS, ENERGY, VOICED = 0, 1, 2
SPECTRUM_START = slice(3, 3 + SPECTRUM_SIZE)
SPECTRUM_END = slice(SPECTRUM_START.stop, SPECTRUM_START.stop + SPECTRUM_SIZE)
CONTOUR = slice(SPECTRUM_END.stop, SPECTRUM_END.stop + CONTOUR_POINTS)

GRID = np.linspace(0, 1, CONTOUR_POINTS)

_TONES, _PLACES = 6, 5
_ONSETS, _CODAS = len(INITIALS) + 4, len(FINALS) + 1
_SIZES = (_TONES, _TONES**2, _TONES**2, _ONSETS, 2 * _ONSETS, _CODAS, _CODAS, _ONSETS, 2, 5, _PLACES + 1)
_OFFSETS = np.cumsum((0, *_SIZES))
# Semitones from the speaker's median, at a tone's start, middle and end: what a tiny corpus falls back on.
_USUAL_TONES = ((0, 0, 0), (3, 3, 3), (-2, -1.5, 2), (-2, -5.5, -6), (4, 1.5, -3.5), (0, -1.5, -3))
_USUAL_CONTOURS = np.array(
    [np.interp(np.linspace(0, 2, CONTOUR_POINTS), (0, 1, 2), tone) for tone in _USUAL_TONES], np.float32
)
_SHRINKAGE = 4
"""As many imaginary samples say that a fact makes no difference."""
_WILD_SEMITONES, _WILD_LOG_SECONDS = 3.5, 0.6
_UNVOICED = [np.nan] * CONTOUR_POINTS


def semitones(hertz: NDArray[np.floating], usual_hz: float) -> Floats:
    steps: Floats = (12 * np.log2(hertz / usual_hz)).astype(np.float32)
    return steps


def measures(samples: Sequence[Sample], usual_hz: float) -> Floats:
    """A row for each sample. The contour is in semitones from `usual_hz`, and NaN if it has no pitch."""
    rows = np.empty((len(samples), CONTOUR.stop), np.float32)
    rows[:, : VOICED + 1] = [(sample.seconds, sample.energy, sample.voiced) for sample in samples]
    rows[:, LOG_SECONDS] = np.log(rows[:, LOG_SECONDS])
    spectra = np.frombuffer(b"".join(sample.spectra for sample in samples), SPECTRUM_TYPE)
    rows[:, SPECTRUM_START.start : SPECTRUM_END.stop] = spectra.reshape(len(samples), -1)
    tracked = semitones(np.array([sample.f0_contour or _UNVOICED for sample in samples]), usual_hz)
    # Whatever pitch was tracked in a voiceless initial is no part of the tone.
    vowel = np.array([1 - voiceless_share(sample.pinyin) for sample in samples], np.float32)
    kept = np.minimum(vowel / np.maximum(rows[:, VOICED], 0.01), 1)[:, None]
    places = (1 - kept + kept * GRID) * (CONTOUR_POINTS - 1.001)
    below = places.astype(np.intp)
    flat = below + CONTOUR_POINTS * np.arange(len(samples))[:, None]
    rows[:, CONTOUR] = tracked.take(flat) + (places - below) * (tracked.take(flat + 1) - tracked.take(flat))
    return rows


@lru_cache(maxsize=4096)
def _sounds(pinyin: str | None) -> tuple[int, int, int]:
    """The tone, the onset and the final as numbers; all 0 for a pause."""
    parts = parse(pinyin or "")
    if not parts:
        return 0, 0, 0
    glide = 0 if parts.initial else "iuv".find(parts.final[0]) + 1
    onset = len(INITIALS) + glide if glide else INITIALS.index(parts.initial) + 1
    return parts.tone or 0, onset, FINALS.index("er" if parts.erhua else parts.final) + 1


def _facts(syllable: Slot | Sample) -> tuple[int, ...]:
    tone, onset, final = _sounds(syllable.pinyin)
    prev_tone, _, prev_final = _sounds(syllable.prev_pinyin)
    next_tone, next_onset, _ = _sounds(syllable.next_pinyin)
    length = syllable.phrase_length
    return (
        tone,
        tone * _TONES + prev_tone,
        tone * _TONES + next_tone,
        onset,
        onset * 2 + (syllable.prev_pinyin == PAUSE),
        final,
        prev_final,
        next_onset,
        syllable.word_end,
        syllable.break_after,
        _PLACES if length == 1 else (syllable.position_in_phrase - 1) * _PLACES // length,
    )


def _fit(design: Floats, values: Floats, trusted: NDArray[np.bool_]) -> Floats:
    design, values = design[trusted], values[trusted]
    gram = design.T @ design + _SHRINKAGE * np.eye(design.shape[1], dtype=np.float32)
    weights: Floats = np.linalg.solve(gram, design.T @ values).astype(np.float32)
    return weights


class Model(NamedTuple):
    usual_hz: float
    by_tone: Floats
    weights: Floats
    by_address: dict[int, Floats]
    """What the facts leave unexplained of each toned syllable's duration and energy."""

    @classmethod
    def fit(cls, samples: Sequence[Sample], usual_hz: float) -> "Model":
        """Twice: the second time without the samples that look misaligned or mistracked."""
        rows, facts = measures(samples, usual_hz), np.array([_facts(sample) for sample in samples])
        by_tone = np.empty((_TONES, CONTOUR.stop), np.float32)
        by_tone[:, : CONTOUR.start], by_tone[:, CONTOUR] = (
            rows[:, : CONTOUR.start].mean(axis=0),
            _USUAL_CONTOURS,
        )
        rows -= by_tone[facts[:, 0]]
        design = np.zeros((len(samples), _OFFSETS[-1]), np.float32)
        np.put_along_axis(design, facts + _OFFSETS[:-1], 1, axis=1)
        left, shape = rows, rows[:, : CONTOUR.start]
        for slack in (2, 1):
            timed = np.abs(left[:, LOG_SECONDS]) < slack * _WILD_LOG_SECONDS
            tracked = timed & (np.sqrt(np.square(left[:, CONTOUR]).mean(axis=1)) < slack * _WILD_SEMITONES)
            weights = np.hstack([_fit(design, shape, timed), _fit(design, rows[:, CONTOUR], tracked)])
            left = rows - design @ weights
        addresses, groups = np.unique([sample.address for sample in samples], return_inverse=True)
        sums = np.zeros((len(addresses), VOICED), np.float32)
        np.add.at(sums, groups[timed], left[timed, :VOICED])
        sums /= (np.bincount(groups[timed], minlength=len(addresses)) + _SHRINKAGE)[:, None]
        return cls(usual_hz, by_tone, weights, dict(zip(addresses.tolist(), sums, strict=True)))

    def predict(self, slots: Sequence[Slot]) -> Floats:
        """A row of measures for each slot."""
        facts = np.array([_facts(slot) for slot in slots])
        rows: Floats = self.by_tone[facts[:, 0]] + self.weights[facts + _OFFSETS[:-1]].sum(axis=1)
        for row, slot in zip(rows, slots, strict=True):
            row[:VOICED] += self.by_address.get(parts_of(slot.pinyin).address, 0)
        return rows
