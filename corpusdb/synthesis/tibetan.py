"""Speaking Tibetan from the largest recorded units first (Cairangzhuoma, Li and Cai 2015)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection

from corpusdb.audio.levels import decibels
from corpusdb.audio.pitch import FRAME_RATE
from corpusdb.audio.sound import Sound
from corpusdb.errors import InputError, NotFoundError
from corpusdb.store.store import Store
from corpusdb.synthesis.costs import quality_cost
from corpusdb.synthesis.markup import Marked, read_markup
from corpusdb.synthesis.prosody import SPEECH_DB, matching_gain
from corpusdb.synthesis.rendering import Piece, render
from corpusdb.synthesis.results import Speech, SpeechSpan, SpeechUnit
from corpusdb.synthesis.slots import CLAUSE_PAUSE_S, SENTENCE_PAUSE_S, Style
from corpusdb.synthesis.sources import Stretch, read_stretches
from corpusdb.synthesis.statements import probing, run
from corpusdb.synthesis.voice import ANY_HZ, Speaker
from corpusdb.tibetan import text as script
from corpusdb.tibetan.phrases import Key, Phrase, phrases
from corpusdb.tibetan.plan import Plan, PlannedUnit, Planner, wanted_keys

MAX_SYLLABLES = 200
"""A longer sentence is spoken in parts."""
_PAUSES = {0: 0.0, script.PAUSE: CLAUSE_PAUSE_S, script.SENTENCE_END: SENTENCE_PAUSE_S}
_GAP_S = 0.2
"""Stands for a syllable that cannot be spoken."""
_SILENCE_DB = 35


class _Passage(NamedTuple):
    phrase: Phrase
    style: Style
    pause_s: float


class _Recorded(NamedTuple):
    file_id: int
    position: int
    ids: list[int]
    quality: int | None
    bounded: int
    """How many of its two ends meet a pause."""
    sample_rate: int
    start_sample: int
    end_sample: int

    @property
    def stretch(self) -> Stretch:
        return Stretch(self.file_id, self.start_sample, self.end_sample, self.sample_rate)


def _passages(marked: Marked) -> Iterator[_Passage]:
    """The text's phrases, cut again wherever the markup changes the style or asks for a break."""
    wylie = not script.is_tibetan(marked.text)
    lines = (at + 1 for at, char in enumerate(marked.text) if char == "\n")
    edges = {0, len(marked.text), *lines, *(at for at, _ in (*marked.styles, *marked.breaks))}
    held: _Passage | None = None
    for start, end in pairwise(sorted(edges)):
        text = script.from_wylie(marked.text[start:end]) if wylie else marked.text[start:end]
        parts = script.pieces(text)
        if held:
            pause = max(held.pause_s, _PAUSES[script.break_after("", parts[0])] / held.style.rate)
            held = held._replace(pause_s=pause)
        style = marked.style_at(start)
        for phrase in phrases(text):
            for first in range(0, len(phrase.syllables), MAX_SYLLABLES):
                if held:
                    yield held
                part = phrase._replace(syllables=phrase.syllables[first : first + MAX_SYLLABLES])
                held = _Passage(part, style, _PAUSES[phrase.break_after] / style.rate)
        if held and len(parts) > 1 and end < len(marked.text):
            held = held._replace(pause_s=_PAUSES[script.break_after(parts[-2], parts[-1])] / style.rate)
        if held and (breaks := marked.breaks_in(start, end)):
            held = held._replace(pause_s=sum(seconds for _, seconds in breaks))
    if held:
        yield held


def _sentences(marked: Marked) -> Iterator[list[_Passage]]:
    sentence: list[_Passage] = []
    for passage in _passages(marked):
        sentence.append(passage)
        ended = passage.pause_s >= SENTENCE_PAUSE_S / passage.style.rate
        if ended or sum(len(one.phrase.syllables) for one in sentence) >= MAX_SYLLABLES:
            yield sentence
            sentence = []
    if sentence:
        yield sentence


def _recordings(
    connection: Connection, speaker_id: int, sentence: Sequence[_Passage]
) -> dict[Key, list[_Recorded]]:
    keys = {" ".join(key) for one in sentence for key in wanted_keys(script.TSHEG.join(one.phrase.syllables))}
    found = defaultdict(list)
    for key, *row in run(connection, "tibetan_units", speaker_id=speaker_id, keys=sorted(keys)):
        found[tuple(key.split(" "))].append(_Recorded(*row))
    return dict(found)


def _choose(units: Sequence[PlannedUnit], recordings: dict[Key, list[_Recorded]]) -> list[_Recorded]:
    """The best quality; then one recorded for its own sake; then from a file that is in use already."""
    chosen: list[_Recorded] = []
    for unit in units:
        files = {one.file_id for one in chosen}
        ranked = (
            (quality_cost(one.quality), -one.bounded, one.file_id not in files, one.ids, one)
            for one in recordings[unit.key]
        )
        chosen.append(min(ranked)[-1])
    return chosen


def _piece(sound: Sound, style: Style, plain: bool) -> Piece:
    """A clip's faint ends would be heard as gaps between the words of a phrase."""
    levels = decibels(sound.frame_powers())
    if plain or not len(levels):
        piece = Piece.of(sound)
    else:
        loud = np.flatnonzero(levels > levels.max() - _SILENCE_DB)
        hop = sound.sample_rate / FRAME_RATE
        piece = Piece.of(sound.cut(round(max(loud[0] - 1, 0) * hop), round((loud[-1] + 2) * hop)))
        piece.gains[0] = matching_gain([SPEECH_DB - float(decibels(np.square(piece.sound.samples).mean()))])
    piece.restyle(0, style)
    return piece


def _wylie(syllables: Sequence[str]) -> str:
    return " ".join(map(script.to_wylie, syllables))


def _syllable_spans(plan: Plan, times: Sequence[tuple[float, float]]) -> list[SpeechSpan]:
    """A unit's time is shared evenly among its syllables, for a clip does not say where they meet."""
    spans: dict[int, tuple[float, float]] = {}
    for unit, (start, end) in zip(plan.units, times, strict=True):
        edges = np.linspace(start, end, unit.end - unit.start + 1).tolist()
        for index, (first, last) in enumerate(pairwise(edges), unit.start):
            spans[index] = spans.get(index, (first,))[0], last
    return [
        SpeechSpan(plan.syllables[at], _wylie(plan.syllables[at : at + 1]), *span)
        for at, span in spans.items()
    ]


class _Speaking(NamedTuple):
    store: Store
    speaker: Speaker
    sample_rate: int
    plain: bool

    def _warnings(self, plan: Plan) -> list[str]:
        return [
            f"{self.speaker.name} cannot say {one.syllable}: record it"
            + (f", or {' '.join(one.needs)}" if one.needs != (one.syllable,) else "")
            if script.is_tibetan(one.syllable)
            else f"cannot speak {one.syllable[:20]!r}, which is not Tibetan"
            for one in plan.missing
        ]

    def sentence(self, passages: Sequence[_Passage], lead_s: float) -> tuple[Speech | None, list[str]]:
        plan, pauses = Plan([], [], []), {}
        styles: list[Style] = []
        with probing(self.store) as connection:
            recordings = _recordings(connection, self.speaker.id, passages)
            planner = Planner(recordings.__contains__)
            for passage in passages:
                planner.extend(plan, passage.phrase)
                styles += [passage.style] * (len(plan.units) - len(styles))
                pauses[len(plan.units) - 1] = passage.pause_s
            if not plan.units:
                return None, self._warnings(plan)
            chosen = _choose(plan.units, recordings)
            stretches = [one.stretch for one in chosen]
            sounds, names = read_stretches(connection, self.store.blobs, stretches, self.sample_rate)
        pieces = [
            _piece(sounds[one.stretch], style, self.plain) for one, style in zip(chosen, styles, strict=True)
        ]
        gaps = {one.position for one in plan.missing}
        for index, (unit, piece) in enumerate(zip(plan.units, pieces, strict=True)):
            piece.pause_s = pauses.get(index, _GAP_S * (unit.end in gaps and not unit.continues))
        samples, times = render(pieces, self.sample_rate, lead_s)
        units = [
            SpeechUnit(
                unit.text,
                _wylie(unit.key),
                unit.level,
                names[one.file_id],
                one.start_sample / one.sample_rate,
                one.end_sample / one.sample_rate,
                *span,
                one.file_id,
                tuple(one.ids),
            )
            for unit, one, span in zip(plan.units, chosen, times, strict=True)
        ]
        syllables = _syllable_spans(plan, times)
        whole = SpeechSpan(
            script.TSHEG.join(plan.syllables) + "།", _wylie(plan.syllables), times[0][0], times[-1][1]
        )
        speech = Speech(
            samples, self.sample_rate, self.speaker.name, units, syllables, _words(plan, times), [whole], []
        )
        return speech, self._warnings(plan)


def _words(plan: Plan, times: Sequence[tuple[float, float]]) -> list[SpeechSpan]:
    """What each unit says, with the pieces of one syllable together."""
    ends = [index for index, unit in enumerate(plan.units, 1) if not unit.continues]
    spans = []
    for first, last in pairwise([0, *ends]):
        said = plan.syllables[plan.units[first].start : plan.units[last - 1].end]
        spans.append(SpeechSpan(script.TSHEG.join(said), _wylie(said), times[first][0], times[last - 1][1]))
    return spans


def speak(store: Store, speaker: Speaker, text: str, style: Style, plain: bool) -> Iterator[Speech]:
    """A sentence is held back by one, to carry the warnings of any after it that cannot be spoken at all."""
    marked = read_markup(text, style, speaker.f0_median or ANY_HZ)
    if marked.readings:
        raise InputError("<phoneme> is for Mandarin; use <sub> to have Tibetan read another way")
    with probing(store) as connection:
        ((sample_rate,),) = run(connection, "tibetan_sample_rate", speaker_id=speaker.id)
    speaking, warnings = _Speaking(store, speaker, sample_rate, plain), dict.fromkeys(marked.warnings)
    first_word = len(script.pieces(marked.text[:1000])[0])
    lead_s, held = sum(seconds for _, seconds in marked.breaks_in(-1, first_word)), None
    for passages in _sentences(marked):
        speech, missing = speaking.sentence(passages, 0 if held else lead_s)
        if speech and held:
            yield replace(held, warnings=list(warnings))
            warnings = {}
        held, warnings = speech or held, warnings | dict.fromkeys(missing)
    if not held:
        if not any(map(script.is_tibetan, warnings)):
            raise InputError(f"{speaker.name} speaks Tibetan, and the text holds none; give Tibetan or Wylie")
        raise NotFoundError(f"nothing in the text is recorded; {next(filter(script.is_tibetan, warnings))}")
    yield replace(held, warnings=list(warnings))
