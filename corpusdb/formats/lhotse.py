"""Lhotse manifests: supervisions with their recordings, or cuts, as JSON or JSON Lines."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from corpusdb.errors import InputError
from corpusdb.formats import sheets
from corpusdb.formats.annotation import Annotation, Interval, Tier
from corpusdb.formats.entries import Entry, Timing, Utterance, assemble, refusal
from corpusdb.formats.kaldi import audio_in_command
from corpusdb.formats.speakers import Speakers
from corpusdb.textfiles import read_text

_Object = dict[str, Any]
_TIER_NAMES = {"word": "words", "phone": "phones", "phoneme": "phones", "syllable": "syllables"}
_MALFORMED = (KeyError, TypeError, ValueError, AttributeError, IndexError, OverflowError)


@dataclass(slots=True)
class _Supervised:
    """One recording's supervisions, left as JSON until they are needed."""

    path: Path
    speaker: str | None
    timing: Timing = Timing.UTTERANCES
    items: list[tuple[int | None, float, str]] = field(default_factory=list)
    """Line, the start of its cut, and the supervision."""


def recognise(head: str) -> bool:
    marks = ('"recording_id"', '"supervisions"', '"sources"')
    return head.lstrip().startswith(("{", "[")) and '"id"' in head and any(mark in head for mark in marks)


def _malformed(error: Exception, path: Path, line: int | None) -> InputError:
    cause = f"no {error}" if isinstance(error, KeyError) else "a field of the wrong type"
    return InputError(f"has {cause}; check it with `lhotse validate`", path, line)


def _span(start: Any, duration: Any, offset: float = 0.0) -> tuple[float, float]:
    begin = offset + float(start)
    end = begin + float(duration)
    if not math.isfinite(end):
        raise ValueError(end)
    return round(begin, 7), round(end, 7)


def _aligned(items: list[Any], line: int | None) -> Iterator[Interval]:
    """Times of an alignment count from the recording's start, even in a cut."""
    for item in items:
        symbol, *times = (
            (item["symbol"], item["start"], item["duration"]) if isinstance(item, dict) else item[:3]
        )
        if symbol.strip():
            yield Interval(*_span(times[0], times[1]), symbol, line)


def _load(recording: _Supervised) -> Annotation:
    utterances = []
    tiers: dict[tuple[str, str | None], list[Interval]] = {}
    for line, offset, written in recording.items:
        item = json.loads(written)
        try:
            speaker = None if item.get("speaker") is None else str(item["speaker"])
            custom = item.get("custom") or {}
            text, pinyin = custom.get("prosody") or item.get("text") or "", custom.get("pinyin") or ""
            pinyin = " ".join(pinyin) if isinstance(pinyin, list) else pinyin.strip()
            span = _span(item["start"], item["duration"], offset)
            utterances.append(Utterance(text.strip(), pinyin, line, span, speaker))
            for name, items in (item.get("alignment") or {}).items():
                tiers.setdefault((_TIER_NAMES.get(name, name), speaker), []).extend(_aligned(items, line))
        except _MALFORMED as error:
            raise _malformed(error, recording.path, line) from error
    annotation = assemble(utterances, "".join(f"{written}\n" for _, _, written in recording.items))
    several = len({utterance.speaker for utterance in utterances}) > 1
    annotation.tiers = [
        Tier(
            name, sorted(intervals, key=lambda interval: interval.start), speaker=speaker if several else None
        )
        for (name, speaker), intervals in tiers.items()
    ]
    return annotation


class _Manifests:
    def __init__(self, speakers: Speakers) -> None:
        self.speakers = speakers
        self.audio: dict[str, str | InputError | None] = {}
        self.supervised: dict[str, _Supervised] = {}
        self.seen: set[tuple[str, str, float]] = set()

    def add(self, item: _Object, path: Path, line: int | None) -> None:
        if "sources" in item:
            self._add_recording(item, path, line)
        elif "tracks" in item:
            raise InputError(
                "mixes cuts; import the recordings and supervisions that it was made of", path, line
            )
        elif "supervisions" in item:
            if item.get("recording"):
                self._add_recording(item["recording"], path, line)
            for supervision in item["supervisions"]:
                self._add_supervision(supervision, float(item["start"]), path, line)
        elif "storage_type" not in item:  # else it describes features
            self._add_supervision(item, 0.0, path, line)

    def _add_recording(self, item: _Object, path: Path, line: int | None) -> None:
        key, source = str(item["id"]), item["sources"][0]
        changes = {step["name"] for step in item.get("transforms") or []} - {"Resample"}
        try:
            if changes:
                raise InputError(
                    f"{key} is an augmented copy ({min(changes)}); import the original", path, line
                )
            if source["type"] == "command":
                self.audio[key] = audio_in_command(source["source"], path, line)
            else:
                self.audio[key] = None if source["type"] == "memory" else source["source"].strip()
        except InputError as error:
            self.audio[key] = error

    def _add_supervision(self, item: _Object, offset: float, path: Path, line: int | None) -> None:
        key = str(item["recording_id"])
        identity = (key, str(item["id"]), round(offset + float(item["start"]), 3))
        if identity in self.seen:  # a folder often has both the supervisions and cuts made from them
            return
        self.seen.add(identity)
        speaker = None if item.get("speaker") is None else str(item["speaker"])
        if speaker and item.get("gender"):
            self.speakers.setdefault(speaker, {}).setdefault("gender", item["gender"])
        recording = self.supervised.setdefault(key, _Supervised(path, speaker))
        if item.get("alignment"):
            recording.timing = Timing.SYLLABLES
        recording.items.append(
            (line if path == recording.path else None, offset, json.dumps(item, ensure_ascii=False))
        )


def read(paths: Sequence[Path], speakers: Speakers) -> list[tuple[Path, Entry]]:
    """The entries of one folder's manifests, each with the file that holds its supervisions."""
    manifests = _Manifests(speakers)
    for path in sorted(paths, key=lambda path: "cuts" in path.name):
        for line, item in sheets.json_objects(read_text(path), path):
            try:
                manifests.add(item, path, line)
            except _MALFORMED as error:
                raise _malformed(error, path, line) from error
    entries = []
    for key, recording in manifests.supervised.items():
        audio = manifests.audio.get(key)
        load, audio = (
            (refusal(audio), None) if isinstance(audio, InputError) else (partial(_load, recording), audio)
        )
        entries.append(
            (
                recording.path,
                Entry(key, load, recording.items[0][0], audio, recording.speaker, recording.timing),
            )
        )
    return entries
