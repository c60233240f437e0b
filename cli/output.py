"""Printing: rows on stdout; messages and progress on stderr."""

import dataclasses
import itertools
import json
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, time
from decimal import Decimal
from enum import StrEnum
from typing import Any

from rich.cells import cell_len

from corpusdb.formats.spreadsheet import csv_lines

# Rows past these do not widen a table's columns, so that a long result streams.
_MEASURED_ROWS = 1000
# A label must not be able to drive the terminal or break a table's line.
_CONTROLS = {code: repr(chr(code))[1:-1] for code in (*range(32), *range(127, 160))}


class Format(StrEnum):
    table = "table"
    csv = "csv"
    tsv = "tsv"
    json = "json"


def plain(value: Any) -> Any:
    """The value in JSON's own types."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float | Decimal):
        if not math.isfinite(value):
            return None
        return int(value) if isinstance(value, Decimal) and value == int(value) else float(value)
    if dataclasses.is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, bytes):
        return "\\x" + value.hex()
    return value.isoformat() if isinstance(value, date | time) else str(value)


def print_json(value: Any) -> None:
    print(json.dumps(plain(value), ensure_ascii=False, indent=2))


def print_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], form: Format) -> None:
    """Print rows as they come."""
    values = ([plain(cell) for cell in row] for row in rows)
    if form is Format.json:
        lines = _json_lines(columns, values)
    elif form is Format.table:
        lines = _table_lines(columns, values)
    else:
        # Excel needs the byte-order mark to take a saved file for UTF-8; programs down a pipe trip over it.
        saved = form is Format.csv and sys.stdout.seekable() and not sys.stdout.isatty()
        lines = csv_lines(columns, values, "," if form is Format.csv else "\t", byte_order_mark=saved)
    sys.stdout.writelines(lines)


def print_records(kind: type, records: Iterable[Any], form: Format) -> None:
    """Print dataclass instances of one kind, a row each."""
    columns = [field.name for field in dataclasses.fields(kind)]
    print_rows(columns, ([getattr(record, name) for name in columns] for record in records), form)


def _json_lines(columns: Sequence[str], rows: Iterable[list[Any]]) -> Iterator[str]:
    lead = "[\n"
    for row in rows:
        yield f"{lead}  {json.dumps(dict(zip(columns, row, strict=True)), ensure_ascii=False)}"
        lead = ",\n"
    yield "[]\n" if lead == "[\n" else "\n]\n"


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.3f}" if abs(value) >= 0.01 or not value else f"{value:.3g}"
    if isinstance(value, list):
        return " ".join(map(_cell, value))
    return "" if value is None else str(value).translate(_CONTROLS)


def _table_lines(columns: Sequence[str], rows: Iterator[list[Any]]) -> Iterator[str]:
    head = [list(columns), *itertools.islice(rows, _MEASURED_ROWS)]
    by_column = list(zip(*head, strict=True))
    widths = [max(cell_len(_cell(value)) for value in column) for column in by_column]
    numeric = [any(type(value) in (int, float) for value in column) for column in by_column]
    for row in itertools.chain(head[:1], [["─" * width for width in widths]], head[1:], rows):
        cells = []
        for text, width, right in zip(map(_cell, row), widths, numeric, strict=True):
            padding = " " * (width - cell_len(text))
            cells.append(padding + text if right else text + padding)
        yield "  ".join(cells).rstrip() + "\n"


def tell(message: str) -> None:
    """One line for the user, on stderr."""
    print(message.translate(_CONTROLS), file=sys.stderr)


def warn(message: str) -> None:
    tell(f"warning: {message}")


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """A callback taking (done, total), which draws a bar while stderr is a terminal."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        disable=not sys.stderr.isatty(),
    ) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
