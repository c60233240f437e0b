"""A line of pinyin, taken apart into syllables that stay as they were typed."""

import re
import unicodedata
from functools import lru_cache

from corpusdb.formats.annotation import Syllable
from corpusdb.mandarin.pinyin import has_tone_mark, parse, respell

LETTER = r"A-Za-zÀ-ÖØ-öø-ɏɑɡ\u0300-\u036fḀ-ỿ"
"""The inside of a character class: Latin letters, with tone marks."""
TOKEN = re.compile(rf"[{LETTER}](?:[{LETTER}0-9]|(?<=[jlnqxyJLNQXY][uU]):|['’·-](?=[{LETTER}]))*")
_ITEM = re.compile(rf"#(?P<rank>[0-4])|(?P<token>{TOKEN.pattern})|(?P<mark>[^\w\s/|·])")
_PIECE = re.compile(r"[^0-9'’·-]+(?:[0-9]+(?:[rR](?![^0-9'’·-])[0-9]?)?)?")
_PAUSE = re.compile(r"sil|sp[0-9]?|pau", re.IGNORECASE)
_ARPABET = r"(?:A[AEHOWY]|E[HRY]|I[HY]|O[WY]|U[HW])[0-2]|[CDHJSTZ]H|NG|[BDFGKLMNPRSTVWYZ]"
_ENGLISH = re.compile(rf"(?<![^\s/])(?:{_ARPABET})(?:[ .]+(?:{_ARPABET}))*(?![^\s/])")
_LONGEST_SYLLABLE = 8
_LONGEST_WORD = 60
_HUMS = frozenset({"m", "n", "ng", "hm", "hng"})


@lru_cache(maxsize=8192)
def base_of(typed: str) -> str | None:
    """A legal syllable without its tone or erhua; None for anything else."""
    parts = parse(respell(typed))
    return parts.base if parts else None


@lru_cache(maxsize=8192)
def is_toned(token: str) -> bool:
    return any(char.isdigit() for char in token) or has_tone_mark(token)


def _run_together(piece: str, *, first: bool = True) -> tuple[str, ...] | None:
    """Syllables with nothing between them. As in standard spelling, only the first may begin with a, e or o,
    unless its own tone mark sets it apart."""
    for size in range(min(len(piece), _LONGEST_SYLLABLE), 0, -1):
        head, rest = piece[:size], piece[size:]
        base = base_of(head)
        if base is None or (base in _HUMS and (rest or not first)):
            continue
        if not rest:
            return (head,)
        if unicodedata.normalize("NFD", rest)[0] in "aeoAEO" and not _marked_twice(head, rest):
            continue
        if tail := _rest_of_word(rest):
            return (head, *tail)
    return None


def _marked_twice(head: str, rest: str) -> bool:
    return has_tone_mark(head) and has_tone_mark(rest[0])


@lru_cache(maxsize=8192)
def _rest_of_word(rest: str) -> tuple[str, ...] | None:
    return _run_together(rest, first=False)


@lru_cache(maxsize=8192)
def split_word(token: str) -> tuple[str, ...]:
    """`ni3hao3`, `Běijīng` or `xi'an` as syllables. A part that is not pinyin stays whole."""
    if base_of(token):
        return (token,)
    syllables: list[str] = []
    for piece in _PIECE.findall(unicodedata.normalize("NFC", token)):
        syllables += (len(piece) <= _LONGEST_WORD and _run_together(piece)) or [piece]
    return tuple(syllables) or (token,)


def is_word(token: str) -> bool:
    return all(map(base_of, split_word(token)))


@lru_cache(maxsize=8192)
def looks_like_pinyin(text: str) -> bool:
    """Whether Latin text is pinyin, slips allowed, rather than English or a row of phones."""
    tokens = [
        token for token in TOKEN.findall(_without_english(_narrow(text))) if not _PAUSE.fullmatch(token)
    ]
    legal = [token for token in tokens if is_word(token)]
    if any(map(is_toned, legal)):
        return 2 * len(legal) >= len(tokens)
    return bool(tokens) and 5 * len(legal) >= 4 * len(tokens)


def _narrow(text: str) -> str:
    return re.sub("[＃／０-９Ａ-Ｚａ-ｚ]", lambda match: unicodedata.normalize("NFKC", match[0]), text)


def _without_english(text: str) -> str:
    """Drop the ARPAbet that vendors write for an English word; the word itself is in the text."""
    if "/" in text:
        stretches = text.split("/")
        text = " ".join(
            s for s in stretches if is_word(s.strip()) or not _ENGLISH.fullmatch(s.strip().upper())
        )
    # On their own, ER2 and AO1 are pinyin in capitals.
    return _ENGLISH.sub(lambda run: run[0] if all(map(base_of, run[0].split())) else " ", text)


def read_pinyin(text: str) -> list[Syllable]:
    """Words end where spaces are, but only if the line joins some syllables into words."""
    syllables: list[Syllable] = []
    joined = False
    for item in _ITEM.finditer(_without_english(_narrow(text))):
        if token := item["token"]:
            if _PAUSE.fullmatch(token):
                continue
            pieces = split_word(token)
            if not is_toned(token) and not is_word(token):
                pieces = (token,)
            joined |= len(pieces) > 1
            syllables += [Syllable(pinyin=piece) for piece in pieces]
            syllables[-1].word_end = True
        elif syllables and item["rank"]:
            syllables[-1].break_after = int(item["rank"])
        elif syllables:
            syllables[-1].punctuation += item["mark"]
    if not joined:
        for syllable in syllables:
            syllable.word_end = False
    return syllables
