"""What an alignment reports."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SkippedFile:
    file: str
    speaker: str
    reason: str


@dataclass(frozen=True)
class AlignmentReport:
    files: int
    """Those that were aligned."""
    syllables: int
    """Those that were given times."""
    doubtful: int
    """Those of them that have an `alignment-doubtful` finding."""
    untimed: int
    """Syllables that were not found in the audio. Each has a finding too."""
    trained_s: float
    """The audio that a new model was trained on; 0 if the kept one served."""
    skipped: list[SkippedFile]
    notes: list[str]
