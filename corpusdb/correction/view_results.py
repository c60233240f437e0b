"""What an editor shows. Times are in seconds."""

from dataclasses import dataclass
from typing import Any

from corpusdb.correction.results import ChangeRecord
from corpusdb.correction.team_results import FileReview


@dataclass(frozen=True)
class SyllableFinding:
    code: str
    severity: str
    message: str
    suggestion: str | None
    fix: dict[str, Any] | None
    """The suggestion as the fields of an edit."""
    dismissed: str | None
    """The reason given; None while the finding is open."""


@dataclass(frozen=True)
class SyllableView:
    id: int
    version: int
    file_id: int
    position: int
    speaker: str
    hanzi: str | None
    pinyin: str | None
    start_s: float | None
    end_s: float | None
    within_s: tuple[float, float] | None
    """For an untimed syllable: the stretch that is known to hold it."""
    quality: int | None
    break_after: int
    punctuation: str
    word: str | None
    position_in_word: int
    word_end: bool
    pos: str | None
    automatic: bool
    reading_guessed: bool
    findings: list[SyllableFinding]


@dataclass(frozen=True)
class TierView:
    name: str
    points: bool
    intervals: list[tuple[float, float, str]]


@dataclass(frozen=True)
class FileWindow:
    """What lies in a stretch of a recording."""

    syllables: list[SyllableView]
    tiers: list[TierView]


@dataclass(frozen=True)
class FileState:
    review: FileReview
    language: str
    sample_rate: int
    syllables: int
    changes: list[ChangeRecord]
    """The newest since the revision that was named."""


@dataclass(frozen=True)
class SignalView:
    """A stretch of audio, reduced to columns of equal length for drawing."""

    start_s: float
    end_s: float
    low: list[float]
    high: list[float]
    """Each column's least and greatest sample; full scale is 1."""
    spectrogram: bytes
    """`bands` rows of one byte a column, highest frequency first; 255 is the loudest, and 0 is 60 dB less."""
    bands: int
    top_hz: float
    pitch_start_s: float
    pitch_step_s: float
    pitch_hz: list[float]
    """0 where there is no voicing."""


@dataclass(frozen=True)
class QueuedFinding:
    file: str
    syllable: SyllableView
    finding: SyllableFinding
    left: str
    right: str
    context_s: tuple[float, float] | None
    """The times of the syllable with two to either side."""


@dataclass(frozen=True)
class FindingQueue:
    findings: list[QueuedFinding]
    counts: dict[str, int]
    """Of all open findings of each code that pass the other filters, worst code first."""
