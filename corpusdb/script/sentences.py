"""Cutting text as people have it into sentences that can be read aloud."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from corpusdb.mandarin.characters import HANZI, simplify

_ENDS = "。｡！？；!?;"
_COMMAS = "，、,､"
PAUSES = frozenset(_ENDS + _COMMAS + "：:…—.")

_NOT_HANZI = re.compile(f"[^{HANZI}]+")
# A full stop in Latin type ends a sentence only after a hanzi: elsewhere it may be a decimal point.
_SENTENCE = re.compile(rf"((?:[^{_ENDS}.．]++|(?<![{HANZI}])[.．])++)([{_ENDS}.．]?)[{_ENDS}.．”’」』）)\s]*")
_PLAIN = re.compile(f"[{HANZI}][{HANZI}{_COMMAS}]*")
_EDGES = ' “”‘’「」『』"'
_TAGGED = re.compile(rf"[{HANZI}]/[A-Za-z]")
# The People's Daily corpus also brackets compounds, [中央/n 电台/n]nt, and spells some readings, 地{de5}/u.
_TAG = re.compile(r"(?:\{\w+\})?/[A-Za-z][\w!]*(?:\]/?\w*)?(?=\s|$)|(?<!\S)\[(?=[^\s/])", re.ASCII)
_LEADING_NUMBER = re.compile(rf"\s*(?:\d+(?:-\d+)+\s|[A-Za-z_]*\d\w*\t|\d+[.、．)）]\s*(?=[{HANZI}]))")
_UNSPOKEN = re.compile("#[1-4]|[\u00ad\u200b-\u200f\u2060]")
_SAMPLE = 100_000


class Sentence(NamedTuple):
    text: str
    hanzi: str
    words: list[str] | None
    """Where the source is `word/tag`."""
    plain: bool
    """Whether it is hanzi and commas alone: letters, digits and symbols can be read in several ways."""


def key(text: str) -> str:
    """What two spellings of one sentence share."""
    return simplify(_NOT_HANZI.sub("", text))


def keys(text: str) -> set[str]:
    """The keys of a text and of each sentence in it."""
    return {key(text), *(key(body) for line in text.split("\n") for body, _ in _SENTENCE.findall(line))}


def lines(text: str) -> tuple[list[str], bool]:
    """The lines without tags, numbering and break marks, and whether spaces in them separate words."""
    sample = text[:_SAMPLE]
    tagged = len(_TAGGED.findall(sample)) * 8 > len(_NOT_HANZI.sub("", sample))
    cleaned = []
    for line in text.split("\n"):
        line = _TAG.sub("", " ".join(line.split())) if tagged else _UNSPOKEN.sub("", line)
        number = _LEADING_NUMBER.match(line)
        cleaned.append(line[number.end() if number else 0 :].strip())
    return cleaned, tagged


def sentences(text: str) -> Iterator[Sentence]:
    """Every sentence that holds a hanzi. A line's end ends one, unless the text is hard-wrapped."""
    paragraphs, tagged = lines(text)
    for paragraph in paragraphs if tagged else _unwrapped(paragraphs):
        for body, end in _SENTENCE.findall(paragraph):
            if hanzi := _NOT_HANZI.sub("", body):
                words = body.strip(_EDGES).split()
                joined = "".join(words)
                plain = _PLAIN.fullmatch(joined) is not None
                yield Sentence(joined + end, hanzi, [*words, *end] if tagged else None, plain)


def _unwrapped(paragraphs: list[str]) -> list[str]:
    """Join the lines of a text in which most are equally long and many sentences end in mid-line."""
    filled = [line for line in paragraphs[:1000] if line]
    width = sorted(map(len, filled))[len(filled) * 9 // 10] if len(filled) >= 5 else 0
    full = [line for line in filled if abs(len(line) - width) <= 2]
    if width < 16 or len(full) * 2 < len(filled) or sum("。" in line[:-2] for line in full) * 4 < len(full):
        return paragraphs
    return "".join(line + "\n" * (len(line) < width - 2) for line in paragraphs).split("\n")
