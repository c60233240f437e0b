"""From the state of each frame to the edges of each syllable."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from corpusdb.alignment.model import Indexes, Lags
from corpusdb.alignment.sounds import GAP, STATES
from corpusdb.alignment.viterbi import Found, Passage, Token
from corpusdb.audio.pitch import FRAME_RATE

_LEAST_PAUSE_FRAMES = 6
_CONSONANT, _GLIDE, _AFTER_PAUSE, _BEFORE_PAUSE = range(len(Lags._fields))
_GLIDES = {at for at, state in enumerate(STATES) if state.kind == "onset" and state.sound[0] != "a"}


class Heard(NamedTuple):
    """The tokens that were found, and the frames of each, counted from the passage's first."""

    tokens: Indexes
    firsts: Indexes
    lasts: Indexes


def heard(found: Found) -> Heard:
    (spoken,) = (found.columns != GAP).nonzero()
    tokens, starts, counts = np.unique(found.owners[spoken], return_index=True, return_counts=True)
    return Heard(tokens, spoken[starts], spoken[starts] + counts)


def raw_edges(passage: Passage, spans: Heard) -> tuple[np.ndarray, Indexes]:
    """Each heard token's start and end in seconds, and which of the `Lags` applies to each."""
    frames = np.column_stack([spans.firsts, spans.lasts]) + passage.first
    kinds = np.tile([_AFTER_PAUSE, _BEFORE_PAUSE], (len(frames), 1))
    # A gap too short to be a pause is the closure or the catch that begins the next syllable.
    (joined,) = (frames[1:, 0] - frames[:-1, 1] < _LEAST_PAUSE_FRAMES).nonzero()
    frames[joined + 1, 0] = frames[joined, 1] = (frames[joined + 1, 0] + frames[joined, 1]) // 2
    kinds[joined + 1, 0] = kinds[joined, 1] = _onsets(passage.tokens, spans.tokens[joined + 1])
    return frames / FRAME_RATE, kinds


def _onsets(tokens: Sequence[Token], chosen: Indexes) -> list[int]:
    return [_GLIDE if tokens[at].columns[0] in _GLIDES else _CONSONANT for at in chosen.tolist()]
