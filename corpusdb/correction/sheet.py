"""Edits out of a spreadsheet: rows of the view `syllables`, in which somebody has changed some cells."""

import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, text

from corpusdb import textfiles
from corpusdb.correction.history import speaker_names
from corpusdb.correction.operations import EditSyllable
from corpusdb.correction.steps import load_steps, public_fields, steps_of_syllable
from corpusdb.errors import InputError
from corpusdb.formats import sheets
from corpusdb.mandarin import characters, pinyin
from corpusdb.store.files import load_files
from corpusdb.store.labels import Label, StoredFile

_KEYS = ("id", "version")
_TYPES: dict[str, type] = {
    "hanzi": str,
    "pinyin": str,
    "speaker": str,
    "quality": int,
    "break_after": int,
    "start_s": float,
    "end_s": float,
}
_COLUMNS = {sheets.column_name(name): name for name in (*_KEYS, *_TYPES)} | {
    "syllableid": "id",
    "start": "start_s",
    "end": "end_s",
    "break": "break_after",
}
_ROUNDING_S = 0.00051
"""A spreadsheet may round times to the millisecond, which is not an edit."""
_PRESENT = text(
    f"SELECT file_id, {', '.join(Label._fields)} FROM syllables WHERE id = ANY(CAST(:ids AS bigint[]))"
)


def _names(cells: list[str]) -> list[str | None]:
    return [_COLUMNS.get(sheets.column_name(cell)) for cell in cells]


def _is_header(cells: list[str]) -> bool:
    return set(_KEYS) <= set(_names(cells))


def _tables(path: Path) -> list[list[sheets.Row]]:
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        return list(sheets.workbook_rows(path, _is_header))
    rows = sheets.delimited_rows(textfiles.read_text(path), path, _is_header)
    return [rows] if rows else []


def _value(cell: str, column: str, path: Path, line: int) -> Any:
    kind = _TYPES.get(column, int)
    if kind is str or (not cell and column not in _KEYS):
        return 0 if column == "break_after" else cell or None
    try:
        digits = unicodedata.normalize("NFKC", cell)
        if kind is float:
            return float(digits.replace(",", "."))
        if 0 <= (whole := int(digits.removesuffix(".0"))) < 2**63:
            return whole
    except ValueError:
        pass
    wanted = "seconds" if kind is float else "a whole number"
    raise InputError(f"the {column} is {cell[:40]!r}; write {wanted}", path, line)


def read_sheet(path: Path) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each row's line, and its values in the columns that are understood."""
    tables = _tables(path)
    if not tables:
        raise InputError(
            "has no header with the columns id and version; start from "
            "`corpusdb sql 'SELECT id, version, hanzi, pinyin FROM syllables' --format csv`",
            path,
        )
    for (top, header), *rows in tables:
        names = _names(header)
        known = [name for name in names if name]
        if len(known) != len(set(known)):
            raise InputError("has two columns of the same name; remove one", path, top)
        if len(known) == len(_KEYS):
            raise InputError(f"has no column to correct; add one of {', '.join(_TYPES)}", path, top)
        for line, cells in rows:
            if any(cells[len(names) :]):
                raise InputError("has more cells than the header; quote cells with commas", path, line)
            if cells != header:
                padded = zip(names, cells + [""] * len(names), strict=False)
                yield line, {name: _value(cell, name, path, line) for name, cell in padded if name}


def _holds(stored: Any, typed: Any, column: str, language: str) -> bool:
    """Whether a cell says what is stored, however it is spelt or rounded."""
    if stored is None or typed is None or typed == stored:
        return bool(typed == stored)
    if isinstance(typed, float):
        return bool(abs(typed - stored) <= _ROUNDING_S)
    if language == "bod" or column not in ("pinyin", "hanzi"):
        return False
    return bool(stored == (pinyin.respell(typed) if column == "pinyin" else characters.simplify(typed)))


def _edit(row: dict[str, Any], changed: dict[str, Any], path: Path, line: int) -> EditSyllable:
    emptied = {name for name, value in changed.items() if value is None}
    if "speaker" in emptied or len(emptied & {"start_s", "end_s"}) == 1:
        raise InputError("a speaker or a single time cannot be emptied; fill the cell", path, line)
    clear: Any = tuple(sorted({"times" if name.endswith("_s") else name for name in emptied}))
    fields = {name.removesuffix("_s"): value for name, value in changed.items()}
    return EditSyllable(
        row["id"], version=row["version"], origin=f"{path}, line {line}", clear=clear, **fields
    )


class _Versions:
    """The syllables that a sheet names, as they are and as they were."""

    def __init__(self, connection: Connection, ids: list[int]) -> None:
        self._connection, self._speakers = connection, speaker_names(connection)
        self.present: dict[int | None, Label] = {}
        self._file_ids: dict[int | None, int] = {}
        for file_id, *values in connection.execute(_PRESENT, {"ids": ids}):
            label = Label.from_json(dict(zip(Label._fields, values, strict=True)))
            self.present[label.id], self._file_ids[label.id] = label, file_id
        self._files = {file.id: file for file in load_files(connection)}
        self._past: dict[int, dict[tuple[int | None, int], Label]] = {}

    def file(self, syllable_id: int) -> StoredFile | None:
        if syllable_id not in self._file_ids:
            steps = steps_of_syllable(self._connection, syllable_id)
            self._file_ids[syllable_id] = steps[0].file_id if steps else 0
        return self._files.get(self._file_ids[syllable_id])

    def at(self, file: StoredFile, syllable_id: int, version: int) -> Label | None:
        if (now := self.present.get(syllable_id)) and now.version == version:
            return now
        if file.id not in self._past:
            steps = load_steps(self._connection, "file_id = :id", id=file.id)
            self._past[file.id] = {(old.id, old.version): old for step in steps for old in step.before}
        return self._past[file.id].get((syllable_id, version))

    def unlike(self, cells: dict[str, Any], file: StoredFile, label: Label | None) -> dict[str, Any]:
        if label is None:
            return cells
        stored = public_fields(label, file.layout.sample_rate, self._speakers)
        return {
            name: cell for name, cell in cells.items() if not _holds(stored[name], cell, name, file.language)
        }


def sheet_edits(connection: Connection, path: Path) -> list[EditSyllable]:
    """A cell counts as edited if it differs from the version that its row names, and from the present one.

    So a row that was left alone never undoes, or conflicts with, what a colleague has done meanwhile.
    """
    rows = list(read_sheet(path))
    versions = _Versions(connection, [row["id"] for _, row in rows])
    edits: dict[int, EditSyllable] = {}
    for line, row in rows:
        id_, cells = row["id"], {name: row[name] for name in _TYPES if name in row}
        if not (file := versions.file(id_)):
            raise InputError(f"there is no syllable {id_}; restore the row's id", path, line)
        for label in (versions.at(file, id_, row["version"]), versions.present.get(id_)):
            cells = versions.unlike(cells, file, label)
        if cells:
            edit = _edit(row, cells, path, line)
            if replace(edits.setdefault(id_, edit), origin=edit.origin) != edit:
                raise InputError(f"syllable {id_} is edited twice; keep one row", path, line)
    return list(edits.values())
