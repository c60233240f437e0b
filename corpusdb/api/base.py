"""What every part of Corpus shares."""

from __future__ import annotations

from collections.abc import Callable
from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from corpusdb.store.store import Store

StrPath = str | PathLike[str]
Progress = Callable[[int, int], None]
"""Called with the amount done and the total."""


class CorpusPart:
    """A group of Corpus methods that serve one use."""

    _store: Store
