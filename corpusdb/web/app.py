"""The web application over one open corpus."""

from collections.abc import Collection
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from corpusdb import Corpus, CorpusError, Role
from corpusdb.web import api_accounts, api_corrections, api_files, api_queries, pages
from corpusdb.web.access import api_router, needs
from corpusdb.web.failures import as_http_error, json_failure, wants_page
from corpusdb.web.guards import Guard, LoginLimit

_about = api_router("about")
ROUTERS = (
    api_files.router,
    api_corrections.router,
    api_queries.router,
    api_accounts.router,
    _about,
    pages.router,
)


@_about.get("/openapi.json", openapi_extra=needs(Role.viewer))
def openapi(request: Request) -> dict[str, Any]:
    """This description. Each operation's `x-role` is the least role that may call it."""
    description: dict[str, Any] = request.app.openapi()
    description["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    return description


def _failed(request: Request, error: Exception) -> Response:
    return pages.failure_page(request, as_http_error(error)) if wants_page(request) else json_failure(error)


def create_app(corpus: Corpus, names: Collection[str] = (), *, any_address: bool = False) -> FastAPI:
    """It answers to loopback, to these host names, and with `any_address` to every IP address."""
    # FastAPI's own pages of documentation load their scripts from a CDN.
    app = FastAPI(title="corpusdb", version=version("corpusdb"), openapi_url=None, redirect_slashes=False)
    app.state.corpus, app.state.logins, app.state.heavy = corpus, LoginLimit(), []
    for router in ROUTERS:
        app.include_router(router)
    app.mount("/static", StaticFiles(packages=[(__package__, "static")]))
    for kind in (CorpusError, HTTPException, RequestValidationError, ClientDisconnect):
        app.add_exception_handler(kind, _failed)
    app.add_middleware(Guard, names=names, any_address=any_address)
    return app
