"""Other programs' way in: the read-only URL, and the bundled psql."""

import logging
import os
import shutil
import signal
import subprocess

from psycopg.conninfo import conninfo_to_dict, make_conninfo

from corpusdb.errors import StoreError
from corpusdb.query.running import owner_warning
from corpusdb.store import keeper
from corpusdb.store.binaries import program
from corpusdb.store.reader import Login, NoReaderError, connect_reader
from corpusdb.store.store import Store

_FOR_PSQL = ("host", "port", "dbname", "user", "options", "sslmode", "sslrootcert", "sslcert", "sslkey")
_log = logging.getLogger("corpusdb")


def _tried_login(store: Store) -> Login:
    connection, login = connect_reader(store)
    connection.close()
    return login


def read_only_url(store: Store) -> str:
    login = _tried_login(store)
    if store.server is None:
        return login.url
    if not (store.server.home / keeper.PINNED).exists():
        _log.warning(
            "warning: this URL works only while the corpus is open; `corpusdb db start` keeps its server up, "
            "and `corpusdb db start --port 5433` also lets DBeaver in"
        )
    loopback = {"host": "127.0.0.1"} if store.server.join().on_loopback else {}
    return Login(login.parameters | loopback).url


def _psql_for(parameters: dict[str, str]) -> str:
    """The bundled one was built without TLS, so over TCP the system's is better."""
    if not parameters.get("host", "/").startswith("/") and (installed := shutil.which("psql")):
        return installed
    if parameters.get("sslmode", "").startswith(("require", "verify")):
        raise StoreError("the bundled psql has no TLS; install PostgreSQL's own psql, or give a query")
    return program("psql")


def psql(store: Store) -> int:
    try:
        parameters = dict(_tried_login(store).parameters)
    except NoReaderError as error:
        _log.warning("warning: %s", owner_warning(error))
        parameters = {key: str(value) for key, value in conninfo_to_dict(store.database.conninfo()).items()}
        parameters["options"] = "-c search_path=corpus -c default_transaction_read_only=on"
    # Anybody can read a process's arguments, but not its environment.
    secret = {"PGPASSWORD": parameters.pop("password")} if "password" in parameters else {}
    target = make_conninfo(
        client_encoding="UTF8", **{key: parameters[key] for key in _FOR_PSQL if key in parameters}
    )
    command = [_psql_for(parameters), "--set=PROMPT1=corpus%R> ", "--set=PROMPT2=corpus%R> ", target]
    # Ctrl-C is psql's to answer. A handler, unlike SIG_IGN, is not inherited.
    previous = signal.signal(signal.SIGINT, lambda *_: None)
    try:
        return subprocess.run(command, env=os.environ | secret, check=False).returncode
    finally:
        signal.signal(signal.SIGINT, previous)
