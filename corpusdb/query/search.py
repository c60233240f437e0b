"""A concordance: each match of a pattern with the syllables around it."""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache
from typing import Any, NamedTuple

import psycopg
from psycopg.sql import quote
from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from corpusdb.errors import QueryError
from corpusdb.mandarin.characters import is_hanzi
from corpusdb.query.compiling import compile_pattern
from corpusdb.query.deadline import overdue
from corpusdb.query.pattern import parse_pattern
from corpusdb.query.results import SearchHit, SearchHits
from corpusdb.query.scanning import mark
from corpusdb.store.database import driver, statement
from corpusdb.store.speakers import all_speakers, find_speaker
from corpusdb.tibetan.text import TSHEG, is_tibetan

MAX_HITS = 500_000
MAX_CONTEXT = 100

_COMPILING_S = 10
_COST_A_ROW = 2
"""In the planner's units: about what it costs to look up one neighbour."""


class Page(NamedTuple):
    context: int
    limit: int | None
    offset: int


class _Match(NamedTuple):
    file: str
    file_id: int
    first: int
    last: int


class _Said(NamedTuple):
    id: int
    version: int
    speaker_id: int
    start_s: float | None
    end_s: float | None
    hanzi: str | None
    pinyin: str | None
    punctuation: str


def search(
    connection: Connection, text: str, speaker: str | None, page: Page, timeout: float | None
) -> SearchHits:
    if not 0 <= page.context <= MAX_CONTEXT:
        raise QueryError(f"cannot show {page.context} syllables of context; give 0 to {MAX_CONTEXT}")
    if not (0 <= (page.limit or 0) <= MAX_HITS and 0 <= page.offset < 2**31):
        raise QueryError(f"give a limit of 0 to {MAX_HITS:,} hits, and an offset that is not negative")
    names = {each.id: each.name for each in all_speakers(connection)}
    session = _Session(connection, speaker, timeout)
    matches, total = _matches(session, _compile(session, text), page)
    said = _surroundings(session, matches, page.context)
    hits = []
    for match in matches:
        session.seconds_left()
        hits.append(_hit(match, said[match.file_id], page.context, names))
    return SearchHits(hits, total)


def search_sql(connection: Connection, text: str, speaker: str | None) -> str:
    return _compile(_Session(connection, speaker, _COMPILING_S), text)


class _Session:
    """Statements on the views that share one time limit. We write them, so the server can enforce it."""

    def __init__(self, connection: Connection, speaker: str | None, timeout: float | None) -> None:
        self.connection, self._timeout, self._began = connection, timeout, time.monotonic()
        self.speaker_id = None if speaker is None else find_speaker(connection, speaker).id
        # From here on the names are the views'. The joins are written in the order in which to make them.
        driver(connection).execute("SET LOCAL search_path = corpus; SET LOCAL join_collapse_limit = 1")

    def seconds_left(self) -> float | None:
        if self._timeout is None:
            return None
        left = self._began + self._timeout - time.monotonic()
        if left <= 0:
            raise overdue(self._timeout)
        return left

    @contextmanager
    def timed(self) -> Iterator[None]:
        left = self.seconds_left()
        milliseconds = 0 if left is None else min(int(left * 1000) + 1, 2**31 - 1)
        try:
            driver(self.connection).execute(f"SET LOCAL statement_timeout = {milliseconds}".encode())
            yield
        except (psycopg.Error, DBAPIError) as error:
            self.seconds_left()
            if isinstance(error, psycopg.Error) and (error.sqlstate or "").startswith(("22", "54")):
                raise QueryError(error.diag.message_primary) from error
            raise

    def rows(self, query: str) -> list[Any]:
        with self.timed():
            return driver(self.connection).execute(query.encode(), prepare=False).fetchall()


def _compile(session: _Session, text: str) -> str:
    @cache
    def is_label(label: str) -> bool:
        found = (
            f"SELECT FROM syllables WHERE hanzi = {quote(label)} OR pinyin = {quote(label)} AND tone IS NULL"
        )
        return bool(session.rows(f"SELECT count(*) FROM ({found} OFFSET 0) found")[0][0])

    @cache
    def cost(source: str) -> float:
        plan = session.rows(f"EXPLAIN (FORMAT JSON) SELECT FROM {source}")[0][0][0]["Plan"]
        return float(plan["Total Cost"] + _COST_A_ROW * plan["Plan Rows"])

    pattern = parse_pattern(text, is_label)
    for regex, at in pattern.regexes.items():
        try:
            session.rows(f"SELECT '' ~ {quote(regex)}, '' ~ {quote(f'^(?:{regex})$')}")
        except QueryError as error:
            session.seconds_left()
            raise QueryError(f"{error}, at {mark(text, at)}") from error
    return compile_pattern(pattern, session.speaker_id, cost)


def _matches(session: _Session, query: str, page: Page) -> tuple[list[_Match], int]:
    limit = MAX_HITS if page.limit is None else page.limit
    columns = "file, file_id, first_position, last_position, count(*) OVER ()"
    rows = session.rows(f"SELECT {columns} FROM (\n{query}\n) found LIMIT {limit} OFFSET {page.offset}")
    if not rows:
        skipped = page.offset or not limit
        return [], session.rows(f"SELECT count(*) FROM (\n{query}\n) found")[0][0] if skipped else 0
    total = rows[0][-1]
    if page.limit is None and total > page.offset + limit:
        raise QueryError(f"{total:,} hits are more than {MAX_HITS:,}; narrow the pattern, or give a limit")
    return [_Match(*row[:-1]) for row in rows], total


def _surroundings(session: _Session, matches: Sequence[_Match], context: int) -> dict[int, dict[int, _Said]]:
    """The syllables of each file by position, each fetched once however many hits it is near."""
    files: list[int] = []
    firsts: list[int] = []
    lasts: list[int] = []
    for match in matches:
        if files and files[-1] == match.file_id and match.first - context <= lasts[-1]:
            lasts[-1] = max(lasts[-1], match.last + context)
        else:
            files.append(match.file_id)
            firsts.append(match.first - context)
            lasts.append(match.last + context)
    said: dict[int, dict[int, _Said]] = defaultdict(dict)
    ranges = {"files": files, "firsts": firsts, "lasts": lasts}
    with session.timed():
        rows = session.connection.execute(statement(__package__, "search_context"), ranges).all()
    for row in rows:
        said[row[0]][row[1]] = _Said._make(row[2:])
    return said


def _hit(match: _Match, said: dict[int, _Said], context: int, names: dict[int, str]) -> SearchHit:
    def between(first: int, last: int) -> list[_Said]:
        return [said[position] for position in range(first, last + 1) if position in said]

    def written(syllables: list[_Said]) -> str:
        return "".join([_written(each.hanzi, each.pinyin, each.punctuation) for each in syllables])

    inside = between(match.first, match.last)
    first, last = inside[0], inside[-1]
    closing = last.punctuation.lstrip(TSHEG) if context else ""
    return SearchHit(
        file=match.file,
        speaker=names[first.speaker_id],
        start_s=first.start_s,
        end_s=last.end_s,
        left=written(between(match.first - context, match.first - 1)).rstrip(),
        match=written(inside[:-1]) + (last.hanzi or last.pinyin or "?"),
        right=(closing + written(between(match.last + 1, match.last + context))).strip(),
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
