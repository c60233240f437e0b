"""Reading the user's texts and word lists."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from corpusdb import textfiles
from corpusdb.errors import InputError
from corpusdb.tibetan.phrases import Phrase, looks_segmented, phrases
from corpusdb.tibetan.text import LETTERS, from_wylie, is_tibetan
from corpusdb.tibetan.words import WordList

MAX_CHARACTERS = 50_000_000
"""The most text in one call: about twelve million syllables."""


def as_tibetan(text: str, wylie: bool | None) -> str:
    """None reads a text as Wylie if it has Latin letters and no Tibetan ones."""
    if wylie is None:
        wylie = not is_tibetan(text) and re.search("[A-Za-z]", text) is not None
    return from_wylie(text) if wylie else text


def _read(path: Path, wylie: bool) -> str:
    text = textfiles.read_text(path)
    text = as_tibetan(text, wylie and not is_tibetan(text))
    if not re.search(f"[{LETTERS}]", text):
        raise InputError("holds no Tibetan; give Unicode Tibetan, or Wylie with --wylie", path)
    return text


def read_words(path: Path, wylie: bool) -> WordList:
    lines = textfiles.read_text(path).split("\n")
    if wylie and not any(map(is_tibetan, lines)):
        lines = [from_wylie(line) for line in lines if not line.startswith("#")]
    if not (words := WordList.from_lines(lines)):
        raise InputError("lists no Tibetan word; write one word a line, in Wylie only with --wylie", path)
    return words


def read_texts(
    paths: Iterable[Path], segmented: bool | None, wylie: bool
) -> Iterator[tuple[list[Phrase], bool]]:
    """Each file's phrases, and whether it was read as segmented: None leaves that to its look."""
    size = 0
    for path in paths:
        text = _read(path, wylie)
        size += len(text)
        if size > MAX_CHARACTERS:
            raise InputError(f"brings the text past {MAX_CHARACTERS:,} characters; use a sample", path)
        has_words = looks_segmented(text) if segmented is None else segmented
        yield list(phrases(text, segmented=has_words)), has_words
