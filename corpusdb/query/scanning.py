"""Reading an expression from left to right, with errors that point at their place."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from corpusdb.errors import QueryError

MAX_LENGTH = 20_000
MAX_DEPTH = 50

_SHOWN = 30
_SPACE = re.compile(r"[\s\ufeff\u200b]*")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_QUOTED = re.compile(r'"((?:[^"\\]|\\.)*)"')
# What a Chinese keyboard or a word processor types. The length stays, so places do too.
_TYPED = str.maketrans("（）［］【】｛｝＜＞｜＆－–−＝！＂“”＊＋：，", '()[][]{}<>|&---=!"""*+:,')


def mark(text: str, at: int) -> str:
    """Where a fault is, in one line: `character 5: 北京 & ▶)`."""
    line, start = text.count("\n", 0, at) + 1, text.rfind("\n", 0, at) + 1
    before, after = text[start:at], text[at:].partition("\n")[0]
    place = f"line {line}, " * ("\n" in text.strip()) + f"character {len(before) + 1}"
    before = "…" * (len(before) > _SHOWN) + before[-_SHOWN:]
    after = after[:_SHOWN] + "…" * (len(after) > _SHOWN)
    return f"{place}: {before}▶{after.rstrip()}"


def check_text(text: str, what: str, longest: int = MAX_LENGTH) -> None:
    if len(text) > longest:
        raise QueryError(f"the {what} has {len(text):,} characters; shorten it to {longest:,}")
    if found := _UNSTORABLE.search(text):
        raise QueryError(f"character {found.end()} of the {what} is not text ({found[0]!a}); remove it")


class Scanner:
    def __init__(self, text: str, what: str) -> None:
        check_text(text, what)
        self.typed, self._text = text, text.translate(_TYPED)
        self.at = self._depth = 0
        self._skip()

    def _skip(self) -> None:
        space = _SPACE.match(self._text, self.at)
        self.at = space.end() if space else self.at

    @property
    def done(self) -> bool:
        return self.at == len(self._text)

    def sees(self, pattern: str) -> re.Match[str] | None:
        return re.compile(pattern).match(self._text, self.at)

    def take(self, pattern: str) -> re.Match[str] | None:
        """Pass over what matches here, and the space after it."""
        if found := self.sees(pattern):
            self.at = found.end()
            self._skip()
        return found

    def need(self, pattern: str, expected: str) -> re.Match[str]:
        if found := self.take(pattern):
            return found
        raise self.error(f"expected {expected}")

    def quoted(self) -> str | None:
        """The text between double quotes as it was typed, with its backslashes."""
        found = self.take(_QUOTED.pattern)
        if not found and self.sees('"'):
            raise self.error("this quotation mark is never closed")
        return self.typed[found.start(1) : found.end(1)] if found else None

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self.error(f"more than {MAX_DEPTH} levels of nesting")
        yield
        self._depth -= 1

    def error(self, problem: str, at: int | None = None) -> QueryError:
        return QueryError(f"{problem}, at {mark(self.typed, self.at if at is None else at)}")
