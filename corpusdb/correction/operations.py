"""The corrections that can be asked for. Times are in seconds."""

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, Literal

Clearable = Literal["hanzi", "pinyin", "quality", "pos", "times"]


@dataclass(frozen=True)
class _OnSyllable:
    # Where pydantic reads these from JSON, a misspelt field is refused rather than dropped.
    __pydantic_config__: ClassVar = {"extra": "forbid"}

    id: int
    _: KW_ONLY
    version: int
    """The version of the syllable that the author saw."""
    origin: str | None = None
    """Where the operation came from, such as a line of a spreadsheet. Errors begin with it."""


@dataclass(frozen=True, kw_only=True)
class EditSyllable(_OnSyllable):
    """Set the fields given, and empty those named in `clear`.

    A touching neighbour's edge moves with `start` or `end`, unless `alone`. The speaker must exist, unless
    `add_speaker`. `pos` is the part of speech of the word that the syllable ends.
    """

    op: Literal["edit"] = "edit"
    hanzi: str | None = None
    pinyin: str | None = None
    start: float | None = None
    end: float | None = None
    quality: int | None = None
    speaker: str | None = None
    break_after: int | None = None
    pos: str | None = None
    clear: tuple[Clearable, ...] = ()
    alone: bool = False
    add_speaker: bool = False


@dataclass(frozen=True, kw_only=True)
class InsertSyllable(_OnSyllable):
    """Add a syllable after this one, or before it. Without times it fills the pause there."""

    op: Literal["insert"] = "insert"
    before: bool = False
    hanzi: str | None = None
    pinyin: str | None = None
    start: float | None = None
    end: float | None = None


@dataclass(frozen=True, kw_only=True)
class DeleteSyllable(_OnSyllable):
    """Remove the syllable. Its time becomes a pause."""

    op: Literal["delete"] = "delete"


@dataclass(frozen=True, kw_only=True)
class SplitSyllable(_OnSyllable):
    """Make two of one, at a time or in the middle. `hanzi` and `pinyin` give both, with a space between."""

    op: Literal["split"] = "split"
    at: float | None = None
    hanzi: str | None = None
    pinyin: str | None = None


@dataclass(frozen=True, kw_only=True)
class MergeSyllables(_OnSyllable):
    """Make one of this syllable and the next. A following 儿 gives erhua."""

    op: Literal["merge"] = "merge"
    next_id: int
    next_version: int
    hanzi: str | None = None
    pinyin: str | None = None


@dataclass(frozen=True, kw_only=True)
class SplitWord(_OnSyllable):
    """End the word after this syllable."""

    op: Literal["split-word"] = "split-word"


@dataclass(frozen=True, kw_only=True)
class MergeWords(_OnSyllable):
    """Join the word that ends with this syllable to the next."""

    op: Literal["merge-words"] = "merge-words"


@dataclass(frozen=True, kw_only=True)
class DismissFinding(_OnSyllable):
    """Set a finding aside, until what it is about is edited."""

    op: Literal["dismiss"] = "dismiss"
    code: str
    reason: str


Operation = (
    EditSyllable
    | InsertSyllable
    | DeleteSyllable
    | SplitSyllable
    | MergeSyllables
    | SplitWord
    | MergeWords
    | DismissFinding
)
