"""Matches as lines of a concordance, with the syllables around them."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from corpusdb.mandarin.characters import is_hanzi
from corpusdb.query.results import SearchHit
from corpusdb.store.database import statement
from corpusdb.tibetan.text import TSHEG, is_tibetan


class Match(NamedTuple):
    file: str
    file_id: int
    first: int
    last: int


class _Said(NamedTuple):
    file_id: int
    position: int
    id: int
    version: int
    speaker_id: int
    start_s: float | None
    end_s: float | None
    hanzi: str | None
    pinyin: str | None
    punctuation: str


def ranges_query(matches: Iterable[Match], context: int) -> tuple[str, dict[str, str]]:
    """A query and its parameters for the rows of `Surroundings`, each fetched once."""
    ranges: list[list[int]] = []
    for _, file_id, first, last in matches:
        if ranges and ranges[-1][0] == file_id and first - context <= ranges[-1][2]:
            ranges[-1][2] = max(ranges[-1][2], last + context)
        else:
            ranges.append([file_id, first - context, last + context])
    names = enumerate(("files", "firsts", "lasts"))
    arrays = {name: "{" + ",".join([str(each[index]) for each in ranges]) + "}" for index, name in names}
    return statement(__package__, "search_context").text, arrays


class Surroundings:
    """The rows stay plain tuples, as there are twenty for each hit and most are only written out."""

    def __init__(self, rows: list[Any], context: int, speakers: dict[int, str]) -> None:
        self._rows, self._context, self._speakers = rows, context, speakers
        self._written = [_written(*row[-3:]) for row in rows]
        self._index = {row[:2]: index for index, row in enumerate(rows)}
        self._file_ends = {row[0]: end for end, row in enumerate(rows, 1)}

    def hit(self, match: Match) -> SearchHit:
        start = self._index[match.file_id, match.first]
        end = start + match.last - match.first + 1
        inside = list(map(_Said._make, self._rows[start:end]))
        first, last = inside[0], inside[-1]
        left = self._written[start - min(self._context, match.first - 1) : start]
        right = self._written[end : min(end + self._context, self._file_ends[match.file_id])]
        closing = last.punctuation.lstrip(TSHEG) if self._context else ""
        return SearchHit(
            file=match.file,
            speaker=self._speakers[first.speaker_id],
            start_s=first.start_s,
            end_s=last.end_s,
            left="".join(left).rstrip(),
            match="".join(self._written[start : end - 1]) + (last.hanzi or last.pinyin or "?"),
            right="".join([closing, *right]).strip(),
            pinyin=" ".join([each.pinyin or "?" for each in inside]),
            file_id=match.file_id,
            position=match.first,
            syllable_ids=tuple([each.id for each in inside]),
            versions=tuple([each.version for each in inside]),
        )


@lru_cache(maxsize=2**14)
def _written(hanzi: str | None, pinyin: str | None, punctuation: str) -> str:
    """A syllable with what parts it from the next."""
    text = hanzi or pinyin or "?"
    if is_tibetan(text):
        return text + (punctuation or TSHEG)
    return text + punctuation + " " * (not is_hanzi(text[-1]))
