"""Every failure as `{error, code}` in JSON, or as a page for a person who followed a link."""

import json
import logging
from collections.abc import Sequence
from typing import Any

from fastapi import Request, Response
from fastapi.encoders import jsonable_encoder
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from corpusdb import ChangeRecord, ConflictError, NotFoundError, RefusedError, StaleError, StoreError

log = logging.getLogger("corpusdb.web")


class Problem(BaseModel):
    error: str
    """The cause and the remedy, in English."""
    code: str
    changes: list[ChangeRecord] = []
    """For the code `stale`: what others have done, newest first."""


class HttpError(HTTPException):
    def __init__(self, status: int, code: str, message: str, headers: dict[str, str] | None = None) -> None:
        super().__init__(status, message, headers)
        self.code = code


def _invalid(errors: Sequence[Any]) -> str:
    place = ".".join(str(part)[:40] for part in errors[0]["loc"])
    return f"{place}: {errors[0]['msg'][:200]}; see /api/openapi.json"


def as_http_error(error: Exception) -> HttpError:
    match error:
        case HttpError():
            return error
        case HTTPException():
            code = "not-found" if error.status_code == 404 else "invalid"
            return HttpError(error.status_code, code, error.detail, dict(error.headers or {}))
        case RequestValidationError():
            return HttpError(422, "invalid", _invalid(error.errors()))
        case StoreError():
            # Its message names hosts and paths, which are for whoever runs the server.
            log.error("%s", error)
            return HttpError(
                503, "unavailable", "the database or the audio cannot be reached; try again soon"
            )
        case ConflictError():
            return HttpError(409, "stale" if isinstance(error, StaleError) else "conflict", str(error))
        case NotFoundError():
            return HttpError(404, "not-found", str(error))
        case _:
            return HttpError(422, error.code if isinstance(error, RefusedError) else "invalid", str(error))


def json_failure(error: Exception) -> Response:
    failure = as_http_error(error)
    body = {"error": failure.detail, "code": failure.code}
    if isinstance(error, StaleError):
        body["changes"] = jsonable_encoder(error.changes)
    return Response(json.dumps(body), failure.status_code, failure.headers, "application/json")


def wants_page(request: Request) -> bool:
    return request.method == "GET" and not request.url.path.startswith(("/api/", "/static/"))
