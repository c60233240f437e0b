"""The states that a syllable passes through, and the broad class of each."""

import re
import zlib
from functools import lru_cache
from typing import NamedTuple

from corpusdb.mandarin.pinyin import SYLLABLES, Parts, parse


class State(NamedTuple):
    """Each field narrows the one before. A state that was seldom heard borrows from its wider kin."""

    kind: str
    sound: str
    context: str = ""


_INITIALS = {
    ("b", "d", "g"): "closure burst",
    ("p", "t", "k"): "closure breath breath",
    ("z", "zh", "j"): "closure hiss hiss",
    ("c", "ch", "q"): "closure hiss hiss",
    ("s", "sh", "x"): "hiss hiss hiss",
    ("f", "h"): "breath breath breath",
    ("m", "n"): "nasal nasal",
    ("l", "r"): "liquid liquid",
}
_KINDS_OF_INITIAL = {initial: kinds.split() for group, kinds in _INITIALS.items() for initial in group}
# A letter a state: N is a nasal coda, and z and Z are the vowels of zi and zhi.
_FINALS = """
    a:aaa o:uoo e:eee i:iii u:uuu v:iii er:aee ai:aaei ei:eeii ao:aaoo ou:eouu z:eee Z:eee
    an:aaeN en:eeNN ang:aaaN eng:eeNN ong:uuNN ia:ieaa ie:iiee iao:ieao iou:ieou io:ieoo
    ian:ieeN in:iiNN iang:ieaN ing:iiNN iong:iuNN ua:uoaa uo:uuoo uai:uaae uei:ueii
    uan:uaaN uen:ueNN uang:uoaN ueng:ueNN ve:iiee van:ieaN vn:iiNN m:NNN n:NNN ng:NNN
"""
_KINDS_OF_FINAL = {
    final: ["nasal" if letter == "N" else letter for letter in letters]
    for final, letters in (entry.split(":") for entry in _FINALS.split())
}
_APICAL = dict.fromkeys(("z", "c", "s"), "z") | dict.fromkeys(("zh", "ch", "sh", "r"), "Z")
_MAX_FOREIGN_STATES = 30


def _states(parts: Parts) -> list[State]:
    final = _APICAL.get(parts.initial, "i") if parts.final == "i" else parts.final
    medial = final[0] if final[0] in "iuv" else "a"
    kinds = _KINDS_OF_INITIAL.get(parts.initial) or ["onset"]
    head = [State(kind, f"{parts.initial or medial}-{at}") for at, kind in enumerate(kinds)]
    tail = [State(kind, f"{final}.{at}") for at, kind in enumerate(_KINDS_OF_FINAL[final])]
    if parts.initial:
        head[-1] = head[-1]._replace(context=medial)
    if parts.erhua:
        tail[2:] = [State("e", "erhua.0"), State("e", "erhua.1")]
    return head + tail


SILENCES = 6
"""The first states are kinds of silence, from the quietest to a breath."""
STATES = (
    *(State("silence", str(number)) for number in range(SILENCES)),
    *sorted(
        {
            state
            for base in SYLLABLES
            for end in ("", "r")
            if (parts := parse(base + end))
            for state in _states(parts)
        }
    ),
)
INVENTORY = zlib.crc32(repr(STATES).encode())
"""Tells whether a kept model was made for these states."""
GAP, FOREIGN = len(STATES), len(STATES) + 1
"""Two more columns of scores: whatever lies between syllables, and speech of unknown sounds."""

_NUMBERS = {state: number for number, state in enumerate(STATES)}


@lru_cache(maxsize=8192)
def columns(pinyin: str | None, hanzi: str | None) -> tuple[int, ...]:
    """The states of a syllable. Of a foreign word, only a least length is known."""
    if parts := parse(pinyin or ""):
        return tuple(_NUMBERS[state] for state in _states(parts))
    beats = len(re.findall("[A-Z](?![a-z])|[aeiouy]+|[^A-Za-z]", hanzi or "")) or 1
    return (FOREIGN,) * min(8 * beats, _MAX_FOREIGN_STATES)
