"""The one type that every reader gives and every writer takes. Times are in seconds.

A reader reports what its file says, faults included, and leaves labels as they were typed. Importing then
spells pinyin the stored way, simplifies characters, and fills in missing readings, ends and words.
"""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal, NamedTuple


class Remark(NamedTuple):
    """A fault that the syllable's own fields do not show, such as `count-mismatch`. It becomes a finding."""

    code: str
    message: str


@dataclass(slots=True)
class Syllable:
    """One syllable, or one foreign word (in `hanzi`, with no pinyin). A pause is the gap between two."""

    hanzi: str | None = None
    pinyin: str | None = None
    start: float | None = None
    end: float | None = None
    """With a start but no end, the syllable lasts to the end of the audio."""
    within: tuple[float, float] | None = None
    """For an untimed syllable: the word, subtitle or segment that is known to hold it."""
    speaker: str | None = None
    """None means the annotation's speaker."""
    quality: int | None = None
    break_after: int = 0
    """Prosodic break, 1 to 4; 0 for none."""
    punctuation: str = ""
    """What the text writes after the syllable."""
    word_end: bool = False
    """If no syllable of an annotation ends a word, importing finds the words."""
    pos: str | None = None
    """Part of speech, on the word's last syllable."""
    automatic: bool = False
    """The times are an aligner's, not a person's."""
    line: int | None = None
    remarks: tuple[Remark, ...] = ()


class Interval(NamedTuple):
    """A labelled stretch of a tier. A point's end equals its start."""

    start: float
    end: float
    label: str
    line: int | None = None


@dataclass(slots=True)
class Tier:
    name: str
    intervals: list[Interval] = field(default_factory=list)
    points: bool = False
    role: Literal["phones", "other"] = "other"
    speaker: str | None = None


@dataclass(slots=True)
class Annotation:
    """All that is said about one recording."""

    syllables: list[Syllable] = field(default_factory=list)
    """In spoken order; where speakers overlap, turn by turn."""
    tiers: list[Tier] = field(default_factory=list)
    """Every tier that the syllables do not replace: phones, notes, points. Blank intervals are left out."""
    speaker: str | None = None
    language: str | None = None
    recorded_at: datetime | None = None
    sample_rate: int | None = None
    """As the annotation declares it."""
    duration: float | None = None
    metadata: dict[str, Any] = field(default_factory=dict)
    trim: bool = False
    """The recording is a clip of just these syllables: a lone one is timed by trimming the silence."""
    original: bytes = b""
    """The source as it was saved; of a file that annotates many recordings, this recording's lines."""
    notes: list[str] = field(default_factory=list)
    """Guesses to tell the user, such as tier roles. Equal notes from many files are shown once."""
