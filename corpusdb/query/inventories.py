"""The lists of Mandarin units against which a corpus's coverage is measured."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from corpusdb.mandarin.characters import readings
from corpusdb.mandarin.resources import rows

_LEVEL_1, _LEVEL_2 = range(0xB0, 0xD8), range(0xD8, 0xF8)


class Inventory(NamedTuple):
    name: str
    kind: str
    """Of the terms that cover it."""
    units: tuple[str, ...]


def gb2312(lead_bytes: range) -> tuple[str, ...]:
    chars = (
        bytes((lead, cell)).decode("gb2312", "replace") for lead in lead_bytes for cell in range(0xA1, 0xFF)
    )
    return tuple(char for char in chars if "\ufffd" not in char)


@cache
def inventories() -> tuple[Inventory, ...]:
    common, rare = gb2312(_LEVEL_1), gb2312(_LEVEL_2)
    toned = sorted({reading for char in common + rare for reading in readings(char)})
    words = [word for row in rows(Path(__file__).parent / "data/common_words.txt") for word in row]
    return (
        Inventory("toned syllables", "pinyin", tuple(toned)),
        Inventory("GB2312 level 1", "char", common),
        Inventory("GB2312 level 2", "char", rare),
        Inventory("common words", "word", tuple(words)),
    )
