"""What importing and checking report."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SkippedPath:
    path: str
    reason: str


@dataclass(frozen=True)
class ImportReport:
    imported: int
    """Files added or updated."""
    updated: int
    unchanged: int
    refused: list[SkippedPath]
    unpaired: list[SkippedPath]
    """Audio without annotation, and annotation without audio."""
    syllables: int
    """In the imported files, as are the three counts that follow."""
    untimed: int
    """Mandarin syllables that wait for `align`."""
    errors: int
    warnings: int
    notes: list[str]
    """What was guessed, such as tier roles."""


@dataclass(frozen=True)
class Finding:
    file: str
    line: int | None
    """In the annotation that was imported."""
    position: int
    code: str
    severity: str
    message: str
    suggestion: str | None
    speaker: str
    syllable_id: int
    version: int
