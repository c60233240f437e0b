"""What a script should be like."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from os import PathLike
from typing import Literal, get_args

from corpusdb.errors import InputError

Method = Literal["score", "cover"]
Unit = Literal["triphones", "class-triphones", "syllables", "tone-pairs"]
Measure = Literal["sentences", "syllables"]

SPARSE = 10
"""The paper's threshold: a unit needs more examples than this to train a model."""


def _require(holds: object, remedy: str) -> None:
    if not holds:
        raise InputError(remedy)


@dataclass(frozen=True, kw_only=True)
class ScoreWeights:
    """The scoring function's weights: what one unit in a sentence is worth.

    A new unit is worth `w3` if its class is new too, else `w2`. One already seen is worth `w1`, plus `w4 / n`
    while its class has been seen n ≤ `d1` times, or plus `w5 / n` while n < `d2`.
    """

    w1: float = 2
    w2: float = 18
    w3: float = 20
    w4: float = 4
    w5: float = 2
    d1: float = 1
    d2: float = 20

    def __post_init__(self) -> None:
        _require(all(0 <= value <= 10_000 for value in astuple(self)), "give weights from 0 to 10000")
        _require(
            self.w3 >= self.w2 >= self.w1 + self.w4 and self.w4 >= self.w5 and self.w2 > 0,
            "a unit must not gain in worth by being seen; keep w3 ≥ w2 ≥ w1 + w4, w4 ≥ w5 and w2 > 0",
        )
        _require(self.d2 > self.d1, "the thresholds are out of order; keep d2 > d1")


@dataclass(frozen=True, kw_only=True)
class ScriptPlan:
    """How to choose a recording script. Without a budget, it covers all that the pool holds."""

    method: Method = "cover"
    unit: Unit = "triphones"
    count: int | None = None
    """A budget of sentences, forced ones included."""
    minutes: float | None = None
    """A budget of reading time, at `rate`."""
    rate: float = 3.5
    """Syllables a second, pauses included."""
    per_file: bool = False
    """Spend the budget on each file in turn, carrying the counts over, rather than once on all."""
    times: int = 1
    """For `cover`: how often each unit is wanted."""
    minimise: Measure = "sentences"
    """For `cover` without a budget."""
    weights: ScoreWeights = ScoreWeights()
    repeats: int = 0
    """How many more times a sentence with a rare unit may be chosen."""
    shortest: int = 8
    longest: int = 30
    """The range of a sentence's length, in hanzi."""
    force: str | PathLike[str] | None = None
    ban: str | PathLike[str] | None = None
    """Files of sentences, one a line, or earlier scripts."""
    speakers: Sequence[str] = ()
    """Names to share the sentences among."""
    start: int | None = None
    """The first prompt's number: by default 1, or in a top-up the one after the speaker's last."""
    time_limit: float = 60
    """Seconds for `cover` to search."""

    def __post_init__(self) -> None:
        for name, kind in (("method", Method), ("unit", Unit), ("minimise", Measure)):
            value, choices = getattr(self, name), get_args(kind)
            _require(value in choices, f"there is no {name} {value!r}; use {' or '.join(choices)}")
        for name in ("count", "minutes", "rate", "time_limit"):
            value = getattr(self, name)
            _require(
                value is None or 0 < value < 1e9, f"give a {name.replace('_', ' ')} above 0 and below 1e9"
            )
        _require(1 <= self.times <= 10_000, "give times from 1 to 10000")
        _require(0 <= self.repeats <= 100, "give repeats from 0 to 100")
        _require(1 <= self.shortest <= self.longest <= 200, "keep 1 ≤ shortest ≤ longest ≤ 200")
        _require(self.start is None or 0 <= self.start < 10**15, "give a start of 0 or more, in 15 digits")
        self._check_together()
        self._check_speakers()

    def _check_together(self) -> None:
        _require(self.count is None or self.minutes is None, "give a count or minutes, not both")
        _require(
            not self.per_file or self.budget < math.inf, "give a count or minutes to take from each file"
        )
        _require(self.method == "cover" or self.times == 1, "times is for the method cover; use that method")
        _require(
            self.minimise == "sentences" or (self.method == "cover" and self.count is None),
            "syllables are minimised by the method cover without a count; use it, or give minutes",
        )

    def _check_speakers(self) -> None:
        names = self.speakers
        _require(not isinstance(names, str), "give the speakers as a list of names")
        _require(
            len({name.casefold() for name in names}) == len(names) <= 1000,
            "name up to 1000 speakers, each once",
        )
        for name in names:
            # A speaker's name becomes part of the name of their sheet.
            _require(
                name.isprintable() and 0 < len(name) <= 60 and not set(name) & set("/\\"),
                f"{name!r} cannot name a speaker; use 1 to 60 characters and no slash",
            )

    @property
    def budget(self) -> float:
        """In syllables if `minutes` is given, otherwise in sentences; infinite if there is none."""
        return self.count or (math.floor(self.minutes * 60 * self.rate) if self.minutes else math.inf)
