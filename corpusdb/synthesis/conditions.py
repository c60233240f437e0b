"""Conditions of use on a sample, and default samples (Zhang, Chen and Huang 2002)."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, text

from corpusdb.errors import InputError, NotFoundError
from corpusdb.mandarin.characters import simplify
from corpusdb.store.database import statement
from corpusdb.store.labels import MAX_TEXT
from corpusdb.store.store import Store
from corpusdb.synthesis.results import SampleConditions
from corpusdb.synthesis.samples import Place
from corpusdb.synthesis.slots import Slot, text_of, words
from corpusdb.synthesis.statements import run

_MAX_ID = 2**63 - 1


class Ruling(NamedTuple):
    """What the stored conditions say about one slot."""

    barred: set[int]
    """The ids of samples whose conditions do not hold here."""
    chosen: list[Place]
    """The samples whose conditions hold here; or else the default, if there is one."""


class _Row(NamedTuple):
    not_emphatic: bool
    phrase_end: bool
    changed_tone: bool
    before_word: str | None
    after_word: str | None
    is_default: bool
    id: int
    address: int
    hanzi: str | None
    file_id: int
    position: int


def _holds(row: _Row, slots: Sequence[Slot], index: int, edges: set[int]) -> bool:
    slot = slots[index]
    after, before = text_of(slots, range(index + 1, len(slots))), text_of(slots, range(index))
    return not (
        (row.not_emphatic and slot.style.emphatic)
        or (row.phrase_end and slot.position_in_phrase < slot.phrase_length)
        or (row.changed_tone and slot.pinyin[-1] == slot.citation[-1])
        or (row.before_word and not (after.startswith(row.before_word) and index + 1 in edges))
        or (row.after_word and not (before.endswith(row.after_word) and index in edges))
    )


def rulings(connection: Connection, speaker_id: int, slots: Sequence[Slot]) -> list[Ruling]:
    wanted = {"address": [slot.address for slot in slots], "hanzi": [slot.hanzi for slot in slots]}
    rows = [_Row(*row) for row in run(connection, "conditions", speaker_id=speaker_id, **wanted)]
    if not rows:
        return [Ruling(set(), [])] * len(slots)
    edges = {word.stop for word in words(slots)}
    found = []
    for index, slot in enumerate(slots):
        own = [row for row in rows if row.address == slot.address or row.hanzi == slot.hanzi]
        barred = {row.id for row in own if not _holds(row, slots, index, edges)}
        allowed = [row for row in own if row.address == slot.address and row.id not in barred]
        chosen = [row for row in allowed if not row.is_default] or allowed
        found.append(Ruling(barred, [(row.file_id, row.position) for row in chosen]))
    return found


def _word(typed: str | None) -> str | None:
    if typed is not None and not (0 < len(typed.strip()) <= MAX_TEXT and typed.strip().isprintable()):
        raise InputError(f"{typed[:20]!r} is not a word; write one in characters")
    return typed and simplify(typed.strip())


def set_conditions(store: Store, syllable_id: int, conditions: dict[str, Any]) -> None:
    """Replace a sample's conditions. With none set, it is an ordinary sample again."""
    conditions = conditions | {name: _word(conditions[name]) for name in ("before_word", "after_word")}
    if conditions["is_default"] and sum(map(bool, conditions.values())) > 1:
        raise InputError("a default sample has no conditions; give one or the other")
    with store.transaction() as connection:
        query = text("SELECT id, file_id, speaker_id, address FROM syllables WHERE id = :id")
        found = connection.execute(query, {"id": min(max(syllable_id, 0), _MAX_ID)}).one_or_none()
        if not found:
            raise NotFoundError(
                f"there is no syllable {syllable_id}; `corpusdb say --explain` shows their ids"
            )
        if found.address is None and any(conditions.values()):
            raise InputError(
                f"syllable {syllable_id} has no Mandarin reading; give it one with `corpusdb edit`"
            )
        connection.execute(text("DELETE FROM sample_conditions WHERE syllable_id = :id"), {"id": found.id})
        if conditions["is_default"]:
            connection.execute(statement(__package__, "clear_default"), found._asdict())
        if any(conditions.values()):
            connection.execute(statement(__package__, "set_conditions"), conditions | found._asdict())


def all_conditions(store: Store) -> list[SampleConditions]:
    with store.snapshot() as connection:
        return [
            SampleConditions(*row) for row in connection.execute(statement(__package__, "all_conditions"))
        ]
