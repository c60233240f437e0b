"""What `cover` gives back."""

from dataclasses import dataclass
from typing import Literal

CoverMethod = Literal["greedy", "exact"]


@dataclass(frozen=True)
class CoverFile:
    """One file of a cover, with the wanted units that it holds."""

    file: str
    speaker: str
    quality: float
    """The mean over its syllables, an unrated one counting as 7."""
    units: list[str]


@dataclass(frozen=True)
class Cover:
    """Few files that between them hold every wanted unit that the corpus has."""

    files: list[str]
    size: int
    lower_bound: int
    """No cover has fewer files."""
    optimal: bool
    """Whether `size` is proved to be the minimum."""
    count: int | None
    """How many minimum covers there are; None if not asked for, or if the minimum was not proved in time."""
    count_exact: bool | None
    """False if `count` is only a lower bound."""
    missing: list[str]
    """The units that no file holds."""
    units: list[str]
    """The units that are covered."""
    ratio_bound: float | None
    """For the greedy method, ln N + 1: `size` is at most this many times the minimum."""
    holdings: list[CoverFile]
    warnings: list[str]
