"""What synthesis gives back. Importing this loads no database, audio or numeric library."""

from __future__ import annotations

from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from corpusdb.audio.pcm import Samples

SayMethod = Literal["rules", "distance", "viterbi"]
AudioFormat = Literal["wav", "flac", "mp3", "ogg"]


@dataclass(frozen=True)
class SpeechUnit:
    """A word or a syllable of the speech, and where in the corpus it came from."""

    text: str
    pinyin: str
    """As it is heard; Wylie for Tibetan."""
    rule: str
    """The highest of rules a to l that it meets, `made` or `nearest`; for Tibetan, its level."""
    file: str
    start_s: float
    """In the source file."""
    end_s: float
    output_start_s: float
    output_end_s: float
    file_id: int
    syllable_ids: tuple[int, ...]
    """Of a spliced syllable, both sources; `file` and the times are then those of the second."""
    note: str = ""
    """An overruled reading, or how a syllable was made."""


@dataclass(frozen=True)
class SpeechSpan:
    """A syllable, a word or a sentence, with its times in the speech."""

    text: str
    pinyin: str
    start_s: float
    end_s: float


@dataclass(frozen=True, eq=False)
class Speech:
    """Synthesised speech. `samples` are mono float32, with full scale at 1."""

    samples: Samples = field(repr=False)
    sample_rate: int
    speaker: str
    units: list[SpeechUnit]
    syllables: list[SpeechSpan] = field(repr=False)
    words: list[SpeechSpan] = field(repr=False)
    sentences: list[SpeechSpan] = field(repr=False)
    warnings: list[str]

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.sample_rate

    def wav_bytes(self) -> bytes:
        """A whole 16-bit WAV file."""
        from corpusdb.audio.pcm import wav_bytes

        return wav_bytes(self.samples, self.sample_rate)

    def save(self, path: str | PathLike[str]) -> None:
        """Write what the suffix names: .wav .flac .mp3 .ogg; .TextGrid .srt .vtt; a .png .svg .pdf plot."""
        from corpusdb.synthesis.saving import speech_writer

        with speech_writer(path) as write:
            write(self)

    def play(self) -> None:
        """Play it through the system's player, and wait until it ends."""
        from corpusdb.synthesis.playing import play

        play(self.wav_bytes())

    def _repr_html_(self) -> str:
        """A player, in a notebook."""
        from base64 import b64encode

        return f'<audio controls src="data:audio/wav;base64,{b64encode(self.wav_bytes()).decode()}"></audio>'


@dataclass(frozen=True)
class SampleConditions:
    """Where a syllable may be used as a sample. All that are set must hold."""

    syllable_id: int
    speaker: str
    file: str
    hanzi: str | None
    pinyin: str | None
    not_emphatic: bool
    phrase_end: bool
    changed_tone: bool
    before_word: str | None
    after_word: str | None
    default: bool
    """`distance` takes it wherever no sample with conditions fits."""


@dataclass(frozen=True)
class MadeSyllable:
    pinyin: str
    method: Literal["retoned", "spliced"]
    sources: tuple[str, ...]


@dataclass(frozen=True)
class Supplement:
    speaker: str
    file: str | None
    """The made file's name; None if nothing was stored."""
    recorded: int
    """How many of the wanted toned syllables the speaker has said."""
    made: list[MadeSyllable]
    impossible: list[str]


@dataclass(frozen=True)
class Pruning:
    """The size and quality of a voice at one threshold."""

    speaker: str
    threshold: float
    applied: bool
    samples: int
    kept: int
    kept_s: float
    kept_share: float
    mean_distance: float
    """From each sample to the nearest that is kept: what selection loses on average."""
    contexts_kept: float
    """The share of different pairs of neighbouring tones, syllable by syllable, that still have a sample."""
