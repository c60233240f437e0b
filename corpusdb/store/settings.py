"""`corpusdb.toml`: where a corpus's database and blobs are. Passwords are kept apart from it."""

import json
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlencode

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from corpusdb import textfiles
from corpusdb.errors import InputError, NotFoundError, StoreError
from corpusdb.store.bucket import BUCKET_SECRETS, is_remote, parse_bucket
from corpusdb.store.durable import replacing

SETTINGS_FILE = "corpusdb.toml"
SECRETS_FILE = "secrets.toml"
FORMAT = 1

_DATABASE_SECRETS = ("password", "sslpassword", "oauth_client_secret", "scram_client_key", "scram_server_key")
_REPLICA = "replica_"
_FILE_PARAMETERS = ("sslrootcert", "sslcert", "sslkey", "sslcrl", "passfile")
_KEYS = ("db", "blobs", "replica")


@dataclass(frozen=True)
class Settings:
    db: str | None = None
    """A URL without secrets; None for the embedded server."""
    blobs: str = "blobs"
    """A folder, absolute or relative to the corpus, or an S3 URL without secrets."""
    secrets: dict[str, str] = field(default_factory=dict, repr=False)
    replica: str | None = None

    @property
    def conninfo(self) -> str:
        return make_conninfo(self.db or "", **self._database_secrets(""))

    @property
    def replica_conninfo(self) -> str:
        """A replica has its primary's roles, so it needs no password of its own."""
        # Nobody should wait long for a replica, as the primary can answer.
        parameters = {"connect_timeout": "2"} | self._database_secrets("") | parse_url(self.replica or "")
        return make_conninfo(**parameters | self._database_secrets(_REPLICA))

    def _database_secrets(self, prefix: str) -> dict[str, str]:
        return {key: self.secrets[prefix + key] for key in _DATABASE_SECRETS if prefix + key in self.secrets}


def parse_url(url: str) -> dict[str, str]:
    """The connection parameters in a PostgreSQL URL, which may name a driver as SQLAlchemy's do."""
    # Neither the URL nor the driver's message is quoted: they may hold the password.
    malformed = InputError(
        "the database URL is malformed; write postgresql://USER:PASSWORD@HOST:PORT/DATABASE, "
        "with %40 for @, %2F for / and %25 for % in the password"
    )
    try:
        given = conninfo_to_dict(re.sub(r"^(\w+)\+\w+://", r"\1://", url))
    except (psycopg.Error, UnicodeError):
        raise malformed from None
    parameters = {key: str(value) for key, value in given.items()}
    # A bare @ or / in a password spills the rest of it into these, which messages do show.
    host, port, database = (parameters.get(key, "") for key in ("host", "port", "dbname"))
    spilt = "@" in database and f"/{database}" in url
    if spilt or ("@" in host and host[0] not in "/@") or not re.fullmatch(r"[0-9,]*", port):
        raise malformed
    return parameters


def format_url(parameters: dict[str, str]) -> str:
    rest = dict(parameters)
    login = ":".join(
        quote(rest.pop(key), safe="") for key in ("user", "password") if key in rest and "user" in parameters
    )
    place = ""
    if rest.get("host") and not set(rest["host"]) & set("/,:"):
        place = ":".join(rest.pop(key) for key in ("host", "port") if key in rest)
    database = quote(rest.pop("dbname", ""), safe="")
    query = urlencode(rest, quote_via=quote, safe="/")
    return f"postgresql://{login}{'@' * bool(login)}{place}/{database}{'?' * bool(query)}{query}"


def new_settings(db: str | None, blobs: str | None, replica: str | None = None) -> Settings:
    """Settings from what the user gave `init`."""
    if replica and not db:
        raise InputError("a replica needs its primary; name that with --db")
    secrets: dict[str, str] = {}
    place = Settings.blobs
    if blobs and is_remote(blobs):
        bucket, secrets = parse_bucket(blobs)
        place = bucket.url
    elif blobs:
        path = unquote(blobs.removeprefix("file://")) if blobs.startswith("file://") else blobs
        place = str(Path(path).expanduser().absolute())
    return Settings(_set_apart(db, secrets, ""), place, secrets, _set_apart(replica, secrets, _REPLICA))


def _set_apart(url: str | None, secrets: dict[str, str], prefix: str) -> str | None:
    """Move a URL's secrets out of it, and make it mean the same in any working folder."""
    if not url:
        return None
    parameters = parse_url(url)
    secrets |= {prefix + key: parameters.pop(key) for key in _DATABASE_SECRETS if key in parameters}
    for key in _FILE_PARAMETERS:
        if parameters.get(key, "") not in ("", "system"):
            parameters[key] = str(Path(parameters[key]).expanduser().absolute())
    return format_url(parameters)


def load_settings(folder: Path) -> Settings:
    path = folder / SETTINGS_FILE
    if not path.is_file():
        raise NotFoundError(
            f"there is no corpus in {folder}; make one with `corpusdb import` or `corpusdb init`, "
            "or name another folder with -C"
        )
    values = _read(path)
    version = values.pop("format", FORMAT)
    if not isinstance(version, int):
        raise InputError(f"the setting 'format' is not a number; write format = {FORMAT}", path)
    if version > FORMAT:
        raise StoreError(f"{folder} was made by a newer corpusdb; upgrade corpusdb to open it")
    _check(values, _KEYS, path)
    secrets = _read(folder / SECRETS_FILE) if (folder / SECRETS_FILE).exists() else {}
    known = (*_DATABASE_SECRETS, *(_REPLICA + key for key in _DATABASE_SECRETS), *BUCKET_SECRETS)
    _check(secrets, known, folder / SECRETS_FILE)
    if "replica" in values and "db" not in values:
        raise InputError("a replica needs its primary; set db too", path)
    db, replica = (format_url(parse_url(values[key])) if key in values else None for key in ("db", "replica"))
    return Settings(db, values.get("blobs", Settings.blobs), secrets, replica)


def _check(values: dict[str, Any], known: tuple[str, ...], path: Path) -> None:
    for key, value in values.items():
        if key not in known:
            raise InputError(f"cannot use the setting {key!r}; the settings are {', '.join(known)}", path)
        if not (isinstance(value, str) and value and "\0" not in value):
            raise InputError(f"cannot use the setting {key!r}; give it some text, in quotes", path)


def save_settings(folder: Path, settings: Settings) -> None:
    if settings.secrets:
        _write(folder / SECRETS_FILE, dict(settings.secrets), 0o600)
    _write(folder / SETTINGS_FILE, {"format": FORMAT} | {key: getattr(settings, key) for key in _KEYS}, 0o666)


def _read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(textfiles.read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"is not valid TOML: {error}; mend that line", path) from None


def _write(path: Path, values: dict[str, Any], mode: int) -> None:
    lines = [f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in values.items() if value]
    with replacing(path, mode) as file:
        file.write("".join(lines).encode())
