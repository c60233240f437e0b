"""Syllables as strings of sounds, to find those from which a missing one can be put together."""

from functools import lru_cache
from typing import NamedTuple

from corpusdb.mandarin.pinyin import NEUTRAL
from corpusdb.synthesis.slots import parts_of

# E is the front mid vowel, N the back nasal; Z and R are the vowels of zi and zhi.
_FINALS = {
    "ei": "Ei", "ao": "au", "ang": "aN", "eng": "eN", "ong": "uN", "ie": "iE", "iao": "iau", "ian": "iEn",
    "iang": "iaN", "ing": "iN", "iong": "iuN", "uei": "uEi", "uang": "uaN", "ueng": "ueN", "ve": "vE",
    "van": "vEn", "m": "en", "n": "en", "ng": "en",
}  # fmt: skip
_PLACES = ("b p m f", "d t n l z c s", "g k h", "j q x", "zh ch sh r")
_MANNERS = ("b d g", "p t k", "m n l r", "f h s x sh", "z j zh", "c q ch")
_INITIAL_SHARES = {"b d g": 0.2, "z j zh": 0.3, "p t k f h": 0.4, "c q ch s x sh": 0.46}
SONORANTS = ("", "m", "n", "l", "r")
_INTO_SOUND = 0.4


class Phones(NamedTuple):
    initial: str
    final: str
    """A letter for each sound."""

    def place(self, sounds: float) -> float:
        """How far through the final one is after this many of its sounds, as a share of its length."""
        glide = len(self.final) > 1 and self.final[0] in "iuv" and self.final[1] in "aoeEu"
        edges = {1: (0, 1), 2: (0, 0.3 if glide else 0.6, 1), 3: (0, 0.22, 0.65, 1)}.get(
            len(self.final), (0, 0.2, 0.5, 0.7, 1)
        )
        whole = min(int(sounds), len(edges) - 2)
        return edges[whole] + (sounds - whole) * (edges[whole + 1] - edges[whole])


@lru_cache(maxsize=4096)
def phones(pinyin: str) -> Phones:
    parts = parts_of(pinyin)
    final = _FINALS.get(parts.final, parts.final)
    if final == "i" and parts.initial in ("z", "c", "s", "zh", "ch", "sh", "r"):
        final = "Z" if parts.initial in ("z", "c", "s") else "R"
    elif final == "o" and parts.initial in ("b", "p", "m", "f"):
        final = "uo"
    if parts.erhua:
        final = (final[0] + final[1:].rstrip("inN")).replace("Z", "e").replace("R", "e")
        final = final + "e" * (final in ("i", "v")) + "r"
    return Phones(parts.initial, final)


@lru_cache(maxsize=4096)
def voiceless_share(pinyin: str) -> float:
    """About how much of a syllable's length comes before its voice starts."""
    initial = phones(pinyin).initial
    return next((share for group, share in _INITIAL_SHARES.items() if initial in group.split()), 0)


def _shared(first: str, second: str) -> int:
    return next(
        (at for at, pair in enumerate(zip(first, second, strict=False)) if pair[0] != pair[1]),
        min(len(first), len(second)),
    )


def head_sounds(wanted: Phones, donor: Phones) -> int:
    """How many of the final's first sounds a donor has after the same initial; -1 if it has another."""
    return _shared(wanted.final, donor.final) if wanted.initial == donor.initial else -1


def tail_sounds(wanted: Phones, donor: Phones) -> int:
    """How many of the final's last sounds a donor has. A coda is no use without the vowel before it."""
    count = _shared(wanted.final[::-1], donor.final[::-1])
    enough = count > 1 or count == len(wanted.final) or wanted.final[-1] in "aoeEr"
    return count if enough else 0


def cuts(wanted: Phones, head: Phones | None, tail: Phones) -> tuple[float, float]:
    """Where the head ends and the tail begins, each as a share of its own final: in a sound that both have,
    if there is one."""
    lacking = len(wanted.final) - tail_sounds(wanted, tail)
    sounds = lacking + _INTO_SOUND * bool(head and head_sounds(wanted, head) > lacking)
    ends = min(head.place(sounds), wanted.place(sounds)) if head else 0
    return ends, tail.place(sounds + len(tail.final) - len(wanted.final))


def initial_gap(first: str, second: str) -> float:
    """0 for the same initial, up to 1 for one of another place and manner."""
    alike = [any({first, second} <= set(group.split()) for group in groups) for groups in (_PLACES, _MANNERS)]
    return 0 if first == second else 1 - 0.4 * alike[0] - 0.3 * alike[1]


def unlikeness(wanted: str, other: str) -> float:
    """How far one toned syllable is from another to the ear: the final counts most, then the initial."""
    ours, theirs = phones(wanted), phones(other)
    common = _shared(ours.final, theirs.final) + _shared(ours.final[::-1], theirs.final[::-1])
    final = 1 - common / (2 * max(len(ours.final), len(theirs.final)))
    tone = 0 if wanted[-1] == other[-1] else 0.5 if other[-1] == str(NEUTRAL) else 0.4
    return 3 * final + 1.5 * initial_gap(ours.initial, theirs.initial) + tone
