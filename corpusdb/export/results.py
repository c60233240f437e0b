"""What an export is asked for, and what it reports."""

from dataclasses import dataclass
from enum import StrEnum


class ExportFormat(StrEnum):
    slib = "slib"
    textgrid = "textgrid"
    eaf = "eaf"
    kaldi = "kaldi"
    lhotse = "lhotse"


@dataclass(frozen=True, slots=True)
class ExportReport:
    files: int
    """The corpus's files that were exported."""
    recordings: int
    """The recordings that they became: more than `files` if some were cut."""
    syllables: int
    duration_s: float
    warnings: tuple[str, ...]
