"""Reading a stretch of a file's syllables, and replacing it. The cost follows the stretch, not the file."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, text

from corpusdb.audio.acoustics import Acoustics, measure
from corpusdb.store.blobs import Blobs
from corpusdb.store.checks import REACH
from corpusdb.store.database import statement
from corpusdb.store.derive import Content, Derived, Row, Span, derive
from corpusdb.store.history import Change, record_step
from corpusdb.store.labels import Label, StoredFile
from corpusdb.store.recordings import open_recording, pitch_reader
from corpusdb.store.writing import write

_LAST_POSITION = 2**31 - 100
_DERIVED_FROM, _ACOUSTICS_FROM = len(Label._fields), len(Label._fields) + len(Derived._fields)
_ROWS = text(
    f"SELECT {', '.join((*Label._fields, *Derived._fields, *Acoustics._fields))} FROM syllables "
    "WHERE file_id = :file_id AND position BETWEEN :first AND :last ORDER BY position"
)


def load_rows(connection: Connection, file_id: int, first: int = 1, last: int = _LAST_POSITION) -> list[Row]:
    """The syllables at positions `first` to `last`; by default, all."""
    return [
        Row(
            Label.from_json(dict(zip(Label._fields, values, strict=False))),
            Derived(*values[_DERIVED_FROM:_ACOUSTICS_FROM]),
            Acoustics(*values[_ACOUSTICS_FROM:]),
        )
        for values in connection.execute(_ROWS, {"file_id": file_id, "first": first, "last": last})
    ]


def load_span(connection: Connection, file: StoredFile, first: int = 1, last: int = _LAST_POSITION) -> Span:
    """The span in which positions `first` to `last` may be changed; by default, the whole file.

    It reaches further than asked, to hold every syllable whose derived columns such a change can touch.
    """
    reach = {"file_id": file.id, "low": first - REACH - 1, "high": last + REACH + 1}
    first, last, first_word = connection.execute(statement(__package__, "span_edges"), reach).one()
    rows = load_rows(connection, file.id, first - REACH, last + REACH)
    lead = min(REACH, first - 1)
    end = lead + last - first + 1
    before, after = ([row.label for row in side] for side in (rows[:lead], rows[end:]))
    return Span(file, first, first_word, rows[lead:end], before, after)


def preview(connection: Connection, blobs: Blobs, span: Span, labels: Sequence[Label]) -> Content:
    """What the span would hold with these labels, with versions set and moved syllables measured."""
    known = {row.label.times: row.acoustics for row in span.rows}
    moved = list({label.times for label in labels} - known.keys())
    if moved:
        pitch = pitch_reader(connection, span.file.id, whole=len(moved) > 8)
        known |= zip(moved, measure(open_recording(blobs, span.file), pitch, moved), strict=True)
    return derive(span, versioned(span, labels), [known[label.times] for label in labels])


def versioned(span: Span, labels: Sequence[Label]) -> list[Label]:
    """A changed label gets its stored version plus one; one restored after deletion, its own plus one."""
    stored = {label.id: label for label in span.labels}
    result = []
    for label in labels:
        old = stored.get(label.id)
        same = old is not None and label._replace(version=old.version).says_the_same(old)
        result.append(label._replace(version=(old or label).version + (not same)))
    return result


def commit(
    connection: Connection,
    span: Span,
    content: Content,
    change: Change,
    file_before: dict[str, Any] | None = None,
) -> list[Label]:
    """Write previewed content and its history. The file must have been locked before the span was loaded."""
    write(connection, [(span, content)])
    labels = [row.label for row in content.rows]
    record_step(connection, change, span, labels, file_before)
    return labels
