"""How far a sample is from its target, and how badly two samples meet. A cost of 1 is a fault just heard."""

import numpy as np

from corpusdb.synthesis.samples import USUAL_QUALITY, Sample
from corpusdb.synthesis.targets import (
    CONTOUR,
    ENERGY,
    LOG_SECONDS,
    SPECTRUM_END,
    SPECTRUM_START,
    VOICED,
    Floats,
)

# The difference in each measure that costs 1.
SEMITONES, LOG_LENGTH, DECIBELS, VOICED_SHARE, CEPSTRAL = 2.5, 0.25, 7.0, 0.35, 7.0
_NO_PITCH = 3.0
"""The cost in pitch of a sample that has none."""
_DOUBT, _MADE = 2.0, 4.0
_QUALITY = {1: 40.0, 2: 20.0, 3: 8.0, 4: 2.0, 5: 1.0, 6: 0.4, 7: 0.0, 8: -0.2, 9: -0.4}


def quality_cost(quality: int | None) -> float:
    return _QUALITY[quality or USUAL_QUALITY]


def flaw(sample: Sample) -> float:
    """What is known against a sample wherever it is used."""
    return quality_cost(sample.quality) + _DOUBT * sample.doubtful + _MADE * sample.made


def prosodic_gaps(rows: Floats, targets: Floats) -> tuple[Floats, Floats, Floats]:
    """In pitch, duration and energy, each scaled to a cost. Too short is below 0."""
    gaps = rows - targets
    pitch = np.sqrt(np.square(gaps[..., CONTOUR]).mean(axis=-1)) / SEMITONES
    return (
        np.nan_to_num(pitch, nan=_NO_PITCH),
        gaps[..., LOG_SECONDS] / LOG_LENGTH,
        gaps[..., ENERGY] / DECIBELS,
    )


def distance(rows: Floats, targets: Floats) -> Floats:
    """The weighted Euclidean distance of the address-mapping paper."""
    lengths: Floats = np.sqrt(np.square(prosodic_gaps(rows, targets)).sum(axis=0))
    return lengths


def edge_gap(rows: Floats, targets: Floats, edge: slice) -> Floats:
    gaps: Floats = np.sqrt(np.square(rows[..., edge] - targets[..., edge]).sum(axis=-1)) / CEPSTRAL
    return gaps


def target_cost(rows: Floats, targets: Floats) -> Floats:
    """A sample that is badly aligned has the wrong length, voicing or edges, and so costs more."""
    pitch, length, energy = prosodic_gaps(rows, targets)
    # Cutting a long syllable down loses nothing, but stretching a slurred one restores nothing.
    length = np.where(length < 0, 1.3 * length, 0.6 * length)
    voicing = (rows[..., VOICED] - targets[..., VOICED]) / VOICED_SHARE
    edges = edge_gap(rows, targets, SPECTRUM_START) + edge_gap(rows, targets, SPECTRUM_END)
    costs: Floats = pitch + np.maximum(np.abs(length), np.square(length) / 2) + np.abs(energy) / 2
    return costs + np.square(voicing) + edges
