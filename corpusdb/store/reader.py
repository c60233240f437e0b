"""The login role that may read schema `corpus` and nothing else. It is made when it is first needed.

Roles belong to a server, not to a database, so each database has a role of its own, named after its OID. The
name and password are kept in the database, where every machine of the corpus finds them. A database that was
cloned or restored does not match that record, so it makes a new role and shuts the old one out.
"""

import secrets
from typing import Any, NamedTuple

import psycopg
from psycopg import sql
from psycopg.conninfo import make_conninfo
from sqlalchemy import Connection, text

from corpusdb.errors import StoreError
from corpusdb.store.database import connect, driver, statement
from corpusdb.store.locks import Lock, hold
from corpusdb.store.settings import format_url
from corpusdb.store.store import Store

MAX_CONNECTIONS = 32

_NOT_THE_READERS = ("user", "passfile", "service", "hostaddr", "options", "target_session_attrs")
_PUBLIC_PARAMETERS = ("user", "password", "host", "port", "dbname", "sslmode", "sslrootcert")


class NoReaderError(StoreError):
    """This server does not let us make the role, or does not let it log in."""


class Login(NamedTuple):
    parameters: dict[str, str]

    @property
    def url(self) -> str:
        """For other people: without the owner's client certificate."""
        return format_url({key: self.parameters[key] for key in _PUBLIC_PARAMETERS if key in self.parameters})

    def connect(self) -> psycopg.Connection[Any]:
        return connect(make_conninfo(**self.parameters))


class _Role(NamedTuple):
    name: str
    password: str
    ready: bool
    """It may read every view."""


def connect_reader(store: Store) -> tuple[psycopg.Connection[Any], Login]:
    """A new connection as the reader, to whichever host `Store.snapshot` reads from."""
    with store.snapshot() as connection:
        role = _recorded_role(connection)
        login = _login(connection, role) if role and role.ready else None
    if login:
        try:
            return login.connect(), login
        except StoreError:
            pass  # Any holder of the URL can change the role's password, so it is set again below.
    # The primary answers this once, as a replica may not have the role yet.
    with store.transaction() as connection:
        login = _login(connection, _provide_role(connection, embedded=store.server is not None))
    try:
        return login.connect(), login
    except StoreError as error:
        cause = str(error).rpartition("; ")[0]
        raise NoReaderError(
            f"the read-only role {login.parameters['user']} cannot log in ({cause}); "
            "let it log in with a password in the server's pg_hba.conf"
        ) from error


def _login(connection: Connection, role: _Role) -> Login:
    info = driver(connection).info
    kept = {key: value for key, value in info.get_parameters().items() if key not in _NOT_THE_READERS}
    place = {"host": info.host, "port": str(info.port), "dbname": info.dbname}
    if info.hostaddr:
        place["hostaddr"] = info.hostaddr
    return Login(kept | place | {"user": role.name, "password": role.password})


def _recorded_role(connection: Connection) -> _Role | None:
    if not connection.scalar(statement(__package__, "reader_recorded")):
        return None
    row = connection.execute(statement(__package__, "reader_role")).first()
    return _Role(*row) if row else None


def _provide_role(connection: Connection, *, embedded: bool) -> _Role:
    hold(connection, Lock.MIGRATION)
    owner, role = driver(connection), _recorded_role(connection)
    if role and role.ready and _is_busy(connection, role):
        raise StoreError(f"{MAX_CONNECTIONS} read-only connections are open; close some, or try again")
    try:
        if role is None:
            role = _create_role(connection)
        # Hashed here, so that the password is in no server log.
        verifier = owner.pgconn.encrypt_password(role.password.encode(), role.name.encode(), b"scram-sha-256")
        owner.execute(
            sql.SQL("ALTER ROLE {} PASSWORD {}").format(sql.Identifier(role.name), verifier.decode())
        )
        if not role.ready:
            _run_script(connection, "reader_grants")
            if embedded:
                _run_script(connection, "reader_embedded")
    except (psycopg.errors.InsufficientPrivilege, psycopg.errors.ReadOnlySqlTransaction) as error:
        raise NoReaderError(
            f"user {owner.info.user} may not set up the read-only role ({error.diag.message_primary}); "
            f"ask the server's administrator for ALTER ROLE {owner.info.user} CREATEROLE"
        ) from error
    return role


def _is_busy(connection: Connection, role: _Role) -> bool:
    sessions = text("SELECT count(*) FROM pg_stat_activity WHERE usename = :name")
    return bool(connection.scalar(sessions, {"name": role.name}) >= MAX_CONNECTIONS)


def _create_role(connection: Connection) -> _Role:
    oid = connection.scalar(text("SELECT oid FROM pg_database WHERE datname = current_database()"))
    # The random part keeps a database from adopting the role of an earlier one with the same OID.
    role = _Role(f"corpusdb_reader_{oid}_{secrets.token_hex(4)}", secrets.token_urlsafe(24), ready=False)
    create = sql.SQL("CREATE ROLE {} LOGIN NOINHERIT CONNECTION LIMIT {}")
    driver(connection).execute(create.format(sql.Identifier(role.name), MAX_CONNECTIONS))
    _run_script(connection, "reader_record")
    driver(connection).execute("INSERT INTO corpusdb_reader.login VALUES (%s, %s)", role[:2])
    return role


def _run_script(connection: Connection, name: str) -> None:
    driver(connection).execute(statement(__package__, name).text.encode())
