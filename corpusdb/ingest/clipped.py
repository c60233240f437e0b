"""Recordings that have no annotation but are named by what is said in them."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from corpusdb.formats import clips
from corpusdb.formats.entries import Entry
from corpusdb.ingest.claims import Claim
from corpusdb.ingest.copies import seconds
from corpusdb.ingest.stems import as_text

_SURELY_SHORT_BYTES = 40_000
_LIKELY_SHORT_BYTES = 400_000
_LONGEST_CLIP_S = 10
_MANY_NAMES = 5


def _is_short(audio: Path) -> bool:
    """新闻联播.mp3 is a programme's title, not what is said in it."""
    size = 0
    with suppress(OSError):
        size = audio.stat().st_size
    if size < _SURELY_SHORT_BYTES:
        return True
    length = seconds(audio)
    return size < _LIKELY_SHORT_BYTES if length is None else length <= _LONGEST_CLIP_S


def _labels(files: list[Path], sure: bool) -> dict[Path, clips.Label]:
    """A name is believed only among others like it: a1.wav and 采访2.wav may be just names."""
    plain = {audio: label for audio in files if (label := clips.label(as_text(audio.stem)))}
    loose = {
        audio: label
        for audio in files
        if (label := plain.get(audio) or clips.doubtful_label(as_text(audio.stem)))
    }
    if sure or len({label for label in loose.values() if clips.is_legal(label)}) >= _MANY_NAMES:
        plain = loose
    legal = [label for label in plain.values() if clips.is_legal(label)]
    is_series = len(legal) > 1 and len(set(legal)) == 1 and not legal[0][1]
    return plain if sure or (3 * len(legal) >= 2 * len(files) and not is_series) else {}


def clip_claims(audio: Iterable[Path], annotated: Container[Path], *, sure: bool) -> Iterator[Claim]:
    """With `sure`, the user has said that these are clips."""
    folders: dict[Path, list[Path]] = defaultdict(list)
    for path in audio:
        folders[path.parent].append(path)
    for folder, files in folders.items():
        lone = [path for path in files if path not in annotated]
        if 2 * len(lone) > len(files):
            for path, label in _labels(lone, sure).items():
                if sure or _is_short(path):
                    yield Claim(path, folder, "clips", Entry(path.stem, partial(clips.read, label)))
