"""Plain hanzi, pinyin, Tibetan or Wylie in a pattern, as tests on syllables."""

import re
import unicodedata
from collections.abc import Callable, Iterator

from corpusdb.mandarin.characters import HANZI, simplify
from corpusdb.mandarin.pinyin import parse, respell
from corpusdb.query.conditions import Condition, OneOf, Test, joined
from corpusdb.query.terms import spellings, tibetan_syllables

Choice = list[list[Condition]]
"""The runs of syllables that one stretch of the text may be."""

_LETTER = rf"(?:(?![{HANZI}\u0f00-\u0fff])[^\W_]|[\u0300-\u036f])"
_PIECE = re.compile(
    rf"(?P<hanzi>[{HANZI}]+)|(?P<tibetan>[\u0f00-\u0fff]+)"
    rf"|(?P<letters>['’]?{_LETTER}(?:{_LETTER}|['’]|(?<=[uU]):|[-.+](?={_LETTER}))*)|(?P<other>\S)"
)
_LONGEST_SYLLABLE = 9
_LONGEST_SPLIT = 200


class _Typed(OneOf):
    """Pinyin that was typed as plain text, and so perhaps as dictionaries write it."""


def with_sandhi(condition: Condition | None, following: Condition | None) -> Condition | None:
    """Let `ni3 hao3` and `bu4 shi4` find what is said: ni2 hao3, bu2 shi4."""
    if not (isinstance(condition, _Typed) and isinstance(following, _Typed)) or condition.values[1:]:
        return condition
    (typed,) = condition.values
    if typed not in ("yi1", "bu4") and not (typed[-1] == following.values[0][-1] == "3"):
        return condition
    either = (OneOf(column, (typed,)) for column in ("pinyin", "citation_pinyin"))
    return joined("AND", [OneOf("pinyin", tuple(spellings(typed[:-1]))), joined("OR", either)])


def misfit(text: str) -> int | None:
    """The place of a character that is neither text nor a sentence's punctuation."""
    for piece in _PIECE.finditer(text):
        char = piece["other"]
        if char and char not in ",;!" and (char.isascii() or unicodedata.category(char)[0] not in "PC"):
            return piece.start()
    return None


def choices(text: str, is_label: Callable[[str], bool]) -> Iterator[Choice]:
    """`is_label` tells whether some syllable of the corpus is written just so."""
    for piece in _PIECE.finditer(text):
        if piece["hanzi"]:
            yield from _hanzi(simplify(piece[0]))
        elif piece["tibetan"]:
            yield [[OneOf("hanzi", (syllable,)) for syllable in tibetan_syllables(piece[0])]]
        elif piece["letters"]:
            yield _letters(piece[0].replace("’", "'"), is_label)


def _hanzi(text: str) -> Iterator[Choice]:
    """Erhua puts two characters in one syllable, and the text may begin or end between them."""
    parts = re.findall(".儿?", text)
    for index, part in enumerate(parts):
        if part[1:]:
            yield [[OneOf("hanzi", (part,))], [OneOf("hanzi", (char,)) for char in part]]
        elif part == "儿" and not index:
            yield [[Test("hanzi", " LIKE '%儿'")]]
        else:
            yield [[OneOf("hanzi", (part, f"{part}儿") if index == len(parts) - 1 else (part,))]]


def _letters(text: str, is_label: Callable[[str], bool]) -> Choice:
    sound = _Typed("pinyin", tuple(spellings(text)))
    syllables = _split(text)
    if syllables and not syllables[1:]:
        return [[joined("OR", [sound, OneOf("hanzi", (text,))]) if is_label(text) else sound]]
    cases = tuple(dict.fromkeys((text, text.lower(), text.upper(), text.title())))
    whole = [joined("OR", [sound, OneOf("hanzi", cases)])]
    if not syllables:
        return [whole]
    run: list[Condition] = [_Typed("pinyin", tuple(spellings(syllable))) for syllable in syllables]
    return [run, whole] if is_label(text) else [run]


def _split(text: str) -> list[str] | None:
    """Pinyin written without spaces, in the fewest syllables. By its rules, `fangan` is fan-gan."""
    if len(text) > _LONGEST_SPLIT:
        return None
    syllables: list[str] = []
    for part in re.split("['-]", unicodedata.normalize("NFC", text)):
        best: dict[int, tuple[int, list[str]]] = {0: (0, [])}
        for end in range(1, len(part) + 1):
            ways = [
                (best[start][0] + cost, [*best[start][1], part[start:end]])
                for start in range(max(end - _LONGEST_SYLLABLE, 0), end)
                if start in best and (cost := _cost(part[start:end], alone=end - start == len(text)))
            ]
            if ways:
                best[end] = min(ways)
        if not part or len(part) not in best:
            return None
        syllables += best[len(part)][1]
    return syllables


def _cost(typed: str, *, alone: bool) -> int | None:
    parts = parse(respell(typed))
    if parts is None or (parts.final in ("m", "n", "ng") and not (alone or parts.tone)):
        return None
    return 4 + (parts.base[0] in "aeo") + parts.erhua
