"""The pages. Each is a template for its fixed parts, and a script that fills it from the JSON API."""

import json
import re
from functools import cache
from importlib.resources import files
from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from corpusdb import Account, Role
from corpusdb.web.access import GuardedRoute, TheCorpus, csrf_token, needs, session_of
from corpusdb.web.failures import HttpError

router = APIRouter(route_class=GuardedRoute, include_in_schema=False)

LANGUAGES = ("en", "zh")
_TEMPLATES = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    auto_reload=False,
)
_PLAIN_PAGES = ("findings", "search", "sql", "say", "history", "team", "account")


@cache
def strings(language: str) -> dict[str, str]:
    both = json.loads((files(__package__) / "data" / "strings.json").read_bytes())
    return {key: texts[LANGUAGES.index(language)] for key, texts in both.items()}


def _language(request: Request) -> str:
    """The one chosen here, else the browser's first that we have."""
    wanted = f"{request.cookies.get('language', '')},{request.headers.get('accept-language', '')}"
    return next((tag for tag in re.findall(r"(?:^|,)\s*([a-z]+)", wanted.lower()) if tag in LANGUAGES), "en")


def render(request: Request, page: str, status: int = 200, **values: Any) -> Response:
    language = _language(request)
    account: Account | None = getattr(request.state, "account", None)
    roles = [role.value for role in Role if account and account.role.includes(role)]
    boot = {
        "language": language,
        "strings": strings(language),
        "user": account and account.name,
        "roles": roles,
        "csrf": account and csrf_token(session_of(request)),
    }
    template = _TEMPLATES.get_template(f"{page}.html")
    return HTMLResponse(template.render(boot, boot=boot, page=page, t=strings(language), **values), status)


def failure_page(request: Request, failure: HttpError) -> Response:
    if failure.status_code == 401:
        place = request.url.path + f"?{request.url.query}" * bool(request.url.query)
        return RedirectResponse("/login" if place == "/" else f"/login?next={quote(place, safe='')}", 303)
    return render(request, "failure", failure.status_code, failure=failure)


def _add_page(path: str, page: str, role: Role | None) -> None:
    @router.get(path, name=page, openapi_extra=needs(role))
    def show(request: Request) -> Response:
        return render(request, page)


_add_page("/login", "login", None)
_add_page("/join", "join", None)
_add_page("/", "files", Role.viewer)
for _page in _PLAIN_PAGES:
    _add_page(f"/{_page}", _page, Role.viewer)


@router.get("/files/{file_id}", openapi_extra=needs(Role.viewer))
def editor(request: Request, corpus: TheCorpus, file_id: int) -> Response:
    return render(request, "editor", file=corpus.file_state(file_id).review)


@router.get("/syllables/{syllable_id}", openapi_extra=needs(Role.viewer))
def syllable(corpus: TheCorpus, syllable_id: int) -> Response:
    return RedirectResponse(f"/files/{corpus.syllable(syllable_id).file_id}?syllable={syllable_id}", 303)
