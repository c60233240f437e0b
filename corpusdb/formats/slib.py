"""The native annotation file: a row a syllable. What its columns cannot say goes on `#` lines."""

import csv
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from corpusdb.errors import InputError
from corpusdb.formats.annotation import Annotation, Interval, Remark, Syllable, Tier
from corpusdb.formats.labels import is_pause, is_pinyin
from corpusdb.formats.slib_rows import ABSENT, Row, cells, quote, read_row, seconds, unquote, write_row
from corpusdb.formats.times import parse_time

_DIRECTIVE = re.compile(r"[#＃]\s*([^\s:：\"]+(?: rate)?)\s*[:：]\s*(.*)")
_FINDING = re.compile(r"([a-z]+(?:-[a-z]+)+)\s+(.*)")
_SHEET_ERROR = re.compile(r"#(?:VALUE!|REF!|DIV/0!|NUM!|NAME\?|N/A)")
_SHEET_ROW = re.compile(r'(?:"[\d.,:]+"|[\d.:]+(?=,[\d.:]*,)|[\d.,:]+(?=;))([,;])|"[\d.,:]+"(\t)')
_COLUMNS = ("start", "end", "pinyin", "hanzi", "quality", "break")
_TIER_ROW = "#|"
_HEADERS = ("speaker", "recorded", "sample_rate", "language")
_RESERVED = (*_HEADERS, "recorded_at", "metadata", "times", "within", "punctuation", "finding", "tier")
_DATE = re.compile(r"(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?(?:[ T]*(\d\d?)[:：](\d\d)(?:[:：](\d\d))?)?")
_LINES_TO_RECOGNISE = 200


def recognise(text: str) -> bool:
    lines = _lines(text.lstrip().split("\n", _LINES_TO_RECOGNISE)[:_LINES_TO_RECOGNISE])
    headed = any(match[1].lower() in _HEADERS for match in map(_DIRECTIVE.match, lines) if match)
    body = [line for line in lines if line and line[0] not in "#＃"]
    rows = [row for row in map(_row_or_none, body) if row]
    if any(map(_names_other_columns, body[:5])):
        return False
    if headed:
        return len(rows) * 2 >= len(body)
    # Whole numbers alone are HTK times or sentence ids, and lone initials make it a file of phones.
    in_seconds = any(time and time % 1 for row in rows for time in (row.syllable.start, row.syllable.end))
    spoken = [row.syllable for row in rows if not row.pause]
    return in_seconds and len(rows) * 2 >= len(body) and sum(map(_plausible, spoken)) > 0.7 * len(spoken)


def _lines(lines: list[str]) -> list[str]:
    """Stripped, and with tabs between the cells if a spreadsheet saved them in another way."""
    delimiter = next((match[1] or match[2] for match in map(_SHEET_ROW.match, lines[:50]) if match), None)
    if delimiter:
        # Line by line, so that a stray quote cannot swallow the rows after it.
        lines = ["\t".join(next(csv.reader([line[:100_000]], delimiter=delimiter), ())) for line in lines]
    return [line.strip() for line in lines]


def _names_other_columns(line: str) -> bool:
    """Such a header makes the file a table."""
    names = line.lower().split()
    is_header = len(names) > 2 and any(name.startswith(("start", "begin", "开始", "起")) for name in names)
    return is_header and (len(names) > len(_COLUMNS) or not all(map(str.startswith, names, _COLUMNS)))


def _row_or_none(line: str) -> Row | None:
    try:
        return read_row(line)
    except ValueError:
        return None


def _plausible(syllable: Syllable) -> bool:
    if syllable.hanzi and not syllable.hanzi.isascii():
        return bool(syllable.pinyin) or len(syllable.hanzi) == 1
    return is_pinyin(syllable.pinyin or "")


def read(text: str, path: Path | str) -> Annotation:
    reader = _Reader()
    lines = _lines(text.split("\n"))
    for number, line in enumerate(lines, 1):
        try:
            reader.take(line, number)
        except (ValueError, RecursionError) as error:
            raise InputError(str(error), path, number) from error
    *others, last = reader.annotation.syllables or [Syllable()]
    if last.line == len(lines) and not last.hanzi and others and all(other.hanzi for other in others):
        raise InputError("is cut short in its last row; copy the file again, or end the row", path, last.line)
    if reader.titles and not reader.begun:
        raise InputError("has no row of start, end, pinyin and hanzi; check that it is a slib file", path)
    return reader.annotation


@dataclass(slots=True)
class _Reader:
    """Takes a file line by line. Raises ValueError with the reason for the user."""

    annotation: Annotation = field(default_factory=Annotation)
    speaker: str | None = None
    speaker_named: bool = False
    automatic: bool = False
    within: tuple[float, float] | None = None
    endless: Syllable | None = None
    """The syllable whose end is the next row's start."""
    begun: bool = False
    titles: bool = False

    def take(self, line: str, number: int) -> None:
        if line.startswith(_TIER_ROW):
            self._interval(cells(line[len(_TIER_ROW) :]), number)
        elif line.startswith(("#", "＃")) and not _SHEET_ERROR.match(line):
            if match := _DIRECTIVE.match(line):
                self._directive(match[1], match[2])
        elif line and not self.begun and _is_title(line):
            self.titles = True
        elif line:
            self._row(read_row(line), number)

    def _row(self, row: Row, number: int) -> None:
        self.begun = True
        syllable = row.syllable
        if syllable.start is not None and self.endless:
            self.endless.end, self.endless = syllable.start, None
        if row.pause:
            for previous in self.annotation.syllables[-1:]:
                previous.break_after = syllable.break_after or previous.break_after
                previous.punctuation += syllable.punctuation
            return
        syllable.line, syllable.automatic = number, self.automatic
        syllable.speaker = None if self.speaker == self.annotation.speaker else self.speaker
        if syllable.start is None:
            syllable.within = self.within
        elif syllable.end is None:
            self.endless = syllable
        self.annotation.syllables.append(syllable)

    def _directive(self, name: str, value: str) -> None:
        key = name.lower().replace(" ", "_")
        if key == "speaker":
            self.speaker = None if value in ("", ABSENT) else unquote(value)
            if not self.speaker_named and not self.annotation.syllables:
                self.annotation.speaker = self.speaker
            self.speaker_named = True
        elif key == "times":
            self.automatic = value.lower() == "automatic"
        elif key == "within":
            self.within = None if value == ABSENT else _span(value.split())
        elif key == "tier":
            self.annotation.tiers.append(_tier(cells(value)))
        elif key == "punctuation" and self.annotation.syllables:
            self.annotation.syllables[-1].punctuation = unquote(value)
        elif key == "finding" and self.annotation.syllables and (match := _FINDING.fullmatch(value)):
            self.annotation.syllables[-1].remarks += (Remark(match[1], unquote(match[2])),)
        elif value and (key in _HEADERS or not self.begun):
            self._header(key, name, value)

    def _header(self, key: str, name: str, value: str) -> None:
        if key in ("recorded", "recorded_at"):
            self.annotation.recorded_at = _date(value)
        elif key == "sample_rate":
            self.annotation.sample_rate = _rate(value)
        elif key == "language":
            self.annotation.language = unquote(value)
        elif key == "metadata" and value.startswith("{"):
            try:
                self.annotation.metadata.update(json.loads(value))
            except ValueError:
                raise ValueError("the metadata is not a JSON object; mend or remove the line") from None
        else:
            self.annotation.metadata[name] = unquote(value)

    def _interval(self, parts: list[str], number: int) -> None:
        if not self.annotation.tiers or len(parts) < 3:
            raise ValueError(f"write `# tier: NAME` and then rows of `{_TIER_ROW} START END LABEL`")
        label = unquote(" ".join(parts[2:]))
        self.annotation.tiers[-1].intervals.append(Interval(*_span(parts[:2]), label, number))


def _is_title(line: str) -> bool:
    """Whether a line above the first row is no attempt at a row."""
    first, *rest = line.split()
    if row := _row_or_none(line):
        return not (row.pause or row.syllable.end is not None or row.syllable.pinyin or len(rest) != 1) and (
            len(row.syllable.hanzi or "") > 2
        )
    timed = any(re.fullmatch(r"-?[\d:]*\d[.,]\d+", part) for part in (first, *rest[:1]))
    return not (timed and any(is_pinyin(part) or is_pause(part) for part in rest))


def _span(parts: list[str]) -> tuple[float, float]:
    try:
        start, end = map(parse_time, parts)
    except ValueError:
        raise ValueError(f"{' '.join(parts)[:40]!r} is not a start and an end; write seconds") from None
    return start, end


def _tier(parts: list[str]) -> Tier:
    name, *options = parts or [""]
    tier = Tier(unquote(name), points="points" in options, role="phones" if "phones" in options else "other")
    if "by" in options[:-1]:
        tier.speaker = unquote(options[options.index("by") + 1])
    return tier


def _date(value: str) -> datetime:
    try:
        if match := _DATE.fullmatch(value):
            year, month, day, hour, minute, second = (int(part or 0) for part in match.groups())
            return datetime(year, month, day, hour, minute, second)
        return datetime.fromisoformat(value)
    except ValueError:
        raise ValueError(f"{value[:40]!r} is no clear date; write it as 2008-03-01 19:00") from None


def _rate(value: str) -> int:
    match = re.fullmatch(r"(\d{1,7}(?:\.\d+)?)(k?)(?:hz)?", re.sub(r"[\s,]", "", value.lower()))
    if not match or not (rate := round(float(match[1]) * (1000 if match[2] else 1))):
        raise ValueError(f"{value[:40]!r} is not a sample rate; write it in hertz, as 22050")
    return rate


def write(annotation: Annotation) -> str:
    lines = [*_header_lines(annotation), *_syllable_lines(annotation), *_tier_lines(annotation.tiers)]
    return "\n".join(lines) + "\n"


def _header_lines(annotation: Annotation) -> Iterator[str]:
    yield f"# speaker: {quote(annotation.speaker, spaces=True)}"
    if annotation.recorded_at:
        yield f"# recorded: {annotation.recorded_at.isoformat(' ')}"
    if annotation.sample_rate:
        yield f"# sample_rate: {annotation.sample_rate}"
    if annotation.language:
        yield f"# language: {quote(annotation.language)}"
    nested: dict[str, Any] = {}
    for key, value in annotation.metadata.items():
        if isinstance(value, str) and key.isidentifier() and key.lower() not in _RESERVED:
            yield f"# {key}: {quote(value, spaces=True)}"
        else:
            nested[key] = value
    if nested:
        yield f"# metadata: {json.dumps(nested, ensure_ascii=False, default=str)}"


def _syllable_lines(annotation: Annotation) -> Iterator[str]:
    speaker, automatic, within = annotation.speaker, False, None
    reached = 0.0
    for syllable in annotation.syllables:
        if syllable.start is not None and reached < syllable.start:
            yield f"{seconds(reached)}\t{seconds(syllable.start)}\tsil"
        # What lies next to an untimed syllable is not known to be a pause.
        reached = float("inf") if syllable.end is None else syllable.end
        if speaker != (speaker := syllable.speaker or annotation.speaker):
            yield f"# speaker: {quote(speaker, spaces=True)}"
        if automatic != (automatic := syllable.automatic):
            yield f"# times: {'automatic' if automatic else 'manual'}"
        if syllable.start is None and within != (within := syllable.within):
            yield f"# within: {' '.join(map(seconds, within)) if within else ABSENT}"
        yield write_row(syllable)
        if syllable.punctuation:
            yield f"# punctuation: {quote(syllable.punctuation)}"
        for remark in syllable.remarks:
            yield f"# finding: {remark.code} {quote(remark.message, spaces=True)}"


def _tier_lines(tiers: list[Tier]) -> Iterator[str]:
    for tier in tiers:
        options = " phones" * (tier.role == "phones") + " points" * tier.points
        yield f"# tier: {quote(tier.name)}{options}{f' by {quote(tier.speaker)}' if tier.speaker else ''}"
        for interval in tier.intervals:
            yield f"{_TIER_ROW} {seconds(interval.start)}\t{seconds(interval.end)}\t{quote(interval.label)}"
