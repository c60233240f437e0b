"""Routes for logging in, one's own account, and an admin's care of the others."""

import unicodedata
from typing import Annotated

from fastapi import Request, Response
from pydantic import BaseModel, Field

from corpusdb import AccessToken, Account, Corpus, Role
from corpusdb.web.access import Caller, TheCorpus, api_router, cookie_name, csrf_token, needs, session_of
from corpusdb.web.bodies import Body, Name
from corpusdb.web.failures import HttpError

router = api_router("accounts")

Password = Annotated[str, Field(max_length=1000)]
_SMALL = 8 * 2**10


class Login(Body):
    name: Name
    password: Password


class Invitation(Body):
    secret: Name


class Acceptance(Invitation):
    password: Password
    name: Name | None = None
    """For the first admin to choose."""


class NewPassword(Body):
    current: Password
    password: Password


class NewToken(Body):
    label: Name | None = None
    days: int = 90


class Named(Body):
    name: Name


class NewUser(Named):
    role: Role = Role.annotator


class UserUpdate(Named):
    role: Role | None = None
    disabled: bool | None = None


class Session(BaseModel):
    account: Account
    csrf: str
    """To send as X-CSRF-Token along with the session's cookie. A token needs none."""


class Invitee(BaseModel):
    name: str | None


class Secret(BaseModel):
    secret: str


def _try_password(request: Request, corpus: Corpus, name: str, password: str) -> str:
    who = (
        request.client.host if request.client else "",
        unicodedata.normalize("NFKC", name).strip().casefold(),
    )
    request.app.state.logins.attempt(*who)
    session = corpus.log_in(name, password)
    if session is None:
        raise HttpError(401, "wrong-password", "the name or the password is wrong; try again")
    request.app.state.logins.succeeded(*who)
    return session


def _begin(request: Request, response: Response, corpus: Corpus, name: str, password: str) -> Session:
    session = _try_password(request, corpus, name, password)
    corpus.log_out(session_of(request))
    response.set_cookie(cookie_name(request), session, httponly=True, secure=request.url.scheme == "https")
    return Session.model_validate({"account": corpus.authenticate(session), "csrf": csrf_token(session)})


@router.post("/login", openapi_extra=needs(None, max_body=_SMALL))
def log_in(body: Login, request: Request, response: Response, corpus: TheCorpus) -> Session:
    """Begin a session of 12 hours, held in a cookie."""
    return _begin(request, response, corpus, body.name, body.password)


@router.post("/invitation", openapi_extra=needs(None, max_body=_SMALL))
def look_at_invitation(body: Invitation, corpus: TheCorpus) -> Invitee:
    """Whom a one-time link is for. The name is null for the first admin."""
    return Invitee(name=corpus.invitee(body.secret))


@router.post("/join", openapi_extra=needs(None, max_body=_SMALL))
def join(body: Acceptance, request: Request, response: Response, corpus: TheCorpus) -> Session:
    """Spend a one-time link on choosing a password, and log in."""
    account = corpus.accept_invitation(body.secret, body.password, name=body.name)
    return _begin(request, response, corpus, account.name, body.password)


@router.post("/logout", status_code=204, openapi_extra=needs(Role.viewer))
def log_out(request: Request, response: Response, corpus: TheCorpus) -> None:
    corpus.log_out(session_of(request))
    response.delete_cookie(cookie_name(request))


@router.get("/me", openapi_extra=needs(Role.viewer))
def me(request: Request, caller: Caller) -> Session:
    return Session(account=caller, csrf=csrf_token(session_of(request)))


@router.post("/me/password", openapi_extra=needs(Role.viewer))
def change_password(
    body: NewPassword, request: Request, response: Response, corpus: TheCorpus, caller: Caller
) -> Session:
    """Ends every other session."""
    corpus.log_out(_try_password(request, corpus, caller.name, body.current))
    corpus.update_user(caller.name, password=body.password)
    return _begin(request, response, corpus, caller.name, body.password)


@router.get("/me/tokens", openapi_extra=needs(Role.viewer))
def list_tokens(corpus: TheCorpus, caller: Caller) -> list[AccessToken]:
    return corpus.tokens(caller.name)


@router.post("/me/tokens", openapi_extra=needs(Role.viewer))
def create_token(body: NewToken, corpus: TheCorpus, caller: Caller) -> Secret:
    """A token to send as `Authorization: Bearer SECRET`. It cannot be shown again."""
    return Secret(secret=corpus.create_token(caller.name, label=body.label, days=body.days))


@router.delete("/me/tokens/{token}", status_code=204, openapi_extra=needs(Role.viewer))
def revoke_token(token: int, corpus: TheCorpus, caller: Caller) -> None:
    corpus.revoke_token(caller.name, token)


@router.get("/users", openapi_extra=needs(Role.reviewer))
def list_users(corpus: TheCorpus) -> list[Account]:
    return corpus.users()


@router.post("/users", openapi_extra=needs(Role.admin))
def add_user(body: NewUser, corpus: TheCorpus) -> Secret:
    """Add an account. Its one-time link is `/join#SECRET`."""
    return Secret(secret=corpus.invite(corpus.add_user(body.name, role=body.role).name))


@router.patch("/users", openapi_extra=needs(Role.admin))
def update_user(body: UserUpdate, corpus: TheCorpus) -> Account:
    return corpus.update_user(body.name, role=body.role, disabled=body.disabled)


@router.post("/users/link", openapi_extra=needs(Role.admin))
def new_link(body: Named, corpus: TheCorpus) -> Secret:
    """A new one-time link, `/join#SECRET`, for a user who has lost their password."""
    return Secret(secret=corpus.invite(body.name))
