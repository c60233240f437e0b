"""Names from the corpus as names of files, on any system."""

import re
import unicodedata
from collections.abc import Iterable

_FORBIDDEN = re.compile(r'[<>:"/\\|?*]|^[.\s-]|[.\s]$')
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)")
_MOST_BYTES = 200
"""Of the usual 255, this leaves room for a piece's number and an extension."""


def safe_name(name: str, *, spaces: bool = True) -> str:
    """One path component that is not hidden, and that no shell command takes for an option."""
    name = name.encode(errors="replace")[:_MOST_BYTES].decode(errors="ignore")
    name = "".join(char if char.isprintable() and (spaces or char != " ") else "_" for char in name)
    name = _FORBIDDEN.sub("_", name) or "_"
    return f"_{name}" if _DEVICE.match(name) else name


class Names:
    """Hands out safe names that differ even where case and Unicode form do not count."""

    def __init__(self, reserved: Iterable[str] = (), *, spaces: bool = True) -> None:
        self._spaces = spaces
        self._counts = dict.fromkeys(map(_folded, reserved), 1)

    def claim(self, name: str) -> str:
        stem = claimed = safe_name(name, spaces=self._spaces)
        while _folded(claimed) in self._counts:
            self._counts[_folded(stem)] += 1
            claimed = f"{stem}~{self._counts[_folded(stem)]}"
        self._counts[_folded(claimed)] = 1
        return claimed


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
