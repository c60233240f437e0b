"""What the readers of transcripts, and of files that annotate many recordings, have in common."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import IntEnum
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from corpusdb.errors import InputError
from corpusdb.formats.annotation import Annotation, Remark, Syllable
from corpusdb.formats.times import parse_time
from corpusdb.formats.transcript import parse_transcript

AUDIO_SUFFIXES = (
    *(".wav", ".flac", ".w64", ".rf64", ".bwf", ".aiff", ".aif", ".aifc", ".caf", ".au", ".sph", ".nist"),
    *(".opus", ".ogg", ".oga", ".m4a", ".aac", ".mp3", ".mp2", ".wma", ".ac3", ".amr", ".ape", ".mka"),
    *(".mp4", ".m4v", ".mkv", ".webm", ".mov", ".ts", ".m2ts", ".mts", ".mpg", ".mpeg", ".avi", ".flv"),
    *(".wmv", ".3gp", ".pcm", ".raw"),
)
"""Best first: of two copies of a recording, the earlier is imported."""
_MOST_CHARACTERS = 2_000_000
"""A day of speech, with its pinyin."""
CUT_SHORT = "the file is cut short; restore it from the original"


class Timing(IntEnum):
    """What a file gives times for. With any, it fits one recording only; a text may be read by many."""

    NONE = 0
    UTTERANCES = 1
    SYLLABLES = 2
    """Or for phones or words."""


class Entry(NamedTuple):
    """What a file says about one recording."""

    key: str
    """The recording's id, file name or path."""
    load: Callable[[], Annotation]
    """Picklable. Gives a transcript as syllables, times as tiers whose roles are not yet known, or both."""
    line: int | None = None
    audio: str | None = None
    """Where the file says that the audio is, if not in `key`."""
    speaker: str | None = None
    timing: Timing = Timing.NONE


class Utterance(NamedTuple):
    text: str
    pinyin: str = ""
    line: int | None = None
    span: tuple[float, float] | None = None
    speaker: str | None = None


def assemble(
    utterances: Sequence[Utterance],
    original: str,
    metadata: Mapping[str, Any] | None = None,
    *,
    spaced_words: bool = True,
) -> Annotation:
    """One recording's utterances as untimed syllables, in order of time."""
    if sum(len(utterance.text) + len(utterance.pinyin) for utterance in utterances) > _MOST_CHARACTERS:
        raise InputError(f"has more than {_MOST_CHARACTERS:,} characters for one recording; split it")
    if all(utterance.span for utterance in utterances):
        utterances = sorted(utterances, key=lambda utterance: utterance.span or (0, 0))
    speakers = {utterance.speaker for utterance in utterances}
    turns = [_syllables(utterance, len(speakers) > 1, spaced_words) for utterance in utterances]
    turns = [turn for turn in turns if turn]
    segmented = sum(any(syllable.word_end for syllable in turn) or len(turn) <= 4 for turn in turns)
    syllables = [syllable for turn in turns for syllable in turn]
    if any(syllable.word_end for syllable in syllables):
        # Words are the text's or the importer's throughout: a stray space in one utterance decides nothing.
        if 2 * segmented > len(turns):
            for turn in turns:
                turn[-1].word_end = True
        else:
            for syllable in syllables:
                syllable.word_end, syllable.pos = False, None
    speaker = next((utterance.speaker for utterance in utterances if utterance.speaker), None)
    return Annotation(
        syllables,
        speaker=None if None in speakers else speaker,
        metadata=dict(metadata or {}),
        original=original.encode(),
    )


def _syllables(utterance: Utterance, several_speakers: bool, spaced_words: bool) -> list[Syllable]:
    text, pinyin, line, span, speaker = utterance
    syllables = parse_transcript(text, pinyin, line=line, spaced_words=spaced_words)
    if span and span[1] <= span[0] and syllables:
        message = f"its utterance ends at {span[1]:g} s, not after its start at {span[0]:g} s"
        syllables[0].remarks += (Remark("time-reversed", message),)
        span = None
    for syllable in syllables:
        syllable.within = span
        syllable.speaker = speaker if several_speakers else None
    return syllables


def _raise(error: InputError) -> Annotation:
    raise error


def refusal(error: InputError) -> Callable[[], Annotation]:
    """The `load` of an entry that is known to be unusable."""
    return partial(_raise, error)


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank."""
    for number, line in enumerate(text.split("\n"), 1):
        if line and not line.isspace():
            yield number, line


def time_at(text: str, path: Path, line: int | None) -> float:
    try:
        return parse_time(text)
    except ValueError as error:
        raise InputError(f"{error}; write seconds, such as 1.25", path, line) from error


def path_parts(written: str) -> list[str]:
    """A path from any system, as folder names and then the file's name."""
    return [part for part in re.split(r"[\\/]", written) if part not in ("", ".")] or [written]
