"""The tables of schema `corpusdb`. A test holds them equal to the migrations.

Every per-file table has the file's id in its key, so the data can be partitioned by file.
"""

from datetime import datetime
from typing import Annotated, Any, ClassVar

from sqlalchemy import (
    REAL,
    BigInteger,
    CheckConstraint,
    DateTime,
    ForeignKey,
    ForeignKeyConstraint,
    Identity,
    Index,
    MetaData,
    PrimaryKeyConstraint,
    SmallInteger,
    Text,
    UniqueConstraint,
    func,
    text,
)
from sqlalchemy.dialects.postgresql import ARRAY, JSONB
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from corpusdb.store.database import SCHEMA

Serial = Annotated[int, mapped_column(Identity(), primary_key=True)]
Key = Annotated[int, mapped_column(primary_key=True, autoincrement=False)]
FileKey = Annotated[int, mapped_column(ForeignKey("files.id", ondelete="CASCADE"), primary_key=True)]
SpeakerId = Annotated[int, mapped_column(ForeignKey("speakers.id"))]
Big = Annotated[int, mapped_column(BigInteger)]
Small = Annotated[int, mapped_column(SmallInteger)]
Moment = Annotated[datetime, mapped_column(DateTime(timezone=True), server_default=func.clock_timestamp())]
Json = Annotated[Any, mapped_column(JSONB(none_as_null=True))]
Details = Annotated[dict[str, Any], mapped_column(JSONB, server_default="{}")]


class Base(DeclarativeBase):
    metadata = MetaData(
        schema=SCHEMA,
        naming_convention={
            "pk": "%(table_name)s_pkey",
            "fk": "%(table_name)s_%(column_0_N_name)s_fkey",
            "uq": "%(table_name)s_%(column_0_N_name)s_key",
            "ix": "%(table_name)s_%(column_0_N_name)s_idx",
        },
    )
    type_annotation_map: ClassVar = {str: Text, float: REAL, list[float]: ARRAY(REAL)}


class Speaker(Base):
    __tablename__ = "speakers"

    id: Mapped[Serial]
    name: Mapped[str] = mapped_column(unique=True)
    language: Mapped[str]
    details: Mapped[Details]
    f0_median: Mapped[float | None]
    statistics_stale: Mapped[bool] = mapped_column(server_default="false")


class File(Base):
    __tablename__ = "files"
    __table_args__ = (
        UniqueConstraint("name", "speaker_id"),
        CheckConstraint("sample_rate > 0 AND samples > 0", name="files_have_audio"),
    )

    id: Mapped[Serial]
    speaker_id: Mapped[SpeakerId] = mapped_column(index=True)
    name: Mapped[str]
    language: Mapped[str]
    made: Mapped[bool]
    """Made by signal processing for synthesis, not recorded. It has no words, postings or findings."""
    audio: Mapped[str]
    sample_rate: Mapped[int]
    channels: Mapped[Small]
    sample_width: Mapped[Small]
    samples: Mapped[Big]
    snr_db: Mapped[float]
    clipping: Mapped[float]
    recorded_at: Mapped[datetime | None]
    details: Mapped[Details]
    original: Mapped[str | None]
    """The blob of the annotation as it was imported."""
    source: Mapped[str]
    """The path that the annotation was imported from."""
    fingerprint: Mapped[str]
    """Of the source audio and annotation; tells whether a second import brings anything new."""
    imported_at: Mapped[Moment]


class PitchTrack(Base):
    __tablename__ = "pitch_tracks"

    file_id: Mapped[FileKey]
    hertz: Mapped[bytes]
    """Little-endian float32, a frame each. Stored uncompressed, so that a slice is a ranged read."""


class Syllable(Base):
    """The columns are the fields of `labels.Label`, `derive.Derived` and `acoustics.Acoustics`."""

    __tablename__ = "syllables"
    __table_args__ = (
        # Deferrable, so that one statement can renumber the rest of a file.
        UniqueConstraint("file_id", "position", deferrable=True),
        CheckConstraint("quality BETWEEN 1 AND 9", name="quality_is_1_to_9"),
        CheckConstraint("break_after BETWEEN 0 AND 4", name="break_is_0_to_4"),
        CheckConstraint("(start_sample IS NULL) = (end_sample IS NULL)", name="times_come_in_pairs"),
        Index(None, "hanzi", "next_hanzi"),
        Index("syllables_rated", "file_id", postgresql_where=text("quality IS NOT NULL")),
        Index(None, "pinyin", "next_pinyin"),
        Index(
            "syllables_by_address", "speaker_id", "address", "prev_pinyin", postgresql_where=text("usable")
        ),
    )

    id: Mapped[int] = mapped_column(BigInteger, Identity(), primary_key=True)
    file_id: Mapped[FileKey]
    start_sample: Mapped[Big | None]
    end_sample: Mapped[Big | None]
    position: Mapped[int]
    speaker_id: Mapped[SpeakerId]
    version: Mapped[int]
    sample_rate: Mapped[int]
    address: Mapped[int | None]
    word_length: Mapped[int]
    position_in_word: Mapped[int]
    phrase_length: Mapped[int]
    position_in_phrase: Mapped[int]
    tone: Mapped[Small | None]
    prev_tone: Mapped[Small | None]
    next_tone: Mapped[Small | None]
    quality: Mapped[Small | None]
    break_after: Mapped[Small]
    made: Mapped[bool]
    usable: Mapped[bool]
    word_end: Mapped[bool]
    automatic: Mapped[bool]
    reading_guessed: Mapped[bool]
    erhua: Mapped[bool]
    f0_mean: Mapped[float | None]
    hanzi: Mapped[str | None]
    pinyin: Mapped[str | None]
    citation: Mapped[str | None]
    initial: Mapped[str | None]
    final: Mapped[str | None]
    word: Mapped[str | None]
    pos: Mapped[str | None]
    punctuation: Mapped[str]
    prev_hanzi: Mapped[str | None]
    next_hanzi: Mapped[str | None]
    prev_pinyin: Mapped[str | None]
    next_pinyin: Mapped[str | None]
    energy: Mapped[float | None]
    energy_start: Mapped[float | None]
    energy_end: Mapped[float | None]
    voiced: Mapped[float | None]
    f0_min: Mapped[float | None]
    f0_max: Mapped[float | None]
    f0_start: Mapped[float | None]
    f0_end: Mapped[float | None]
    f0_contour: Mapped[list[float] | None]
    spectrum_start: Mapped[bytes | None]
    spectrum_end: Mapped[bytes | None]
    within_start: Mapped[Big | None]
    within_end: Mapped[Big | None]
    line: Mapped[int | None]
    remarks: Mapped[Json | None]
    dismissed: Mapped[Json | None]


class Word(Base):
    __tablename__ = "words"
    __table_args__ = (PrimaryKeyConstraint("file_id", "first_syllable", deferrable=True),)

    file_id: Mapped[FileKey]
    first_syllable: Mapped[Key]
    """The position of its first syllable."""
    position: Mapped[int]
    length: Mapped[int]
    speaker_id: Mapped[SpeakerId]
    start_sample: Mapped[Big | None]
    end_sample: Mapped[Big | None]
    text: Mapped[str] = mapped_column(index=True)
    pos: Mapped[str | None]
    pinyin: Mapped[str | None]


class Term(Base):
    __tablename__ = "terms"
    __table_args__ = (
        UniqueConstraint("term", "kind"),
        CheckConstraint("kind IN ('word', 'char', 'pinyin')", name="term_kinds"),
    )

    id: Mapped[Serial]
    kind: Mapped[str]
    term: Mapped[str]


class Posting(Base):
    __tablename__ = "postings"

    term_id: Mapped[int] = mapped_column(ForeignKey("terms.id"), primary_key=True)
    file_id: Mapped[FileKey] = mapped_column(index=True)
    occurrences: Mapped[int]


class Tier(Base):
    __tablename__ = "tiers"

    file_id: Mapped[FileKey]
    position: Mapped[Key]
    name: Mapped[str]
    points: Mapped[bool]
    role: Mapped[str]
    speaker: Mapped[str | None]


class Interval(Base):
    __tablename__ = "intervals"
    __table_args__ = (
        ForeignKeyConstraint(["file_id", "tier"], ["tiers.file_id", "tiers.position"], ondelete="CASCADE"),
        Index(None, "file_id", "start_sample"),
    )

    file_id: Mapped[Key]
    tier: Mapped[Key]
    position: Mapped[Key]
    start_sample: Mapped[Big]
    end_sample: Mapped[Big]
    label: Mapped[str]


class Finding(Base):
    """Derived from the syllables, and rewritten with them."""

    __tablename__ = "findings"
    __table_args__ = (CheckConstraint("severity IN ('error', 'warning')", name="severities"),)

    file_id: Mapped[FileKey]
    syllable_id: Mapped[int] = mapped_column(BigInteger, primary_key=True)
    code: Mapped[str] = mapped_column(primary_key=True)
    severity: Mapped[str]
    message: Mapped[str]
    suggestion: Mapped[str | None]
    fix: Mapped[Json | None]
    """The suggestion as the fields of an edit: `pinyin`, or `start` and `end` in seconds."""
    dismissed: Mapped[str | None]
    """The reason given; null while the finding is open."""


class Change(Base):
    """A trigger keeps this table and its steps append-only."""

    __tablename__ = "changes"

    id: Mapped[int] = mapped_column(BigInteger, Identity(), primary_key=True)
    at: Mapped[Moment]
    author: Mapped[str]
    kind: Mapped[str]
    reason: Mapped[str | None]
    reverts: Mapped[int | None] = mapped_column(BigInteger, ForeignKey("changes.id"), index=True)


class ChangeStep(Base):
    """One run of a file's syllables replaced by another. It outlives the file."""

    __tablename__ = "change_steps"

    file_id: Mapped[Key]
    id: Mapped[int] = mapped_column(BigInteger, Identity(), primary_key=True)
    change_id: Mapped[int] = mapped_column(BigInteger, ForeignKey("changes.id"), index=True)
    position: Mapped[int]
    anchor: Mapped[Big | None]
    """The id of the syllable before the run; null at the start of the file."""
    before: Mapped[Json]
    after: Mapped[Json]
    file_before: Mapped[Json | None]
    """For `import --update`: the audio, its layout and the original that the file had until then."""


class SyllableStatistics(Base):
    """How a speaker says a toned syllable. Refreshed after an import or alignment, not after each edit."""

    __tablename__ = "syllable_statistics"

    speaker_id: Mapped[int] = mapped_column(ForeignKey("speakers.id", ondelete="CASCADE"), primary_key=True)
    pinyin: Mapped[str] = mapped_column(primary_key=True)
    count: Mapped[int]
    duration_mean: Mapped[float]
    duration_sd: Mapped[float | None]
    energy_mean: Mapped[float | None]
    f0_mean: Mapped[float | None]
    f0_min: Mapped[float | None]
    f0_max: Mapped[float | None]


class Asset(Base):
    """A blob that belongs to the corpus as a whole, such as a trained model."""

    __tablename__ = "assets"

    name: Mapped[str] = mapped_column(primary_key=True)
    blob: Mapped[str]
