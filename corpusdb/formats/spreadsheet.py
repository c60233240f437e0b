"""Rows as CSV or TSV in which a label stays text when a spreadsheet opens it."""

import csv
import io
import itertools
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

_FORMULA_LEADS = ("=", "+", "-", "@", "\t", "\r")


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if text.lstrip("' ").startswith(_FORMULA_LEADS) else text


def unguard(text: str) -> str:
    """The inverse of `guard`."""
    return text[1:] if text.startswith("'") and guard(text[1:]) == text else text


def _cell(value: Any) -> Any:
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    return guard(value) if isinstance(value, str) else value


def csv_lines(
    columns: Sequence[str], rows: Iterable[Sequence[Any]], delimiter: str = ",", *, byte_order_mark: bool
) -> Iterator[str]:
    buffer = io.StringIO()
    # The writer quotes the characters of its own line ending, so it is given both.
    writer = csv.writer(buffer, delimiter=delimiter, lineterminator="\r\n")
    lead = "\ufeff" if byte_order_mark else ""
    for row in itertools.chain([columns], rows):
        writer.writerow(map(_cell, row))
        yield f"{lead}{buffer.getvalue()[:-2]}\n"
        lead = ""
        buffer.seek(0)
        buffer.truncate()
