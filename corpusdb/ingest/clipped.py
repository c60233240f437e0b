"""Recordings that have no annotation but are named by what is said in them."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from functools import partial
from pathlib import Path

from corpusdb.formats import clips
from corpusdb.formats.entries import Entry
from corpusdb.ingest.claims import Claim

_SURELY_SHORT_BYTES = 40_000
_LONGEST_CLIP_S = 10


def _is_short(audio: Path) -> bool:
    """新闻联播.mp3 is a programme's title, not what is said in it."""
    try:
        if audio.stat().st_size < _SURELY_SHORT_BYTES:
            return True
        import soundfile

        with audio.open("rb") as stream:
            return bool(soundfile.info(stream).duration <= _LONGEST_CLIP_S)
    except (OSError, RuntimeError):  # a container that only the importer can decode
        return audio.exists() and audio.stat().st_size < 10 * _SURELY_SHORT_BYTES


def _labels(files: list[Path], sure: bool) -> dict[Path, clips.Label]:
    """A name is believed only among others like it: alone, a1.wav or 采访2.wav is just a name."""
    found = {audio: label for audio in files if (label := clips.label(audio.stem))}
    bare = {
        audio: label
        for audio in files
        if (label := found.get(audio) or clips.label(audio.stem, toneless=True))
    }
    if sure or 2 * len(found) > len(files) or len(set(bare.values())) >= 5:
        found = bare
    numbered_series = len(found) > 2 and len(set(found.values())) == 1
    return found if sure or (3 * len(found) >= 2 * len(files) and not numbered_series) else {}


def clip_claims(
    audio: Iterable[Path], annotated: Container[Path], *, sure: bool
) -> Iterator[tuple[Path, Claim]]:
    """With `sure`, the user has said that these are clips."""
    folders: dict[Path, list[Path]] = defaultdict(list)
    for path in audio:
        folders[path.parent].append(path)
    for files in folders.values():
        lone = [path for path in files if path not in annotated]
        if 2 * len(lone) > len(files):
            for path, label in _labels(lone, sure).items():
                if sure or _is_short(path):
                    yield path, Claim(path, "clips", Entry(path.stem, partial(clips.read, label)), False)
