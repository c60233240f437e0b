"""`supplement`: every toned syllable that a speaker lacks, made and stored as one file."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Literal

import numpy as np
from sqlalchemy import Connection, text

from corpusdb.audio.encode import encoder
from corpusdb.audio.pcm import Samples, to_samples
from corpusdb.errors import ConflictError
from corpusdb.mandarin.pinyin import PAUSE, SYLLABLES
from corpusdb.store.adding import add_files, prepare_file
from corpusdb.store.labels import Label
from corpusdb.store.recordings import decoded
from corpusdb.store.speakers import refresh_statistics
from corpusdb.store.store import Store
from corpusdb.synthesis.assembly import assemble
from corpusdb.synthesis.making import Take, stand_ins
from corpusdb.synthesis.rendering import render
from corpusdb.synthesis.results import MadeSyllable, Supplement
from corpusdb.synthesis.selection import Options, Selection
from corpusdb.synthesis.slots import Slot
from corpusdb.synthesis.statements import probing
from corpusdb.synthesis.targets import Floats
from corpusdb.synthesis.voice import Voice, choose_speaker, load_voice, said_by

FILE_NAME = "(made)"
WANTED = sorted(f"{base}{tone}" for base in SYLLABLES for tone in "12345")
"""Sandhi, weakening and `--pinyin` can call for any tone of any syllable."""

_BATCH = 100
_GAP_S = 0.08
_CONTEXTS = ((PAUSE, "ta2"), ("ta2", "ta4"), ("ta3", "ta1"), ("ta4", "ta2"), ("ta1", PAUSE))
"""The neighbours at each place of an imaginary phrase."""


def _typical(voice: Voice, wanted: list[str]) -> tuple[list[Slot], Floats]:
    """Slots at a word's end, where a tone has its full shape, with targets averaged over some contexts."""
    slots = [
        Slot("", pinyin, pinyin, True, 1, pause_s=_GAP_S, phrase_length=len(_CONTEXTS)) for pinyin in wanted
    ]
    targets = []
    for position, (before, after) in enumerate(_CONTEXTS, 1):
        for slot in slots:
            slot.prev_pinyin, slot.next_pinyin, slot.position_in_phrase = before, after, position
        targets.append(voice.model.predict(slots))
    return slots, np.mean(targets, axis=0)


def _made(
    store: Store, connection: Connection, voice: Voice, wanted: list[str]
) -> Iterator[tuple[str, Take, Samples, tuple[float, float]]]:
    """Each syllable that can be made, its audio, and its times in that."""
    slots, targets = _typical(voice, wanted)
    takes = stand_ins(connection, voice, slots, targets, make=True)
    if kept := [index for index, take in enumerate(takes) if take.made]:
        selection = Selection([slots[at] for at in kept], [takes[at] for at in kept], targets[kept], False)
        pieces, _ = assemble(connection, store.blobs, voice, selection, Options("rules", (), False))
        for index, piece in zip(kept, pieces, strict=True):
            samples, (times,) = render([piece], voice.sample_rate)
            yield wanted[index], takes[index], samples, times


def _remove(connection: Connection, speaker_id: int) -> None:
    connection.execute(text("SELECT FROM speakers WHERE id = :id FOR NO KEY UPDATE"), {"id": speaker_id})
    connection.execute(text("DELETE FROM files WHERE speaker_id = :id AND made"), {"id": speaker_id})


def supplement(
    store: Store, speaker: str | None, dry_run: bool, progress: Callable[[int, int], None] | None
) -> Supplement:
    made, labels, length = [], [], 0
    with store.keeping_blobs(), store.blobs.scratch() as path:
        with probing(store) as connection, path.open("wb") as file:
            voice = load_voice(store, connection, choose_speaker(connection, speaker, "cmn")[0])
            name, rate = voice.speaker.name, voice.sample_rate
            lacking = sorted(set(WANTED) - set(said_by(connection, voice.speaker.id)))
            with encoder(file, "wav", rate) as write:
                for first in range(0, len(lacking), _BATCH):
                    for pinyin, take, samples, times in _made(
                        store, connection, voice, lacking[first : first + _BATCH]
                    ):
                        start, end = (length + to_samples(time, rate) for time in times)
                        labels.append(Label(0, None, pinyin, start, end, word_end=True))
                        how: Literal["retoned", "spliced"] = "retoned" if take.how == "retoned" else "spliced"
                        made.append(MadeSyllable(pinyin, how, tuple(one.pinyin for one in take.sources)))
                        write(samples)
                        length += len(samples)
                    if progress:
                        progress(min(first + _BATCH, len(lacking)), len(lacking))
        if not dry_run:
            _replace(store, voice, path, labels)
    impossible = sorted(set(lacking) - {one.pinyin for one in made})
    return Supplement(
        name, FILE_NAME if made and not dry_run else None, len(WANTED) - len(lacking), made, impossible
    )


def _replace(store: Store, voice: Voice, path: Path, labels: list[Label]) -> None:
    """What was made before gives way, so that corrections and new recordings since then are heard."""
    speaker, files = voice.speaker, []
    if labels:
        with decoded(store.blobs, path) as audio:
            new = prepare_file(
                store.blobs, audio, FILE_NAME, [speaker.name], labels, language="cmn", made=True
            )
        files.append(new.bound({speaker.name: speaker.id}))
    with store.transaction() as connection:
        _remove(connection, speaker.id)
        if files and add_files(connection, files) == [None]:
            raise ConflictError(f"{speaker.name} has a recording named {FILE_NAME}; remove or rename it")
    with store.transaction() as connection:
        refresh_statistics(connection)


def remove_supplement(store: Store, speaker: str | None) -> None:
    with store.transaction() as connection:
        _remove(connection, choose_speaker(connection, speaker, "cmn")[0].id)
