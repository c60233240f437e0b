"""Words and their parts of speech."""

import re
from functools import lru_cache

from corpusdb.mandarin.characters import is_hanzi

# Lone surrogates cannot be handed to the segmenter at all.
_SURROGATES = re.compile("([\ud800-\udfff]+)")
# The segmenter guesses at unknown words. A guess with one of these in it is two words.
_FREE = "我你他她它很真也都就还又再的地得了着是在把被"
_RETAGGED = {"很": "d", "正在": "d", "您": "r"}


def segment(text: str) -> list[tuple[str, str]]:
    """Each word with its part of speech. The words rejoin to the text; punctuation is tagged `x`."""
    import rjieba

    words: list[tuple[str, str]] = []
    for index, part in enumerate(_SURROGATES.split(text)):
        for word, pos in [(part, "x")] if index % 2 else rjieba.tag(part):
            if word == "儿" and words and is_hanzi(words[-1][0][-1]):
                words[-1] = (words[-1][0] + word, words[-1][1])
            elif len(word) == 2 and (word[0] in _FREE or word[1] in _FREE) and not rjieba.has_word(word):
                words += segment(word[0]) + segment(word[1])
            else:
                words.append((word, _RETAGGED.get(word, pos)))
    return words


def is_word(text: str) -> bool:
    import rjieba

    return bool(rjieba.has_word(text))


@lru_cache(maxsize=2**15)
def part_of_speech(word: str) -> str:
    """The tag of a word that was cut by somebody else: that of its head, if we would cut it further."""
    tags = [pos for _, pos in segment(word)]
    return next((pos for pos in reversed(tags) if pos[0] not in "uxyk"), tags[0])


@lru_cache(maxsize=2**15)
def constituents(word: str) -> tuple[str, ...]:
    """A word as its feet: 展览馆 is 展览 and 馆, 小老鼠 is 小 and 老鼠."""
    import rjieba

    if len(word) < 3:
        return (word,)
    if len(word) == 3:
        front, back = (rjieba.suggest_freq(pair) if is_word(pair) else 0 for pair in (word[:2], word[1:]))
        prefixed = back > front or (back and word[0] in "小老好很总副女")
        return (word[0], word[1:]) if prefixed else (word[:2], word[2])
    cut = 3 if len(word) > 4 and is_word(word[:3]) and not is_word(word[2:4]) else 2
    if len(word) > 20:
        return tuple(word[start : start + 2] for start in range(0, len(word), 2))
    return constituents(word[:cut]) + constituents(word[cut:])
