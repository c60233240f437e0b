"""Polyphone models: their files, and the choice of a reading by any of the deciders."""

from __future__ import annotations

import json
import os
import zipfile
import zlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from corpusdb.errors import InputError
from corpusdb.mandarin import dictionaries, linear, rules
from corpusdb.mandarin.characters import readings, standard_readings, usual_reading
from corpusdb.mandarin.features import Passage
from corpusdb.mandarin.hints import hints
from corpusdb.mandarin.resources import DATA
from corpusdb.mandarin.weakening import is_suffix

PARTS = {
    "linear": "linear",
    "dictionary": "dictionary",
    "weighted": "dictionary",
    "cart": "cart",
    "esc": "esc",
}
"""Each decider, and the part of a model that it reads."""

BY_RULE = {"一": "yi1", "不": "bu4", "儿": "er2"}
"""Their other readings come from sandhi and erhua, which no decider is asked about."""

MODEL_FILE = "polyphones.zip"
Tables = Mapping[str, Mapping[str, Any]]
"""For each part, each character's table."""

_FORMAT = 1
_MAX_BYTES = 256 * 2**20


class Model:
    """A zip file of text. Each part has a line for each character, parsed when first needed."""

    def __init__(self, path: Path, beneath: Model | None = None) -> None:
        """Characters that the file does not know are left to the model beneath."""
        self._path = path
        self._beneath = beneath
        self._lines: dict[str, dict[str, str]] = {}
        self._tables: dict[tuple[str, str], Any] = {}
        self._only: dict[str, str | None] = {}
        header = self._parsed(self._member("model.json"))
        if (
            not isinstance(header, dict)
            or header.get("format") != _FORMAT
            or header.get("method") not in list(PARTS)
        ):
            raise self._damaged()
        self.method: str = header["method"]

    def _damaged(self) -> InputError:
        remedy = "delete it, or make it again with `corpusdb polyphones train`"
        return InputError(f"is not a polyphone model of this version; {remedy}", self._path)

    def _member(self, name: str) -> str:
        try:
            with zipfile.ZipFile(self._path) as archive:
                if archive.getinfo(name).file_size > _MAX_BYTES:
                    raise self._damaged()
                return archive.read(name).decode()
        except OSError as error:
            raise InputError(f"cannot be read ({error.strerror}); check the path", self._path) from error
        except (zipfile.BadZipFile, zlib.error, KeyError, UnicodeDecodeError, RuntimeError) as error:
            raise self._damaged() from error

    def _parsed(self, text: str) -> Any:
        try:
            return json.loads(text)
        except (ValueError, RecursionError) as error:
            raise self._damaged() from error

    def _part(self, part: str) -> dict[str, str]:
        if part not in self._lines:
            self._lines[part] = {
                line[0]: line[2:] for line in self._member(f"{part}.txt").split("\n") if line
            }
        return self._lines[part]

    def characters(self, part: str) -> list[str]:
        return sorted({*self._part(part), *(self._beneath.characters(part) if self._beneath else ())})

    def table(self, part: str, char: str) -> Any:
        """What one part holds for a character; empty if nothing."""
        if (part, char) not in self._tables:
            line = self._part(part).get(char)
            inherited = self._beneath.table(part, char) if self._beneath and not line else {}
            self._tables[part, char] = self._parsed(line) if line else inherited
        return self._tables[part, char]

    def choose(self, passage: Passage, at: int, method: str | None = None) -> str:
        """The reading of a character that has at least one."""
        char = passage.text[at]
        if char == "儿" and is_suffix(passage, at):
            return "er5"
        if char not in self._only:
            self._only[char] = self._only_reading(char)
        return self._only[char] or self._decide(passage, at, method or self.method)

    def _only_reading(self, char: str) -> str | None:
        """The reading of a character about which there is nothing to decide."""
        if char in BY_RULE:
            return BY_RULE[char]
        choices = {*(standard_readings(char) or readings(char)), *self.table("linear", char)}
        return usual_reading(char) if len(choices) == 1 and not hints(char) else None

    def _decide(self, passage: Passage, at: int, method: str) -> str:
        char = passage.text[at]
        table = self.table(PARTS[method], char)
        if method == "linear" or not table:
            shared = self.table("linear", linear.SHARED)[linear.SHARED]
            return linear.decide(passage, at, shared, self.table("linear", char))
        decide = {"dictionary": dictionaries.by_priority, "weighted": dictionaries.by_weight}.get(method)
        return decide(table, passage.features(at)) if decide else rules.decide(table, passage.features(at))


@cache
def shipped() -> Model:
    return Model(DATA / MODEL_FILE)


def save(path: Path, method: str, tables: Tables) -> None:
    """Write a model, whole or not at all. The same tables give the same bytes."""
    members = {"model.json": json.dumps({"format": _FORMAT, "method": method})}
    for part, by_char in tables.items():
        members[f"{part}.txt"] = "".join(
            f"{char}\t{json.dumps(by_char[char], ensure_ascii=False, separators=(',', ':'))}\n"
            for char in sorted(by_char)
        )
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with zipfile.ZipFile(draft, "w") as archive:
            for name, text in members.items():
                archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED, 9)
        draft.replace(path)
    except OSError as error:
        if draft.exists():
            draft.unlink()
        raise InputError(f"cannot be written ({error.strerror}); check the folder", path) from error
