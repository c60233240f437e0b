"""What script design gives back."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path


@dataclass(frozen=True, slots=True)
class Prompt:
    """One sentence to record."""

    id: str
    """The name to give its recording."""
    text: str
    pinyin: str
    """As spoken, after tone sandhi."""
    speaker: str | None


@dataclass(frozen=True)
class Script:
    """A recording script, the most useful sentences first."""

    prompts: list[Prompt]
    syllables: int
    minutes: float
    pool: int
    """How many sentences there were to choose from."""
    skipped: dict[str, int]
    """How many others were left out, by reason."""
    wanted: int
    """The units in the pool or already recorded, each counted as often as it is wanted and can be had."""
    covered: int
    """How many of those the script and any earlier recordings give."""
    lower_bound: int | None
    """Of a full cover: none has fewer sentences, or syllables if those were minimised."""
    upper_bound: int | None
    """Of a cover within a budget: none has more `covered`."""
    warnings: list[str]

    def write_sheet(self, path: str | PathLike[str]) -> list[Path]:
        """Write the numbered prompt sheet, or one a speaker with the name added; never over another sheet."""
        from corpusdb.script.sheets import write_sheets

        return write_sheets(self.prompts, Path(path))


@dataclass(frozen=True)
class ScriptStatistics:
    """How well some sentences cover one kind of unit."""

    script: str
    unit: str
    sentences: int
    syllables: int
    distinct: int
    of_pool: float
    """The share of the pool's distinct units."""
    of_possible: float | None
    """The share of all that the language allows; None for toned syllables, whose number is disputed."""
    mean: float
    variance: float
    """Of the number of occurrences, over the units that occur."""
    over_ten: int
    """Units that occur more than ten times."""


@dataclass(frozen=True)
class ScriptReport:
    """Scripts beside equidistant samples of the same size, and the pool that they came from."""

    table: list[ScriptStatistics]
    curve: list[ScriptStatistics]
    """The same figures for ever longer beginnings of each script, for one kind of unit."""

    def plot(self, path: str | PathLike[str]) -> None:
        """Draw the coverage curve into a PNG, SVG or PDF file."""
        from corpusdb.script.curve import draw

        draw(self.curve, Path(path))
