"""Routes that read files, and move their review on."""

from datetime import datetime
from typing import Annotated, Literal

from fastapi import Response
from pydantic import ConfigDict, Field, RootModel

from corpusdb import (
    FileReview,
    FileState,
    FileWindow,
    FindingQueue,
    ReviewStatus,
    Role,
    SignalView,
    SyllableView,
    TeamProgress,
)
from corpusdb.web.access import Caller, TheCorpus, api_router, needs, require
from corpusdb.web.bodies import Body, Limit, Name, Note, Offset, attachment

router = api_router("files")
VIEWER = needs(Role.viewer)


class Signal(RootModel[SignalView]):
    model_config = ConfigDict(ser_json_bytes="base64")


class Review(Body):
    file_ids: Annotated[list[int], Field(min_length=1, max_length=10_000)]
    status: ReviewStatus
    assignee: Name | None = None
    note: Note | None = None
    revision: int | None = None
    """The revision that was looked at, for one file. If it has changed since, the answer is 409."""


@router.get("/files", openapi_extra=VIEWER)
def list_files(
    corpus: TheCorpus,
    name: str | None = None,
    speaker: str | None = None,
    status: ReviewStatus | None = None,
    assignee: str | None = None,
    limit: Limit = 100,
    offset: Offset = 0,
) -> list[FileReview]:
    return corpus.reviews(
        name=name, speaker=speaker, status=status, assignee=assignee, limit=limit, offset=offset
    )


@router.get("/files/{file_id}", openapi_extra=VIEWER)
def file_state(corpus: TheCorpus, file_id: int, since: int = 0) -> FileState:
    """With the newest changes after the revision `since`. Poll it to follow the others' work."""
    return corpus.file_state(file_id, since=since)


@router.get("/files/{file_id}/syllables", openapi_extra=VIEWER)
def syllables(corpus: TheCorpus, file_id: int, first: int = 1, count: int = 200) -> list[SyllableView]:
    return corpus.syllables(file_id, first=first, count=count)


@router.get("/files/{file_id}/window", openapi_extra=VIEWER)
def window(corpus: TheCorpus, file_id: int, start: float, end: float) -> FileWindow:
    """The syllables and other tiers in a stretch of up to 120 s."""
    return corpus.window(file_id, start, end)


@router.get("/files/{file_id}/signal", openapi_extra=VIEWER)
def signal(corpus: TheCorpus, file_id: int, start: float, end: float, columns: int = 1000) -> Signal:
    """Waveform, pitch, and a spectrogram in URL-safe base64."""
    return Signal(corpus.signal(file_id, start, end, columns=columns))


@router.get("/files/{file_id}/audio", response_class=Response, openapi_extra=VIEWER)
def audio(corpus: TheCorpus, file_id: int, start: float, end: float) -> Response:
    """A stretch of up to 120 s as a WAV file."""
    return Response(corpus.clip(file_id, start, end), media_type="audio/wav")


@router.get("/files/{file_id}/export", response_class=Response, openapi_extra=needs(Role.viewer, heavy=True))
def export(
    corpus: TheCorpus, file_id: int, to: Literal["slib", "textgrid", "eaf"], as_of: datetime | None = None
) -> Response:
    """The annotation as it is, or as it was."""
    return attachment(*corpus.export_file(file_id, to=to, as_of=as_of))


@router.get("/syllables/{syllable_id}", openapi_extra=VIEWER)
def syllable(corpus: TheCorpus, syllable_id: int) -> SyllableView:
    return corpus.syllable(syllable_id)


@router.get("/findings", openapi_extra=VIEWER)
def findings(
    corpus: TheCorpus,
    code: str | None = None,
    file_id: int | None = None,
    assignee: str | None = None,
    limit: Limit = 50,
    offset: Offset = 0,
) -> FindingQueue:
    """Open findings, worst first. A finding's `fix` holds the fields of the edit that it suggests."""
    return corpus.finding_queue(code=code, file_id=file_id, assignee=assignee, limit=limit, offset=offset)


@router.post("/reviews", openapi_extra=needs(Role.annotator))
def review(body: Review, corpus: TheCorpus, caller: Caller) -> list[FileReview]:
    """An annotator may mark as done a file that is theirs or nobody's. The rest needs a reviewer."""
    if body.status is not ReviewStatus.done:
        require(caller, Role.reviewer)
    return corpus.review(
        body.file_ids,
        body.status,
        user=caller.name,
        assignee=body.assignee,
        note=body.note,
        revision=body.revision,
        own_only=not caller.role.includes(Role.reviewer),
    )


@router.get("/progress", openapi_extra=VIEWER)
def progress(corpus: TheCorpus) -> TeamProgress:
    return corpus.progress()
