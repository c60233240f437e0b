"""What correcting reports, and how it refuses."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from corpusdb.errors import ConflictError, InputError

_SUMMARISED = 3


@dataclass(frozen=True)
class SyllableDifference:
    file_id: int
    file: str | None
    """None once the file has been removed."""
    syllable_id: int | None
    """None in the preview of a new syllable."""
    position: int
    """At the time of the change."""
    label: str
    before: dict[str, Any] | None
    """The fields that differ. None for a new syllable, as `after` is for a deleted one."""
    after: dict[str, Any] | None

    def __str__(self) -> str:
        if self.before is None or self.after is None:
            return f"{self.label} {'inserted' if self.before is None else 'deleted'}"
        fields = (f"{name} {_shown(old)} → {_shown(self.after[name])}" for name, old in self.before.items())
        return f"{self.label} {', '.join(fields)}"


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.3f}" if isinstance(value, float) else "none" if value in (None, "") else str(value)


@dataclass(frozen=True)
class Correction:
    change: int | None
    """None for a preview, and when everything already was as asked."""
    version: int | None
    """The version that the first syllable named now has. None if it is gone, and for a revert."""
    differences: list[SyllableDifference]


@dataclass(frozen=True)
class ChangeRecord:
    change: int
    at: datetime
    author: str
    kind: str
    """An operation's `op`, or `bulk`, `revert`, `align` or `update`."""
    reason: str | None
    reverts: int | None
    reverted_by: int | None
    """None while the change stands."""
    files: int
    differences: list[SyllableDifference]
    more: bool
    """There are more differences than are listed."""

    @property
    def summary(self) -> str:
        rest = self.more or len(self.differences) > _SUMMARISED
        return "; ".join([*map(str, self.differences[:_SUMMARISED]), *["…"] * rest])


class StaleError(ConflictError):
    """Somebody has changed the syllables since the author saw them. `changes` are theirs, newest first."""

    def __init__(self, message: str, changes: Sequence[ChangeRecord] = ()) -> None:
        super().__init__(message)
        self.changes = list(changes)


class RefusedError(InputError):
    """A rule forbids the request. `code` names the rule; for an edit that adds an error, the finding."""

    def __init__(self, reason: str, code: str) -> None:
        super().__init__(reason)
        self.code = code
        self.args = (reason, code)
