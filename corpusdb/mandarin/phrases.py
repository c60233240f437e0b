"""Phrase dictionaries, searched where they lie.

pypinyin-dict keeps half a million phrases as sorted Python source, which takes seconds to import. A binary
search of the same files costs microseconds a look-up and almost nothing at start-up.
"""

import mmap
import re
from bisect import bisect_left
from functools import cache, lru_cache

from corpusdb.mandarin.characters import from_marks
from corpusdb.mandarin.resources import DATA, package_folder, rows

OWN, COMMON, CEDICT, LARGE = "own", "common", "cedict", "large"
"""Our own list, pypinyin's, CC-CEDICT (which marks neutral tones), and a large but careless merger."""

SILENT = "-"
"""Stands for a reading on which an entry says nothing."""

Phrase = tuple[str, str, str]
"""A dictionary's name, a phrase, and its readings as that dictionary writes them."""

_FILES = {COMMON: "pinyin.py", CEDICT: "cc_cedict_*.py", LARGE: "large_pinyin_*.py"}
_LINE = b"\n    '"
_PAGE = 8192
_ENTRY = re.compile(r"'(.+)': (.+)")
_FIRST_READING = re.compile(r"\['([^']+)'")


class _SortedFiles:
    def __init__(self, pattern: str) -> None:
        folder = package_folder("pypinyin_dict") / "phrase_pinyin_data"
        pages = []
        for path in folder.glob(pattern):
            with path.open("rb") as stream:
                data = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
            start = data.find(_LINE)
            while start >= 0:
                end = data.find(_LINE, start + _PAGE)
                key = data[start + len(_LINE) : data.find(b"':", start)]
                pages.append((key, data, start, end if end >= 0 else data.rfind(b"\n}")))
                start = end
        self._pages = sorted(pages, key=lambda page: page[0])
        self._keys = [page[0] for page in self._pages]

    def starting(self, prefix: str) -> list[tuple[str, str]]:
        wanted = prefix.encode(errors="replace")
        first = max(bisect_left(self._keys, wanted) - 1, 0)
        entries = []
        for _, data, start, end in self._pages[first : bisect_left(self._keys, wanted + b"\xff")]:
            low = data.find(_LINE + wanted, start, end)
            if low >= 0:
                high = data.find(b"\n", data.rfind(_LINE + wanted, low, end) + 1)
                entries += _ENTRY.findall(data[low:high].decode())
        return entries


@cache
def _book(name: str) -> _SortedFiles:
    return _SortedFiles(_FILES[name])


@cache
def _own() -> dict[str, list[tuple[str, str]]]:
    by_pair: dict[str, list[tuple[str, str]]] = {}
    for char, reading, *words in rows(DATA / "words.txt"):
        for word in words:
            said = " ".join(reading if each == char else SILENT for each in word)
            by_pair.setdefault(word[:2], []).append((word, said))
    return by_pair


@lru_cache(maxsize=2**16)
def _starting(pair: str) -> tuple[tuple[int, ...], dict[str, list[Phrase]]]:
    """The phrases that begin with two characters, and their lengths."""
    found: dict[str, list[Phrase]] = {}
    for phrase, said in _own().get(pair, ()):
        found.setdefault(phrase, []).append((OWN, phrase, said))
    for name in _FILES:
        for phrase, said in _book(name).starting(pair):
            found.setdefault(phrase, []).append((name, phrase, said))
    return tuple(sorted(set(map(len, found)))), found


def phrases_at(text: str, start: int) -> list[Phrase]:
    """Every entry that the text goes on with from `start`, shortest first."""
    pair = text[start : start + 2]
    if len(pair) < 2 or not pair.isalpha():
        return []
    lengths, found = _starting(pair)
    room = len(text) - start
    return [entry for size in lengths if size <= room for entry in found.get(text[start : start + size], ())]


@lru_cache(maxsize=2**16)
def syllables(said: str) -> tuple[str, ...]:
    """An entry's readings in the stored spelling, one for each character."""
    return tuple(map(from_marks, _FIRST_READING.findall(said)) if said[0] == "[" else said.split())
