"""Words and their parts of speech."""

import re

_SURROGATES = re.compile("([\ud800-\udfff]+)")


def segment(text: str) -> list[tuple[str, str]]:
    """Each word with its part of speech. The words rejoin to the text; punctuation is tagged `x`."""
    import rjieba

    words: list[tuple[str, str]] = []
    for index, part in enumerate(_SURROGATES.split(text)):
        words += [(part, "x")] if index % 2 else rjieba.tag(part)
    return words
