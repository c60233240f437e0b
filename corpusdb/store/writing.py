"""The one path by which syllables, words, postings and findings are written, always together."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, text

from corpusdb.audio.acoustics import Acoustics
from corpusdb.store.database import copy_rows, statement
from corpusdb.store.derive import Content, Derived, Row, Span, WordRow, terms
from corpusdb.store.labels import Label

Rewrite = tuple[Span, Content]
"""What a file held in some stretch, and what it is to hold there. A new file has an empty span."""

_FINDING_COLUMNS = ("file_id", "syllable_id", "code", "message", "suggestion", "fix", "severity", "dismissed")
_REMARKS, _DISMISSED = Label._fields.index("remarks") + 1, Label._fields.index("dismissed") + 1


def new_syllable_ids(connection: Connection, count: int) -> Iterator[int]:
    query = text("SELECT nextval('syllables_id_seq') FROM generate_series(1, :count)")
    return iter(connection.scalars(query, {"count": count}).all() if count else ())


def write(connection: Connection, rewrites: Sequence[Rewrite]) -> None:
    """Write spans of different files, each locked by the caller. Rows that lack an id get one in place."""
    ids = new_syllable_ids(
        connection, sum(row.label.id is None for _, content in rewrites for row in content.rows)
    )
    fresh: list[tuple[int, Row]] = []
    for span, content in rewrites:
        for index, row in enumerate(content.rows):
            if row.label.id is None:
                content.rows[index] = row._replace(label=row.label._replace(id=next(ids), version=1))
        kept = _clear(connection, span, content) if span.rows else set()
        fresh += [(span.file.id, row) for row in content.rows if row.label.id not in kept]
    columns = ("file_id", *Label._fields, *Derived._fields, *Acoustics._fields)
    copy_rows(connection, "syllables", columns, (_syllable_values(*pair) for pair in fresh))
    words = ((span.file.id, *word) for span, content in rewrites for word in content.words)
    copy_rows(connection, "words", ("file_id", *WordRow._fields), words)
    copy_rows(connection, "findings", _FINDING_COLUMNS, _finding_values(rewrites))
    _write_postings(connection, rewrites)


def _clear(connection: Connection, span: Span, content: Content) -> set[int | None]:
    """Make room for the content. Gives the ids of the syllables whose rows stay as they are."""
    new = {row.label.id: row for row in content.rows}
    kept = {row.label.id for row in span.rows if new.get(row.label.id) == row}
    all_ids = [row.label.id for row in span.rows]
    place = {"file_id": span.file.id, "first": span.first, "last": span.first + len(span.rows) - 1}
    stale = {"all_ids": all_ids, "stale_ids": [id_ for id_ in all_ids if id_ not in kept]}
    connection.execute(statement(__package__, "clear_span"), place | stale)
    old_words = sum(kind == "word" for kind, _ in terms(span.file, span.rows))
    shift = {"syllables": len(content.rows) - len(span.rows), "words": len(content.words) - old_words}
    if span.after and any(shift.values()):
        connection.execute(statement(__package__, "shift_rest"), place | shift)
    return kept


def _syllable_values(file_id: int, row: Row) -> list[Any]:
    values: list[Any] = [file_id, *row.label, *row.derived, *row.acoustics]
    values[_REMARKS], values[_DISMISSED] = row.label.remarks or None, row.label.dismissed or None
    return values


def _finding_values(rewrites: Iterable[Rewrite]) -> Iterator[tuple[Any, ...]]:
    for span, content in rewrites:
        for index, fault in content.faults:
            label = content.rows[index].label
            yield span.file.id, label.id, *fault, fault.severity, dict(label.dismissed).get(fault.code)


def _write_postings(connection: Connection, rewrites: Sequence[Rewrite]) -> None:
    deltas = []
    for span, content in rewrites:
        counts = content.terms.copy()
        counts.subtract(terms(span.file, span.rows))
        deltas.append({term: count for term, count in counts.items() if count})
    touched = set[tuple[str, str]]().union(*deltas)
    if not touched:
        return
    wanted = {"kinds": [kind for kind, _ in touched], "terms": [term for _, term in touched]}
    connection.execute(statement(__package__, "add_terms"), wanted)
    ids = {
        (kind, term): id_
        for kind, term, id_ in connection.execute(statement(__package__, "term_ids"), wanted)
    }
    new = []
    for (span, _), delta in zip(rewrites, deltas, strict=True):
        if not span.rows:
            new += [(ids[term], span.file.id, count) for term, count in delta.items()]
        elif delta:
            changed = {"term_ids": [ids[term] for term in delta], "deltas": list(delta.values())}
            connection.execute(statement(__package__, "adjust_postings"), changed | {"file_id": span.file.id})
    copy_rows(connection, "postings", ("term_id", "file_id", "occurrences"), new)
