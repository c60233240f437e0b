"""What stands between a pattern's brackets: tests on one syllable, and their SQL."""

import difflib
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from psycopg.sql import quote

from corpusdb.mandarin.characters import simplify
from corpusdb.mandarin.pinyin import respell, respell_final
from corpusdb.query.scanning import Scanner
from corpusdb.query.terms import spellings, tibetan_syllables
from corpusdb.tibetan.text import TSHEG, is_tibetan

_TEXTS = """
    hanzi pinyin toneless initial final citation_pinyin word pos punctuation speaker file
    prev_hanzi next_hanzi prev_pinyin next_pinyin
"""
_NUMBERS = """
    tone citation_tone prev_tone next_tone quality break_after position position_in_word word_length
    position_in_phrase phrase_length start_s end_s duration_s pause_after_s f0_mean f0_min f0_max
    f0_mean_st f0_min_st f0_max_st voiced energy_db id file_id version
"""
TEXTS, NUMBERS = tuple(_TEXTS.split()), tuple(_NUMBERS.split())
FLAGS = ("erhua", "usable", "automatic", "reading_guessed")
SHORT_NAMES = {
    "char": "hanzi",
    "wylie": "pinyin",
    "citation": "citation_pinyin",
    "tag": "pos",
    "break": "break_after",
    "start": "start_s",
    "end": "end_s",
    "duration": "duration_s",
    "pause": "pause_after_s",
    "f0": "f0_mean",
    "energy": "energy_db",
}

_OF_THE_WORD = {"word", "pos", "word_length"}
_OF_THE_FILE = {"speaker", "file", "file_id"}
_SPECIAL = re.compile(r"[.^$*+?()\[\]{}\\]")
_NUMBER = re.compile(r"[-+]?([0-9]{1,15}(\.[0-9]{0,20})?|\.[0-9]{1,20})")
_BARE = r'[^\s\[\]()&|"%=<>!]+'


@dataclass(frozen=True)
class OneOf:
    column: str
    values: tuple[str, ...]


@dataclass(frozen=True)
class Test:
    column: str
    rest: str
    """The SQL that follows the column."""


@dataclass(frozen=True)
class Last:
    """The last syllable of its word or phrase."""

    unit: str


@dataclass(frozen=True)
class Joined:
    operator: str
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class Not:
    part: "Condition"


Condition = OneOf | Test | Last | Joined | Not


def joined(operator: str, parts: Iterable[Condition]) -> Condition:
    listed = tuple(parts)
    return Joined(operator, listed) if listed[1:] else listed[0]


def conjuncts(condition: Condition | None) -> list[Condition]:
    if isinstance(condition, Joined) and condition.operator == "AND":
        return [each for part in condition.parts for each in conjuncts(part)]
    return [] if condition is None else [condition]


def to_sql(condition: Condition, alias: str) -> str:
    match condition:
        case OneOf(column, (value,)):
            return f"{alias}.{column} = {quote(value)}"
        case OneOf(column, values):
            return f"{alias}.{column} IN ({', '.join(map(quote, values))})"
        case Test(column, rest):
            return f"{alias}.{column}{rest}"
        case Last(unit):  # With =, the planner would expect one row in 200.
            return f"{alias}.position_in_{unit} >= {alias}.{unit}_length"
        case Joined(operator, parts):
            return "(" + f" {operator} ".join(to_sql(part, alias) for part in parts) + ")"
    assert isinstance(condition, Not)
    return f"({to_sql(condition.part, alias)}) IS NOT TRUE"  # What has no value is unlike everything.


def is_of_word(condition: Condition) -> bool:
    """Whether it tests the word, and nothing in which the word's syllables differ."""
    columns = set(_columns(condition)) - _OF_THE_FILE
    return bool(columns) and columns <= _OF_THE_WORD


def _columns(condition: Condition) -> Iterator[str]:
    if isinstance(condition, OneOf | Test):
        yield condition.column
    elif not isinstance(condition, Last):
        for part in condition.parts if isinstance(condition, Joined) else [condition.part]:
            yield from _columns(part)


def is_plain(text: str) -> bool:
    """Whether it means the same as a regular expression and as text."""
    return not _SPECIAL.search(text) and "|" not in text


def _stored(column: str, typed: str) -> list[str]:
    """The values that the column may hold for a typed one."""
    if column.endswith("pinyin"):
        return spellings(typed)
    if column == "word" or column.endswith("hanzi"):
        return [TSHEG.join(tibetan_syllables(typed)) if is_tibetan(typed) else simplify(typed)]
    if column == "final":
        return [respell_final(typed)]
    return list(dict.fromkeys([typed, respell(typed)])) if column == "toneless" else [typed]


class ConditionParser:
    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner
        self.regexes: dict[str, int] = {}
        """Each with its place. Only the server can tell whether one is valid."""

    def parse(self) -> Condition:
        parts = [self._all()]
        while self._scanner.take(r"\|"):
            parts.append(self._all())
        return joined("OR", parts)

    def _all(self) -> Condition:
        parts = [self._single()]
        while self._scanner.take("&"):
            parts.append(self._single())
        return joined("AND", parts)

    def _single(self) -> Condition:
        scanner = self._scanner
        with scanner.nested():
            if scanner.take("!"):
                return Not(self._single())
            if scanner.take(r"\("):
                inside = self.parse()
                scanner.need(r"\)", "&, | or a closing )")
                return inside
        column = self._column()
        if column in FLAGS and not scanner.sees("!?="):
            return Test(column, "")
        operator = scanner.need("!?==?|[<>]=?" if column in NUMBERS else "!?==?", _operators(column))[0]
        test = self._comparison(column, operator.lstrip("!"))
        return Not(test) if operator.startswith("!") else test

    def _column(self) -> str:
        at = self._scanner.at
        name = self._scanner.need("[A-Za-z_][A-Za-z0-9_]*", 'an attribute, as in [tone="3"]')[0].lower()
        known = [*TEXTS, *NUMBERS, *FLAGS, *SHORT_NAMES]
        if name not in known:
            near = difflib.get_close_matches(name, known, 1) or ["hanzi, pinyin, tone, word, pos or duration"]
            raise self._scanner.error(f"there is no attribute {name[:30]}; try {near[0]}", at)
        return SHORT_NAMES.get(name, name)

    def _comparison(self, column: str, operator: str) -> Condition:
        scanner, at = self._scanner, self._scanner.at
        value = scanner.quoted()
        if value is None:
            bare = scanner.need(_BARE, 'a value, such as "3"')
            value = bare[0] if column in NUMBERS else scanner.typed[bare.start() : bare.end()]
        caseless = bool(scanner.take("%c"))
        if column in FLAGS:
            if value.lower() not in ("true", "false"):
                raise scanner.error("expected true or false", at)
            return Test(column, f" IS {value.upper()}")
        if column in NUMBERS:
            if _NUMBER.fullmatch(value):
                return Test(column, f" {operator.replace('==', '=')} {value}")
            if operator != "=" or is_plain(value):
                raise scanner.error("expected a number, such as 3 or 0.25", at)
        elif operator == "==":
            value = re.sub(r'\\(["\\])', r"\1", value)
            return (
                Test(column, f" ~* {quote(f'^{re.escape(value)}$')}") if caseless else OneOf(column, (value,))
            )
        elif not caseless and not _SPECIAL.search(value):  # An index can serve these.
            return OneOf(column, tuple(each for part in value.split("|") for each in _stored(column, part)))
        return self.regex(column, value, at, caseless=caseless)

    def regex(self, column: str, typed: str, at: int, *, caseless: bool = False) -> Condition:
        """As in CQL, it must match the whole value."""
        self.regexes.setdefault(typed, at)
        pattern = simplify(typed) if column == "word" or column.endswith("hanzi") else typed
        cast = "::text" if column in NUMBERS else ""
        return Test(column, f"{cast} ~{'*' * caseless} {quote(f'^(?:{pattern})$')}")


def _operators(column: str) -> str:
    return "=, !=, <, <=, > or >=" if column in NUMBERS else f"= or != after {column}"
