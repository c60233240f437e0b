"""CTM: rows of recording, channel, start, duration, and a phone or word."""

import re
from array import array
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from corpusdb.errors import InputError
from corpusdb.formats.annotation import Annotation, Interval, Tier
from corpusdb.formats.entries import CUT_SHORT, Entry, Timing, numbered_lines, time_at
from corpusdb.formats.htk import label_tier

_NUMBER = r"-?\d*[.,]?\d+(?:[eE]-?\d+)?"
_ROW = re.compile(rf"\s*\S+\s+(?:\d|[A-Za-z]{{1,2}})\s+{_NUMBER}\s+{_NUMBER}\s+\S+(?:\s+\S+){{0,3}}\s*")
_LAYOUT = "a CTM row is recording, channel, start, duration and label"


class Rows(NamedTuple):
    """One id's rows, left as text until they are needed: a large CTM has millions."""

    path: Path
    text: str
    lines: Sequence[int]
    offset: float = 0.0
    """Where in the recording the id's time 0 is."""
    speaker: str | None = None


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith((";;", "#"))


def recognise(head: str) -> bool:
    rows = [line for _, line in numbered_lines(head) if not _is_comment(line)][:20]
    return 2 * sum(_ROW.fullmatch(row) is not None for row in rows) > len(rows)


def split(text: str, path: Path, symbols: Mapping[str, str] | None = None) -> dict[str, Rows]:
    """The rows of each id. `symbols` names the phones that Kaldi writes as numbers."""
    rows: dict[str, list[str]] = {}
    lines: dict[str, array[int]] = {}
    short = 0
    for number, line in numbered_lines(text):
        fields = line.split()
        if _is_comment(line) or (not rows and not _ROW.fullmatch(line) and number < 5):
            continue
        short = number if len(fields) < 5 else 0
        if symbols and not short and fields[4] in symbols:
            line = " ".join([*fields[:4], symbols[fields[4]]])
        if fields[0] not in rows:
            rows[fields[0]], lines[fields[0]] = [], array("L")
        rows[fields[0]].append(line)
        lines[fields[0]].append(number)
    if short:
        raise InputError(f"the last row is unfinished: {CUT_SHORT}", path, short)
    if not rows:
        raise InputError(f"has no rows; {_LAYOUT}", path)
    return {key: Rows(path, "\n".join(rows.pop(key)), lines[key]) for key in list(rows)}


def _intervals(rows: Rows) -> list[Interval]:
    intervals = []
    for number, line in zip(rows.lines, rows.text.split("\n"), strict=True):
        fields = line.split()
        if len(fields) < 5:
            raise InputError(f"has {len(fields)} fields; {_LAYOUT}", rows.path, number)
        start = rows.offset + time_at(fields[2], rows.path, number)
        end = start + time_at(fields[3], rows.path, number)
        # Rounded, so that one row's start plus duration is exactly the next row's start.
        intervals.append(Interval(round(start, 7), round(end, 7), fields[4], number))
    if all(interval.label.isdigit() for interval in intervals) and len(intervals) > 2:
        reason = "its labels are Kaldi's symbol numbers; put phones.txt or words.txt beside it"
        raise InputError(reason, rows.path, rows.lines[0])
    return intervals


def tiers(parts: Sequence[Rows]) -> list[Tier]:
    """A tier for each file and speaker."""
    groups: dict[tuple[Path, str | None], list[Interval]] = {}
    for rows in parts:
        groups.setdefault((rows.path, rows.speaker), []).extend(_intervals(rows))
    found = []
    for (path, speaker), intervals in groups.items():
        tier = label_tier(sorted(intervals, key=lambda interval: interval.start), speaker)
        found.append(replace(tier, name="syllables") if "syllable" in path.name.lower() else tier)
    return found


def _load(rows: Rows) -> Annotation:
    return Annotation(tiers=tiers([rows]), original=f"{rows.text}\n".encode())


def read(text: str, path: Path) -> list[Entry]:
    return [
        Entry(key, partial(_load, rows), rows.lines[0], timing=Timing.SYLLABLES)
        for key, rows in split(text, path).items()
    ]
