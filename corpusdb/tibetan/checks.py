"""What is wrong with a syllable's spelling."""

import re

from corpusdb.tibetan.spelling import (
    MAX_LETTERS,
    PREFIX_BEFORE,
    VOWELS,
    kind_of,
    regular,
    run_together,
    stacks,
)
from corpusdb.tibetan.text import PLACE, SIGNS, SUBJOINED, TSHEG, normalise, split_syllables


def fault(syllable: str) -> str | None:
    """Why the syllable is not well-formed Tibetan, and the remedy; None if it is.

    Sanskrit stacks, loans, numerals and the component units of an inventory are well-formed.
    """
    syllable = normalise(syllable).strip().removesuffix(TSHEG)
    found = [text for text, _ in split_syllables(syllable)]
    shown = repr(syllable if len(syllable) <= MAX_LETTERS else syllable[:MAX_LETTERS] + "…")
    if found != [syllable]:
        return f"{shown} is not one syllable; write one syllable, with no marks"
    kind = kind_of(syllable)
    if kind == "foreign":
        return f"{shown} is not Tibetan; write it in Tibetan letters"
    return f"{shown} {_slip(syllable)}" if kind == "irregular" else None


def _slip(syllable: str) -> str:
    if PLACE in syllable:
        return f"is not a component unit; remove the {PLACE}, or copy the unit's text from the inventory"
    if re.match(f"[{SUBJOINED}{SIGNS}]", syllable):
        return "begins with a sign that has no letter; add the letter, or remove the tsheg before it"
    if re.search(f"[{VOWELS}ཻཽ]{{2}}", syllable):
        return "has two vowel signs on one letter; remove one"
    if len(syllable) > MAX_LETTERS:
        return "is too long for a syllable; put a tsheg after each syllable"
    first, *others = stacks(syllable)
    if regular(syllable + "འ") and len(syllable) == 2:
        return f"has a prefix and a root but no suffix; write {syllable}འ"
    parts = run_together(syllable)
    if first in PREFIX_BEFORE and parts == (first, "".join(others)):
        return f"has the prefix {first} before {others[0]}, which does not take it; correct the spelling"
    return f"is not spelt as one syllable; correct it, or write {TSHEG.join(parts)} if a tsheg is missing"
