"""A syllable as people state it. Every other row and column of a file is derived from these."""

from typing import Any, NamedTuple

from corpusdb.audio.pcm import Layout, to_samples
from corpusdb.formats.annotation import Remark, Syllable

MAX_TEXT = 200
"""The most characters in a syllable's hanzi, pinyin, punctuation or part of speech."""


class Label(NamedTuple):
    """Times are in samples. See `formats.annotation.Syllable` for the fields of the same name."""

    speaker_id: int
    hanzi: str | None = None
    pinyin: str | None = None
    start_sample: int | None = None
    end_sample: int | None = None
    within_start: int | None = None
    within_end: int | None = None
    quality: int | None = None
    break_after: int = 0
    punctuation: str = ""
    word_end: bool = False
    pos: str | None = None
    automatic: bool = False
    reading_guessed: bool = False
    """The annotation gave no pinyin, and the front end supplied it."""
    line: int | None = None
    remarks: tuple[Remark, ...] = ()
    dismissed: tuple[tuple[str, str], ...] = ()
    """Finding codes that a reviewer has set aside, each with the reason."""
    id: int | None = None
    """None until the syllable is written."""
    version: int = 0
    """Set by `content.preview`: 1 at first, and one more whenever any field above but `line` changes."""

    @property
    def times(self) -> tuple[int | None, int | None]:
        return self.start_sample, self.end_sample

    @property
    def length(self) -> int | None:
        return (
            None
            if self.start_sample is None or self.end_sample is None
            else self.end_sample - self.start_sample
        )

    def says_the_same(self, other: "Label") -> bool:
        """Moving to another line of the source is no change."""
        return self._replace(line=other.line) == other

    def to_json(self) -> dict[str, Any]:
        defaults = self._field_defaults
        return {name: value for name, value in self._asdict().items() if value != defaults.get(name, ...)}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Label":
        """Also takes the columns of a row."""
        remarks = tuple(Remark(*pair) for pair in fields.get("remarks") or ())
        dismissed = tuple((code, reason) for code, reason in fields.get("dismissed") or ())
        return cls(**fields)._replace(remarks=remarks, dismissed=dismissed)

    @classmethod
    def from_syllable(cls, syllable: Syllable, speaker_id: int, sample_rate: int) -> "Label":
        seconds = (syllable.start, syllable.end, *(syllable.within or (None, None)))
        start, end, first, last = (
            None if time is None else to_samples(time, sample_rate) for time in seconds
        )
        shared = {name: getattr(syllable, name) for name in _SHARED_FIELDS}
        return cls(
            speaker_id, start_sample=start, end_sample=end, within_start=first, within_end=last, **shared
        )

    def to_syllable(self, speaker: str | None, sample_rate: int) -> Syllable:
        samples = (*self.times, self.within_start, self.within_end)
        start, end, first, last = (None if time is None else time / sample_rate for time in samples)
        within = None if first is None or last is None else (first, last)
        shared = {name: getattr(self, name) for name in _SHARED_FIELDS}
        return Syllable(start=start, end=end, within=within, speaker=speaker, **shared)


_SHARED_FIELDS = [name for name in Label._fields if name in Syllable.__dataclass_fields__]


class StoredFile(NamedTuple):
    """What reading and writing a file's content need to know of it."""

    id: int
    name: str
    speaker_id: int
    language: str
    made: bool
    audio: str
    layout: Layout
