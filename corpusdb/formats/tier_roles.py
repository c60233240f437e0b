"""What each tier is for, and whose it is, guessed from its name and its labels."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import combinations

from corpusdb.errors import InputError
from corpusdb.formats import phones
from corpusdb.formats.annotation import Tier
from corpusdb.formats.labels import is_event, is_pause, is_unknown, tone_digit
from corpusdb.formats.romanised import is_toned, looks_like_pinyin
from corpusdb.formats.written import has_script, is_tibetan

TEXT_ROLES = ("pinyin", "characters", "words", "text")
"""The tiers whose labels are syllables, finest first."""
MARK_ROLES = ("tones", "breaks", "quality", "pos", "speaker")
ROLES = ("phones", *TEXT_ROLES, *MARK_ROLES, "other")

_ALIASES = {"hanzi": "characters", "syllables": "pinyin", "utterances": "text", "sentences": "text"}
_NAMES = {
    "other": "notes?|comments?|remarks?|trans(?:lations?|l)|gloss(?:es)?|ft|ge|misc|events?|noises?"
    "|噪声|事件|备注|注释|翻译|译文",
    "phones": "phones?|phons?|phonemes?|phn|ph|segments?|mau|sy|声韵母?|音素|音段",
    "pinyin": "pinyin|py|syllables?|syll?|拼音|音节",
    "characters": "hanzi|hz|chars?|characters?|汉字|字",
    "breaks": "breaks?|bi|prosody|rhythm|韵律|间断|停顿",
    "words": "words?|wrd|tokens?|分词|词语?",
    "text": "text|tx|utt|utterances?|sentences?|sent|phrases?|(?:tran)?script(?:ion)?|ort|default"
    "|句子?|文本|转写",
    "tones": "tones?|声调",
    "quality": "quality|质量|音质",
    "pos": "pos|词性",
    "speaker": "^(?:speakers?|spk|说话人|发音人)(?:[ _-]?(?:id|name))?$",
}
_KEYWORDS = {role: re.compile(f"(?<![a-z])(?:{names})(?![a-z])层?", re.I) for role, names in _NAMES.items()}
_PREFIXED = re.compile(r"(.+) - .+|.+@(.+)")
_PROSODIC = re.compile(r"(?i)prosod|(?<![a-z])(?:pw|pph)(?![a-z])|韵律")
_PINYIN = re.compile("(?i)pinyin|py|拼音")
_UNIT = re.compile("[\u0f40-\u0fbc]+|(?<!^)儿|([^\\W\0-\u2e7f])")
_SAMPLE = 400
_LONGEST_MEAN_WORD = 3.5


@dataclass(slots=True, eq=False)
class Casting:
    tier: Tier
    role: str
    speaker: str | None = None
    given: bool = False
    """The user set the role."""

    @property
    def title(self) -> str:
        """The tier's name without its speaker."""
        name = self.tier.name
        return name.replace(self.speaker, "<speaker>", 1) if self.speaker else name

    @property
    def prosodic(self) -> bool:
        return not self.given and bool(_PROSODIC.search(self.tier.name))


def checked_role(role: str) -> str:
    """The role's name in ROLES; the singular and a few synonyms will do."""
    for name in (role.strip().lower(), role.strip().lower() + "s"):
        if _ALIASES.get(name, name) in ROLES:
            return _ALIASES.get(name, name)
    raise InputError(f"{role[:40]!r} is not a tier role; use one of {', '.join(ROLES)}")


def cast(tiers: list[Tier], roles: Mapping[str, str]) -> list[Casting]:
    """At most one tier of each role for each speaker; the rest are `other`."""
    given = {name.casefold(): checked_role(role) for name, role in roles.items()}
    castings = []
    for tier in tiers:
        prefixed = _PREFIXED.fullmatch(tier.name)
        owner = prefixed and (prefixed[1] or prefixed[2])
        title = tier.name.replace(owner, "", 1).strip(" -@") if owner else tier.name
        role = given.get(tier.name.casefold()) or given.get(title.casefold())
        speaker = tier.speaker or (owner if role or _named_role(title) else None)
        castings.append(Casting(tier, role or _guess(tier, _named_role(title)), speaker, given=bool(role)))
    if any(map(_is_native, castings)):
        for casting in castings:
            if casting.role in TEXT_ROLES and not casting.given and not _is_native(casting):
                casting.role = "other"
    _find_speakers(castings)
    _drop_side_tiers(castings)
    taken = set()
    for casting in sorted(castings, key=lambda c: (not c.given, _named_role(c.tier.name) is None)):
        if (casting.speaker, casting.role) in taken:
            casting.role = "other"
        taken.add((casting.speaker, casting.role))
    return castings


def _named_role(name: str) -> str | None:
    return next((role for role, pattern in _KEYWORDS.items() if pattern.search(name)), None)


def _labels(tier: Tier) -> list[str]:
    labels = (interval.label for interval in tier.intervals[:: len(tier.intervals) // _SAMPLE + 1])
    return [label for label in labels if not (is_pause(label) or is_unknown(label) or is_event(label))]


def _share(labels: list[str], test: Callable[[str], object]) -> float:
    return sum(bool(test(label)) for label in labels) / max(len(labels), 1)


def _is_native(casting: Casting) -> bool:
    """Beside such a tier, one in another language is a translation."""
    if casting.role not in TEXT_ROLES:
        return False
    return casting.role == "pinyin" or any(map(has_script, _labels(casting.tier)))


def _guess(tier: Tier, named: str | None) -> str:
    labels = _labels(tier)
    if named == "other" or not tier.intervals:
        return "other"
    if mark := _mark_role(labels, named):
        return mark
    if tier.points:
        return "other"
    if _share(labels, has_script) > (0 if named in TEXT_ROLES else 0.5):
        return _text_role(labels, named)
    consonants, phonetic = _share(labels, phones.is_initial), _share(labels, phones.is_phone)
    if consonants > 0.1 and phonetic > (0.9 if named in TEXT_ROLES else 0.7) and len(set(labels)) > 2:
        return "phones"
    spelt = _share(labels, looks_like_pinyin)
    sure = spelt > 0.6 and (_share(labels, is_toned) > 0.3 or (spelt > 0.85 and (named or len(labels) > 2)))
    if named == "phones" and (phonetic > 0.7 or not sure):
        return "phones"
    if sure or (named == "pinyin" and (spelt >= 0.5 or _PINYIN.search(tier.name))):
        return "pinyin"
    return named if named in ("words", "text") else "other"


def _mark_role(labels: list[str], named: str | None) -> str | None:
    rank = re.compile("[#＃]?[0-4０-４]" if named == "breaks" else "[#＃][0-4０-４]")
    if labels and _share(labels, rank.fullmatch) == 1:
        return "breaks"
    if named == "tones" and _share(labels, tone_digit) > 0.5:
        return named
    if named == "quality" and _share(labels, str.isdigit) > 0.5:
        return named
    if named == "speaker" and _share(labels, re.compile("[，。？！]|.{25}").search) < 0.2:
        return named
    return named if named == "pos" else None


def _text_role(labels: list[str], named: str | None) -> str:
    sizes = [sum(unit[0] != "儿" for unit in _UNIT.finditer(label)) for label in labels]
    if max(sizes) <= 1 or (named == "characters" and sum(sizes) < 1.2 * len(sizes)):
        return "characters"
    spaced = _share(labels, lambda label: re.search(r"[^\0-\x7f][ ，。]+\w", label) and has_script(label[-1]))
    if named == "words" and spaced < 0.2:
        return "words"
    short = len(labels) > 1 and sum(sizes) <= _LONGEST_MEAN_WORD * len(sizes) and spaced < 0.2
    return "words" if short and named != "text" else "text"


def _find_speakers(castings: list[Casting]) -> None:
    """Tiers of a kind that take turns, such as `A` and `B` or `words_A` and `words_B`, are speakers'."""
    kinds = defaultdict(list)
    for casting in castings:
        if casting.speaker is None and casting.role in ("phones", *TEXT_ROLES):
            kinds[casting.role if casting.role in ("phones", "pinyin") else "text"].append(casting)
    speakers = {casting.speaker for casting in castings}
    for alike in kinds.values():
        for one, other in combinations(alike[:50], 2):
            names = {_remainder(one.tier.name), _remainder(other.tier.name)}
            if len(names - {""}) == 2 and _take_turns(one.tier, other.tier):
                speakers |= names
    for casting in castings:
        if casting.speaker is None and (name := _remainder(casting.tier.name)) in speakers:
            casting.speaker = name


def _drop_side_tiers(castings: list[Casting]) -> None:
    """Hanzi beside Tibetan are a translation. A nameless tier over little of the speech is notes."""
    voices = defaultdict(list)
    for casting in castings:
        if casting.role in ("phones", *TEXT_ROLES):
            voices[casting.speaker].append(casting)
    for own in voices.values():
        tibetan = [
            casting for casting in own if any(is_tibetan(i.label) for i in casting.tier.intervals[:20])
        ]
        nameless = [casting for casting in own if not _named_role(casting.tier.name)]
        widest = max(map(_extent, own)) if nameless else 0
        for casting in own:
            sparse = casting in nameless and 2 * _extent(casting) < widest
            if (
                (sparse or (tibetan and casting not in tibetan))
                and not casting.given
                and casting.role != "phones"
            ):
                casting.role = "other"


def _extent(casting: Casting) -> float:
    return sum(abs(i.end - i.start) for i in casting.tier.intervals if not is_pause(i.label))


def _remainder(name: str) -> str:
    for role in ("phones", *TEXT_ROLES, *MARK_ROLES):
        name = _KEYWORDS[role].sub("", name)
    return name.strip(" -_@.:()[]")


def _take_turns(one: Tier, other: Tier) -> bool:
    spans = [[(i.start, i.end) for i in tier.intervals if not is_pause(i.label)] for tier in (one, other)]
    shared = reached = 0.0
    for start, end in sorted(spans[0] + spans[1]):
        shared += max(min(end, reached) - start, 0)
        reached = max(reached, end)
    return shared < 0.7 * min(sum(end - start for start, end in tier) for tier in spans)
