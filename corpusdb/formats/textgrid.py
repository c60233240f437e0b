"""Praat TextGrids, in the long and the short text form."""

import re
from collections.abc import Iterator
from pathlib import Path

from corpusdb.errors import InputError
from corpusdb.formats.annotation import Annotation, Interval, Tier
from corpusdb.formats.layout import draw
from corpusdb.formats.slib_rows import seconds
from corpusdb.formats.times import parse_time

_HEADER = re.compile(r'"ooTextFile(?:\s+short)?"\s*(?:Object\s+class\s*=\s*)?"TextGrid"')
_CHRONOLOGICAL = '"Praat chronological TextGrid text file"'
# Both forms are one stream of strings and numbers; names, [indices] and ! comments only adorn it.
# A quote that an editor left single is part of the label, unless white space follows it.
_TOKEN = re.compile(
    r"""(?:\s++|[A-Za-z?:=<>]++|\[[^\]\n]{0,20}\]|![^\n]*+)*+
        (?:"((?:[^"]++|""|"(?=\S))*+)"|(\S+)|\Z)""",
    re.VERBOSE,
)
_CLASSES = {"IntervalTier": False, "TextTier": True, "PointTier": True}


def recognise(text: str) -> bool:
    head = text[:2000]
    return bool(_HEADER.search(head)) or _CHRONOLOGICAL in head


class _Tokens:
    """The strings and numbers of a file, with a look at the next one."""

    next_string: str | None
    next_number: str | None

    def __init__(self, text: str, offset: int, path: Path | str) -> None:
        self._text, self._path = text, path
        self._matches = _TOKEN.finditer(text, offset)
        self._counted, self.line = 0, 1
        self._advance()

    def _advance(self) -> None:
        match = next(self._matches, None)
        self.next_string, self.next_number = match.groups() if match else (None, None)
        if match and match.lastindex:
            offset = match.start(match.lastindex)
            self.line += self._text.count("\n", self._counted, offset)
            self._counted = offset

    @property
    def ended(self) -> bool:
        return self.next_string is None and self.next_number is None

    def fault(self, wanted: str) -> InputError:
        found = self.next_number or self.next_string or ""
        if self.ended or (self.next_number and found.startswith('"')):
            return InputError(f"is cut short before {wanted}; copy or save it again", self._path, self.line)
        return InputError(f"has {found[:40]!r} in place of {wanted}; mend the line", self._path, self.line)

    def string(self, wanted: str) -> str:
        if (value := self.next_string) is None:
            raise self.fault(wanted)
        self._advance()
        return value.replace('""', '"')

    def time(self) -> float:
        try:
            value = parse_time(self.next_number or "")
        except ValueError:
            raise self.fault("a time") from None
        self._advance()
        return value

    def count(self, wanted: str) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", value := self.next_number or ""):
            raise self.fault(wanted)
        self._advance()
        return int(value)


def read_tiers(text: str, path: Path | str) -> Annotation:
    """The tiers as they stand, for `tiers.interpret`."""
    header = _HEADER.search(text[:2000])
    if not header:
        raise InputError("is not a long or short TextGrid; in Praat, use Save as text file", path)
    tokens = _Tokens(text, header.end(), path)
    tokens.time()
    annotation = Annotation(duration=tokens.time())
    declared = 0 if "<absent>" in text[:2000] and tokens.ended else tokens.count("the number of tiers")
    while len(annotation.tiers) < declared or tokens.next_string in _CLASSES:
        annotation.tiers.append(_read_tier(tokens, annotation.notes))
    return annotation


def _read_tier(tokens: _Tokens, notes: list[str]) -> Tier:
    if tokens.next_string not in _CLASSES:
        raise tokens.fault('"IntervalTier" or "TextTier"')
    points = _CLASSES[tokens.string("a tier")]
    tier = Tier(tokens.string("the tier's name"), points=points)
    tokens.time()
    tokens.time()
    declared, found = tokens.count("the number of intervals"), 0
    # A count that an edit by hand left wrong does no harm, unless the file ends before it is reached.
    while tokens.next_number is not None or (tokens.ended and found < declared):
        line, start = tokens.line, tokens.time()
        end = start if points else tokens.time()
        if label := tokens.string("a label in quotes").strip():
            tier.intervals.append(Interval(start, end, label, line))
        found += 1
    if found != declared:
        notes.append("a tier's size differs from its number of intervals; all that it has were read")
    return tier


def write(annotation: Annotation) -> str:
    tiers = draw(annotation)
    end = max(interval.end for tier in tiers for interval in tier.intervals)
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', ""]
    lines += ["xmin = 0", f"xmax = {seconds(end)}", "tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, tier in enumerate(tiers, 1):
        lines.append(f"    item [{number}]:")
        lines += (f"        {line}" for line in _tier_lines(tier, end))
    return " \n".join(lines) + " \n"


def _tier_lines(tier: Tier, end: float) -> Iterator[str]:
    kind, intervals = ("points", tier.intervals) if tier.points else ("intervals", list(_filled(tier, end)))
    yield f'class = "{"TextTier" if tier.points else "IntervalTier"}"'
    yield f"name = {_string(tier.name)}"
    yield from ("xmin = 0", f"xmax = {seconds(end)}", f"{kind}: size = {len(intervals)}")
    for number, interval in enumerate(intervals, 1):
        yield f"{kind} [{number}]:"
        if tier.points:
            yield f"    number = {seconds(interval.start)}"
            yield f"    mark = {_string(interval.label)}"
        else:
            yield f"    xmin = {seconds(interval.start)}"
            yield f"    xmax = {seconds(interval.end)}"
            yield f"    text = {_string(interval.label)}"


def _filled(tier: Tier, end: float) -> Iterator[Interval]:
    """Praat wants a tier to cover all of the time."""
    reached = 0.0
    for interval in tier.intervals:
        if interval.start > reached:
            yield Interval(reached, interval.start, "")
        yield interval
        reached = interval.end
    if end > reached:
        yield Interval(reached, end, "")


def _string(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
