"""What the corpus holds that could be aligned, and which of it to learn from."""

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, zip_longest
from typing import NamedTuple

from sqlalchemy import Connection

from corpusdb.store.database import statement

TRAINING_SECONDS = 40 * 60
"""The model gains nothing from more, and this bounds training's time and memory."""
_LEAST_SHARE_SECONDS = 5 * 60


class Entry(NamedTuple):
    id: int
    name: str
    speaker: str
    language: str
    seconds: float
    voices: list[int]
    untimed: int
    automatic: int
    stated: int
    """Syllables whose times are not marked automatic."""


def survey(connection: Connection, speaker_id: int | None) -> list[Entry]:
    return [
        Entry(*row)
        for row in connection.execute(statement(__package__, "survey"), {"speaker_id": speaker_id})
    ]


def _in_turn(groups: Iterable[Iterable[Entry]]) -> Iterator[Entry]:
    return filter(None, chain.from_iterable(zip_longest(*groups)))


def _across_speakers(entries: list[Entry]) -> Iterator[Entry]:
    """A file of each speaker in turn; first those that people have timed, and else at random."""
    random.Random(0).shuffle(entries)
    speakers: dict[str, list[Entry]] = {}
    for entry in sorted(entries, key=lambda entry: not entry.stated):
        speakers.setdefault(entry.speaker, []).append(entry)
    return _in_turn(speakers.values())


def sample(entries: Sequence[Entry], wanted: Sequence[Entry]) -> list[tuple[Entry, float]]:
    """Files to train on, and how many seconds of each. Half come from the speakers of the `wanted` files."""
    ids, speakers = {entry.id for entry in wanted}, {entry.speaker for entry in wanted}
    rest = [entry for entry in entries if entry.id not in ids]
    # Once the wanted voices are well heard, others would only blur them.
    if sum(entry.seconds for entry in entries if entry.speaker in speakers) >= _LEAST_SHARE_SECONDS:
        rest = [entry for entry in rest if entry.speaker in speakers]
    share = max(TRAINING_SECONDS / (len(wanted) + len(rest)), _LEAST_SHARE_SECONDS)
    chosen, left = [], float(TRAINING_SECONDS)
    for entry in _in_turn([_across_speakers(list(wanted)), _across_speakers(rest)]):
        if left < min(entry.seconds, share):
            break
        chosen.append((entry, min(entry.seconds, share)))
        left -= chosen[-1][1]
    return chosen
