"""The units that `find` and `cover` take: `word:北京`, `char:会`, `pinyin:hui4`."""

from typing import NamedTuple

from corpusdb.errors import QueryError
from corpusdb.mandarin.characters import is_hanzi, simplify
from corpusdb.mandarin.pinyin import NEUTRAL, parse, respell
from corpusdb.tibetan import text as tibetan

KINDS = ("word", "char", "pinyin")


class Term(NamedTuple):
    kind: str
    term: str

    def __str__(self) -> str:
        return f"{self.kind}:{self.term}"


def parse_term(unit: str) -> Term:
    """Without a kind, one character is a `char`, a toned syllable is `pinyin`, and the rest are words."""
    kind, text = _kind_and_text(unit)
    if tibetan.is_tibetan(text):
        syllables = tibetan_syllables(text)
        return Term(kind or ("word" if syllables[1:] else "char"), tibetan.TSHEG.join(syllables))
    kind = kind or ("char" if is_hanzi(text) else "pinyin" if _is_toned(text) else "word")
    if kind == "char" and len(text) > 1:
        raise QueryError(f"{unit!r} has more than one character; write word:{text}")
    if kind == "pinyin":
        return Term(kind, respell(text) if _is_toned(text) else text)
    return Term(kind, simplify(text))


def alternatives(unit: str) -> tuple[Term, ...]:
    """The terms that a unit may mean. Letters with no tone are any tone, or Wylie, or a foreign word."""
    term, (kind, text) = parse_term(unit), _kind_and_text(unit)
    spelt = term.kind == "pinyin" or (not kind and text.isascii())
    sounds = [Term("pinyin", spelling) for spelling in spellings(text)] if spelt else []
    return tuple(dict.fromkeys([term, *sounds]))


def spellings(typed: str) -> list[str]:
    """What the `pinyin` column may hold for one syllable as typed. Case counts in Wylie alone."""
    parts = parse(respell(typed))
    if parts is None:
        return [typed]
    return [parts.spell()] if parts.tone else [typed, *(parts.spell(tone) for tone in range(1, NEUTRAL + 1))]


def tibetan_syllables(text: str) -> list[str]:
    return [syllable for syllable, _ in tibetan.split_syllables(tibetan.normalise(text))]


def _kind_and_text(unit: str) -> tuple[str | None, str]:
    kind, colon, text = unit.strip().replace("：", ":").partition(":")
    bare = not colon or (kind.lower() not in KINDS and _is_toned(unit))
    if bare:
        text = unit.strip()
    if not (bare or kind.lower() in KINDS) or not text or "\0" in text:
        raise QueryError(f"{unit[:50]!r} is not a unit; write word:北京, char:会 or pinyin:hui4")
    return None if bare else kind.lower(), text


def _is_toned(text: str) -> bool:
    parts = parse(respell(text))
    return parts is not None and parts.tone is not None
