"""Tiers made into syllables: the finest tier gives the times, and the others and the transcript the text."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import accumulate, pairwise
from pathlib import Path

from corpusdb.formats import layout, phones
from corpusdb.formats.annotation import Annotation, Interval, Syllable, Tier
from corpusdb.formats.labels import is_event, is_pause, is_unknown, set_quality, sound, tone_digit
from corpusdb.formats.matching import is_blank, sounds, span
from corpusdb.formats.merging import TRANSCRIPT, merge
from corpusdb.formats.tier_labels import read_tier
from corpusdb.formats.tier_roles import MARK_ROLES, ROLES, TEXT_ROLES, Casting, cast, checked_role
from corpusdb.mandarin.pinyin import respell

__all__ = ["ROLES", "checked_role", "interpret"]

_LEGAL_SHARE = 0.5
"""Phones that spell fewer legal syllables than this are of another language or an unknown set."""
_TURN_PAUSE = 0.3
"""Where speakers overlap, one's turn lasts until a pause of this many seconds."""


def interpret(
    raw: Annotation,
    path: Path | str,
    *,
    transcript: list[Syllable] | None = None,
    roles: Mapping[str, str] | None = None,
) -> Annotation:
    """The annotation that raw tiers hold. `roles` gives some tiers, by name, one of ROLES."""
    if (ours := layout.read_back(raw, path)) is not None:
        return ours
    text = [replace(syllable) for syllable in transcript or ()]
    castings = cast(raw.tiers, roles or {})
    voices: dict[str | None, dict[str, Casting]] = {}
    for casting in castings:
        if casting.role in ("phones", *TEXT_ROLES):
            voices.setdefault(casting.speaker, {})[casting.role] = casting
    spoken = {speaker: _Voice(tiers, text, speaker) for speaker, tiers in voices.items()}
    syllables = merge(_together({name: voice.syllables for name, voice in spoken.items()}), text, TRANSCRIPT)
    syllables = [syllable for syllable in syllables if not is_blank(syllable)]
    if any(voice.is_ipa for voice in spoken.values()):
        _drop_doubtful_readings(syllables, text)
    for casting in castings:
        if casting.role in MARK_ROLES:
            _apply_marks(casting, syllables)
    _drop_partial_words(syllables)
    annotation = replace(raw, syllables=syllables, tiers=list(_kept(castings, syllables)))
    annotation.notes = [*raw.notes, *_notes(castings, Path(path).stem)]
    for name in roles or ():
        if not any(name.casefold() in tier.name.casefold() for tier in raw.tiers):
            annotation.notes.append(f'there is no tier "{name}" to give a role to')
    _name_speaker(annotation)
    return annotation


class _Voice:
    """The syllables on one speaker's tiers."""

    def __init__(self, tiers: dict[str, Casting], transcript: list[Syllable], speaker: str | None) -> None:
        self.layers = {role: read_tier(tiers[role]) for role in TEXT_ROLES if role in tiers}
        self.is_ipa = False
        self.syllables: list[Syllable] = []
        names = sorted(casting.title.removeprefix("<speaker> - ") for casting in tiers.values())
        automatic = names == ["phones", "words"]
        if "phones" in tiers:
            automatic |= self._from_phones(tiers["phones"], transcript)
        for role, layer in self.layers.items():
            source = f"the tier {tiers[role].tier.name}".strip()
            self.syllables = merge(self.syllables, layer, source, words=role == "words")
        for syllable in self.syllables:
            syllable.speaker = speaker
            syllable.automatic = automatic and syllable.start is not None

    def _from_phones(self, casting: Casting, transcript: list[Syllable]) -> bool:
        """Returns whether the phones are recognisably an aligner's."""
        layers = self.layers.values()
        edges = {time for layer in layers for syllable in layer for time in span(syllable) or ()}

        def expected() -> set[str]:
            return {
                base for layer in (*layers, transcript) for s in layer for base in sounds(s.hanzi, s.pinyin)
            }

        grouping = phones.group(casting.tier.intervals, edges, expected)
        # A tier of single syllables says outright what phones only let us work out.
        stated = self.layers.get("pinyin")
        if stated and all(syllable.start is not None and not is_blank(syllable) for syllable in stated):
            return grouping.automatic
        unspelt = bool(grouping.syllables) and all(map(is_blank, grouping.syllables))
        if grouping.legal_share >= _LEGAL_SHARE or (unspelt and not any(layers)):
            self.syllables, self.is_ipa = grouping.syllables, grouping.is_ipa
        return grouping.automatic


def _together(voices: dict[str | None, list[Syllable]]) -> list[Syllable]:
    """Tiers that name no speaker are one more voice, unless they describe what the named speakers say."""
    common = voices.get(None, [])
    named = _turn_by_turn([syllables for speaker, syllables in voices.items() if speaker])
    spans = sorted(filter(None, map(span, named)))
    reached = [-float("inf"), *accumulate((end for _, end in spans), max)]
    middles = [sum(bounds) / 2 for syllable in common if (bounds := span(syllable))]
    if 2 * sum(middle < reached[bisect_right(spans, (middle, 0.0))] for middle in middles) <= len(middles):
        return _turn_by_turn([common, named]) if common and named else common or named
    finer, coarser = sorted((common, named), key=lambda own: sum(s.start is None for s in own) / len(own))
    return merge(finer, coarser, "the other tiers")


def _turn_by_turn(voices: list[list[Syllable]]) -> list[Syllable]:
    if len(voices) == 1:
        return voices[0]
    turns: list[tuple[float, list[Syllable]]] = []
    starts = [sorted(bounds[0] for s in syllables if (bounds := span(s))) for syllables in voices]
    for number, syllables in enumerate(voices):
        others = sorted(start for index, own in enumerate(starts) if index != number for start in own)
        previous: tuple[float, float] | None = None
        for index, syllable in enumerate(syllables):
            bounds = span(syllable) or previous or (0.0, 0.0)
            if index == 0 or (previous and bounds != previous and _yields(previous[1], bounds[0], others)):
                turns.append((bounds[0], []))
            turns[-1][1].append(syllable)
            previous = bounds
    return [syllable for _, turn in sorted(turns, key=lambda turn: turn[0]) for syllable in turn]


def _yields(end: float, start: float, others: list[float]) -> bool:
    """Whether a gap ends a turn: it is long, or another speaker starts in it."""
    return start - end >= _TURN_PAUSE or bisect_left(others, end) < bisect_left(others, start)


def _drop_doubtful_readings(syllables: list[Syllable], transcript: list[Syllable]) -> None:
    """IPA sets merge some sounds, such as ju and qu. A reading that the character lacks is dropped."""
    if any(syllable.pinyin for syllable in transcript):
        return
    for syllable in syllables:
        if syllable.hanzi and not sounds(syllable.hanzi, None) & sounds(None, syllable.pinyin):
            syllable.pinyin = None


def _apply_marks(casting: Casting, syllables: list[Syllable]) -> None:
    own = [s for s in syllables if casting.speaker in (None, s.speaker) or casting.role == "speaker"]
    placed = sorted(((sum(bounds) / 2, s) for s in own if (bounds := span(s))), key=lambda item: item[0])
    middles = [middle for middle, _ in placed]
    for interval in casting.tier.intervals:
        if is_pause(interval.label):
            continue
        last = bisect_right(middles, interval.end)
        first = bisect_left(middles, interval.start)
        # A point, or a break that is labelled on the pause, belongs to the syllable before it.
        if first == last and (casting.tier.points or casting.role == "breaks"):
            first = max(last - 1, 0)
        covered = [syllable for _, syllable in placed[first:last]]
        for syllable in covered if casting.role in ("quality", "speaker") else covered[-1:]:
            _mark(syllable, casting.role, interval.label)


def _mark(syllable: Syllable, role: str, label: str) -> None:
    if role == "quality":
        set_quality(syllable, label)
    elif role == "speaker":
        syllable.speaker = label
    elif role == "pos":
        syllable.pos = label if len(label.split()) == 1 else None
    elif role == "breaks" and (rank := re.match("[#＃]?([0-4０-４])", label)):
        syllable.break_after = int(rank[1])
    elif role == "tones" and (parts := sound(syllable.pinyin)) and not parts.tone:
        syllable.pinyin = respell(parts.spell() + (tone_digit(label) or ""))


def _drop_partial_words(syllables: list[Syllable]) -> None:
    """Importing finds the words only of a file that has no edges, so one speaker's cannot be kept alone."""
    with_edges = {syllable.speaker for syllable in syllables if syllable.word_end}
    if any(syllable.speaker and syllable.speaker not in with_edges for syllable in syllables):
        for syllable in syllables:
            syllable.word_end = False
    elif with_edges:
        for syllable, following in pairwise(syllables):
            syllable.word_end |= syllable.speaker != following.speaker
        syllables[-1].word_end = True


def _kept(castings: list[Casting], syllables: list[Syllable]) -> Iterator[Tier]:
    """Every tier, or part of one, that the syllables do not replace."""
    holders = {syllable.within for syllable in syllables}
    for casting in castings:
        tier = replace(casting.tier, speaker=casting.speaker)
        if casting.role in ("phones", "other") or not syllables:
            yield replace(tier, role="phones" if casting.role == "phones" else "other")
        elif casting.role == "tones" and _loses_tones(tier, syllables):
            yield replace(tier, role="other")
        elif casting.role == "text" and any(_is_lost(interval, holders) for interval in tier.intervals):
            yield tier
        elif casting.role in TEXT_ROLES:
            events = [i for i in tier.intervals if is_event(i.label) or is_unknown(i.label)]
            if events := [interval for interval in events if not is_pause(interval.label)]:
                yield replace(tier, intervals=events)


def _loses_tones(tier: Tier, syllables: list[Syllable]) -> bool:
    """Whether a label is no tone, or there is no pinyin to carry it."""
    labels = (interval.label for interval in tier.intervals if not is_pause(interval.label))
    return not all(map(tone_digit, labels)) or not all(sound(syllable.pinyin) for syllable in syllables)


def _is_lost(interval: Interval, holders: set[tuple[float, float] | None]) -> bool:
    return not is_pause(interval.label) and (interval.start, interval.end) not in holders


def _notes(castings: list[Casting], stem: str) -> list[str]:
    notes = []
    for casting in castings:
        title = (
            casting.title.replace(stem, "<file>")
            if len(stem) > 2 and casting.title != stem
            else casting.title
        )
        if not casting.given and casting.tier.intervals:
            use = "is kept as it is" if casting.role == "other" else f"is read as {casting.role}"
            notes.append(f'the tier "{title}" {use}')
    return list(dict.fromkeys(notes))


def _name_speaker(annotation: Annotation) -> None:
    """A lone speaker is the annotation's."""
    speakers = {syllable.speaker for syllable in annotation.syllables}
    if len(speakers) == 1 and annotation.speaker is None:
        annotation.speaker = speakers.pop()
        for syllable in annotation.syllables:
            syllable.speaker = None
