"""The history's steps, taken apart into what happened to each syllable."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from sqlalchemy import Connection, text

from corpusdb.correction.results import SyllableDifference
from corpusdb.store.labels import Label

_COLUMNS = "id, change_id, file_id, position, anchor, before, after, file_before"

_PLAIN_FIELDS = ("hanzi", "pinyin", "quality", "break_after", "punctuation", "word_end", "pos")


class Pair(NamedTuple):
    """One syllable before and after. It is None on the side where it does not exist."""

    position: int
    old: Label | None
    new: Label | None

    @property
    def label(self) -> Label:
        label = self.new or self.old
        assert label
        return label


def same(one: Label | None, other: Label | None) -> bool:
    """Equal but for the version."""
    return (one and one._replace(version=0)) == (other and other._replace(version=0))


def pairs(first: int, before: Sequence[Label], after: Sequence[Label]) -> list[Pair]:
    """The syllables that differ between two runs that begin at position `first`."""
    old, kept = {label.id: label for label in before}, {label.id for label in after}
    found = [Pair(at, old.get(label.id), label) for at, label in enumerate(after, first)]
    found += [Pair(at, label, None) for at, label in enumerate(before, first) if label.id not in kept]
    return sorted((pair for pair in found if not same(pair.old, pair.new)), key=lambda pair: pair.position)


@dataclass
class Step:
    id: int
    change_id: int
    file_id: int
    position: int
    anchor: int | None
    before: list[Label]
    after: list[Label]
    file_before: dict[str, Any] | None

    @classmethod
    def from_row(cls, row: Sequence[Any]) -> "Step":
        id_, change_id, file_id, position, anchor, before, after, file_before = row
        old, new = ([Label.from_json(fields) for fields in side] for side in (before, after))
        return cls(id_, change_id, file_id, position, anchor, old, new, file_before)

    @cached_property
    def pairs(self) -> list[Pair]:
        return pairs(self.position, self.before, self.after)


def load_steps(connection: Connection, condition: str, **parameters: Any) -> list[Step]:
    """Oldest first."""
    query = text(f"SELECT {_COLUMNS} FROM change_steps WHERE {condition} ORDER BY id")
    return [Step.from_row(row) for row in connection.execute(query, parameters)]


def steps_of_syllable(connection: Connection, syllable_id: int) -> list[Step]:
    """The steps that made, changed or deleted a syllable. For a deleted one, all files' steps are read."""
    key = {"id": syllable_id}
    file_id = connection.scalar(text("SELECT file_id FROM syllables WHERE id = :id"), key)
    holds = "(before @> CAST(:part AS jsonb) OR after @> CAST(:part AS jsonb))"
    condition = holds if file_id is None else f"file_id = :file_id AND {holds}"
    steps = load_steps(connection, condition, file_id=file_id, part=f'[{{"id": {syllable_id:d}}}]')
    found = []
    for step in steps:
        old, new = (
            [label for label in side if label.id == syllable_id] for side in (step.before, step.after)
        )
        if old != new:
            # Where only its version moved, the news is the syllable that was inserted beside it.
            step.pairs = [pair for pair in step.pairs if pair.label.id == syllable_id] or step.pairs
            found.append(step)
    return found


def public_fields(label: Label, sample_rate: int | None, speakers: Mapping[int, str]) -> dict[str, Any]:
    start, end = (None if time is None or not sample_rate else time / sample_rate for time in label.times)
    return {name: getattr(label, name) for name in _PLAIN_FIELDS} | {
        "start_s": start,
        "end_s": end,
        "speaker": speakers.get(label.speaker_id),
        "dismissed": "; ".join(f"{code}: {reason}" for code, reason in label.dismissed) or None,
    }


def _flags(label: Label) -> dict[str, Any]:
    remarks = ", ".join(remark.code for remark in label.remarks) or None
    return {"automatic": label.automatic, "reading_guessed": label.reading_guessed, "remarks": remarks}


def difference(
    pair: Pair, file_id: int, name: str | None, sample_rate: int | None, speakers: Mapping[int, str]
) -> SyllableDifference:
    old, new = (public_fields(side, sample_rate, speakers) if side else None for side in (pair.old, pair.new))
    if old and new and pair.old and pair.new:
        if old == new:  # The flags follow from other fields, and are news only when nothing else is.
            old, new = _flags(pair.old), _flags(pair.new)
        changed = [field for field in old if old[field] != new[field]]
        old, new = {field: old[field] for field in changed}, {field: new[field] for field in changed}
    label = pair.label
    text = label.hanzi or label.pinyin or "?"
    return SyllableDifference(file_id, name, label.id, pair.position, text, old, new)
