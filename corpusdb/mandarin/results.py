"""What the front end gives: a text's syllables, and reports on polyphone models."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(slots=True)
class ReadSyllable:
    """One syllable of a text, with both readings in the stored spelling."""

    hanzi: str
    """The normalised, simplified character; two for erhua; the letter for a spelt Latin letter."""
    offset: int
    """Index into the text as given. All syllables of a number may share the number's offset."""
    citation: str
    """The character's reading in this context, as a dictionary lists it."""
    spoken: str
    """The same after tone sandhi and the weakening of tones."""
    word_end: bool
    pos: str
    """The word's part of speech."""
    break_after: int
    """0 inside a prosodic word, 1 after one, 2 after a phrase, 3 at a comma, 4 at a sentence's end."""
    punctuation: str
    """The marks that follow."""


@dataclass(frozen=True)
class Reading:
    """A text as it is spoken."""

    normalised: str
    syllables: list[ReadSyllable]
    warnings: list[str]
    """What could not be spoken, or only by spelling it."""


@dataclass(frozen=True)
class PolyphoneTraining:
    """A model that was trained, and what it learnt from."""

    model: Path
    method: str
    examples: int
    characters: int


@dataclass(frozen=True)
class PolyphoneScore:
    """How well one character was read."""

    char: str
    examples: int
    right: int
    accuracy: float
    commonest_mistake: str | None


@dataclass(frozen=True)
class PolyphoneRule:
    """One of a character's rules. The first whose condition holds gives the reading."""

    char: str
    condition: str
    reading: str
    probability: float
    """The share of the rule's training examples that have this reading."""
    examples: int
