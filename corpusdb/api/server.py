"""Keeping the embedded server up for other programs."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from corpusdb.api.base import StrPath
from corpusdb.errors import InputError

if TYPE_CHECKING:
    from corpusdb.store.embedded import EmbeddedServer

__all__ = ["start_server", "stop_server"]


def start_server(folder: StrPath, *, port: int | None = None) -> None:
    """Keep a corpus's embedded server up until `stop_server`; with `port`, on 127.0.0.1 as well."""
    _server(Path(folder)).pin(port)


def stop_server(folder: StrPath) -> bool:
    """Undo `start_server`. False if the server has users, in which case it stops with the last of them."""
    return _server(Path(folder)).unpin()


def _server(folder: Path) -> EmbeddedServer:
    from corpusdb.store.settings import load_settings
    from corpusdb.store.store import embedded_server

    if load_settings(folder).db:
        raise InputError(f"{folder} uses an external server; start and stop it with that server's own tools")
    return embedded_server(folder)
