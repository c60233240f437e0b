"""Phrase dictionaries, searched where they lie.

pypinyin-dict keeps half a million phrases as sorted Python source, which takes seconds to import. A binary
search of the same files costs microseconds a look-up and almost nothing at start-up.
"""

import mmap
import re
from bisect import bisect_left
from functools import cache, lru_cache
from typing import NamedTuple

from corpusdb.mandarin.characters import from_marks
from corpusdb.mandarin.resources import DATA, package_folder, rows

OWN, COMMON, CEDICT, LARGE = "own", "common", "cedict", "large"
"""Our own list, pypinyin's, CC-CEDICT (which marks neutral tones), and a large but careless merger."""

SILENT = "-"
"""Stands for a reading on which an entry says nothing."""

_FILES = {COMMON: "pinyin.py", CEDICT: "cc_cedict_*.py", LARGE: "large_pinyin_*.py"}
_LINE = b"\n    '"
_PAGE = 4096
_KEY = re.compile(r"\n    '([^']+)")
_FIRST_READING = re.compile(r"\['([^']+)'")


class Phrase(NamedTuple):
    length: int
    books: tuple[tuple[str, tuple[str, ...]], ...]
    """Each dictionary that has the phrase, with a reading for each character in the stored spelling."""
    weak: tuple[int, ...]
    """The places to which CC-CEDICT gives the neutral tone."""


class _SortedFiles:
    def __init__(self, pattern: str) -> None:
        folder = package_folder("pypinyin_dict") / "phrase_pinyin_data"
        pages = []
        for path in folder.glob(pattern):
            with path.open("rb") as stream:
                data = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
            start = data.find(_LINE, 0)
            while start >= 0:
                end = data.find(_LINE, start + _PAGE)
                key = data[start : data.find(b"':", start)]
                pages.append((key, data, start, end if end >= 0 else data.rfind(b"\n}", 0)))
                start = end
        self._pages = sorted(pages, key=lambda page: page[0])
        self._keys = [page[0] for page in self._pages]

    def lines(self, prefix: str) -> str:
        """The lines whose phrase begins with the prefix, each after a line feed."""
        wanted = _LINE + prefix.encode()
        first = max(bisect_left(self._keys, wanted) - 1, 0)
        found = b""
        for _, data, start, end in self._pages[first : bisect_left(self._keys, wanted + b"\xff", first)]:
            low = data.find(wanted, start, end)
            if low >= 0:
                found += data[low : data.find(b"\n", data.rfind(wanted, low, end) + 1)]
        return found.decode()


@cache
def _book(name: str) -> _SortedFiles:
    return _SortedFiles(_FILES[name])


@cache
def _own() -> dict[str, dict[str, list[str]]]:
    """Our words by their first two characters, with their readings."""
    by_pair: dict[str, dict[str, list[str]]] = {}
    for char, reading, *words in rows(DATA / "words.txt"):
        for word in words:
            said = by_pair.setdefault(word[:2], {}).setdefault(word, [SILENT] * len(word))
            said[:] = [reading if each == char else old for each, old in zip(word, said, strict=True)]
    return by_pair


@lru_cache(maxsize=2**17)
def _starting(pair: str) -> tuple[str, ...]:
    """The phrases that begin with two characters. The large dictionary has all that the other two have."""
    if len(pair) < 2 or not pair.isalpha():
        return ()
    return tuple(dict.fromkeys([*_own().get(pair, ()), *_KEY.findall(_book(LARGE).lines(pair))]))


@lru_cache(maxsize=4)
def _spelt(line: str) -> tuple[str, ...]:
    """The dictionaries mostly have the very same line."""
    return tuple(map(from_marks, _FIRST_READING.findall(line)))


@lru_cache(maxsize=2**16)
def _phrase(text: str) -> Phrase:
    books = {OWN: tuple(_own().get(text[:2], {}).get(text, ()))}
    for name in _FILES:
        books[name] = _spelt(_book(name).lines(f"{text}'"))
    books = {name: said for name, said in books.items() if len(said) == len(text)}
    weak = tuple(place for place, reading in enumerate(books.get(CEDICT, ())) if reading[-1] == "5")
    return Phrase(len(text), tuple(books.items()), weak)


def phrases_in(text: str) -> list[tuple[int, Phrase]]:
    """Every phrase that occurs in the text, with where it starts."""
    return [
        (start, _phrase(phrase))
        for start in range(len(text) - 1)
        for phrase in _starting(text[start : start + 2])
        if text.startswith(phrase, start)
    ]


def listed_readings(word: str, place: int) -> list[str]:
    """What the dictionaries that have this very word read at a place in it, the most careful first."""
    books = _phrase(word).books if word in _starting(word[:2]) else ()
    return [said[place] for _, said in books if said[place] != SILENT]
