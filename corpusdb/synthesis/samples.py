"""Samples: the recorded syllables that synthesis may take, and the look-ups that find them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection

from corpusdb.synthesis.slots import Slot, tone_of
from corpusdb.synthesis.statements import run

USUAL_QUALITY = 7
"""What an unrated syllable counts as: annotators mostly rate the bad ones."""


class Sample(NamedTuple):
    """The columns of `sql/samples.sql`."""

    id: int
    file_id: int
    position: int
    speaker_id: int
    start_sample: int
    end_sample: int
    sample_rate: int
    address: int
    hanzi: str | None
    pinyin: str
    word: str | None
    position_in_word: int
    word_length: int
    word_end: bool
    break_after: int
    position_in_phrase: int
    phrase_length: int
    prev_hanzi: str | None
    next_hanzi: str | None
    prev_pinyin: str | None
    next_pinyin: str | None
    quality: int | None
    made: bool
    automatic: bool
    energy: float
    energy_start: float
    energy_end: float
    voiced: float
    f0_start: float | None
    f0_end: float | None
    f0_contour: list[float] | None
    spectra: bytes
    """At the start, then at the end."""
    doubtful: bool
    """It has an open warning."""
    aside: bool

    @property
    def seconds(self) -> float:
        return (self.end_sample - self.start_sample) / self.sample_rate

    def follows(self, other: "Sample") -> bool:
        """Whether it is the next syllable of the same recording."""
        return self.position == other.position + 1 and self.file_id == other.file_id


Place = tuple[int, int]
"""A file's id and a position in it."""


def fetch(connection: Connection, name: str, parameters: Mapping[str, Any]) -> list[tuple[int, Sample]]:
    """The rows of a statement that gives a number and then a sample."""
    return [(row[0], Sample._make(row[1:])) for row in run(connection, name, **parameters)]


def load_samples(connection: Connection, places: Iterable[Place]) -> dict[Place, Sample]:
    listed = list(set(places))
    wanted = {"files": [file for file, _ in listed], "positions": [position for _, position in listed]}
    return {listed[number]: sample for number, sample in fetch(connection, "samples_at", wanted)}


def slot_arrays(slots: Sequence[Slot]) -> dict[str, list[Any]]:
    """The slots as a statement's parameters."""
    fields = ("address", "hanzi", "given", "prev_hanzi", "next_hanzi", "prev_pinyin", "next_pinyin")
    arrays = {name: [getattr(slot, name) for slot in slots] for name in fields}
    return arrays | {
        f"{side}_tone": list(map(tone_of, arrays[f"{side}_pinyin"])) for side in ("prev", "next")
    }


def find_candidates(connection: Connection, speaker_id: int, slots: Sequence[Slot]) -> list[list[Sample]]:
    """For each slot a bounded number of samples: those in the nearest contexts, and some others."""
    found: list[list[Sample]] = [[] for _ in slots]
    for index, sample in fetch(connection, "candidates", slot_arrays(slots) | {"speaker_id": speaker_id}):
        found[index].append(sample)
    return found


def find_by_address(
    connection: Connection, speaker_id: int, addresses: Iterable[int], each: int
) -> dict[int, list[Sample]]:
    found: dict[int, list[Sample]] = {}
    wanted = {"speaker_id": speaker_id, "addresses": sorted(addresses), "each": each}
    for address, sample in fetch(connection, "samples_by_address", wanted):
        found.setdefault(address, []).append(sample)
    return found
