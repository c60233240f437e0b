"""Who is asking, and whether they may. A route that does not state its role cannot be declared."""

import hashlib
import hmac
from collections.abc import Callable, Coroutine
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from starlette.types import Message

from corpusdb import Account, Corpus, Role
from corpusdb.web.failures import HttpError, Problem
from corpusdb.web.guards import SAFE_METHODS

MAX_BODY, MAX_BULK_BODY = 256 * 2**10, 32 * 2**20
MAX_HEAVY, MAX_HEAVY_EACH = 8, 3
"""How many searches, queries, syntheses and exports may run at once, in all and for one user."""


def needs(role: Role | None, *, max_body: int = MAX_BODY, heavy: bool = False) -> dict[str, Any]:
    """A route's `openapi_extra`, which both documents its guard and sets it. None is for anybody."""
    security: list[dict[str, list[str]]] = [{"token": []}] if role else []
    return {"x-role": role and role.value, "x-max-body": max_body, "x-heavy": heavy, "security": security}


def cookie_name(request: Request) -> str:
    """Browsers send a host's cookies to all its ports, where other corpora may be served."""
    return f"corpusdb_{(request.scope.get('server') or ('', 0))[1]}"


def session_of(request: Request) -> str:
    return request.cookies.get(cookie_name(request), "")


def csrf_token(session: str) -> str:
    return hashlib.sha256(f"csrf {session}".encode()).hexdigest()


def require(account: Account, role: Role) -> None:
    if not account.role.includes(role):
        raise HttpError(403, "role", f"that needs the role {role}, and you are {account.role}; ask an admin")


async def _admit(request: Request, role: Role) -> Account:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    by_token = scheme.lower() == "bearer"
    secret = token.strip() if by_token else session_of(request)
    corpus: Corpus = request.app.state.corpus
    account = await run_in_threadpool(corpus.authenticate, secret) if secret else None
    if account is None:
        raise HttpError(401, "login", "log in, or send a token that is live", {"WWW-Authenticate": "Bearer"})
    request.state.account = account
    if not by_token and request.method not in SAFE_METHODS:
        sent = request.headers.get("x-csrf-token", "")
        if not hmac.compare_digest(sent.encode(), csrf_token(secret).encode()):
            raise HttpError(403, "csrf", "the header X-CSRF-Token is missing or wrong; reload the page")
    require(account, role)
    return account


def _limited(request: Request, limit: int) -> Request:
    refusal = HttpError(
        413, "too-large", f"the request is larger than {limit >> 10:,} KiB; send less at a time"
    )
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > limit:
        raise refusal
    size = 0

    async def receive() -> Message:
        nonlocal size
        message = await request.receive()
        size += len(message.get("body", b""))
        if size > limit:
            raise refusal
        return message

    return Request(request.scope, receive)


class GuardedRoute(APIRoute):
    """Checks the caller before the body is read, which a dependency would do only after."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle, guard = super().get_route_handler(), self.openapi_extra or {}
        role, limit, heavy = guard["x-role"], guard["x-max-body"], guard["x-heavy"]

        async def guarded(request: Request) -> Response:
            account = await _admit(request, Role(role)) if role else None
            if not (account and heavy):
                return await handle(_limited(request, limit))
            running: list[str] = request.app.state.heavy
            if len(running) >= MAX_HEAVY or running.count(account.name) >= MAX_HEAVY_EACH:
                raise HttpError(
                    429, "busy", "too many long requests are running; try again", {"Retry-After": "2"}
                )
            running.append(account.name)
            try:
                return await handle(_limited(request, limit))
            finally:
                running.remove(account.name)

        return guarded


def api_router(tag: str) -> APIRouter:
    failure = {"model": Problem, "description": "The request was refused."}
    return APIRouter(prefix="/api", tags=[tag], route_class=GuardedRoute, responses={"4XX": failure})


async def _corpus(request: Request) -> Any:
    return request.app.state.corpus


async def _caller(request: Request) -> Any:
    return request.state.account


TheCorpus = Annotated[Corpus, Depends(_corpus)]
Caller = Annotated[Account, Depends(_caller)]
