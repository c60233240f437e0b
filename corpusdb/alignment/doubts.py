"""Where the audio does not bear the text out.

The evidence is misfit: how far the state that the text forces falls short of the best state. Unlike the
likelihood itself, it does not depend on how odd the sound is.
"""

import numpy as np

from corpusdb.alignment.edges import Heard
from corpusdb.alignment.features import SPEECH_LEVEL
from corpusdb.alignment.model import Model
from corpusdb.alignment.sounds import FOREIGN, GAP
from corpusdb.alignment.viterbi import Found, Passage
from corpusdb.audio.pitch import FRAME_RATE

# In units of the usual misfit. About one rightly transcribed syllable in 150 passes the limits.
_MEAN_LIMIT, _SUM_LIMIT, _STRAY_LIMIT = 4.5, 16.5, 27.0
_SQUEEZED, _SQUEEZED_WEIGHT = 0.5, 0.3
_LEAST_MISFIT = 1.0
"""A model of a few sentences fits them too well to say what is usual."""
_MOST_ALLOWANCE = 1.5


def doubts(model: Model, passage: Passage, found: Found, spans: Heard, *, alone: bool) -> list[str | None]:
    """What is wrong with each heard token, if anything. Unless it is `alone`, other voices fill the gaps."""
    if not len(spans.tokens):
        return []
    tokens = [passage.tokens[at] for at in spans.tokens.tolist()]
    known = np.array([token.columns[0] != FOREIGN for token in tokens])
    frames = spans.lasts - spans.firsts
    totals = np.r_[0, np.cumsum(found.misfits, dtype=float)]
    means = (totals[spans.lasts] - totals[spans.firsts]) / frames * known
    # A noisy file fits worse throughout. So does the wrong text, which is why the allowance has a limit.
    trained = max(model.misfit, _LEAST_MISFIT)
    usual = float(np.median(means).clip(trained, _MOST_ALLOWANCE * trained))
    pace = frames / [len(token.columns) for token in tokens]
    squeezed = known & (pace < _SQUEEZED * np.median(pace))
    badness = (
        means / usual * (1 / _MEAN_LIMIT + np.sqrt(frames) / _SUM_LIMIT) / 2 + _SQUEEZED_WEIGHT * squeezed
    )
    reasons = [
        _misfit(count, short) if bad else None
        for bad, short, count in zip(badness > 1, squeezed, frames, strict=True)
    ]
    for at, reason in _strays(passage, found, spans, usual) if alone else ():
        # A foreign word's edges are loose, so sound beside it is likely its own.
        if known[max(at - 1, 0) : at + 1].all():
            at = min(at, len(tokens) - 1)
            reasons[at] = reasons[at] or reason
    return reasons


def _misfit(frames: int, squeezed: bool) -> str:
    if squeezed:
        return f"is squeezed into {frames * 1000 // FRAME_RATE} ms; check that it is spoken"
    return "does not sound like its reading; check the text and the edges"


def _strays(passage: Passage, found: Found, spans: Heard, usual: float) -> list[tuple[int, str]]:
    """Each gap that holds a voice, by the number of heard tokens before it."""
    voiced = passage.features.voicing(passage.first, passage.last) > SPEECH_LEVEL
    (frames,) = (voiced & (found.columns == GAP) & (found.misfits > 0)).nonzero()
    gaps = np.searchsorted(spans.firsts, frames)
    strays = []
    for at in np.flatnonzero(np.bincount(gaps, found.misfits[frames]) > _STRAY_LIMIT * usual).tolist():
        first, last = frames[gaps == at][[0, -1]]
        side = "before" if at == len(spans.tokens) else "after"
        sound = f"{(last + 1 - first) / FRAME_RATE:.1f} s of sound that the text lacks"
        strays.append((at, f"comes {side} {sound}; check for missing syllables"))
    return strays
