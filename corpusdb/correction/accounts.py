"""Accounts, their passwords, and the secrets that stand for them: sessions, tokens and invitations."""

import hashlib
import secrets
import threading
import unicodedata
from datetime import timedelta
from functools import cache
from typing import Any

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from sqlalchemy import Connection, Row, delete, func, select, text, update
from sqlalchemy.dialects.postgresql import insert

from corpusdb.correction import typed
from corpusdb.correction.results import RefusedError
from corpusdb.correction.team_results import AccessToken, Account, Role
from corpusdb.errors import InputError, NotFoundError
from corpusdb.store.store import Store
from corpusdb.store.tables_team import Credential, User

SESSION, TOKEN, INVITATION = "session", "token", "invitation"
SESSION_LIFE, INVITATION_LIFE = timedelta(hours=12), timedelta(days=7)
MIN_PASSWORD, MAX_PASSWORD, MAX_NAME = 10, 256, 64
MAX_TOKEN_DAYS, MAX_TOKENS = 3650, 100

_HASHER = PasswordHasher()
_HASHING = threading.BoundedSemaphore(2)  # Each hash takes 64 MiB, and anybody can ask for one.
_ACCOUNTS = select(User.name, User.role, User.disabled, User.password_hash.is_not(None), User.created_at)
_ACTIVE_ADMINS = select(User.name).where(User.role == Role.admin.value, ~User.disabled)


def _account(row: Row[*tuple[Any, ...]]) -> Account:
    name, role, *rest = row
    return Account(name, Role(role), *rest)


def _name(name: str) -> str:
    return typed.line(unicodedata.normalize("NFKC", name), "user's name", MAX_NAME)


def _role(role: str) -> str:
    if role not in list(Role):
        raise InputError(f"there is no role {role!r}; choose one of {', '.join(Role)}")
    return Role(role).value


def _encoded(password: str) -> bytes:
    """An input method may give the same characters in their full-width forms."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


def _hashed(password: str) -> str:
    if not MIN_PASSWORD <= len(password) <= MAX_PASSWORD:
        raise RefusedError(
            f"choose a password of {MIN_PASSWORD} to {MAX_PASSWORD} characters", "password-length"
        )
    with _HASHING:
        return _HASHER.hash(_encoded(password))


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _take_turns(connection: Connection) -> None:
    connection.execute(text("LOCK TABLE users IN SHARE ROW EXCLUSIVE MODE"))


def user_id(connection: Connection, name: str) -> int:
    found = connection.scalar(select(User.id).where(User.name == _name(name)))
    if found is None:
        raise NotFoundError(f"there is no user {name!r}; list them with `corpusdb users`")
    return found


def account(connection: Connection, name: str) -> Account:
    return _account(connection.execute(_ACCOUNTS.where(User.id == user_id(connection, name))).one())


def accounts(connection: Connection) -> list[Account]:
    return [_account(row) for row in connection.execute(_ACCOUNTS.order_by(User.name))]


def add(connection: Connection, name: str, role: str, password: str | None) -> Account:
    name, hashed = _name(name), None if password is None else _hashed(password)
    _take_turns(connection)
    if name.casefold() in {known.casefold() for known in connection.scalars(select(User.name))}:
        raise RefusedError(f"there is a user {name!r} already; choose another name", "name-taken")
    connection.execute(insert(User), {"name": name, "role": _role(role), "password_hash": hashed})
    return account(connection, name)


def change(
    connection: Connection, name: str, role: str | None, disabled: bool | None, password: str | None
) -> Account:
    given = {
        "role": None if role is None else _role(role),
        "disabled": disabled,
        "password_hash": None if password is None else _hashed(password),
    }
    _take_turns(connection)
    id_, had_admin = user_id(connection, name), connection.scalar(_ACTIVE_ADMINS)
    if values := {column: value for column, value in given.items() if value is not None}:
        connection.execute(update(User).where(User.id == id_), values)
    if had_admin and not connection.scalar(_ACTIVE_ADMINS):
        raise RefusedError(f"{name} is the only admin; make another first", "last-admin")
    if disabled or password is not None:
        ended = (SESSION, INVITATION, TOKEN) if disabled else (SESSION, INVITATION)
        connection.execute(delete(Credential).where(Credential.user_id == id_, Credential.kind.in_(ended)))
    return account(connection, name)


def _issue(
    connection: Connection, kind: str, id_: int | None, life: timedelta, label: str | None = None
) -> str:
    expired = (
        select(Credential.id).where(Credential.expires_at < func.now()).with_for_update(skip_locked=True)
    )
    connection.execute(delete(Credential).where(Credential.id.in_(expired)))
    secret = f"cdb_{secrets.token_urlsafe(32)}"
    row = {"digest": _digest(secret), "kind": kind, "user_id": id_, "label": label}
    connection.execute(insert(Credential).values(**row, expires_at=func.now() + life))
    return secret


def _live(secret: str, *kinds: str) -> tuple[Any, ...]:
    return (
        Credential.digest == _digest(secret),
        Credential.kind.in_(kinds),
        Credential.expires_at > func.now(),
    )


def invite(connection: Connection, name: str | None) -> str:
    id_ = None if name is None else user_id(connection, name)
    earlier = Credential.kind == INVITATION, Credential.user_id.is_not_distinct_from(id_)
    connection.execute(delete(Credential).where(*earlier))
    return _issue(connection, INVITATION, id_, INVITATION_LIFE)


def invited(connection: Connection, secret: str) -> str | None:
    """Whom an invitation is for; None for the first admin, while there is no admin who can log in."""
    query = select(User.name, User.disabled).select_from(Credential).outerjoin(User)
    found = connection.execute(query.where(*_live(secret, INVITATION))).first()
    needless = (
        found and not found.name and connection.scalar(_ACTIVE_ADMINS.where(User.password_hash.is_not(None)))
    )
    if not found or found.disabled or needless:
        raise RefusedError("the link has been used or has expired; ask an admin for a new one", "link-spent")
    return str(found.name) if found.name else None


def accept(connection: Connection, secret: str, password: str, name: str | None) -> Account:
    invited(connection, secret)  # First without the lock, which a stranger must not be able to take.
    _take_turns(connection)
    invitee = invited(connection, secret)
    connection.execute(delete(Credential).where(Credential.digest == _digest(secret)))
    if invitee:
        return change(connection, invitee, None, None, password)
    return add(connection, name or "", Role.admin, password)


@cache
def _decoy() -> str:
    return _hashed(secrets.token_hex())


def log_in(store: Store, name: str, password: str) -> str | None:
    """An unknown name takes as long as a wrong password."""
    try:
        may = select(User.id, User.password_hash).where(User.name == _name(name), ~User.disabled)
    except RefusedError:
        return None
    with store.transaction() as connection:
        id_, stored = connection.execute(may).first() or (None, None)
    against = stored or _decoy()
    try:
        with _HASHING:
            _HASHER.verify(against, _encoded(password[: MAX_PASSWORD + 1]))
    except (VerificationError, InvalidHashError):
        return None
    with store.transaction() as connection:
        # A change of password that came between must not leave this session alive.
        still = connection.scalar(may.where(User.password_hash == against).with_for_update(read=True))
        return _issue(connection, SESSION, id_, SESSION_LIFE) if still else None


def log_out(connection: Connection, secret: str) -> None:
    connection.execute(delete(Credential).where(*_live(secret, SESSION)))


def authenticate(connection: Connection, secret: str) -> Account | None:
    query = _ACCOUNTS.join(Credential).where(*_live(secret, SESSION, TOKEN), ~User.disabled)
    row = connection.execute(query).first()
    return _account(row) if row else None


def create_token(connection: Connection, name: str, label: str | None, days: int) -> str:
    if not 1 <= days <= MAX_TOKEN_DAYS:
        raise InputError(f"a token lasts from 1 to {MAX_TOKEN_DAYS} days; choose a number between")
    if len(tokens(connection, name)) >= MAX_TOKENS:
        raise InputError(f"{name} has {MAX_TOKENS} tokens; revoke some first")
    return _issue(connection, TOKEN, user_id(connection, name), timedelta(days), typed.note(label, "label"))


def _tokens_of(connection: Connection, name: str) -> tuple[Any, ...]:
    return Credential.user_id == user_id(connection, name), Credential.kind == TOKEN


def tokens(connection: Connection, name: str) -> list[AccessToken]:
    query = select(Credential.id, Credential.label, Credential.created_at, Credential.expires_at)
    query = query.where(*_tokens_of(connection, name), Credential.expires_at > func.now())
    return [AccessToken(*row) for row in connection.execute(query.order_by(Credential.id))]


def revoke_token(connection: Connection, name: str, token: int) -> None:
    which = Credential.id == typed.row_id(token, "token")
    if not connection.execute(delete(Credential).where(which, *_tokens_of(connection, name))).rowcount:
        raise NotFoundError(f"{name} has no token {token}; list them with `corpusdb users tokens`")
