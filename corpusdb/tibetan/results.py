"""What the Tibetan functions take and return."""

from dataclasses import dataclass

from corpusdb.errors import InputError


@dataclass(frozen=True, kw_only=True)
class TibetanThresholds:
    """What a unit needs to be chosen. The defaults are those of Cairangzhuoma, Li and Cai (2015)."""

    alpha: float = 0.001
    """A stack must exceed this percentage of all stacks."""
    beta: float = 0.001
    """A syllable must exceed this percentage of all syllables."""
    gamma: float = 0.016
    """A word must exceed this percentage of all words."""
    delta: int = 6
    """The most words in a sentence."""
    theta: int = 2
    """The fewest words above gamma in a sentence."""
    sentences: int = 278
    """The most sentences; the most frequent are kept."""

    def __post_init__(self) -> None:
        for name in ("alpha", "beta", "gamma"):
            if not 0 <= getattr(self, name) <= 100:
                raise InputError(f"{name} is a percentage; give a number from 0 to 100")
        for name in ("delta", "theta", "sentences"):
            if getattr(self, name) < 0:
                raise InputError(f"{name} is a count; give 0 or more")


@dataclass(frozen=True, slots=True)
class TibetanSyllable:
    """One syllable, numeral or foreign word. `before + written + after` of all of them is the text."""

    syllable: str
    """Normalised, without its tsheg."""
    prefix: str
    superscript: str
    root: str
    """As written: a subjoined letter where there is a superscript."""
    subscript: str
    vowel: str
    suffix: str
    """The host's: a འ that gave way to the particle is restored."""
    post_suffix: str
    affix: str
    rest: str
    """What fits no position, in Sanskrit and in slips."""
    host: str
    """The syllable without its affix."""
    kind: str
    """regular, sanskrit, loan, irregular, numeral, component, foreign; marks if there is no syllable."""
    wylie: str
    reading: str | None
    """A numeral in words."""
    word: str | None
    """The word that it belongs to, if there is a word list."""
    fault: str | None
    line: int
    sentence: int
    before: str
    written: str
    after: str


@dataclass(frozen=True, slots=True)
class TibetanUnit:
    """One clip to record."""

    id: str
    text: str
    level: str
    """sentence, word, syllable, stack or component."""
    wylie: str
    role: str
    """A component's place in the syllable; empty at the other levels."""
    occurrences: int
    """How often the texts that it was chosen from are spoken with it."""


@dataclass(frozen=True)
class TibetanInventory:
    units: tuple[TibetanUnit, ...]
    words_from: str
    """`segmented text`, `word list`, `frequent sequences`, or several of these with commas."""
    syllables: int
    """The size of the texts, with numerals read out."""
    joins: int
    """The joins needed to speak the texts from these units."""


@dataclass(frozen=True)
class TibetanLevel:
    """The part of a text that one level speaks."""

    level: str
    units: int
    syllables: int
    share: float


@dataclass(frozen=True)
class TibetanCoverage:
    units: int
    """The size of the inventory."""
    covered: float
    """The fraction of syllables not pieced together with a component. One-letter syllables count."""
    covered_without_letters: float
    """`covered`, less the syllables such as ལ and བྱ whose one clip is listed among the components."""
    syllables: int
    joins: int
    joins_per_syllable: float
    levels: tuple[TibetanLevel, ...]
    missing: tuple[str, ...]
    """The syllables that cannot be spoken, the most frequent first."""
    foreign: int
    """Words in other scripts, which are left out of every other figure."""
