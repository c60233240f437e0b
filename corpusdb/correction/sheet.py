"""Edits out of a spreadsheet: rows of the view `syllables`, in which somebody has changed some cells."""

import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, text

from corpusdb import textfiles
from corpusdb.correction.applying import MAX_OPERATIONS
from corpusdb.correction.history import speaker_names
from corpusdb.correction.operations import EditSyllable
from corpusdb.correction.steps import public_fields, steps_of_syllable
from corpusdb.errors import InputError
from corpusdb.formats import sheets
from corpusdb.store.labels import Label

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
_LABELS = text(
    f"SELECT sample_rate, {', '.join(Label._fields)} FROM syllables WHERE id = ANY(CAST(:ids AS bigint[]))"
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
        return cell or None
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


def _changed(row: dict[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    def differs(new: Any, old: Any) -> bool:
        if isinstance(new, float) and old is not None:
            return not abs(new - old) <= _ROUNDING_S
        return bool(new != old)

    return {name: row[name] for name in _TYPES if name in row and differs(row[name], stored[name])}


def _edit(row: dict[str, Any], changed: dict[str, Any], path: Path, line: int) -> EditSyllable:
    emptied = {name for name, value in changed.items() if value is None}
    if "speaker" in emptied or len(emptied & {"start_s", "end_s"}) == 1:
        raise InputError("a speaker or a single time cannot be emptied; fill the cell", path, line)
    clear: Any = tuple(
        sorted({"times" if name.endswith("_s") else name for name in emptied - {"break_after"}})
    )
    fields = {name.removesuffix("_s"): value for name, value in changed.items()}
    if "break_after" in emptied:
        fields["break_after"] = 0
    return EditSyllable(
        row["id"], version=row["version"], origin=f"{path}, line {line}", clear=clear, **fields
    )


def _as_seen(connection: Connection, row: dict[str, Any]) -> Label | None:
    olds = (pair.old for step in steps_of_syllable(connection, row["id"]) for pair in step.pairs)
    return next((old for old in olds if old and old.version == row["version"]), None)


def sheet_edits(connection: Connection, path: Path) -> list[EditSyllable]:
    """A row counts as edited if it differs from the version that it names, and from the present one.

    So a row that was left alone never undoes, or conflicts with, what a colleague has done meanwhile.
    """
    rows = list(read_sheet(path))
    speakers, present = speaker_names(connection), {}
    for rate, *values in connection.execute(_LABELS, {"ids": [row["id"] for _, row in rows]}):
        label = Label.from_json(dict(zip(Label._fields, values, strict=True)))
        present[label.id] = label, rate
    edits: dict[int, tuple[dict[str, Any], EditSyllable]] = {}
    for line, row in rows:
        now, rate = present.get(row["id"], (None, None))
        seen = now if now and now.version == row["version"] else _as_seen(connection, row)
        if not (now or seen):
            raise InputError(f"there is no syllable {row['id']}; restore the row's id", path, line)
        if now is None:  # Its times cannot be compared without the file's rate.
            row = {name: value for name, value in row.items() if not name.endswith("_s")}
        changes = [_changed(row, public_fields(label, rate, speakers)) for label in (seen, now) if label]
        if all(changes):
            if edits.setdefault(row["id"], (changes[0], _edit(row, changes[0], path, line)))[0] != changes[0]:
                raise InputError(f"syllable {row['id']} is edited twice; keep one row", path, line)
            if len(edits) > MAX_OPERATIONS:
                raise InputError(f"edits more than {MAX_OPERATIONS:,} syllables; split it", path)
    return [edit for _, edit in edits.values()]
