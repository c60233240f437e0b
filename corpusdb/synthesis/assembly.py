"""From a Mandarin selection to pieces of sound, with the signal work that each needs."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from sqlalchemy import Connection

from corpusdb.audio.levels import decibels
from corpusdb.audio.sound import Sound
from corpusdb.audio.splice import final_start, splice
from corpusdb.mandarin.pinyin import PAUSE
from corpusdb.store.blobs import Blobs
from corpusdb.synthesis import prosody
from corpusdb.synthesis.making import Take
from corpusdb.synthesis.phones import SONORANTS, cuts, phones, voiceless_share
from corpusdb.synthesis.rendering import Piece
from corpusdb.synthesis.samples import Sample
from corpusdb.synthesis.selection import Options, Selection
from corpusdb.synthesis.slots import Slot
from corpusdb.synthesis.sources import Stretch, read_stretches
from corpusdb.synthesis.targets import ENERGY
from corpusdb.synthesis.voice import Voice

_MINOR_BREAK, _MINOR_PAUSE_S, _SHORTEST_GROUP = 2, 0.08, 4


def _stretch(first: Sample, last: Sample) -> Stretch:
    return Stretch(first.file_id, first.start_sample, last.end_sample, first.sample_rate)


def _neighbours(left: Take, right: Take) -> bool:
    return not left.made and not right.made and right.sample.follows(left.sample)


def _split(count: int, ends: Sequence[bool]) -> Iterator[range]:
    """`ends` says of each item but the last whether a run ends with it."""
    edges = [0, *(index for index, end in enumerate(ends, 1) if end), count]
    return (range(*pair) for pair in pairwise(edges))


def _runs(slots: Sequence[Slot], takes: Sequence[Take]) -> list[range]:
    """The takes that follow one another both in a recording and in the speech, with no pause in either."""
    ends = [
        bool(slot.pause_s)
        or not _neighbours(left, right)
        or left.sample.next_pinyin == PAUSE
        or right.sample.start_sample < left.sample.end_sample
        for slot, (left, right) in zip(slots, pairwise(takes), strict=False)
    ]
    return list(_split(len(takes), ends))


def _cut_point(sound: Sound, sample: Sample, share: float) -> int:
    initial = phones(sample.pinyin).initial
    start = final_start(sound, initial in SONORANTS) if initial else 0
    return start + round(share * (len(sound.samples) - start))


def _made_sound(slot: Slot, take: Take, sounds: dict[Stretch, Sound]) -> Sound:
    tail = sounds[_stretch(take.sample, take.sample)]
    if take.how == "retoned":
        return tail
    shares = cuts(phones(slot.pinyin), take.head and phones(take.head.pinyin), phones(take.sample.pinyin))
    tail_start = _cut_point(tail, take.sample, shares[1])
    if not take.head:
        return tail.cut(tail_start, len(tail.samples))
    head = sounds[_stretch(take.head, take.head)]
    return splice(head, _cut_point(head, take.head, shares[0]), tail, tail_start)


def _piece(slots: Sequence[Slot], takes: Sequence[Take], run: range, sounds: dict[Stretch, Sound]) -> Piece:
    first = takes[run.start]
    if first.made:
        return Piece.of(_made_sound(slots[run.start], first, sounds))
    sound = sounds[_stretch(first.sample, takes[run[-1]].sample)]
    scale = sound.sample_rate / first.sample.sample_rate
    starts = (takes[index].sample.start_sample - first.sample.start_sample for index in run[1:])
    return Piece.of(sound, [round(start * scale) for start in starts])


def _match_levels(selection: Selection, parts: Sequence[tuple[Piece, int]], usual_db: float) -> None:
    takes = selection.takes
    levels = [
        float(decibels(np.square(piece.sound.samples).mean()))
        if take.how == "spliced"
        else take.sample.energy
        for take, (piece, _) in zip(takes, parts, strict=True)
    ]
    for group in _split(len(takes), [not _neighbours(*pair) for pair in pairwise(takes)]):
        gain = prosody.matching_gain([float(selection.targets[at, ENERGY]) - levels[at] for at in group])
        for piece, part in parts[group.start : group.stop]:
            piece.gains[part] = gain + prosody.voice_gain(usual_db)


def _breathe(slots: Sequence[Slot], runs: Sequence[range], pieces: Sequence[Piece]) -> None:
    """A short pause after a prosodic phrase, where a join falls there anyway and the clause is long."""
    last = 0
    for run, piece in zip(runs, pieces, strict=True):
        slot = slots[run[-1]]
        room = min(run.stop - last, slot.phrase_length - slot.position_in_phrase)
        if slot.break_after == _MINOR_BREAK and room >= _SHORTEST_GROUP and not slot.pause_given:
            piece.pause_s = _MINOR_PAUSE_S / slot.style.rate
        if piece.pause_s:
            last = run.stop


def assemble(
    connection: Connection, blobs: Blobs, voice: Voice, selection: Selection, options: Options
) -> tuple[list[Piece], dict[int, str]]:
    """The pieces, which have a part for each slot, and the names of the files drawn on."""
    slots, takes = selection.slots, selection.takes
    runs = _runs(slots, takes)
    stretches = [_stretch(takes[run.start].sample, takes[run[-1]].sample) for run in runs]
    stretches += [_stretch(take.head, take.head) for take in takes if take.head]
    sounds, names = read_stretches(connection, blobs, stretches, voice.sample_rate)
    pieces = [_piece(slots, takes, run, sounds) for run in runs]
    parts = [(piece, part) for run, piece in zip(runs, pieces, strict=True) for part in range(len(run))]
    polish = options.method == "viterbi" and not options.plain and not selection.natural
    for run, piece in zip(runs, pieces, strict=True):
        last = slots[run[-1]]
        piece.pause_s = last.pause_s / (1 if last.pause_given else last.style.rate)
        for part, index in enumerate(run):
            if takes[index].made or polish:
                # The longer a run, the more its own prosody is worth.
                freedom = 0 if takes[index].made else len(run) ** 0.5
                voiceless = voiceless_share(slots[index].pinyin)
                prosody.retune(
                    piece, part, selection.targets[index], voice.model.usual_hz, voiceless, freedom
                )
                prosody.retime(piece, part, selection.targets[index], freedom)
        if polish and takes[run.start].sources[0].automatic and voiceless_share(slots[run.start].pinyin):
            prosody.hush_start(piece)
        if polish and len(run) > 1:
            prosody.smooth_shifts(piece)
    if not options.plain:
        _match_levels(selection, parts, float(voice.model.by_tone[0, ENERGY]))
    for slot, (piece, part) in zip(slots, parts, strict=True):
        piece.restyle(part, slot.style)
    if polish:
        _breathe(slots, runs, pieces)
        prosody.smooth_joins(pieces)
        prosody.smooth_levels(pieces)
    return pieces, names
