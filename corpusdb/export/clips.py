"""Stretches of recordings, such as the hits of a search, as WAV files with TextGrids."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from corpusdb.audio.pcm import to_samples
from corpusdb.errors import InputError
from corpusdb.export.names import Names
from corpusdb.export.sound import write_wav
from corpusdb.export.staging import staged
from corpusdb.formats import textgrid
from corpusdb.formats.annotation import Annotation, Interval, Syllable, Tier
from corpusdb.formats.cutting import Excerpts, Piece
from corpusdb.store.files import load_annotation, load_files
from corpusdb.store.recordings import open_recording
from corpusdb.store.store import Store

MAX_PAD_S = 60

_NAMED_CHARACTERS = 12
_REACH = 1000
"""Syllables to each side among which a clip's are sought: more than `MAX_PAD_S` can hold."""


class Clip(NamedTuple):
    file_id: int
    position: int
    """Of its first syllable."""
    text: str
    speaker: str
    start_s: float | None
    end_s: float | None


def save_clips(
    store: Store, clips: Sequence[Clip], folder: Path, pad: float, *, overwrite: bool
) -> list[Path | None]:
    if not 0 <= pad <= MAX_PAD_S:
        raise InputError(f"cannot pad a clip by {pad:g} s; give 0 to {MAX_PAD_S}")
    by_file = defaultdict(list)
    for index, clip in enumerate(clips):
        by_file[clip.file_id].append((index, clip))
    paths: list[Path | None] = [None] * len(clips)
    names = Names(spaces=False)
    with (
        store.keeping_blobs(),
        store.snapshot() as connection,
        staged(folder, overwrite=overwrite) as staging,
    ):
        for file in load_files(connection, by_file):
            loaded = load_annotation(connection, file)
            assert loaded is not None
            annotation, rate = loaded[1], file.layout.sample_rate
            excerpts = Excerpts(annotation)
            for index, clip in by_file[file.id]:
                if clip.start_s is None or clip.end_s is None or clip.start_s >= clip.end_s:
                    continue
                start = max(to_samples(clip.start_s - pad, rate), 0)
                end = min(to_samples(clip.end_s + pad, rate), file.layout.samples)
                if start >= end:
                    continue
                piece = Piece(start / rate, end / rate, clip.speaker, [])
                piece.syllables = _heard(annotation, clip, piece)
                excerpt = excerpts.of(piece)
                excerpt.metadata = {**excerpt.metadata, "cut_from": file.name, "cut_at": f"{piece.start:.6f}"}
                hit = Interval(
                    max(clip.start_s - piece.start, 0), min(clip.end_s, piece.end) - piece.start, clip.text
                )
                excerpt.tiers.append(Tier("hit", [hit]))
                stem = names.claim(f"{file.name}_{clip.position:04}_{clip.text[:_NAMED_CHARACTERS]}")
                with staging.file(f"{stem}.wav") as stream:
                    layout = file.layout._replace(samples=end - start)
                    write_wav(stream, open_recording(store.blobs, file), start, end, layout)
                staging.write(f"{stem}.TextGrid", textgrid.write(excerpt).encode())
                paths[index] = folder / f"{stem}.wav"
    return paths


def _heard(annotation: Annotation, clip: Clip, piece: Piece) -> list[Syllable]:
    """The speaker's syllables in the piece. One that the padding cuts through is shortened."""
    near = annotation.syllables[max(clip.position - _REACH, 0) : clip.position + _REACH]
    heard = [
        replace(each, start=max(each.start, piece.start), end=min(each.end, piece.end))
        for each in near
        if each.start is not None
        and each.end is not None
        and max(each.start, piece.start) < min(each.end, piece.end)
        and (each.speaker or annotation.speaker) == clip.speaker
    ]
    return [*heard[:-1], *(replace(last, word_end=True) for last in heard[-1:])]
