"""Listening, and the first start's one-time link."""

import ipaddress
import mimetypes
import socket
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import uvicorn

from corpusdb import Corpus, InputError, Role
from corpusdb.web.app import create_app

_MAX_CONNECTIONS = 1000


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (")[0]
        raise InputError(
            f"cannot listen on {host}:{port} ({cause}); choose another --host or --port"
        ) from error
    # Connections inherit this. Without it, a small answer waits 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def make_server(
    corpus: Corpus,
    names: Sequence[str] = (),
    *,
    any_address: bool = False,
    cert: Path | None = None,
    key: Path | None = None,
) -> uvicorn.Server:
    mimetypes.add_type(
        "text/javascript", ".js"
    )  # Some systems' tables say text/plain, which browsers refuse.
    config = uvicorn.Config(
        create_app(corpus, names, any_address=any_address),
        log_level="warning",
        lifespan="off",
        ws="none",
        server_header=False,
        limit_concurrency=_MAX_CONNECTIONS,
        timeout_keep_alive=30,
        timeout_graceful_shutdown=10,
        ssl_certfile=cert,
        ssl_keyfile=key,
    )
    try:
        config.load()
    except OSError as error:
        raise InputError(
            f"cannot be used for HTTPS ({error.strerror}); give PEM files that match", cert
        ) from error
    return uvicorn.Server(config)


def run(
    corpus: Corpus,
    host: str,
    port: int,
    names: Sequence[str],
    cert: Path | None,
    key: Path | None,
    tell: Callable[[str], None],
) -> None:
    """Serve until interrupted."""
    with listen(host, port) as listener:
        address, port = listener.getsockname()[:2]
        bound = ipaddress.ip_address(address)
        own = [host] if bound.is_loopback else [host, socket.gethostname()]
        server = make_server(corpus, [*names, *own], any_address=not bound.is_loopback, cert=cert, key=key)
        shown = "localhost" if bound.is_unspecified else f"[{host}]" if ":" in host else host
        url = f"{'https' if cert else 'http'}://{shown}:{port}"
        if not (bound.is_loopback or cert):
            tell("warning: passwords cross the network in the clear; use --tls-cert, or a proxy with HTTPS")
        first = not any(
            one.role is Role.admin and one.has_password and not one.disabled for one in corpus.users()
        )
        link = f"{url}/join#{corpus.invite(None)}" if first else None
        tell(f"Serving {corpus.folder} at {url} (Ctrl-C stops it)")
        if link:
            tell(f"To make the first admin's account, open this link, which works once: {link}")
        with suppress(KeyboardInterrupt):
            server.run([listener])
