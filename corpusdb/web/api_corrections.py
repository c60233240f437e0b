"""Routes that correct annotation, and read and revert the history."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Annotated

from fastapi import Depends, Query, Request
from pydantic import BaseModel, Field

from corpusdb import (
    ChangeRecord,
    Corpus,
    CorpusError,
    Correction,
    DismissFinding,
    EditSyllable,
    Operation,
    Role,
    SyllableDifference,
)
from corpusdb.web.access import MAX_BULK_BODY, Caller, TheCorpus, api_router, needs, require
from corpusdb.web.bodies import Body, Limit, Name, Note
from corpusdb.web.failures import as_http_error

router = api_router("corrections")

_SHOWN = 500
_BULK = needs(Role.reviewer, max_body=MAX_BULK_BODY, heavy=True)


class Reasoned(Body):
    reason: Note | None = None


class Operations(Reasoned):
    operations: Annotated[list[Annotated[Operation, Field(discriminator="op")]], Field(max_length=100)]
    dry_run: bool = False


class BulkEdits(Reasoned):
    operations: list[EditSyllable]


class BulkSearch(Body):
    pattern: Note
    nth: int | None = None
    hanzi: Name | None = None
    pinyin: Name | None = None
    quality: int | None = None
    speaker: Name | None = None


class Preview(BaseModel):
    operations: list[EditSyllable]
    """To send to /api/bulk as they are. If a syllable has changed by then, the answer is 409."""
    differences: list[SyllableDifference]
    """The first 500."""
    total: int


@router.post("/corrections", openapi_extra=needs(Role.annotator))
def correct(body: Operations, corpus: TheCorpus, caller: Caller) -> Correction:
    """Apply operations as one change. A stale version gets 409, with who changed what.

    Dismissing a finding and adding a speaker need a reviewer.
    """
    for operation in body.operations:
        if isinstance(operation, DismissFinding) or getattr(operation, "add_speaker", False):
            require(caller, Role.reviewer)
    return corpus.correct(body.operations, user=caller.name, reason=body.reason, dry_run=body.dry_run)


def _preview(corpus: Corpus, edits: list[EditSyllable]) -> Preview:
    differences = corpus.correct(edits, dry_run=True).differences
    return Preview(operations=edits, differences=differences[:_SHOWN], total=len(differences))


@router.post("/bulk/search", response_model_exclude_defaults=True, openapi_extra=_BULK)
def preview_search(body: BulkSearch, corpus: TheCorpus) -> Preview:
    """What setting these fields on every hit would change."""
    return _preview(corpus, corpus.edits_from_search(**body.model_dump()))


async def _content(request: Request) -> bytes:
    return await request.body()


@router.post("/bulk/sheet", response_model_exclude_defaults=True, openapi_extra=_BULK)
def preview_sheet(
    content: Annotated[bytes, Depends(_content)],
    corpus: TheCorpus,
    name: Annotated[str, Query(max_length=300)],
) -> Preview:
    """What an edited CSV, TSV or xlsx file would change. The file is the request's body."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "sheet.xlsx" if content.startswith(b"PK\x03\x04") else "sheet.csv")
        path.write_bytes(content)
        shown = PurePosixPath(name).name
        try:
            edits = corpus.edits_from_sheet(path)
        except CorpusError as error:
            failure = as_http_error(error)
            failure.detail = failure.detail.replace(str(path), shown)
            raise failure from error
    return _preview(
        corpus, [replace(one, origin=(one.origin or "").replace(str(path), shown)) for one in edits]
    )


@router.post("/bulk", openapi_extra=_BULK)
def apply_bulk(body: BulkEdits, corpus: TheCorpus, caller: Caller) -> Correction:
    """Apply a preview's operations as one change. The first 500 differences are listed."""
    correction = corpus.correct(body.operations, user=caller.name, reason=body.reason)
    return replace(correction, differences=correction.differences[:_SHOWN])


@router.get("/changes", openapi_extra=needs(Role.viewer))
def history(
    corpus: TheCorpus,
    file_id: int | None = None,
    syllable: int | None = None,
    user: str | None = None,
    since: datetime | None = None,
    before: int | None = None,
    limit: Limit = 50,
) -> list[ChangeRecord]:
    """Newest first. For the next page, give the last change's number as `before`."""
    return corpus.history(
        file_id=file_id, syllable=syllable, user=user, since=since, before=before, limit=limit
    )


@router.get("/changes/{change}", openapi_extra=needs(Role.viewer, heavy=True))
def one_change(corpus: TheCorpus, change: int) -> ChangeRecord:
    """With all its differences."""
    return corpus.change(change)


@router.post("/changes/{change}/revert", openapi_extra=needs(Role.annotator))
def revert(change: int, corpus: TheCorpus, caller: Caller, body: Reasoned | None = None) -> Correction:
    """An annotator may revert their own changes, and a reviewer anybody's."""
    if not caller.role.includes(Role.reviewer) and corpus.change(change).author != caller.name:
        require(caller, Role.reviewer)
    correction = corpus.revert(change, user=caller.name, reason=body.reason if body else None)
    return replace(correction, differences=correction.differences[:_SHOWN])
