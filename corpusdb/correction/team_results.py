"""Accounts, and the review of files, as callers see them."""

from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum


class Role(StrEnum):
    """Each may do all that those before it may."""

    viewer = "viewer"
    annotator = "annotator"
    reviewer = "reviewer"
    admin = "admin"

    def includes(self, other: "Role") -> bool:
        return list(Role).index(self) >= list(Role).index(other)


@dataclass(frozen=True)
class Account:
    name: str
    role: Role
    disabled: bool
    has_password: bool
    created_at: datetime


@dataclass(frozen=True)
class AccessToken:
    """What is known of a token once it has been handed out."""

    id: int
    label: str | None
    created_at: datetime
    expires_at: datetime


class ReviewStatus(StrEnum):
    open = "open"
    assigned = "assigned"
    done = "done"
    approved = "approved"
    returned = "returned"


@dataclass(frozen=True)
class FileReview:
    """A recorded file, and where its review stands."""

    file_id: int
    file: str
    speaker: str
    duration_s: float
    errors: int
    warnings: int
    status: ReviewStatus
    assignee: str | None
    note: str | None
    set_by: str | None
    set_at: datetime | None
    changed_since: bool
    """The annotation has changed since the file was marked done or approved."""
    revision: int
    """Grows with every change to the file's annotation."""


@dataclass(frozen=True)
class MemberProgress:
    name: str
    changes: int
    last_change: datetime | None
    assigned: int
    returned: int
    done: int
    approved: int


@dataclass(frozen=True)
class TeamProgress:
    files: dict[ReviewStatus, int]
    errors: int
    warnings: int
    dismissed: int
    members: list[MemberProgress]
    daily_changes: dict[date, int]
    """People's changes on each of the last 28 days."""
