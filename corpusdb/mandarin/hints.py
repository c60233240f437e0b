"""Grammar that the training sets show too seldom, as the patterns of data/hints.txt."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from corpusdb.mandarin.features import Passage, Vote
from corpusdb.mandarin.resources import DATA, rows

_REACH = 24


class Hint(NamedTuple):
    reading: str
    sure: bool
    anywhere: bool
    first: bool
    before: re.Pattern[str]
    after: re.Pattern[str]
    tags: tuple[tuple[int, re.Pattern[str]], ...]
    """How many words away, and what that word's part of speech must be."""

    def fits(self, passage: Passage, at: int) -> bool:
        return bool(
            (at in passage.edges or not self.first)
            and self.after.match(passage.text, at + 1, at + _REACH)
            and self.before.search(passage.text, max(at - _REACH, 0), at)
            and all(tag.fullmatch(passage.word(passage.word_at[at] + step)[1]) for step, tag in self.tags)
        )


@cache
def _lines() -> tuple[dict[str, str], dict[str, list[list[str]]]]:
    names: dict[str, str] = {}
    by_char: dict[str, list[list[str]]] = {}
    for head, *fields in rows(DATA / "hints.txt"):
        if head.startswith("<"):
            names[head] = f"(?:{fields[0]})"
        else:
            by_char.setdefault(head, []).append(fields)
    return names, by_char


@cache
def hints(char: str) -> list[Hint]:
    names, by_char = _lines()
    parsed = []
    for reading, context, *options in by_char.get(char, ()):
        before, after = re.sub("<[a-z]+>", lambda name: names[name[0]], context).split("_")
        pairs = (option.split("=") for option in options if "=" in option)
        tags = tuple((int(step), re.compile(tag)) for step, tag in pairs)
        patterns = re.compile(f"(?:{before})\\Z"), re.compile(after)
        parsed.append(
            Hint(reading, "sure" in options, "anywhere" in options, "first" in options, *patterns, tags)
        )
    return parsed


def hint(passage: Passage, at: int, votes: Sequence[Vote]) -> Hint | None:
    """The first of the character's hints that fits. Inside a dictionary's word most are silent."""
    in_phrase = not {"word", "inside"}.isdisjoint([vote.fit for vote in votes])
    for each in hints(passage.text[at]):
        if (each.anywhere or not in_phrase) and each.fits(passage, at):
            return each
    return None
