"""`corpusdb.toml`: where a corpus's database and blobs are. Passwords are kept apart from it."""

import json
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from corpusdb import textfiles
from corpusdb.errors import InputError, NotFoundError, StoreError
from corpusdb.store.durable import replacing

SETTINGS_FILE = "corpusdb.toml"
SECRETS_FILE = "secrets.toml"
FORMAT = 1

_SECRET_KEYS = ("password", "sslpassword")


@dataclass(frozen=True)
class Settings:
    db: str | None = None
    """A URL without secrets; None for the embedded server."""
    blobs: str = "blobs"
    """A folder, absolute or relative to the corpus."""
    secrets: dict[str, str] = field(default_factory=dict, repr=False)

    @property
    def conninfo(self) -> str:
        return make_conninfo(self.db or "", **self.secrets)


def parse_url(url: str) -> dict[str, str]:
    """The connection parameters in a PostgreSQL URL, which may name a driver as SQLAlchemy's do."""
    scheme, separator, rest = url.partition("://")
    try:
        return {
            key: str(value)
            for key, value in conninfo_to_dict(scheme.split("+")[0] + separator + rest).items()
        }
    except psycopg.Error:
        # The driver's message quotes the URL, password and all.
        raise InputError(
            "the database URL is malformed; write postgresql://USER@HOST:PORT/DATABASE"
        ) from None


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


def new_settings(db: str | None, blobs: str | None) -> Settings:
    """Settings from what the user gave `init`."""
    parameters = parse_url(db) if db else {}
    secrets = {key: parameters.pop(key) for key in _SECRET_KEYS if key in parameters}
    place = str(Path(blobs.removeprefix("file://")).absolute()) if blobs else Settings.blobs
    return Settings(format_url(parameters) if db else None, place, secrets)


def load_settings(folder: Path) -> Settings:
    path = folder / SETTINGS_FILE
    if not path.is_file():
        raise NotFoundError(
            f"there is no corpus in {folder}; make one with `corpusdb import` or `corpusdb init`, "
            "or name another folder with -C"
        )
    values = _read(path)
    if values.pop("format", FORMAT) != FORMAT:
        raise StoreError(f"{folder} was made by a newer corpusdb; upgrade corpusdb to open it")
    for key, value in values.items():
        if key not in ("db", "blobs") or not isinstance(value, str):
            raise InputError(f"cannot use the setting {key!r}; the settings are db and blobs, as text", path)
    secrets = _read(folder / SECRETS_FILE) if (folder / SECRETS_FILE).exists() else {}
    db = format_url(parse_url(values["db"])) if "db" in values else None
    return Settings(db, values.get("blobs", Settings.blobs), secrets)


def save_settings(folder: Path, settings: Settings) -> None:
    if settings.secrets:
        _write(folder / SECRETS_FILE, dict(settings.secrets), 0o600)
    _write(folder / SETTINGS_FILE, {"format": FORMAT, "db": settings.db, "blobs": settings.blobs}, 0o666)


def _read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(textfiles.read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"is not valid TOML: {error}; mend that line", path) from None


def _write(path: Path, values: dict[str, Any], mode: int) -> None:
    lines = [f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in values.items() if value]
    with replacing(path, mode) as file:
        file.write("".join(lines).encode())
