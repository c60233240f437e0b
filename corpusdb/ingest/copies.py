"""Telling two copies of a recording from two recordings with one name."""

import filecmp
import os
from contextlib import suppress
from pathlib import Path

from corpusdb.formats.entries import AUDIO_SUFFIXES
from corpusdb.ingest import stems
from corpusdb.ingest.layout import is_role

_ENCODER_PADDING_S = 0.15


def copy_key(audio: Path) -> tuple[str, ...]:
    """Equal for files that are named like copies: `wav/1.wav`, `mp3/1.mp3` and `wav/1_16k.wav`."""
    return (*(name for name in audio.parent.parts if not is_role(name)), stems.bare(stems.exact(audio.stem)))


def best_first(audio: Path) -> tuple[int, bool, str]:
    """Lossless before lossy, and the original before what was made from it."""
    derived = stems.bare(audio.stem) != audio.stem or stems.bare(audio.parent.name) != audio.parent.name
    return AUDIO_SUFFIXES.index(audio.suffix.lower()), derived, str(audio)


def seconds(audio: Path) -> float | None:
    """The length that the header gives; None for a container that only the importer can decode."""
    import soundfile

    with suppress(OSError, RuntimeError, TypeError), audio.open("rb") as stream:
        return float(soundfile.info(stream).duration)
    return None


def is_link(first: Path, second: Path) -> bool:
    return os.path.realpath(first) == os.path.realpath(second)


def is_same_size(first: Path, second: Path) -> bool:
    with suppress(OSError):
        return first.stat().st_size == second.stat().st_size
    return False


def is_copy(audio: Path, other: Path, *, shares_times: bool) -> bool:
    if copy_key(audio) == copy_key(other):
        if shares_times:
            return True
        one, two = seconds(audio), seconds(other)
        return one is None or two is None or abs(one - two) <= _ENCODER_PADDING_S
    with suppress(OSError):
        return filecmp.cmp(audio, other, shallow=False)
    return False
