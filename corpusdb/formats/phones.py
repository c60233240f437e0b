"""Phones grouped into syllables, for the phone sets that Mandarin aligners and vendors use."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from corpusdb.formats import ipa
from corpusdb.formats.annotation import Interval, Remark, Syllable
from corpusdb.formats.labels import is_event, is_pause, is_unknown
from corpusdb.mandarin import pinyin

# THCHS-30 and AISHELL spell the absence of an initial as a doubled vowel.
_NO_INITIAL = frozenset(("y", "w", "aa", "ee", "ii", "oo", "uu", "vv"))
_INITIALS = frozenset(pinyin.INITIALS[1:])
_SPELLINGS = {"iu": "iou", "ui": "uei", "un": "uen"} | dict.fromkeys(
    ("ii", "iii", "ix", "iy", "iz", "ih", "-i"), "i"
)
_CODAS = {"n": "n", "nn": "n", "ng": "ng", "r": "r", "rr": "r"}
_PHONE = re.compile(r"(-?[a-z]+)([1-5]?)")
_POSITION = re.compile(r"(.+)_([BIES])")
_ARPABET = re.compile(r"(?:A[AEHOWXY]|E[HRY]|I[HXY]|O[WY]|U[HW])[012]?|[CDHJSTZ]H|NG|[BDFGKLMNPRSTVWYZ]")
_CODA_UNLIKELY = 0.4
_LONGEST = 5
"""Phones in one syllable: initial, medial, vowel, nasal, erhua."""
_SLACK = 0.011
"""Seconds by which boundaries may differ and still be the same: one frame of an aligner."""

Reading = tuple[str, float]
"""The pinyin that some phones spell, and a cost: 0 for a plain legal syllable, 2 or more for a fault."""


class _Phone(NamedTuple):
    name: str
    position: str
    """Kaldi's B, I, E or S for the place in the word, if given."""
    interval: Interval


@dataclass(frozen=True, slots=True)
class Grouping:
    syllables: list[Syllable]
    """One with neither pinyin nor hanzi is a stretch of speech that the phones do not spell out."""
    legal_share: float
    is_ipa: bool
    automatic: bool


@lru_cache(maxsize=8192)
def is_initial(label: str) -> bool:
    """Whether a label is a consonant that cannot be a syllable, which marks a tier as one of phones."""
    name = _POSITION.sub(r"\1", label).lower()
    return (name in _INITIALS and name not in ("m", "n", "r")) or ipa.is_consonant(name)


@lru_cache(maxsize=8192)
def is_phone(label: str) -> bool:
    name = _POSITION.sub(r"\1", label)
    known = is_initial(name) or _ARPABET.fullmatch(name) or ipa.is_phone(name) or name.lower() in _CODAS
    return bool(known or name.lower() in _NO_INITIAL or _spell((_plain(name),), False, 0)[1] < 2)


def group(
    intervals: Sequence[Interval], edges: Collection[float], expected: Callable[[], Collection[str]]
) -> Grouping:
    """Group phones in the order given.

    `x i1 n i2` is xi ni or xin yi. The `edges` of words on another tier settle that, or else the toneless
    syllables that the text makes `expected`.
    """
    phones = [_phone(interval) for interval in intervals]
    spoken = [phone.name for phone in phones if _kind(phone, False) == "speech"]
    is_ipa = any(map(ipa.is_telltale, spoken))
    capitals = _in_capitals(spoken)
    spell = ipa.spell if is_ipa else _speller([_plain(name) for name in spoken])
    ambiguous = is_ipa or "ng" in spoken or not any(re.search(r"[aeiuv]n", name) for name in spoken)
    grouper = _Grouper(spell, {round(edge * 100) for edge in edges}, expected() if ambiguous else ())
    syllables: list[Syllable] = []
    for kind, members in groupby(phones, lambda phone: _kind(phone, not capitals)):
        run = list(members)
        if kind == "speech":
            syllables += grouper.syllables(run if is_ipa else [p._replace(name=_plain(p.name)) for p in run])
        elif kind == "unknown":
            syllables.append(_syllable(run, None))
    if not any(phone.position == "I" for phone in phones):
        for syllable in syllables:
            syllable.word_end = False
    named = [syllable.pinyin for syllable in syllables if syllable.pinyin]
    legal_share = sum(pinyin.parse(name) is not None for name in named) / max(len(named), 1)
    automatic = any(phone.position or phone.name in ("spn", "[SIL]") for phone in phones)
    return Grouping(syllables, legal_share, is_ipa, automatic)


def _phone(interval: Interval) -> _Phone:
    match = _POSITION.fullmatch(interval.label)
    return _Phone(match[1], match[2], interval) if match else _Phone(interval.label, "", interval)


def _kind(phone: _Phone, english: bool) -> str:
    label = phone.interval.label
    if is_unknown(label) or (english and _ARPABET.fullmatch(phone.name)):
        return "unknown"
    return "pause" if is_pause(label) or is_pause(phone.name) or is_event(label) else "speech"


def _in_capitals(names: list[str]) -> bool:
    """Whether capitals are pinyin here, not English ARPAbet."""
    others = [name for name in names if not _ARPABET.fullmatch(name)]
    return len(others) * 4 > len(names) and all(name[0].isupper() for name in others)


@lru_cache(maxsize=4096)
def _plain(name: str) -> str:
    return pinyin.respell(re.sub(r"_(\d)$", r"\1", name))


def _speller(names: list[str]) -> Callable[[tuple[str, ...]], Reading]:
    toned = any(name[-1:].isdigit() for name in names)
    if any(re.search(r"[aeiouv]n", name) for name in names):
        coda_cost = _CODA_UNLIKELY
    else:
        split = any(
            name == "ng" or (name == "n" and following[0] not in "aeiouv")
            for name, following in pairwise([*names, "."])
        )
        coda_cost = -0.15 if split else 0.05
    return lambda window: _spell(window, toned, coda_cost)


@lru_cache(maxsize=65536)
def _spell(names: tuple[str, ...], toned: bool, coda_cost: float) -> Reading:
    """The phone set is `toned` if it gives tones. `coda_cost` is low if it writes `a n` for `an`."""
    initial = names[0] if len(names) > 1 and (names[0] in _INITIALS or names[0] in _NO_INITIAL) else ""
    rime = _rime(names[1:] if initial else names, coda_cost)
    if rime:
        final, tone, cost = rime
        if base := _base(initial, final):
            return base + tone, cost + (1 if toned and not tone else 0) - 0.1 * bool(initial)
    if len(names) == 1:
        return names[0], 3
    misspelt_initial = (
        not initial and not re.search(r"[aeiou\d]", names[0]) and names[0] not in (*_CODAS, "v")
    )
    if len(names) == 2 and names[1] not in _INITIALS and (initial in _INITIALS or misspelt_initial):
        return "".join(names), 2
    return "", ipa.IMPOSSIBLE


def _rime(names: Sequence[str], coda_cost: float) -> tuple[str, str, float] | None:
    """Join medial, vowel and codas: the final, its tone, and the cost of joining."""
    matches = [_PHONE.fullmatch(name) for name in names]
    parts = [(match[1], match[2]) for match in matches if match]
    if len(parts) < len(names):
        return None
    cost, medial = 0.0, ""
    if len(parts) > 1 and parts[0] in (("i", ""), ("u", ""), ("v", "")) and parts[1][0] not in _CODAS:
        medial, cost = parts.pop(0)[0], 0.5
    (vowel, tone), *codas = parts
    if not tone and vowel in ("m", "n", "ng"):
        cost += 1.5
    for coda, coda_tone in codas:
        if coda not in _CODAS or coda_tone not in ("", tone, "5" if coda[0] == "r" else ""):
            return None
        cost += _CODA_UNLIKELY if coda == "r" else coda_cost
    return medial + vowel + "".join(_CODAS[coda] for coda, _ in codas), tone, cost


def _base(initial: str, final: str) -> str | None:
    """The spelling, with `r` for erhua."""
    for stem, suffix in ((final, ""), (final[:-1], "r")) if final.endswith("r") else ((final, ""),):
        full = _SPELLINGS.get(stem, stem)
        literal = pinyin.respell(initial + stem) if len(initial) == 1 or initial in _INITIALS else ""
        candidates: tuple[str | None, str | None]
        if initial in _INITIALS:
            full = "o" if full == "uo" and initial in ("b", "p", "m", "f") else full
            candidates = (pinyin.compose(initial, full), literal)
        elif initial and initial != "ii" and stem in ("ii", "iii"):
            continue
        else:
            candidates = (literal if initial else None, pinyin.compose("", "ueng" if full == "ong" else full))
        if base := next((base for base in candidates if base in pinyin.SYLLABLES), None):
            return base + suffix
    return None


@dataclass(frozen=True, slots=True)
class _Grouper:
    spell: Callable[[tuple[str, ...]], Reading]
    edges: Collection[int]
    """In hundredths of a second."""
    expected: Collection[str]

    def syllables(self, run: list[_Phone]) -> list[Syllable]:
        """The cheapest way to cut a run of phones, found by dynamic programming."""
        names = tuple(phone.name for phone in run)
        joins = [0.0, *(self._join_cost(*pair) for pair in pairwise(run))]
        best: list[tuple[float, int, str]] = [(0.0, 0, "")]
        for end in range(1, len(run) + 1):
            choice = (ipa.IMPOSSIBLE, 0, "")
            joined = 0.0
            for start in range(end - 1, max(end - _LONGEST, 0) - 1, -1):
                spelt, cost = self.spell(names[start:end])
                if self.expected and spelt.rstrip("12345") not in self.expected:
                    cost += 0.3
                if (total := best[start][0] + cost + joined) < choice[0]:
                    choice = (total, start, spelt)
                joined += joins[start]
            best.append(choice)
        syllables = []
        end = len(run)
        while end:
            _, start, spelt = best[end]
            syllables.append(_syllable(run[start:end], spelt))
            end = start
        return syllables[::-1]

    def _join_cost(self, left: _Phone, right: _Phone) -> float:
        if left.position in ("E", "S") or right.position in ("B", "S"):
            return 5
        return 0.9 if round(right.interval.start * 100) in self.edges else 0


def _syllable(phones: list[_Phone], spelt: str | None) -> Syllable:
    first, last = phones[0].interval, phones[-1].interval
    syllable = Syllable(pinyin=spelt, start=first.start, end=last.end, line=first.line)
    syllable.word_end = phones[-1].position in ("E", "S")
    if spelt and first.start < last.end:
        syllable.remarks = _inner_faults([phone.interval for phone in phones])
    return syllable


def _inner_faults(phones: list[Interval]) -> tuple[Remark, ...]:
    """Faults in a syllable's phones that its own start and end hide."""
    for phone in phones:
        if phone.end < phone.start:
            return (Remark("time-reversed", f"the phone {phone.label} ends before it starts"),)
    for left, right in pairwise(phones):
        if right.start < left.end - _SLACK:
            return (Remark("time-overlap", f"the phones {left.label} and {right.label} overlap"),)
    return ()
