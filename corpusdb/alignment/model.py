"""How well each frame fits each state: by phonetics at first, then by Gaussians learnt from the corpus."""

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from corpusdb.alignment.features import SIZE, Features
from corpusdb.alignment.sounds import FOREIGN, GAP, SILENCES, STATES
from corpusdb.audio.pcm import Samples

Indexes = NDArray[np.intp]

# The level to expect in each of `features.CUE_BANDS_HZ`: voicing, an open mouth, a front tongue, friction.
_CUES = {
    "silence": (0.0, 0.0, 0.0, 0.0),
    "closure": (0.4, 0.2, 0.2, 0.2),
    "burst": (0.6, 0.6, 0.6, 0.5),
    "breath": (0.4, 0.5, 0.5, 0.5),
    "hiss": (0.3, 0.3, 0.7, 0.9),
    "nasal": (0.9, 0.5, 0.5, 0.3),
    "liquid": (0.9, 0.6, 0.6, 0.5),
    "onset": (0.8, 0.5, 0.5, 0.4),
    "i": (0.9, 0.5, 0.8, 0.7),
    "e": (0.9, 0.8, 0.8, 0.6),
    "a": (0.9, 1.0, 0.8, 0.6),
    "o": (0.9, 0.9, 0.6, 0.5),
    "u": (0.9, 0.7, 0.4, 0.4),
}
_CUE_SPREAD = 0.17
_PRIOR_FRAMES = (1, 8, 16)
"""How many frames the wider mean counts for in that of a kind, of a sound, and of a sound in its context."""


class Scorer(Protocol):
    @property
    def idle_cost(self) -> float:
        """Between a frame's misfit under the right text and under the best that the wrong text can do."""

    def scores(self, features: Features, first: int, last: int) -> Samples:
        """A row for each frame and a column for each state, `GAP` and `FOREIGN`; the best state has 0."""


def _relative(likelihoods: Samples, stray_cost: float, foreign_cost: float) -> Samples:
    """Takes a row for each state and two spare rows, and fills those.

    Unknown speech scores as the best state does, less a cost: a high one in a gap, so that gaps do not eat
    into syllables, and in a foreign word a little more than known speech pays.
    """
    silence, speech = likelihoods[:SILENCES].max(axis=0), likelihoods[SILENCES:GAP].max(axis=0)
    likelihoods[GAP] = np.maximum(silence, speech - stray_cost)
    likelihoods[FOREIGN] = speech - foreign_cost
    likelihoods -= np.maximum(silence, speech)
    return likelihoods.T


class Phonetics:
    """Knows only that vowels are loud, sibilants hiss and so on: enough to find the text."""

    idle_cost = 1.5
    _means = np.array(list(_CUES.values()), np.float32)
    _kinds = np.array([list(_CUES).index(state.kind) for state in STATES] + [0, 0])

    def scores(self, features: Features, first: int, last: int) -> Samples:
        distances = np.square(features.cues[first:last] - self._means[:, None]).sum(axis=2)
        return _relative(
            (distances / np.float32(-2 * _CUE_SPREAD**2))[self._kinds], stray_cost=4, foreign_cost=1
        )


class Lags(NamedTuple):
    """Seconds from where the search changes state to where people put the edge.

    A state learns the movement into its sound as well as the sound, so the search is always a little early.
    """

    consonant: float = 0.01
    glide: float = 0.03
    after_pause: float = 0.0
    before_pause: float = 0.015


@dataclass(frozen=True)
class Model:
    """A Gaussian for each state, all with one full covariance. Their likelihoods then differ linearly."""

    usual: Samples
    """The mean cepstrum of speech."""
    weights: Samples
    """A row for each column of scores."""
    biases: Samples
    misfit: float = 2.0
    """How far a frame of rightly transcribed speech falls short of the best state, in the median syllable."""
    lags: Lags = field(default_factory=Lags)

    @property
    def idle_cost(self) -> float:
        return 2.5 + 1.5 * self.misfit

    def scores(self, features: Features, first: int, last: int) -> Samples:
        likelihoods = self.weights @ features.vectors(first, last, self.usual).T + self.biases
        return _relative(likelihoods, stray_cost=6 + 3 * self.misfit, foreign_cost=2 + self.misfit)


def _sums(rows: np.ndarray, groups: Indexes, count: int) -> np.ndarray:
    return np.column_stack([np.bincount(groups, column, count) for column in rows.T])


def _shrunk_means(sums: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Each state's mean, drawn towards its sound's, as that is towards its kind's."""
    means = np.tile(sums.sum(axis=0) / counts.sum(), (len(STATES), 1))
    for depth, prior in enumerate(_PRIOR_FRAMES, 1):
        _, groups = np.unique([" ".join(state[:depth]) for state in STATES], return_inverse=True)
        totals = _sums(np.hstack([sums, counts]), groups, len(STATES))[groups]
        means = (totals[:, :-1] + prior * means) / (totals[:, -1:] + prior)
    return means


def estimate(vectors: Samples, states: Indexes, usual: Samples) -> Model:
    """The model of some frames, given the state of each."""
    counts = np.bincount(states, minlength=len(STATES))[:, None]
    means = _shrunk_means(_sums(vectors, states, len(STATES)), counts)
    residuals = (vectors - means.astype(np.float32)[states])[states >= SILENCES]
    # The ridge matters only for a corpus of a few seconds, whose covariance is singular.
    ridge = np.diag(SIZE * vectors.var(axis=0) + 1e-2)
    weights = np.linalg.solve((residuals.T @ residuals + ridge) / (len(residuals) + SIZE), means.T).T
    biases = -0.5 * (weights * means).sum(axis=1, keepdims=True)
    spare = ((0, 2), (0, 0))
    return Model(usual, np.pad(weights, spare).astype(np.float32), np.pad(biases, spare).astype(np.float32))
