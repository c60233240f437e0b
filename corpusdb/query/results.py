"""What queries give back. Importing this loads no database library."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import Any, ClassVar, Literal

PlotKind = Literal["tones", "durations", "coverage", "recording"]


class SqlRow(tuple[Any, ...]):
    """A tuple whose values also go by their columns' names: `row.tone`, `row["tone"]`, `dict(row)`."""

    __slots__ = ()
    # pandas takes a table's column names from this attribute of its first row.
    _fields: ClassVar[tuple[str, ...]] = ()

    def keys(self) -> tuple[str, ...]:
        return self._fields

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            if key not in self._fields:
                raise KeyError(key)
            key = self._fields.index(key)
        return super().__getitem__(key)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore_row, (self._fields, tuple(self))


@lru_cache(maxsize=256)
def row_type(columns: tuple[str, ...]) -> type[SqlRow]:
    named = {
        name: property(itemgetter(index))
        for index, name in enumerate(columns)
        if not name.startswith("_") and name != "keys"
    }
    return type("SqlRow", (SqlRow,), {**named, "__slots__": (), "_fields": columns})


def _restore_row(columns: tuple[str, ...], values: tuple[Any, ...]) -> SqlRow:
    return row_type(columns)(values)


@dataclass(frozen=True)
class SqlStream:
    """A result whose rows arrive as it is iterated, once."""

    columns: tuple[str, ...]
    rows: Iterator[SqlRow]
    warnings: tuple[str, ...]

    def __iter__(self) -> Iterator[SqlRow]:
        return self.rows


class SqlResult(list[SqlRow]):
    """A list of rows, which `pandas.DataFrame` takes as it is. A repeated column name gets `_2`, `_3`."""

    def __init__(self, rows: Iterable[SqlRow], columns: Sequence[str], warnings: Sequence[str]) -> None:
        super().__init__(rows)
        self.columns = list(columns)
        self.warnings = tuple(warnings)


@dataclass(frozen=True, slots=True)
class FoundFile:
    file: str
    speaker: str
    file_id: int


@dataclass(frozen=True, slots=True)
class SearchHit:
    file: str
    speaker: str
    start_s: float | None
    """None, like `end_s`, if the syllable has no times."""
    end_s: float | None
    left: str
    match: str
    right: str
    pinyin: str
    file_id: int
    position: int
    """Of the first matched syllable."""
    syllable_ids: tuple[int, ...]
    versions: tuple[int, ...]
    """One for each of `syllable_ids`."""


class SearchHits(list[SearchHit]):
    """A list of hits. `total` counts those past the limit too."""

    def __init__(self, hits: Iterable[SearchHit], total: int) -> None:
        super().__init__(hits)
        self.total = total


@dataclass(frozen=True, slots=True)
class SpeakerStats:
    name: str
    language: str
    files: int
    """Those filed under the speaker. `hours` is their length."""
    hours: float
    speech_hours: float
    """The length of the speaker's timed syllables."""
    syllables: int
    words: int
    f0_median: float | None


@dataclass(frozen=True, slots=True)
class InventoryCoverage:
    """How much of a list of units the corpus holds."""

    inventory: str
    covered: int
    total: int
    share: float
    missing: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class CompanionSpread:
    """How many files hold a term, over all terms of one kind."""

    kind: str
    terms: int
    in_one_file: int
    under_ten_files: int
    median: int
    percentile_90: int
    largest: int
    commonest: str


@dataclass(frozen=True, slots=True)
class CorpusStats:
    speakers: int
    files: int
    hours: float
    speech_hours: float
    syllables: int
    untimed_syllables: int
    words: int
    errors: int
    """Open findings, like `warnings`."""
    warnings: int
    by_speaker: tuple[SpeakerStats, ...]
    coverage: tuple[InventoryCoverage, ...]
    """Empty if no speaker speaks Mandarin."""
    companion_sets: tuple[CompanionSpread, ...]
