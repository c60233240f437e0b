"""Written text as it is spoken."""

import re
import unicodedata
from typing import NamedTuple

from corpusdb.mandarin.characters import simplify


class Normalised(NamedTuple):
    text: str
    offsets: list[int]
    """For each character, where its source starts in the text as given."""


def normalise(text: str) -> Normalised:
    import cn2an

    pieces = []
    for found in re.finditer(r"\d{1,15}|.", simplify(text), re.S):
        piece = found[0]
        if piece.isdecimal():
            piece = cn2an.an2cn(int(piece))
        elif piece.isalpha():
            piece = unicodedata.normalize("NFKC", piece)
        pieces += [(char, found.start()) for char in piece]
    return Normalised("".join(char for char, _ in pieces), [offset for _, offset in pieces])
