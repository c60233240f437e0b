"""Routes for search, SQL and synthesis."""

import math
from base64 import urlsafe_b64encode
from collections.abc import Iterable, Sequence
from dataclasses import astuple, fields
from datetime import date, time
from typing import Annotated, Any, Literal

from fastapi import Response
from pydantic import BaseModel, Field

from corpusdb import Corpus, NotFoundError, Role, SearchHit, SpeechUnit
from corpusdb.formats.spreadsheet import csv_lines
from corpusdb.web.access import TheCorpus, api_router, needs
from corpusdb.web.bodies import Body, Name, Note, attachment

router = api_router("queries")

MAX_ROWS, MAX_DOWNLOADED_ROWS = 10_000, 100_000
MAX_SPOKEN = 500
SEARCH_TIMEOUT_S = 10
_HEAVY = needs(Role.viewer, heavy=True)


class Pattern(Body):
    pattern: Note


class Search(Pattern):
    limit: Annotated[int, Field(ge=1, le=MAX_ROWS)] = 100
    offset: Annotated[int, Field(ge=0, lt=2**31)] = 0


class Hits(BaseModel):
    hits: list[SearchHit]
    total: int


class Sql(Body):
    query: Annotated[str, Field(max_length=50_000)]


class Rows(BaseModel):
    columns: list[str]
    rows: list[list[Any]]


class Say(Body):
    text: Annotated[str, Field(max_length=MAX_SPOKEN)]
    speaker: Name | None = None
    method: Literal["rules", "distance", "viterbi"] | None = None


class Spoken(BaseModel):
    wav: str
    """A WAV file in URL-safe base64."""
    speaker: str
    duration_s: float
    units: list[SpeechUnit]
    made_files: list[int]
    """The ids of the units' files that were made rather than recorded, and so cannot be edited."""
    warnings: list[str]


def _cell(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_cell(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, bytes):
        return "\\x" + value.hex()
    if value is None or isinstance(value, str | int | dict):
        return value
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _csv(name: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> Response:
    lines = csv_lines(columns, map(_cell, rows), byte_order_mark=True)
    return attachment(name, "".join(lines).encode(), "text/csv")


@router.post("/search", openapi_extra=_HEAVY)
def search(body: Search, corpus: TheCorpus) -> Hits:
    hits = corpus.search(body.pattern, limit=body.limit, offset=body.offset, timeout=SEARCH_TIMEOUT_S)
    return Hits(hits=hits, total=hits.total)


@router.post("/search.csv", response_class=Response, openapi_extra=_HEAVY)
def download_search(body: Pattern, corpus: TheCorpus) -> Response:
    """The first 100,000 hits."""
    hits = corpus.search(body.pattern, limit=MAX_DOWNLOADED_ROWS, timeout=SEARCH_TIMEOUT_S)
    return _csv("search.csv", [field.name for field in fields(SearchHit)], map(astuple, hits))


@router.post("/sql", openapi_extra=_HEAVY)
def sql(body: Sql, corpus: TheCorpus) -> Rows:
    """One read-only statement on the views, of up to 10 s and 10,000 rows."""
    result = corpus.sql(body.query, max_rows=MAX_ROWS, untrusted=True)
    return Rows(columns=result.columns, rows=_cell(result))


@router.post("/sql.csv", response_class=Response, openapi_extra=_HEAVY)
def download_sql(body: Sql, corpus: TheCorpus) -> Response:
    """Up to 100,000 rows."""
    result = corpus.sql(body.query, max_rows=MAX_DOWNLOADED_ROWS, untrusted=True)
    return _csv("query.csv", result.columns, result)


def _is_made(corpus: Corpus, file_id: int) -> bool:
    try:
        corpus.file_state(file_id)
    except NotFoundError:
        return True
    return False


@router.post("/say", openapi_extra=_HEAVY)
def say(body: Say, corpus: TheCorpus) -> Spoken:
    speech = corpus.say(body.text, speaker=body.speaker, method=body.method)
    return Spoken(
        wav=urlsafe_b64encode(speech.wav_bytes()).decode(),
        speaker=speech.speaker,
        duration_s=speech.duration_s,
        units=speech.units,
        made_files=[
            id_
            for id_ in {unit.file_id for unit in speech.units if unit.rule == "made"}
            if _is_made(corpus, id_)
        ],
        warnings=speech.warnings,
    )


@router.get("/speakers", openapi_extra=needs(Role.viewer))
def speakers(corpus: TheCorpus) -> list[str]:
    return corpus.speakers()
