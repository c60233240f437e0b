"""Rows of cells out of CSV, TSV and xlsx, and objects out of JSON and JSON Lines."""

import csv
import datetime
import io
import json
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from corpusdb.errors import InputError
from corpusdb.formats.entries import CUT_SHORT, numbered_lines
from corpusdb.formats.spreadsheet import unguard
from corpusdb.textfiles import MAX_BYTES

Row = tuple[int, list[str]]
"""A row's line number and its cells."""
IsHeader = Callable[[list[str]], bool]

TITLE_ROWS = 20
"""How far down a header is looked for."""
_DELIMITERS = "\t,;|，"


def column_name(cell: str) -> str:
    """`Start (s)` as `start`, `File Name` as `filename`."""
    return re.sub(r"\(.*\)|\[.*\]|[\s_#\"-]", "", unicodedata.normalize("NFKC", cell[:80]).lower())


def find_header(text: str, is_header: IsHeader) -> tuple[int, str] | None:
    """The number of lines above the header, and the delimiter."""
    for above, line in enumerate(text.split("\n", TITLE_ROWS)[:TITLE_ROWS]):
        for delimiter in _DELIMITERS:
            if delimiter in line and is_header(line.split(delimiter)):
                return above, delimiter
    return None


def _parse(body: str, delimiter: str, above: int, path: Path, *, quoted: bool) -> list[Row]:
    reader = csv.reader(
        io.StringIO(body),
        delimiter=delimiter,
        quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
        skipinitialspace=True,
        strict=True,
    )
    rows = []
    line = above + 1
    try:
        for cells in reader:
            rows.append((line, [unguard(cell).strip() for cell in cells]))
            line = above + reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"is not valid CSV ({error}): close the quotation, or {CUT_SHORT}", path, line
        ) from error
    return rows


def delimited_rows(text: str, path: Path, is_header: IsHeader) -> list[Row]:
    """The header and the rows that are not blank; nothing if there is no header."""
    if not (found := find_header(text, is_header)):
        return []
    above, delimiter = found
    body = text.split("\n", above)[-1]
    try:
        rows = _parse(body, delimiter, above, path, quoted=True)
    except InputError:
        if delimiter in ",;":
            raise
        # Programs that write tabs or bars seldom quote, and leave a text's own quotation marks as they are.
        rows = _parse(body, delimiter, above, path, quoted=False)
    if len(rows) > 1 and not text.endswith("\n") and 0 < len(rows[-1][1]) < len(rows[-2][1]):
        raise InputError(f"the last row is unfinished: {CUT_SHORT}", path, rows[-1][0])
    return [row for row in rows if any(row[1])]


def _cell_text(value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        value = value.total_seconds()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value).strip()


def workbook_rows(path: Path, is_header: IsHeader) -> Iterator[list[Row]]:
    """For each sheet that has a header, the header and the rows that are not blank."""
    import openpyxl

    try:
        with path.open("rb") as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            if sum(item.file_size for item in zipfile.ZipFile(stream).infolist()) > MAX_BYTES:
                raise InputError(f"unpacks to more than {MAX_BYTES >> 20} MiB; split it", path)
            sheets = []
            for sheet in openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # other programs often declare them wrongly
                cells = enumerate(sheet.iter_rows(values_only=True), 1)
                rows = ((line, [_cell_text(value) for value in row]) for line, row in cells)
                sheets.append([row for row in rows if any(row[1])])
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever zip or XML parsing raises
        raise InputError("is not a whole xlsx workbook; save it again, or as CSV", path) from error
    for sheet in sheets:
        top = next((index for index, row in enumerate(sheet[:TITLE_ROWS]) if is_header(row[1])), None)
        if top is not None:
            yield sheet[top:]


def json_objects(text: str, path: Path) -> Iterator[tuple[int | None, dict[str, Any]]]:
    """The objects of a JSON list, or of JSON Lines with their line numbers."""
    first = text.lstrip().partition("\n")[0].strip()
    by_line = first.startswith("{") and first.endswith("}")
    for number, document in numbered_lines(text) if by_line else [(0, text)]:
        try:
            value = json.loads(document)
        except (ValueError, RecursionError) as error:
            line = number or getattr(error, "lineno", None)
            raise InputError(f"is not valid JSON: correct it, or {CUT_SHORT}", path, line) from error
        for item in value if isinstance(value, list) else [value]:
            if not isinstance(item, dict):
                raise InputError("holds something other than JSON objects; correct it", path, number or None)
            yield number or None, item
