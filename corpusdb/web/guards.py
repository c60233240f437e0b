"""What every request passes before it is routed, and the limit on logins."""

import ipaddress
import math
import threading
import time
from collections.abc import Collection

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from corpusdb.web.failures import HttpError, json_failure

SAFE_METHODS = ("GET", "HEAD")
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
}


def _host_name(host: str) -> str:
    name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
    return name.lower().removesuffix(".")


class Guard:
    """Checks Host and Origin, and sets the headers that confine a page."""

    def __init__(self, app: ASGIApp, names: Collection[str], any_address: bool) -> None:
        self._app = app
        self._names = {"localhost", *map(_host_name, names)}
        self._any_address = any_address

    def _is_ours(self, host: str) -> bool:
        """A stranger's site can point its own name at this machine, but cannot be served from an address."""
        name = _host_name(host)
        try:
            return ipaddress.ip_address(name).is_loopback or self._any_address or name in self._names
        except ValueError:
            return name in self._names

    def _refusal(self, method: str, headers: Headers) -> HttpError | None:
        host, origin = headers.get("host", ""), headers.get("origin")
        if not self._is_ours(host):
            return HttpError(
                400, "host", "the server does not go by that name; start it with --allow-host NAME"
            )
        if method not in SAFE_METHODS and origin and origin.partition("://")[2].lower() != host.lower():
            return HttpError(
                403, "origin", "the request comes from another site; use this server's own pages"
            )
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_confined(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                headers["Cache-Control"] = "no-cache" if scope["path"].startswith("/static/") else "no-store"
            await send(message)

        refusal = self._refusal(scope["method"], Headers(scope=scope))
        await (json_failure(refusal) if refusal else self._app)(scope, receive, send_confined)


class LoginLimit:
    """Counts attempts before the password is tried, so that parallel guesses count too.

    The tightest limit is on a name and an address together, so that one stranger cannot lock a user out.
    """

    WINDOW_S = 300
    FOR_BOTH, FOR_ADDRESS, FOR_NAME = 5, 30, 50

    def __init__(self) -> None:
        self._attempts: list[tuple[float, str, str]] = []
        self._lock = threading.Lock()

    def attempt(self, address: str, name: str) -> None:
        now = time.monotonic()
        with self._lock:
            recent = self._attempts = [one for one in self._attempts if one[0] > now - self.WINDOW_S]
            for limit, times in (
                (self.FOR_BOTH, [one[0] for one in recent if one[1:] == (address, name)]),
                (self.FOR_ADDRESS, [one[0] for one in recent if one[1] == address]),
                (self.FOR_NAME, [one[0] for one in recent if one[2] == name]),
            ):
                if len(times) >= limit:
                    wait = math.ceil(times[-limit] + self.WINDOW_S - now)
                    message = f"too many attempts; try again in {wait} s"
                    raise HttpError(429, "login-limit", message, {"Retry-After": str(wait)})
            recent.append((now, address, name))

    def succeeded(self, address: str, name: str) -> None:
        with self._lock:
            self._attempts = [one for one in self._attempts if one[1:] != (address, name)]
