"""Taking one syllable apart until every piece has a recording."""

import re
from collections.abc import Callable

from corpusdb.tibetan.spelling import (
    COMPONENTS,
    MAX_LETTERS,
    Spelling,
    kind_of,
    run_together,
    spell,
    standing,
)
from corpusdb.tibetan.text import PLACE

Recorded = Callable[[str], bool]

# Sanskrit letters and signs as the nearest sounds that the components hold; some are silent.
_NEAREST_LETTER = {"ཊ": "ཏྲ", "ཋ": "ཐྲ", "ཌ": "དྲ", "ཎ": "ན", "ཥ": "ཤ", "ཪ": "ར", "ཫ": "ཀ", "ཬ": "ར"}
_NEAREST_SIGN = str.maketrans(
    {"ཻ": "ེི", "ཽ": "ོུ", "ྀ": "ི", "ྂ": "ཾ", "ྃ": "ཾ", "ྰ": "ཱ", "ྺ": "ྭ", "ྻ": "ྱ", "ྼ": "ྲ"}
    | dict.fromkeys("\u0f39\u0f7f\u0f84", "")
)


def take_apart(syllable: str, recorded: Recorded) -> list[str]:
    """The largest recorded pieces of a syllable, in order; where there is none, the component it needs.

    With nothing recorded this asks about every piece that it could ever use.
    """
    if (
        recorded(syllable)
        or kind_of(syllable) == "foreign"
        or PLACE in syllable
        or len(syllable) > MAX_LETTERS
    ):
        return [syllable]
    spelling = spell(syllable)
    if spelling.root and not spelling.rest:
        return _host(spelling, recorded) + particle_pieces(spelling.affix, recorded)
    parts = run_together(syllable)
    if len(parts) == 1:
        return _signs(syllable) or [syllable]
    return [piece for part in parts for piece in take_apart(part, recorded)]


def particle_pieces(affix: str, recorded: Recorded) -> list[str]:
    if affix in ("ས", "ར"):
        return [PLACE + affix]
    return [piece for particle in re.findall("འ[^འ]*", affix) for piece in take_apart(particle, recorded)]


def _host(spelling: Spelling, recorded: Recorded) -> list[str]:
    if recorded(spelling.host):
        return [spelling.host]
    post_suffix = [PLACE * 2 + spelling.post_suffix] if spelling.post_suffix else []
    if post_suffix and recorded(shorter := spelling.host[:-1]) and spell(shorter).stack == spelling.stack:
        return [shorter, *post_suffix]
    # The འ that only marks the root is silent.
    silent = not spelling.suffix or (spelling.suffix == "འ" and bool(spelling.affix))
    ending = ([] if silent else [PLACE + spelling.suffix]) + post_suffix
    if not spelling.prefix:
        return _stack(spelling, recorded) + ending
    if recorded(opened := spelling._replace(post_suffix="").with_affix("").host):
        return [opened, *ending]
    return [spelling.prefix + PLACE, *_stack(spelling, recorded), *ending]


def _stack(spelling: Spelling, recorded: Recorded) -> list[str]:
    """The most of the stack that is recorded around its root, with components above and below."""
    below = spelling.subscript + spelling.vowel
    root = standing(spelling.root)
    tops: list[tuple[list[str], str]] = [([], spelling.superscript + spelling.root)]
    if spelling.superscript:
        tops.append(([spelling.superscript + PLACE], root))
    options = [
        (above, top + below[:kept], below[kept:]) for kept in range(len(below), -1, -1) for above, top in tops
    ]
    for above, core, left in options:
        if recorded(core):
            return [*above, core, *_signs(left)]
    above = tops[-1][0]
    if root + below[:1] in COMPONENTS:
        return [*above, root + below[:1], *_signs(below[1:])]
    return [*above, _NEAREST_LETTER.get(root, root), *_signs(below)]


def _signs(signs: str) -> list[str]:
    """The components for what is written on a root. A sign typed twice is spoken once."""
    pieces = []
    for sign in dict.fromkeys(signs.translate(_NEAREST_SIGN)):
        letter = standing(sign)
        pieces.append(PLACE + sign if PLACE + sign in COMPONENTS else _NEAREST_LETTER.get(letter, letter))
    return pieces
