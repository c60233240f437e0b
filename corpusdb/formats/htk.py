"""Label files: HTK's, HTS's with full contexts, HTK's master label file, and Audacity's and Festival's."""

import re
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from corpusdb.errors import InputError
from corpusdb.formats.annotation import Annotation, Interval, Tier
from corpusdb.formats.entries import CUT_SHORT, Entry, Timing, Utterance, assemble, numbered_lines, time_at
from corpusdb.formats.labels import is_pause, is_unknown
from corpusdb.formats.phones import is_phone

_UNITS_A_SECOND = 10_000_000
_SHORTEST_FILE = 500_000
"""In HTK's units, 50 ms. Whole numbers that all stay below it count samples, frames or milliseconds."""
_TIME = r"-?\d+(?:[.,:]\d+)*(?:[eE][-+]?\d+)?"
_HTK_ROW = re.compile(r"\s*\d+\s+\d+\s+\S.*")
_SECONDS_ROW = re.compile(rf"\s*({_TIME})\s+({_TIME})(?:\s+(.*))?")
_FESTIVAL_ROW = re.compile(r"\s*(\d+\.\d+)\s+\d+\s+(\S+)\s*")
_CONTEXT = re.compile(r"(?:[^-+]+-)?([^-+]+)\+.*|[^-+]+-([^-+]+)", re.ASCII)
_STATE = re.compile(r"(.+)\[(\d+)\]")
_OCTAL = re.compile(r"(?:\\[0-3][0-7]{2})+")
_SCORE = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
_SENTENCE_EDGE = re.compile(r"(?i)!(?:enter|exit|null|sent_\w+)|sent-(?:start|end)")


def label_tier(intervals: list[Interval], speaker: str | None = None) -> Tier:
    """A tier of labels that came without a name for it."""
    labels = [label for _, _, label, _ in intervals[:200] if not is_pause(label) and not is_unknown(label)]
    are_phones = 10 * sum(map(is_phone, labels)) >= 7 * len(labels)
    return Tier("phones" if are_phones else "words", intervals, speaker=speaker)


def _rows(head: str) -> list[str]:
    return [line for _, line in numbered_lines(head) if not line.lstrip().startswith(("#", "\\"))][:30]


def recognise(head: str) -> bool:
    """HTK's whole-number times, or Festival's end times under a `#` line."""
    rows = _rows(head)
    if _is_festival(head):
        return True
    timed = [row.split() for row in rows if _HTK_ROW.fullmatch(row)]
    return 2 * len(timed) > len(rows) and any(len(row[1]) >= 6 for row in timed)


def recognise_seconds(head: str) -> bool:
    """Start, end and label in seconds, as Audacity writes them."""
    rows = _rows(head)
    labelled = [
        row for row in map(_SECONDS_ROW.fullmatch, rows) if row and re.search(r"[^\W\d]", row[3] or "")
    ]
    return 2 * len(labelled) > len(rows) and any(not row[2].isdigit() for row in labelled)


def _is_festival(text: str) -> bool:
    match = re.search(r"^#\s*\n(.+)", text[:1000], re.MULTILINE)
    return match is not None and _FESTIVAL_ROW.fullmatch(match[1]) is not None


def _unescape(label: str) -> str:
    """HTK writes the bytes of anything but ASCII in octal."""

    def decoded(match: re.Match[str]) -> str:
        data = bytes(int(code, 8) for code in match[0].split("\\")[1:])
        try:
            return data.decode()
        except UnicodeDecodeError:
            return data.decode("gb18030", "replace")

    return "sil" if _SENTENCE_EDGE.fullmatch(label) else _OCTAL.sub(decoded, label.strip("\"'"))


def _add_phone(phones: list[Interval], row: Interval, last_state: int) -> int:
    """Add the row without its context, or as one more state of the last phone. Returns its state."""
    state = _STATE.fullmatch(row.label)
    label, number = (state[1], int(state[2])) if state else (row.label, 0)
    if context := _CONTEXT.fullmatch(label):
        label = context[1] or context[2]
    if 0 < last_state < number:
        phones[-1] = phones[-1]._replace(end=row.end)
    else:
        phones.append(row._replace(label=label))
    return number


def _htk_tiers(lines: Iterable[tuple[int, str]], path: Path) -> list[Tier]:
    phones: list[Interval] = []
    words: list[Interval] = []
    state = 0
    for number, line in lines:
        if line.strip() == "///":  # the runners-up follow
            break
        if not _HTK_ROW.fullmatch(line):
            if not phones or line.lstrip().startswith("#"):
                continue
            raise InputError(f"is not a start, an end and a label: correct it, or {CUT_SHORT}", path, number)
        start, end, label, *more = line.split()
        times = [time_at(time, path, number) / _UNITS_A_SECOND for time in (start, end)]
        row = Interval(times[0], times[1], _unescape(label), number)
        higher = [_unescape(field) for field in more if not _SCORE.fullmatch(field)]
        if higher and not _STATE.fullmatch(label):
            words.append(row._replace(label=higher[-1]))
        elif words and not is_pause(row.label):
            words[-1] = words[-1]._replace(end=row.end)
        if row.end != row.start or not is_pause(row.label):
            state = _add_phone(phones, row, state)
    if not phones or max(phone.end for phone in phones) * _UNITS_A_SECOND < _SHORTEST_FILE:
        raise InputError(
            "its times are not in HTK's units of 100 ns; write them as seconds, such as 1.25", path
        )
    return [label_tier(phones), *([Tier("words", words)] if words else [])]


def _seconds_tier(text: str, path: Path) -> Tier:
    intervals: list[Interval] = []
    festival = _is_festival(text)
    for number, line in numbered_lines(text):
        if festival and (row := _FESTIVAL_ROW.fullmatch(line)):
            intervals.append(Interval(intervals[-1].end if intervals else 0.0, float(row[1]), row[2], number))
        elif not festival and (row := _SECONDS_ROW.fullmatch(line)):
            start, end = time_at(row[1], path, number), time_at(row[2], path, number)
            intervals.append(Interval(start, end, (row[3] or "").strip(), number))
        elif intervals and not line.lstrip().startswith(("#", "\\")):
            raise InputError(f"is not a row of times and a label: correct it, or {CUT_SHORT}", path, number)
    return label_tier([interval for interval in intervals if interval.label])


def read(text: str, path: Path) -> Annotation:
    """The labels as tiers whose roles are not yet known."""
    in_seconds = _is_festival(text) or recognise_seconds(text[:8000])
    tiers = [_seconds_tier(text, path)] if in_seconds else _htk_tiers(numbered_lines(text), path)
    return Annotation(tiers=tiers, original=text.encode())


def recognise_master(head: str) -> bool:
    return "#!MLF!#" in head[:200]


def _load_block(block: str, first: int, path: Path) -> Annotation:
    lines = [(first + number - 1, line) for number, line in numbered_lines(block)][1:-1]
    if any(_HTK_ROW.fullmatch(line) for _, line in lines):
        return Annotation(tiers=_htk_tiers(lines, path), original=block.encode())
    words = [_unescape(line.strip()) for _, line in lines if not is_pause(_unescape(line.strip()))]
    return assemble([Utterance(" ".join(words), line=first + 1)], block)


def read_master(text: str, path: Path) -> list[Entry]:
    entries = []
    lines = text.split("\n")
    first = 0
    for number, line in enumerate(map(str.strip, lines), 1):
        if not first:
            first = number if line.startswith('"') else 0
        elif line == ".":
            block = "\n".join(lines[first - 1 : number]) + "\n"
            key = re.sub(r"\.(?:lab|rec|\*)$", "", _unescape(lines[first - 1].strip())).lstrip("*")
            timing = Timing.SYLLABLES if _HTK_ROW.fullmatch(lines[first]) else Timing.NONE
            entries.append(
                Entry(key.lstrip("/"), partial(_load_block, block, first, path), first, timing=timing)
            )
            first = 0
        elif re.fullmatch(r'".*\.(?:lab|rec)"', line):
            raise InputError("the labels above do not end with a line of one full stop; add it", path, number)
    if first or not entries:
        raise InputError(f"its last labels do not end with a full stop: {CUT_SHORT}", path, first or None)
    return entries
