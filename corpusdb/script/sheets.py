"""Writing prompt sheets, and reading lists of sentences in any form that a script is printed in."""

import csv
import json
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from corpusdb import textfiles
from corpusdb.errors import ConflictError, InputError
from corpusdb.formats.spreadsheet import csv_lines
from corpusdb.script.results import Prompt
from corpusdb.script.sentences import key, lines

_PINYIN_OR_COMMENT = re.compile(r"#.*|(?:[a-z]+[1-6]\s*)+")


def _laid_out(rows: list[tuple[str, str, str]], suffix: str) -> str:
    """A table if the name says so; else the DataBaker layout, with the pinyin on a line of its own."""
    if delimiter := {".csv": ",", ".tsv": "\t"}.get(suffix.lower()):
        return "".join(csv_lines(("id", "text", "pinyin"), rows, delimiter, byte_order_mark=True))
    return "".join(f"{number}\t{text}\n\t{pinyin}\n" for number, text, pinyin in rows)


def write_sheets(prompts: Sequence[Prompt], path: Path) -> list[Path]:
    if path.is_dir():
        raise InputError("is a folder; name a file for the sheet", path)
    rows: dict[Path, list[tuple[str, str, str]]] = defaultdict(list)
    for prompt in prompts:
        target = path.with_stem(f"{path.stem}-{prompt.speaker}") if prompt.speaker else path
        rows[target].append((prompt.id, prompt.text, prompt.pinyin))
    sheets = {target: _laid_out(entries, path.suffix).encode() for target, entries in rows.items()}
    for target, content in sheets.items():
        # An old sheet may be the only transcript of a day's recordings.
        if target.is_file() and target.read_bytes() not in (content, b""):
            raise ConflictError(f"{target} exists and holds something else; name another file, or remove it")
    path.parent.mkdir(parents=True, exist_ok=True)
    for target, content in sheets.items():
        target.write_bytes(content)
    return list(sheets)


def read_list(path: Path) -> list[tuple[int, str]]:
    """Each sentence with its line: from plain lines, a sheet, or CSV, TSV or JSON with a column `text`."""
    text = textfiles.read_text(path)
    try:
        entries = _from_json(text) or _from_table(text) or _from_lines(text)
    except csv.Error as error:
        raise InputError(f"is not a table ({error}); write one sentence a line", path) from error
    found = [(line, entry) for line, entry in entries if entry.strip()]
    if text.strip() and not any(key(entry) for _, entry in found):
        raise InputError("holds no sentence in hanzi; write one a line", path)
    return found


def _from_json(text: str) -> list[tuple[int, str]]:
    try:
        return [(line, str(row["text"])) for line, row in enumerate(json.loads(text), 2)]
    except (ValueError, TypeError, KeyError, RecursionError):
        return []


def _from_table(text: str) -> list[tuple[int, str]]:
    rows = text.split("\n")
    for line, header in enumerate(rows[:10]):
        for delimiter in "\t,;":
            names = [name.strip('" ').lower() for name in header.split(delimiter)]
            if "text" in names:
                column = names.index("text")
                table = csv.reader(rows[line + 1 :], delimiter=delimiter, skipinitialspace=True)
                return [
                    (line + 1 + table.line_num, row[column].strip()) for row in table if column < len(row)
                ]
    return []


def _from_lines(text: str) -> list[tuple[int, str]]:
    """A speaker's name or a number may stand before a tab, and pinyin after one or on the next line."""
    return [
        (number, next(filter(key, reversed(line.split("\t"))), line))
        for number, line in enumerate(lines(text)[0], 1)
        if not _PINYIN_OR_COMMENT.fullmatch(line)
    ]
