"""Viterbi training: align, estimate, and again."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from corpusdb.alignment.edges import heard, raw_edges
from corpusdb.alignment.features import SPEECH_LEVEL, Features
from corpusdb.alignment.model import Indexes, Lags, Model, Phonetics, Scorer, estimate
from corpusdb.alignment.search import search
from corpusdb.alignment.sounds import GAP, SILENCES
from corpusdb.alignment.transcript import Run, Transcript
from corpusdb.alignment.viterbi import Found, Passage
from corpusdb.audio.pcm import Samples
from corpusdb.audio.pitch import FRAME_RATE

ROUNDS = 6

_IGNORED = -1
_WORST_LEARNT = 5
"""A syllable with this many times the usual misfit is left out: transcripts have mistakes."""
_LEAST_EDGES = 15
_MOST_LAG_S = 0.04

Lesson = tuple[Transcript, Features]


def train(lessons: Sequence[Lesson], step: Callable[[], None] = lambda: None) -> Model | None:
    """None if no syllable could be found in the audio. `step` is called after each of the `ROUNDS`."""
    runs = [
        (transcript, Run(voice, (0, transcript.layout.samples)), features)
        for transcript, features in lessons
        for voice in transcript.voices
        if transcript.layout.seconds * FRAME_RATE >= 1
    ]
    passages = [transcript.passage(run, features) for transcript, run, features in runs]
    if not passages:
        return None
    usual = np.sum([features.speech_sum for _, features in lessons], axis=0)
    usual /= sum(features.speech_frames for _, features in lessons) or 1
    vectors = np.vstack([p.features.vectors(p.first, p.last, usual) for p in passages])
    voicing = np.concatenate([p.features.voicing(p.first, p.last) for p in passages])
    scorer: Scorer = Phonetics()
    model = None
    for _ in range(ROUNDS):
        results = search(scorer, passages)
        states, misfit = _states(results, voicing)
        if misfit is None:
            return model
        states[states == GAP] = _silences(vectors[states == GAP], model)
        fresh = estimate(vectors[states != _IGNORED], states[states != _IGNORED], usual)
        scorer = model = replace(fresh, misfit=misfit) if model else fresh
        step()
    return model and replace(model, lags=_lags(model, [run[:2] for run in runs], passages))


def _states(results: Sequence[Found], voicing: Samples) -> tuple[Indexes, float | None]:
    """The state to be learnt from each frame, and the median misfit of a syllable; None if there is none."""
    states = np.concatenate([found.columns for found in results])
    misfits = np.concatenate([found.misfits for found in results])
    speech, silence = states < GAP, (states == GAP) & (voicing < SPEECH_LEVEL)
    if not speech.any():
        return states, None
    changes = np.concatenate([np.diff(found.owners, prepend=-1) != 0 for found in results])
    _, syllables = np.unique(np.cumsum(changes)[speech], return_inverse=True)
    means = np.bincount(syllables, misfits[speech]) / np.bincount(syllables)
    usual = float(np.median(means))
    speech[speech] = (means <= _WORST_LEARNT * usual)[syllables]
    states[~speech] = _IGNORED
    # Tightly cut clips have no pauses, but a model without silence would take average speech for it.
    states[silence if silence.any() else voicing <= np.quantile(voicing, 0.01)] = GAP
    return states, usual


def _silences(vectors: Samples, model: Model | None) -> Indexes:
    """Which kind of silence each frame is: at first by its level, then by its likelihood."""
    if model is None:
        ranks = vectors[:, 0].argsort().argsort()
        return ranks**2 * SILENCES // len(ranks) ** 2
    kinds: Indexes = (model.weights[:SILENCES] @ vectors.T + model.biases[:SILENCES]).argmax(axis=0)
    return kinds


def _lags(model: Model, runs: Sequence[tuple[Transcript, Run]], passages: Sequence[Passage]) -> Lags:
    """Where people have timed syllables, their habit replaces the default."""
    timed = [(*run, passage) for run, passage in zip(runs, passages, strict=True) if any(run[0].trusted)]
    blind = [
        passage._replace(tokens=[token._replace(pull=min(token.pull, 0.1)) for token in passage.tokens])
        for _, _, passage in timed
    ]
    errors: list[list[float]] = [[] for _ in Lags._fields]
    for (transcript, run, passage), found in zip(timed, search(model, blind), strict=True):
        spans = heard(found)
        for token, seconds, kinds in zip(spans.tokens, *raw_edges(passage, spans), strict=True):
            index = run.indexes[token]
            if transcript.trusted[index] and (times := transcript.times(index)):
                for sample, second, kind in zip(times, seconds, kinds, strict=True):
                    errors[kind].append(sample / transcript.layout.sample_rate - second)
    return Lags._make(
        float(np.median(seen).clip(-_MOST_LAG_S, _MOST_LAG_S)) if len(seen) >= _LEAST_EDGES else default
        for seen, default in zip(errors, Lags(), strict=True)
    )
