"""Words: by longest match on a word list, which may itself be guessed from frequent sequences."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from corpusdb.tibetan.phrases import Key
from corpusdb.tibetan.spelling import Spelling, kind_of, regular
from corpusdb.tibetan.text import is_tibetan, split_syllables

# Case and clause particles, which follow a word and are no part of it.
_FREE_PARTICLES = "གི ཀྱི གྱི ཡི གིས ཀྱིས གྱིས ཡིས ལ ན ནས དུ ཏུ སུ རུ དང ནི ཀྱང ཡང སྟེ ཏེ ཞིག ཅིག ཤིག ཞེས ཅེས"
_LONGEST_GUESS = 4
_MIN_COUNT = 3
# A guessed word makes up at least this share of the uses of its rarer half, wherever it is cut.
_MIN_COHESION = 0.2


class Word(NamedTuple):
    length: int
    """Syllables taken from the text."""
    entry: Key
    """The word without the particle written into its last syllable."""
    affixed: Spelling | None = None
    """The last syllable's spelling, where the list shows that it holds a particle."""


@lru_cache(maxsize=2**16)
def with_particle(syllable: str) -> Spelling | None:
    """The syllable read as a host and a particle, if it can be. ས and ར may equally be suffixes."""
    spelling = regular(syllable)
    if spelling is None or spelling.affix:
        return spelling
    return (
        spelling.with_affix(spelling.suffix)
        if spelling.suffix in ("ས", "ར") and not spelling.post_suffix
        else None
    )


class WordList:
    def __init__(self, entries: Iterable[Key]) -> None:
        self._entries = frozenset(entries)
        self._beginnings = {entry[:end] for entry in self._entries for end in range(1, len(entry))}

    def __len__(self) -> int:
        return len(self._entries)

    @classmethod
    def from_lines(cls, lines: Iterable[str]) -> "WordList":
        """One word a line: the first Tibetan column, so that a dictionary's other columns may stay."""
        cells = (
            next(filter(is_word, re.split("[\t,;]", line)), "") for line in lines if not line.startswith("#")
        )
        entries = (tuple(text for text, _ in split_syllables(cell) if is_word(text)) for cell in cells)
        return cls(filter(None, entries))

    def split(self, syllables: Key) -> Iterator[Word]:
        """The longest word at each place; a syllable that begins none is a word by itself."""
        start = 0
        while start < len(syllables):
            word = Word(1, syllables[start : start + 1])
            for end in range(start + 1, len(syllables) + 1):
                run = syllables[start:end]
                word = self._match(run) or word
                if run not in self._beginnings:
                    break
            yield word
            start += word.length

    def _match(self, run: Key) -> Word | None:
        if run in self._entries:
            return Word(len(run), run)
        spelling = with_particle(run[-1])
        if spelling is None:
            return None
        # A diminutive is part of its word, and takes a particle as any open syllable does.
        diminutive = spelling.affix.startswith("འུ") and spelling.affix != "འུ"
        hosts = [run[-1].removesuffix(spelling.affix[2:])] * diminutive + [spelling.host]
        entry = next((found for host in hosts if (found := (*run[:-1], host)) in self._entries), None)
        return Word(len(run), entry, spelling) if entry else None


def is_word(text: str) -> bool:
    return is_tibetan(text) and kind_of(text) != "numeral"


def guess_words(runs: Sequence[Key]) -> WordList:
    """Frequent sequences that hold together and have no particle in them."""
    particles = frozenset(_FREE_PARTICLES.split())
    counts: Counter[Key] = Counter()
    for run in runs:
        for length in range(1, _LONGEST_GUESS + 1):
            counts.update(zip(*(run[shift:] for shift in range(length)), strict=False))

    def holds_together(key: Key, count: int) -> bool:
        if particles.intersection(key) or any((each := regular(text)) and each.affix for text in key[:-1]):
            return False
        halves = (min(counts[key[:cut]], counts[key[cut:]]) for cut in range(1, len(key)))
        return count >= _MIN_COHESION * max(halves)

    frequent = ((key, count) for key, count in counts.items() if count >= _MIN_COUNT and len(key) > 1)
    return WordList(key for key, count in frequent if holds_together(key, count))
