"""What backup, verify, remove and gc report."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path


@dataclass(frozen=True)
class Damage:
    """Something that is not as the rest of the corpus says it should be."""

    code: str
    """`blob-missing`, `blob-damaged`, or the derived part that is wrong: `positions`, `syllables`,
    `acoustics`, `pitch`, `words`, `postings` or `findings`."""
    speaker: str | None
    file: str | None
    message: str
    blob: str | None = None
    repaired: bool = False


@dataclass(frozen=True)
class Verification:
    files: int
    blobs: int
    damage: list[Damage]

    @property
    def ok(self) -> bool:
        """No damage is left."""
        return all(one.repaired for one in self.damage)


@dataclass(frozen=True)
class BackupSummary:
    path: Path
    made_at: datetime
    revision: str
    files: int
    blobs: int
    """How many the backup holds."""
    skipped: list[str]
    """The blobs that were left out because they were missing or damaged."""
    size: int
    """In bytes."""


@dataclass(frozen=True)
class Upgrade:
    revision_before: str
    revision: str
    backup: Path | None
    """None if there was nothing to do."""


@dataclass(frozen=True)
class RemovedFile:
    file: str
    speaker: str
    duration_s: float
    syllables: int
    changes: int
    """How many changes it had had since its import."""


@dataclass(frozen=True)
class Garbage:
    blobs: int
    scratch_files: int
    size: int
    """Of both, in bytes."""
    terms: int
