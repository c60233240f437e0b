"""What a corpus says about its speakers: `spk2gender`, `spk-info.txt`, `speakers.csv` and their like."""

import re
from pathlib import Path
from typing import Any

from corpusdb.formats import sheets
from corpusdb.formats.entries import numbered_lines
from corpusdb.textfiles import read_text

Speakers = dict[str, dict[str, Any]]

_FILE_NAME = re.compile(
    r"(?i)spk2(?!utt$)\w+|(?:spk|speakers?|talkers?|participants|说话人|发音人)"
    r"[-_. ]?(?:info\w*|meta\w*|list|信息|表)?\.(?:txt|csv|tsv|xlsx|json|jsonl|info)"
)
_ID_COLUMNS = (
    *("speaker", "speakerid", "spk", "spkid", "说话人", "发音人", "id", "participantid", "编号"),
    *("voicefilename", "speakername", "name", "姓名"),
)
_FACT = re.compile(r"\s*([^\s:：=][^:：=]{0,39}?)\s*[:：=]\s*(.+)")
_GENDERS = frozenset({"m", "f", "male", "female", "男", "女"})


def is_named(path: Path) -> bool:
    return _FILE_NAME.fullmatch(path.name) is not None


def _id_column(header: list[str]) -> int | None:
    names = [sheets.column_name(cell) for cell in header]
    return next((names.index(name) for name in _ID_COLUMNS if name in names), None)


def _is_header(cells: list[str]) -> bool:
    return len(cells) > 1 and _id_column(cells) is not None


def _from_rows(header: list[str], rows: list[list[str]]) -> Speakers:
    column = _id_column(header) or 0
    names = [name.strip("#; ").lower() for name in header]
    return {
        row[column]: {
            name: cell
            for i, (name, cell) in enumerate(zip(names, row, strict=False))
            if i != column and name and cell
        }
        for row in rows
        if len(row) > column and row[column]
    }


def _from_json(text: str, path: Path) -> Speakers:
    speakers: Speakers = {}
    for _, item in sheets.json_objects(text, path):
        if all(isinstance(value, dict) for value in item.values()):
            speakers |= item
        elif (column := _id_column(list(item))) is not None:
            speakers[str(item.pop(list(item)[column]))] = item
        elif path.stem.lower() != "speakers":  # else it numbers them for a model
            speakers[""] = item
    return speakers


def _from_lines(text: str, path: Path) -> Speakers:
    """Rows parted by spaces, tabs or bars, under a header that may be a comment, or under none."""
    lines = [line.strip() for _, line in numbered_lines(text)]
    body = [line for line in lines if line[0] not in "#;"]
    if body and all(facts := [_FACT.fullmatch(line) for line in body]):
        return {"": {fact[1].lower(): fact[2] for fact in facts if fact}}
    for index, line in enumerate(lines[: sheets.TITLE_ROWS]):
        header = _cells(line.lstrip("#; "))
        if _is_header(header):
            rows = [_cells(row, len(header)) for row in lines[index + 1 :] if row[0] not in "#;"]
            return _from_rows(header, rows)
    speakers: Speakers = {}
    for name, *values in map(_cells, body):
        if path.name.startswith("spk2"):
            speakers[name] = {path.name[4:]: " ".join(values)}
        else:
            kinds = ["gender" if v.lower() in _GENDERS else f"column {i}" for i, v in enumerate(values, 2)]
            speakers[name] = dict(zip(kinds, values, strict=True))
    return speakers


def _cells(line: str, most: int = 0) -> list[str]:
    delimiter = next((mark for mark in "|\t;," if mark in line), None)
    return [cell.strip().strip('"') for cell in line.split(delimiter, most - 1)]


def read(path: Path) -> Speakers:
    """Facts by speaker. A file about its own folder's one speaker gives them under the empty name."""
    if path.suffix.lower() == ".xlsx":
        tables = list(sheets.workbook_rows(path, _is_header))
    else:
        text = read_text(path)
        if text.lstrip().startswith(("{", "[")):
            return _from_json(text, path)
        is_table = path.suffix.lower() in (".csv", ".tsv")
        if not (is_table and (rows := sheets.delimited_rows(text, path, _is_header))):
            return _from_lines(text, path)
        tables = [rows]
    speakers: Speakers = {}
    for (_, header), *body in tables:
        speakers |= _from_rows(header, [cells for _, cells in body])
    return speakers
