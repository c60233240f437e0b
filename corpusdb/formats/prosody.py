"""Lists of one recording a line, led by its id.

DataBaker and Magic Data prosody text and prompt sheets put the pinyin on the next line; AISHELL-3 mixes it
into the text; AISHELL-1 has none; LJSpeech-style lists part their fields with `|`.
"""

import csv
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from corpusdb.errors import InputError
from corpusdb.formats.entries import (
    AUDIO_SUFFIXES,
    CUT_SHORT,
    Entry,
    Utterance,
    assemble,
    numbered_lines,
)
from corpusdb.formats.romanised import TOKEN, is_word, looks_like_pinyin
from corpusdb.formats.transcript import parse_transcript
from corpusdb.formats.written import has_script

_SUFFIX = "|".join(suffix[1:] for suffix in AUDIO_SUFFIXES)
_LEADS = (
    re.compile(r"(?P<id>[^\t|,]{1,255}?) *[\t|]\s*(?P<rest>.*)"),
    re.compile(rf"(?P<id>.{{1,255}}?\.(?i:{_SUFFIX}))(?:\s*[,;:，：]\s*|\s+|$)(?P<rest>.*)"),
    re.compile(r"(?P<id>\d+)\s*(?:[、．)）]|\.(?!\d))\s*(?P<rest>.*)"),
    re.compile(r"(?P<id>[^\s,;:，：]{1,255})(?:\s*[,;:，：]\s*|\s+|$)(?P<rest>.*)"),
)
_TAIL = 3
_TIMES = re.compile(r"\d+[.:]\d[\d.:]*[\s,]+\d+[.:]\d")
_SPEAKER = re.compile(r"([A-Za-z][\w-]*)[\t,]\s*(.+)", re.ASCII)
_LANGUAGE = re.compile(r"(?i)zh(?:[-_]\w+)?|cmn|bod?|en")


@dataclass(slots=True)
class _Record:
    key: str
    line: int
    original: str
    text: str = ""
    pinyin: str = ""
    speaker: str | None = None


def _is_id(field: str, *, set_apart: bool) -> bool:
    if field.lower().endswith(AUDIO_SUFFIXES):
        return True
    if "#" in field or re.fullmatch(r"[-+]?\d*[.,:][\d.,:]*", field):
        return False
    numbered = any(char.isdigit() for char in field)
    if has_script(field):
        return set_apart and numbered
    return numbered or (set_apart and " " not in field) or "_" in field or "-" in field.strip("-")


def _record(number: int, line: str) -> _Record | None:
    for lead in _LEADS:
        match = lead.match(line.strip())
        if match and _is_id(key := match["id"].strip('" '), set_apart=lead is _LEADS[0]):
            if lead is _LEADS[0] and " " in key and not key.lower().endswith(AUDIO_SUFFIXES):
                continue
            record = _Record(key, number, line + "\n")
            _fill(
                record,
                _unquoted(match["rest"]) if line.strip().startswith(",", match.end("id")) else match["rest"],
            )
            return record
    return None


def _unquoted(rest: str) -> str:
    """The cells of a CSV row with no header: the text, and perhaps its pinyin."""
    cells = (
        next(csv.reader([rest], skipinitialspace=True), []) if len(rest) < csv.field_size_limit() else [rest]
    )
    while cells and not cells[-1]:
        cells.pop()
    pinyin = (
        [cells.pop()] if len(cells) > 1 and not has_script(cells[-1]) and looks_like_pinyin(cells[-1]) else []
    )
    return "|".join([",".join(cells), *pinyin])


def _fill(record: _Record, rest: str) -> None:
    """Tell the fields after the id by what they hold."""
    fields = [field.strip().strip('"') for field in rest.split("|")]
    if len(fields) == 1:
        record.text = fields[0]
        return
    for field in fields:
        if has_script(field):
            if record.text and len(fields) == 3 and _LANGUAGE.fullmatch(fields[1]):
                record.speaker = record.text
            record.text = field  # the later of two is the one with its numbers spelt out
        elif (" " in field or record.text) and looks_like_pinyin(field):
            record.pinyin = field
        elif field and not _LANGUAGE.fullmatch(field) and " " not in field:
            record.speaker = field
    if "$" in record.pinyin:  # AISHELL-3's prosody labels
        record.text = record.text.replace("%", "#1").replace("$", "#3")
    if not record.text and not record.pinyin:
        record.text, record.speaker = fields[-1], None


def _continues(record: _Record, line: str) -> bool:
    """Whether the line is the pinyin of the record before it."""
    if record.pinyin or not has_script(record.text) or has_script(line) or line.lstrip().startswith("#"):
        return False
    first = line.split()[0]
    if first == record.key and not is_word(first):
        return False
    if line[0].isspace() or (TOKEN.fullmatch(first) and is_word(first)):
        return TOKEN.search(line) is not None
    return looks_like_pinyin(line) and not re.search(r"\d\d|^\d|[_.]", first)


def _records(text: str) -> tuple[list[_Record], list[int]]:
    """The records, and the lines among them that belong to none."""
    records: list[_Record] = []
    strays = []
    for number, line in numbered_lines(text):
        if records and _continues(records[-1], line):
            records[-1].pinyin = line
            records[-1].original += line + "\n"
        elif record := _record(number, line):
            previous = records[-1] if records else None
            if previous and previous.key == record.key and _continues(previous, f" {record.text}"):
                previous.pinyin = record.text
                previous.original += record.original
            else:
                records.append(record)
        elif records and not line.lstrip().startswith("#") and line.strip(" \t,;|\x1a"):
            strays.append(number)
    return records, strays


def recognise(head: str) -> bool:
    records, strays = _records(head)
    if not has_script(head) and all(is_word(record.key) for record in records):
        return False  # lines of pinyin, whose first syllables only look like ids
    worded = sum(has_script(r.text) or bool(r.pinyin) or looks_like_pinyin(r.text) for r in records)
    return 2 * worded > len(records) + len(strays)


def _check_end(records: list[_Record], text: str, path: Path) -> None:
    last, earlier = records[-1], records[:-1]
    unfinished = not last.text and not last.pinyin
    if earlier and all(record.pinyin for record in earlier):
        unfinished |= has_script(last.text) and not last.pinyin
    if last.pinyin and not text.endswith("\n"):
        final = parse_transcript(last.text, last.pinyin)[-_TAIL:]
        unfinished |= any(syllable.remarks and not syllable.pinyin for syllable in final)
    if unfinished:
        raise InputError(f"the last entry, {last.key}, is unfinished: {CUT_SHORT}", path, last.line)


def _take_columns(records: list[_Record], path: Path, notes: list[str]) -> None:
    """A column that all lines have before or after their text is not speech."""
    if all(_TIMES.search(record.text) for record in records):
        raise InputError(
            "has times but no header; add one, such as file,start,end,text", path, records[0].line
        )
    leads = [lead for record in records if (lead := _SPEAKER.fullmatch(record.text)) and not is_word(lead[1])]
    if len(leads) == len(records) and (len(leads) > 2 or not leads[0][1].isalpha()):
        for record, lead in zip(records, leads, strict=True):
            record.speaker, record.text = lead.groups()
    ends = [record.text.rpartition("\t") for record in records]
    if all(
        has_script(text) and not has_script(last) and not looks_like_pinyin(last) for text, _, last in ends
    ):
        notes.append(f"{path}: the last column ({ends[0][2][:20]}, ...) is not read; a header would keep it")
        for record, (text, _, _) in zip(records, ends, strict=True):
            record.text = text


def read(text: str, path: Path, notes: list[str]) -> list[Entry]:
    records, strays = _records(text)
    if not records:
        raise InputError("has no lines of an id and then its text; see docs/layouts.md", path)
    _check_end(records, text, path)
    _take_columns(records, path, notes)
    if strays:
        lines = ", ".join(map(str, strays[:5])) + (", ..." if len(strays) > 5 else "")
        notes.append(f"{path}: lines with no recording's id were passed over: {lines}")
    return [
        Entry(
            record.key,
            partial(
                assemble,
                [Utterance(record.text, record.pinyin, record.line, None, record.speaker)],
                record.original,
            ),
            record.line,
            speaker=record.speaker,
        )
        for record in records
    ]
