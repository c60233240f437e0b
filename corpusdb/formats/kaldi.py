"""A Kaldi data folder: `text`, with any of `wav.scp`, `utt2spk`, `segments`, `utt2pinyin` and CTM files."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import dropwhile
from pathlib import Path

from corpusdb.errors import InputError
from corpusdb.formats import ctm
from corpusdb.formats.annotation import Annotation
from corpusdb.formats.entries import (
    AUDIO_SUFFIXES,
    CUT_SHORT,
    Entry,
    Timing,
    Utterance,
    assemble,
    numbered_lines,
    refusal,
    time_at,
)
from corpusdb.textfiles import read_text

MARKERS = frozenset({"wav.scp", "utt2spk", "segments"})
"""Any one of these makes a folder a Kaldi data folder."""
FILES = re.compile(r"text|segments|(?:utt|reco|spk)2\w+|.+\.scp|frame_shift|(?:phones|words)\.txt|stm|glm")
_RETIMING = frozenset(
    {"trim", "speed", "tempo", "pad", "silence", "reverse", "-ss", "-to", "-filter:a", "-af"}
)


@dataclass(slots=True)
class _Recording:
    key: str
    audio: str | None
    error: InputError | None = None
    utterances: list[Utterance] = field(default_factory=list)
    rows: list[ctm.Rows] = field(default_factory=list)
    original: list[str] = field(default_factory=list)


def audio_in_command(command: str, path: Path, line: int | None = None) -> str | None:
    """The file that a command would read. The command is never run."""
    try:
        words = shlex.split(command.replace("\\", "/"))
    except ValueError:
        words = command.split()
    if retiming := _RETIMING.intersection(words):
        reason = f"its command changes the audio ({min(retiming)}), and commands are never run"
        raise InputError(f"{reason}; save the audio that it makes and name that file", path, line)
    return next((word for word in words if word.lower().endswith(AUDIO_SUFFIXES)), None)


def _table(path: Path) -> dict[str, tuple[int, str]]:
    """Each id's line number and the rest of its line. Empty if there is no such file."""
    table: dict[str, tuple[int, str]] = {}
    for number, line in numbered_lines(read_text(path) if path.is_file() else ""):
        key, *rest = line.split(None, 1)
        value = "".join(rest).strip()
        if not key.startswith("#") and table.setdefault(key, (number, value))[1] != value:
            raise InputError(f"{key} is also on line {table[key][0]}; remove one of them", path, number)
    return table


class _Folder:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.scp = _table(folder / "wav.scp")
        self.speakers = {key: name for key, (_, name) in _table(folder / "utt2spk").items()} or {
            key: name for name, (_, keys) in _table(folder / "spk2utt").items() for key in keys.split()
        }
        # Kaldi's convention for unknown speakers is to make each utterance its own.
        if all(key == name for key, name in self.speakers.items()):
            self.speakers = {}
        rows = dropwhile(lambda row: not re.search("[0-9]", row[1][1]), _table(folder / "segments").items())
        self.segments = {key: self._segment(*row) for key, row in rows}  # titles aside
        self.recordings: dict[str, _Recording] = {}

    def _segment(self, line: int, rest: str) -> tuple[str, float, float]:
        path, fields = self.folder / "segments", rest.split()
        if len(fields) < 3:
            raise InputError("is not an utterance, a recording, a start and an end; correct it", path, line)
        return fields[0], time_at(fields[1], path, line), time_at(fields[2], path, line)

    def recording_of(self, utterance: str) -> _Recording:
        key = self.segments[utterance][0] if utterance in self.segments else utterance
        line, audio = self.scp.get(key, (0, ""))
        found = _Recording(key, audio.strip("\"'") or None)
        if audio.endswith("|"):
            try:
                found.audio = audio_in_command(audio[:-1], self.folder / "wav.scp", line)
            except InputError as error:
                found.audio, found.error = None, error
        elif re.search(r"\.ark:\d+$", audio):
            found.audio = None
        # The two channels of a conversation are two recordings in one file.
        return self.recordings.setdefault((self.segments and found.audio) or key, found)

    def add_text(self) -> None:
        pinyin = {key: said for key, (_, said) in _table(self.folder / "utt2pinyin").items()}
        for key, (line, text) in _table(self.folder / "text").items():
            if self.segments and key not in self.segments:
                if re.search(r"[0-9_-]", key) is None:
                    continue  # a title
                raise InputError(
                    f"{key} is not in segments, which may be cut short; add it", self.folder / "text", line
                )
            _, start, end = self.segments.get(key, ("", 0.0, -1.0))
            recording = self.recording_of(key)
            span = None if end == -1 else (start, end)
            recording.utterances.append(
                Utterance(text, pinyin.get(key, ""), line, span, self.speakers.get(key) or None)
            )
            recording.original.append(f"{key} {text}\n")

    def add_ctm(self, path: Path) -> None:
        symbols = self.folder / ("words.txt" if "word" in path.name.lower() else "phones.txt")
        names = {number: name for name, (_, number) in _table(symbols).items()}
        for key, rows in ctm.split(read_text(path), path, names).items():
            if key in self.segments:
                rows = rows._replace(offset=self.segments[key][1], speaker=self.speakers.get(key))
            self.recording_of(key).rows.append(rows)

    def entry(self, recording: _Recording) -> Entry:
        utterances = recording.utterances
        load = partial(_load, utterances, recording.rows, "".join(recording.original))
        first = min(utterances, key=lambda utterance: utterance.span or (0, 0), default=None)
        return Entry(
            recording.key,
            refusal(recording.error) if recording.error else load,
            first.line if first else None,
            recording.audio,
            first.speaker if first else self.speakers.get(recording.key),
            Timing.SYLLABLES if recording.rows else Timing.UTTERANCES if self.segments else Timing.NONE,
        )


def _load(utterances: list[Utterance], rows: list[ctm.Rows], original: str) -> Annotation:
    """Line numbers are those of `text`, the file that every recording is in."""
    annotation = assemble(utterances, original + "".join(f"{part.text}\n" for part in rows))
    annotation.tiers = ctm.tiers(rows)
    for tier in annotation.tiers:
        tier.intervals = [interval._replace(line=None) for interval in tier.intervals]
    if len({tier.speaker for tier in annotation.tiers}) == 1:
        for tier in annotation.tiers:
            tier.speaker = None
    return annotation


def _refuse_if_cut(folder: Path) -> None:
    """These files have a line for each utterance: one that has fewer, and stops in mid-line, was cut."""
    paths = [
        folder / name
        for name in ("text", "utt2spk", "segments" if (folder / "segments").exists() else "wav.scp")
    ]
    texts = {path: read_text(path) for path in paths if path.is_file()}
    sizes = {path: sum(1 for _ in numbered_lines(text)) for path, text in texts.items()}
    for path, text in texts.items():
        if not text.endswith("\n") and sizes[path] < min(
            (n for p, n in sizes.items() if p != path), default=0
        ):
            raise InputError(
                f"has fewer lines than the files beside it: {CUT_SHORT}", path, sizes[path] or None
            )


def read(folder: Path, ctm_files: Sequence[Path], notes: list[str]) -> list[Entry]:
    _refuse_if_cut(folder)
    data = _Folder(folder)
    data.add_text()
    for path in ctm_files:
        data.add_ctm(path)
    transcribed = sum(len(recording.utterances) for recording in data.recordings.values())
    if 0 < transcribed < len(data.segments):
        notes.append(f"{folder / 'segments'}: {len(data.segments) - transcribed} segments have no text")
    return [data.entry(recording) for recording in data.recordings.values()]
