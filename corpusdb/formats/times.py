"""Times as people type them."""

import math
import re
import unicodedata
from functools import lru_cache

_DECIMAL = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)"
_SECONDS = re.compile(rf"[+-]?{_DECIMAL}(?:[eE][+-]?\d+)?", re.ASCII)
_CLOCK = re.compile(r"([+-]?)(?:(\d{1,4}):(?=[0-5]?\d:))?(\d{1,6}):([0-5]?\d(?:[.,]\d*)?)", re.ASCII)


@lru_cache(maxsize=8192)
def parse_time(text: str) -> float:
    """Seconds from `1.5`, `1,5`, `1e-05`, `01:02.500` or `00:01:02,500`. Raises ValueError."""
    plain = text.strip()
    if not plain.isascii():
        plain = unicodedata.normalize("NFKC", plain).replace("−", "-")
    if _SECONDS.fullmatch(plain):
        seconds = float(plain.replace(",", "."))
    elif clock := _CLOCK.fullmatch(plain):
        sign, hours, minutes, rest = clock.groups()
        whole, _, fraction = rest.replace(",", ".").partition(".")
        # Added as integers, so that 01:02.3 is the very float that 62.3 is.
        seconds = float(f"{sign}{int(hours or 0) * 3600 + int(minutes) * 60 + int(whole)}.{fraction}")
    else:
        seconds = math.nan
    if not math.isfinite(seconds):
        raise ValueError(f"{text[:40]!r} is not a time")
    return seconds + 0.0  # turns -0 into 0
