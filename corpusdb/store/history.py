"""The append-only record of how each file's labels came to be as they are."""

import getpass
import os
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, insert, select

from corpusdb.store import tables
from corpusdb.store.derive import Span
from corpusdb.store.labels import Label

UPDATE = "update"
"""The kind of change that `import --update` makes."""
ALIGN = "align"
"""The kind that `align` makes. Every kind but these two is a person's correction."""


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # A container's user may have no name.
        return f"uid-{os.getuid()}"


@dataclass
class Change:
    """One act of one author, over any number of files, within one transaction."""

    author: str
    kind: str
    reason: str | None = None
    reverts: int | None = None
    id: int | None = None
    """Set by the first step, so an act that changes nothing leaves no record."""


def record_step(
    connection: Connection,
    change: Change,
    span: Span,
    labels: Sequence[Label],
    file_before: dict[str, Any] | None = None,
) -> None:
    """Record that the span now holds these labels. Only the run that differs is kept."""
    old = span.labels
    head = _common_length(old, labels)
    tail = _common_length(old[head:][::-1], labels[head:][::-1])
    before, after = old[head : len(old) - tail], labels[head : len(labels) - tail]
    if not (before or after or file_before):
        return
    if change.id is None:
        act = {
            "author": change.author,
            "kind": change.kind,
            "reason": change.reason,
            "reverts": change.reverts,
        }
        change.id = connection.scalar(insert(tables.Change).returning(tables.Change.id), act)
    preceding = [*span.before, *old[:head]]
    step = {
        "file_id": span.file.id,
        "change_id": change.id,
        "position": span.first + head,
        "anchor": preceding[-1].id if preceding else None,
        "before": [label.to_json() for label in before],
        "after": [label.to_json() for label in after],
        "file_before": file_before,
    }
    connection.execute(insert(tables.ChangeStep), step)


def _common_length(one: Sequence[Label], other: Sequence[Label]) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next(
        (index for index, (left, right) in pairs if not left.says_the_same(right)), min(len(one), len(other))
    )


def undo_since(connection: Connection, file_id: int, labels: list[Label], moment: datetime) -> dict[str, Any]:
    """Turn a file's present labels into those it had at `moment`, in place.

    Gives the `files` columns that were different then. A time without a zone is local.
    """
    step = tables.ChangeStep
    steps = connection.execute(
        select(tables.Change.at, step.position, step.before, step.after, step.file_before)
        .join(tables.Change)
        .where(step.file_id == file_id)
        .order_by(step.id.desc())
    )
    columns: dict[str, Any] = {}
    for at, position, before, after, file_before in steps.all():
        if at <= moment.astimezone():
            break
        labels[position - 1 : position - 1 + len(after)] = map(Label.from_json, before)
        columns |= file_before or {}
    return columns
