"""The units that `find` and `cover` take: `word:北京`, `char:会`, `pinyin:hui4`."""

from typing import NamedTuple

from corpusdb.errors import QueryError
from corpusdb.mandarin.characters import is_hanzi, simplify
from corpusdb.mandarin.pinyin import parse, respell
from corpusdb.tibetan import text as tibetan

KINDS = ("word", "char", "pinyin")


class Term(NamedTuple):
    kind: str
    term: str

    def __str__(self) -> str:
        return f"{self.kind}:{self.term}"


def parse_term(unit: str) -> Term:
    """Without a kind, one character is a `char`, a toned syllable is `pinyin`, and the rest are words."""
    kind, colon, text = unit.strip().replace("：", ":").partition(":")
    if not colon or (kind.lower() not in KINDS and _is_toned(unit)):
        text = unit.strip()
        kind = "char" if len(text) == 1 and is_hanzi(text) else "pinyin" if _is_toned(text) else "word"
    kind = kind.lower()
    if kind not in KINDS or not text or "\0" in text:
        raise QueryError(f"{unit!r} is not a unit; write word:北京, char:会 or pinyin:hui4")
    if tibetan.is_tibetan(text):
        return Term(
            kind, "་".join(syllable for syllable, _ in tibetan.split_syllables(tibetan.normalise(text)))
        )
    if kind == "char" and len(text) > 1:
        raise QueryError(f"{unit!r} has more than one character; write word:{text}")
    if kind == "pinyin":
        return Term(kind, respell(text) if parse(respell(text)) else text)
    return Term(kind, simplify(text))


def _is_toned(text: str) -> bool:
    parts = parse(respell(text))
    return parts is not None and parts.tone is not None
