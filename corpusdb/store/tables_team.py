"""The tables of accounts and of review. No view shows the first two."""

from datetime import datetime

from sqlalchemy import BigInteger, CheckConstraint, DateTime, ForeignKey, Identity, Index, text
from sqlalchemy.orm import Mapped, mapped_column

from corpusdb.store.tables import Base, Big, FileKey, Interval, Moment, Serial, Syllable


class User(Base):
    __tablename__ = "users"
    __table_args__ = (CheckConstraint("role IN ('viewer', 'annotator', 'reviewer', 'admin')", name="roles"),)

    id: Mapped[Serial]
    name: Mapped[str] = mapped_column(unique=True)
    role: Mapped[str]
    password_hash: Mapped[str | None]
    """Null until the user has chosen a password."""
    disabled: Mapped[bool] = mapped_column(server_default="false")
    created_at: Mapped[Moment]


class Credential(Base):
    """A random secret that was handed out. Only its SHA-256 is kept."""

    __tablename__ = "credentials"
    __table_args__ = (CheckConstraint("kind IN ('session', 'token', 'invitation')", name="credential_kinds"),)

    id: Mapped[Serial]
    digest: Mapped[str] = mapped_column(unique=True)
    kind: Mapped[str]
    user_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"))
    """Null for the invitation that makes the first admin."""
    label: Mapped[str | None]
    created_at: Mapped[Moment]
    expires_at: Mapped[datetime] = mapped_column(DateTime(timezone=True))


class ReviewStep(Base):
    """A file's newest step is its state. A file with none is open."""

    __tablename__ = "review_steps"
    __table_args__ = (
        CheckConstraint("status IN ('open', 'assigned', 'done', 'approved', 'returned')", name="statuses"),
    )

    file_id: Mapped[FileKey]
    id: Mapped[int] = mapped_column(BigInteger, Identity(), primary_key=True)
    at: Mapped[Moment]
    author: Mapped[str]
    status: Mapped[str]
    assignee: Mapped[str | None]
    note: Mapped[str | None]
    revision: Mapped[Big]
    """The id of the file's newest change step at the time, or 0."""


Index("syllables_by_time", Syllable.file_id, Syllable.start_sample)
Index(
    "long_intervals",
    Interval.file_id,
    Interval.end_sample,
    postgresql_where=text("end_sample - start_sample > 65536"),
)
