"""What synthesis keeps about samples, and the indexes that bound its look-ups.

A mark names its syllable without a foreign key, because an edit rewrites the syllable's row.
"""

from sqlalchemy import BigInteger, Index, func, literal_column, text
from sqlalchemy.orm import Mapped, mapped_column

from corpusdb.store.tables import Base, FileKey, Syllable


class SampleConditions(Base):
    """Where a sample may be used (Zhang, Chen and Huang 2002). All that are set must hold."""

    __tablename__ = "sample_conditions"

    file_id: Mapped[FileKey]
    syllable_id: Mapped[int] = mapped_column(BigInteger, primary_key=True)
    not_emphatic: Mapped[bool]
    phrase_end: Mapped[bool]
    changed_tone: Mapped[bool]
    before_word: Mapped[str | None]
    after_word: Mapped[str | None]
    is_default: Mapped[bool]


class SetAside(Base):
    """A sample that `prune` found to be a near duplicate."""

    __tablename__ = "set_aside"

    file_id: Mapped[FileKey]
    syllable_id: Mapped[int] = mapped_column(BigInteger, primary_key=True)
    version: Mapped[int]
    """The mark lapses when the syllable is corrected."""


Index(
    "syllables_by_characters", Syllable.speaker_id, Syllable.hanzi, Syllable.prev_hanzi, Syllable.next_hanzi
)
Index(
    "syllables_by_next_sound",
    Syllable.speaker_id,
    Syllable.address,
    Syllable.next_pinyin,
    Syllable.prev_pinyin,
    postgresql_where=text("usable"),
)
Index(
    "syllables_by_tones",
    Syllable.speaker_id,
    Syllable.address,
    func.coalesce(Syllable.next_tone, literal_column("0")),
    func.coalesce(Syllable.prev_tone, literal_column("0")),
    postgresql_where=text("usable"),
)
