"""The tiers that we write to Praat and ELAN, and how an annotation is read back from them without loss.

People edit the `words`, `hanzi`, `pinyin`, `breaks` and `quality` tiers. What these cannot say of a syllable
is on the `details` tier. What no tier can hold, such as an untimed or reversed syllable, is slib text on the
`corpusdb` tier.
"""

import json
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from corpusdb.errors import InputError
from corpusdb.formats import slib
from corpusdb.formats.annotation import Annotation, Interval, Remark, Syllable, Tier
from corpusdb.formats.labels import is_pause, set_quality, spelling, word_text

_MANIFEST = "corpusdb"
_UNTIMED = "untimed"
_POSITIONS = "corpusdb_positions"
_LANE = re.compile(r"(?:(.+) - )?(words|hanzi|pinyin|breaks|quality|details)(?: \((\d+)\))?", re.DOTALL)
_DETAILS = {"automatic": bool, "word_end": bool, "pos": str | None, "remarks": list, "position": int}

_Lane = dict[str, list[Interval]]
"""One speaker's syllables that do not overlap: intervals by the kind of tier."""


def draw(annotation: Annotation) -> list[Tier]:
    """Tiers with unique names, whose intervals are in order, never overlap and never start before 0."""
    syllables = annotation.syllables
    spans = {index: span for index, s in enumerate(syllables) if (span := _drawable(s, annotation.speaker))}
    lanes = list(_lanes(annotation, spans))
    displaced = _displaced([index for _, _, members in lanes for index in members], spans)
    tiers = []
    for speaker, number, members in lanes:
        drawn = [replace(syllables[index], start=spans[index][0], end=spans[index][1]) for index in members]
        lane = _draw_lane(drawn, [index + 1 if index in displaced else None for index in members])
        for kind, intervals in lane.items():
            name = _numbered(f"{speaker} - {kind}" if speaker else kind, number)
            if intervals or kind in ("hanzi", "pinyin"):
                tiers.append(Tier(name, intervals, speaker=speaker or annotation.speaker))
    left = [index for index in range(len(syllables)) if index not in spans]
    rest = replace(annotation, syllables=[syllables[index] for index in left], tiers=[])
    if left and spans:
        rest.metadata = {**rest.metadata, _POSITIONS: [index + 1 for index in left]}
    for name, tier in zip(_names(annotation.tiers), annotation.tiers, strict=True):
        tiers += _draw_tier(name, tier, rest)
    end = max([annotation.duration or 0, *(tier.intervals[-1].end for tier in tiers if tier.intervals)])
    end = round(max([end, *(s.within[1] for s in syllables if s.within)]), 6) or 1.0
    if untimed := list(_untimed(syllables, end)):
        tiers.append(Tier(_UNTIMED, untimed))
    return [*tiers, Tier(_MANIFEST, [Interval(0.0, end, slib.write(rest).strip())])]


def _is_plain(label: str) -> bool:
    """Whether both formats give a label back as it is."""
    return bool(label) and label == label.strip() and re.sub("[\n\t\u3000]", "", label).isprintable()


def _drawable(syllable: Syllable, main_speaker: str | None) -> tuple[float, float] | None:
    if syllable.start is None or syllable.end is None:
        return None
    start, end = round(syllable.start, 6), round(syllable.end, 6)
    names = [name for name in (syllable.hanzi, syllable.pinyin) if name is not None]
    marks = [syllable.punctuation, syllable.speaker != main_speaker and syllable.speaker, syllable.pos]
    plain = all(map(_is_plain, [*names, *(mark for mark in marks if mark)]))
    misread = not names or any(map(is_pause, names)) or re.match(r"#\d", syllable.punctuation)
    return (start, end) if plain and not misread and 0 <= start < end else None


def _stack(spans: Iterable[tuple[float, float]]) -> list[list[int]]:
    """Share spans out among as few lanes as keep them apart; gives their indices."""
    lanes: list[list[int]] = []
    last: list[tuple[float, float]] = []
    for index, span in sorted(enumerate(spans), key=lambda item: item[1][0]):
        lane = next((n for n, (start, end) in enumerate(last) if end <= span[0] != start), len(lanes))
        if lane == len(lanes):
            lanes.append([])
        lanes[lane].append(index)
        last[lane : lane + 1] = [span]
    return lanes


def _lanes(
    annotation: Annotation, spans: dict[int, tuple[float, float]]
) -> Iterator[tuple[str | None, int, list[int]]]:
    voices: dict[str | None, list[int]] = defaultdict(list)
    for index in spans:
        voices[annotation.syllables[index].speaker or annotation.speaker].append(index)
    alone = set(voices) <= {annotation.speaker}
    for speaker, indices in voices.items():
        for number, lane in enumerate(_stack(spans[index] for index in indices), 1):
            yield None if alone else speaker, number, [indices[place] for place in lane]


def _displaced(drawn: list[int], spans: dict[int, tuple[float, float]]) -> set[int]:
    """The syllables whose position does not follow from their start: all but a longest ordered chain."""
    by_time = sorted(drawn, key=lambda index: spans[index][0])
    tails: list[int] = []
    previous: dict[int, int | None] = {}
    for index in by_time:
        place = bisect_left(tails, index)
        previous[index] = tails[place - 1] if place else None
        tails[place : place + 1] = [index]
    displaced = set(drawn)
    link = tails[-1] if tails else None
    while link is not None:
        displaced.remove(link)
        link = previous[link]
    return displaced


def _numbered(name: str, number: int) -> str:
    return name if number == 1 else f"{name} ({number})"


def _draw_lane(syllables: list[Syllable], positions: list[int | None]) -> _Lane:
    lane: _Lane = {kind: [] for kind in ("words", "hanzi", "pinyin", "breaks", "quality", "details")}
    word: list[Syllable] = []
    for syllable in syllables:
        rank = f"#{syllable.break_after}" if syllable.break_after else ""
        quality = "" if syllable.quality is None else str(syllable.quality)
        labels = syllable.hanzi, syllable.pinyin, rank + syllable.punctuation, quality
        for kind, label in zip(("hanzi", "pinyin", "breaks", "quality"), labels, strict=True):
            if label:
                lane[kind].append(_over(syllable, syllable, label))
        word.append(syllable)
        if syllable.word_end:
            text = word_text(word)
            lane["words"].append(_over(word[0], syllable, f"{text}/{syllable.pos}" if syllable.pos else text))
            word = []
    for syllable, read, position in zip(syllables, _read_lane(lane, []), positions, strict=True):
        details = {
            name: getattr(syllable, name)
            for name in ("automatic", "word_end", "pos", "remarks")
            if getattr(syllable, name) != getattr(read, name)
        } | ({"position": position} if position else {})
        if details:
            label = json.dumps(details, ensure_ascii=False)
            lane["details"].append(
                _over(syllable, syllable, label if _is_plain(label) else json.dumps(details))
            )
    return lane


def _over(first: Syllable, last: Syllable, label: str) -> Interval:
    return Interval(first.start or 0.0, last.end or 0.0, label)


def _names(tiers: list[Tier]) -> list[str]:
    """A kept tier goes by its own name, unless that could be taken for another's."""
    names: list[str] = []
    for number, tier in enumerate(tiers, 1):
        name = " ".join("".join(char if char.isprintable() else " " for char in tier.name).split())
        taken = name in ("", _MANIFEST, _UNTIMED, *names) or _LANE.fullmatch(name)
        names.append(f"{name} [{number}]".strip() if taken or re.search(r"\d[])]$", name) else name)
    return names


def _draw_tier(name: str, tier: Tier, rest: Annotation) -> Iterator[Tier]:
    """Also declares the tier in `rest`, with the intervals that cannot be drawn."""
    drawn: list[Interval] = []
    rest.tiers.append(replace(tier, intervals=[]))
    for interval in tier.intervals:
        start, end = round(interval.start, 6), round(interval.end, 6)
        if start >= 0 and (start == end if tier.points else start < end) and _is_plain(interval.label):
            drawn.append(Interval(start, end, interval.label))
        else:
            rest.tiers[-1].intervals.append(interval)
    for number, lane in enumerate(_stack(interval[:2] for interval in drawn) or [[]], 1):
        yield replace(tier, name=_numbered(name, number), intervals=[drawn[index] for index in lane])


def _untimed(syllables: list[Syllable], duration: float) -> Iterator[Interval]:
    """The text that has no times, shown over the stretch that holds it."""
    reached = shown = 0.0
    index = 0
    for (untimed, within), members in groupby(syllables, lambda s: (s.start is None, s.within)):
        run = list(members)
        index += len(run)
        following = syllables[index].start if index < len(syllables) else None
        start, end = (round(time, 6) for time in within or (reached, min(following or duration, duration)))
        text = " ".join(spelling(s) + s.punctuation for s in run) if untimed else ""
        if not untimed:
            reached = run[-1].end or reached
        elif shown <= start < end and _is_plain(text):
            yield Interval(start, end, re.sub("(?<=[^\0-\u1000]) (?=[^\0-\u1000])", "", text))
            shown = end


def read_back(raw: Annotation, path: Path | str) -> Annotation | None:
    """The annotation that `draw` laid out, with any edits since; None for a file that is not ours."""
    labels = (interval for tier in raw.tiers if tier.name == _MANIFEST for interval in tier.intervals)
    manifest = next((interval for interval in labels if interval.label.startswith("# speaker:")), None)
    if manifest is None:
        return None
    try:
        annotation = slib.read(manifest.label + "\n", path)
    except InputError as error:
        raise InputError(f"on the tier {_MANIFEST}, {error.reason}", path, manifest.line) from error
    annotation.duration, annotation.original, annotation.notes = raw.duration, raw.original, list(raw.notes)
    for syllable in annotation.syllables:
        syllable.line = manifest.line
    lanes = _sort_tiers(raw.tiers, annotation)
    positions = annotation.metadata.pop(_POSITIONS, None)
    if not isinstance(positions, list) or not all(isinstance(position, int) for position in positions):
        positions = []
    placed = [(positions[n] if n < len(positions) else 2**31, s) for n, s in enumerate(annotation.syllables)]
    ordered: list[Syllable] = []
    for (speaker, _), lane in lanes.items():
        syllables = _read_lane(lane, annotation.notes)
        moved = _apply_details(syllables, lane.get("details", []), path)
        for index, syllable in enumerate(syllables):
            syllable.speaker = None if speaker == annotation.speaker else speaker
            if index in moved:
                placed.append((moved[index], syllable))
            else:
                ordered.append(syllable)
    annotation.syllables = sorted(ordered, key=lambda syllable: syllable.start or 0.0)
    for position, syllable in sorted(placed, key=lambda item: item[0]):
        annotation.syllables.insert(min(max(position - 1, 0), len(annotation.syllables)), syllable)
    shown = [interval.label for tier in raw.tiers if tier.name == _UNTIMED for interval in tier.intervals]
    if shown and shown != [interval.label for interval in _untimed(annotation.syllables, manifest.end)]:
        annotation.notes.append(
            f"edits to the tier {_UNTIMED} are not read; make them on the tier {_MANIFEST}"
        )
    return annotation


def _sort_tiers(tiers: list[Tier], annotation: Annotation) -> dict[tuple[str | None, str | None], _Lane]:
    """Give the annotation its kept tiers and any new ones, and return the syllables' tiers."""
    kept = dict(zip(_names(annotation.tiers), annotation.tiers, strict=True))
    lanes: dict[tuple[str | None, str | None], _Lane] = defaultdict(dict)
    for tier in tiers:
        if owner := kept.get(re.sub(r" \(\d+\)$", "", tier.name)):
            owner.intervals = sorted([*owner.intervals, *tier.intervals], key=lambda interval: interval[:2])
        elif match := _LANE.fullmatch(tier.name):
            lanes[match[1], match[3]][match[2]] = sorted(tier.intervals, key=lambda interval: interval.start)
        elif tier.name not in (_MANIFEST, _UNTIMED):
            annotation.tiers.append(tier)
    return lanes


def _holder(starts: list[float], ends: list[float], interval: Interval) -> int | None:
    """Which of some ordered spans holds the interval's middle."""
    middle = (interval.start + interval.end) / 2
    index = bisect_right(starts, middle) - 1
    return index if index >= 0 and middle <= ends[index] else None


def _bounds(syllables: list[Syllable]) -> tuple[list[float], list[float]]:
    return [s.start or 0.0 for s in syllables], [s.end or 0.0 for s in syllables]


def _read_lane(lane: _Lane, notes: list[str]) -> list[Syllable]:
    sounds, characters = (
        [i for i in lane.get(kind, ()) if not is_pause(i.label)] for kind in ("pinyin", "hanzi")
    )
    syllables = [Syllable(None, i.label, i.start, i.end, line=i.line) for i in sounds]
    starts, ends = _bounds(syllables)
    for interval in characters:
        index = _holder(starts, ends, interval)
        if index is None or syllables[index].hanzi:
            syllables.append(Syllable(interval.label, None, interval.start, interval.end, line=interval.line))
        else:
            syllables[index].hanzi = interval.label
            if (starts[index], ends[index]) != interval[:2]:
                notes[:] = dict.fromkeys([*notes, "where hanzi and pinyin boundaries differ, pinyin's count"])
    syllables.sort(key=lambda syllable: syllable.start or 0.0)
    starts, ends = _bounds(syllables)
    for interval in lane.get("breaks", ()):
        if (index := _holder(starts, ends, interval)) is not None:
            rank = re.match(r"[#＃]?([0-4０-４])|", interval.label)
            assert rank, "it matches the empty string"
            syllables[index].break_after = int(rank[1] or 0)
            syllables[index].punctuation = interval.label[rank.end() :]
    for interval in lane.get("quality", ()):
        if (index := _holder(starts, ends, interval)) is not None:
            set_quality(syllables[index], interval.label)
    middles = [(start + end) / 2 for start, end in zip(starts, ends, strict=True)]
    for interval in lane.get("words", ()):
        index = bisect_right(middles, interval.end) - 1
        if index >= 0 and middles[index] >= interval.start:
            syllables[index].word_end = True
            syllables[index].pos = interval.label.partition("/")[2] or None
    return syllables


def _apply_details(syllables: list[Syllable], intervals: list[Interval], path: Path | str) -> dict[int, int]:
    """Returns the positions that some syllables are given, by their index."""
    starts, ends = _bounds(syllables)
    positions = {}
    for interval in intervals:
        try:
            details = _details(interval.label)
        except (ValueError, TypeError, RecursionError) as error:
            reason = "a label on the tier details is not as it was exported; restore it or blank it"
            raise InputError(reason, path, interval.line) from error
        if (index := _holder(starts, ends, interval)) is not None:
            if "position" in details:
                positions[index] = details.pop("position")
            syllables[index] = replace(syllables[index], **details)
    return positions


def _details(label: str) -> dict[str, Any]:
    details = dict(json.loads(label))
    if not all(isinstance(value, _DETAILS.get(name, ())) for name, value in details.items()):
        raise ValueError(label)
    if "remarks" in details:
        details["remarks"] = tuple(Remark(*map(str, remark)) for remark in details["remarks"])
    return details
