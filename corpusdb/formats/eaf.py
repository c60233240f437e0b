"""ELAN annotation files."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from mimetypes import guess_type
from pathlib import Path
from urllib.parse import quote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement
from xml.parsers import expat

from corpusdb.errors import InputError
from corpusdb.formats.annotation import Annotation, Interval, Tier
from corpusdb.formats.layout import draw
from corpusdb.formats.slib_rows import seconds
from corpusdb.formats.times import parse_time

# ELAN counts whole milliseconds and has no points. This header property gives the true times by annotation
# id, which ELAN keeps when it saves. They hold for as long as nobody moves the boundary.
_EXACT_TIMES = "corpusdb-times"
_POINT_TYPE = "corpusdb-point"
_INTERVAL_TYPE = "default-lt"


def recognise(text: str) -> bool:
    return text.lstrip().startswith("<") and "<ANNOTATION_DOCUMENT" in text[:20_000]


@dataclass(slots=True)
class _Entry:
    """An annotation: between two time slots, or attached to a parent."""

    id: str
    line: int
    slots: tuple[str, str]
    parent: str | None
    label: str = ""


class _Document:
    """What one pass of expat collects. Expat, unlike ElementTree, gives line numbers."""

    def __init__(self, text: str, path: Path | str) -> None:
        self.path = path
        self.origin: float | None = None
        self.slots: dict[str, float | None] = {}
        self.tiers: list[tuple[Tier, list[_Entry]]] = []
        self.entries: dict[str, _Entry] = {}
        self.exact: dict[str, tuple[float, float]] = {}
        self._text: list[str] = []
        self._property = ""
        self._speakers: dict[str | None, str | None] = {}
        body = text.lstrip()
        self._lines_skipped = text.count("\n", 0, len(text) - len(body))
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartDoctypeDeclHandler = self._refuse_doctype
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        try:
            self._parser.Parse(body, True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise self._fault(f"is cut short or is not XML ({cause}); save it again from ELAN") from error
        except ValueError as error:
            raise self._fault(f"{error}; save it again from ELAN") from error

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_skipped

    def _fault(self, reason: str) -> InputError:
        return InputError(reason, self.path, self._line)

    def _refuse_doctype(self, *_: object) -> None:
        # Entities can only be declared there, and may expand without bound or name other files.
        raise self._fault("has a DOCTYPE, which ELAN never writes; remove it")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._text.clear()
        get = attributes.get
        if tag == "TIME_SLOT":
            value = get("TIME_VALUE")
            self.slots[get("TIME_SLOT_ID", "")] = parse_time(value) / 1000 if value else None
        elif tag in ("ALIGNABLE_ANNOTATION", "REF_ANNOTATION") and self.tiers:
            slots = get("TIME_SLOT_REF1", ""), get("TIME_SLOT_REF2", "")
            entry = _Entry(get("ANNOTATION_ID", ""), self._line, slots, get("ANNOTATION_REF"))
            self.tiers[-1][1].append(entry)
            self.entries[entry.id] = entry
        elif tag == "TIER":
            points = get("LINGUISTIC_TYPE_REF") == _POINT_TYPE
            speaker = get("PARTICIPANT", "").strip() or self._speakers.get(get("PARENT_REF"))
            self._speakers[get("TIER_ID", "")] = speaker
            self.tiers.append((Tier(get("TIER_ID", ""), points=points, speaker=speaker), []))
        elif tag == "PROPERTY":
            self._property = get("NAME", "")
        elif tag == "MEDIA_DESCRIPTOR" and (self.origin is None or "audio" in get("MIME_TYPE", "")):
            self.origin = parse_time(get("TIME_ORIGIN") or "0") / 1000
        elif tag == "HEADER" and get("TIME_UNITS", "milliseconds") != "milliseconds":
            raise ValueError("counts time in frames, not milliseconds")

    def _end(self, tag: str) -> None:
        if tag == "ANNOTATION_VALUE" and self.tiers and self.tiers[-1][1]:
            self.tiers[-1][1][-1].label = "".join(self._text).strip()
        elif tag == "PROPERTY" and self._property == _EXACT_TIMES:
            for name, start, end in (item.split(":") for item in "".join(self._text).split()):
                self.exact[name] = parse_time(start), parse_time(end)

    def anchor(self, entry: _Entry) -> _Entry:
        """The entry itself or its nearest ancestor, whichever lies between time slots."""
        chain: dict[str, _Entry] = {}
        while entry.parent is not None:
            if entry.id in chain or entry.parent not in self.entries:
                raise InputError("an annotation's parent is missing; mend it in ELAN", self.path, entry.line)
            chain[entry.id], entry = entry, self.entries[entry.parent]
        for descendant in chain.values():
            descendant.parent = entry.id
        if not all(slot in self.slots for slot in entry.slots):
            raise InputError("an annotation's time slot is missing; mend it in ELAN", self.path, entry.line)
        return entry


def read_tiers(text: str, path: Path | str) -> Annotation:
    """The tiers as they stand, for `tiers.interpret`."""
    document = _Document(text, path)
    last = max((time for time in document.slots.values() if time is not None), default=0.0)
    origin = document.origin or 0.0
    for tier, entries in document.tiers:
        for start, end, label, line in sorted(_intervals(document, entries, last), key=lambda i: i.start):
            if label:
                tier.intervals.append(
                    Interval(start + origin, (start if tier.points else end) + origin, label, line)
                )
    return Annotation(tiers=[tier for tier, _ in document.tiers])


def _intervals(document: _Document, entries: list[_Entry], last: float) -> Iterator[Interval]:
    """Annotations with no boundary of known time between them become one: no time is made up."""
    anchors = [document.anchor(entry) for entry in entries]
    run: list[_Entry] = []
    start = 0.0
    for index, (entry, anchor) in enumerate(zip(entries, anchors, strict=True)):
        following = anchors[index + 1] if index + 1 < len(anchors) else None
        opening, end = (document.slots[slot] for slot in anchor.slots)
        if not run and opening is not None:
            start = opening
        run.append(entry)
        if end is None:
            end = document.slots[following.slots[0]] if following else last
        if end is not None and following is not anchor:
            label = " ".join(member.label for member in run if member.label)
            yield Interval(*_refined(start, end, document.exact.get(anchor.id)), label, run[0].line)
            run, start = [], end


def _refined(start: float, end: float, exact: tuple[float, float] | None) -> tuple[float, float]:
    if exact is None:
        return start, end
    first, second = _milliseconds(*exact)
    return exact[0] if round(start * 1000) == first else start, exact[1] if round(
        end * 1000
    ) == second else end


def _milliseconds(start: float, end: float) -> tuple[int, int]:
    first, second = (math.floor(time * 1000 + 0.5) for time in (start, end))
    return first, second + (start == end)


def write(annotation: Annotation, *, media: str | None = None) -> str:
    """`media` is the recording's path from the file's folder."""
    root = Element("ANNOTATION_DOCUMENT", AUTHOR="", FORMAT="2.8", VERSION="2.8")
    # Not the present time: exporting twice must give the same bytes.
    root.set("DATE", (annotation.recorded_at or datetime.fromtimestamp(0, UTC)).isoformat(timespec="seconds"))
    root.set("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance")
    root.set("xsi:noNamespaceSchemaLocation", "http://www.mpi.nl/tools/elan/EAFv2.8.xsd")
    header = SubElement(root, "HEADER", MEDIA_FILE="", TIME_UNITS="milliseconds")
    if media:
        kind = "audio/x-wav" if media.endswith(".wav") else guess_type(media)[0] or "audio/*"
        url = f"./{quote(media)}"
        SubElement(header, "MEDIA_DESCRIPTOR", MEDIA_URL=url, RELATIVE_MEDIA_URL=url, MIME_TYPE=kind)
    order = SubElement(root, "TIME_ORDER")
    slots: list[tuple[int, Element, str]] = []
    exact: list[str] = []
    for tier in draw(annotation):
        root.append(_tier_element(tier, slots, exact))
    for number, (time, element, attribute) in enumerate(sorted(slots, key=lambda slot: slot[0]), 1):
        SubElement(order, "TIME_SLOT", TIME_SLOT_ID=f"ts{number}", TIME_VALUE=str(time))
        element.set(attribute, f"ts{number}")
    SubElement(header, "PROPERTY", NAME="lastUsedAnnotationId").text = str(len(exact))
    SubElement(header, "PROPERTY", NAME=_EXACT_TIMES).text = " ".join(exact)
    for kind in (_INTERVAL_TYPE, _POINT_TYPE):
        SubElement(
            root,
            "LINGUISTIC_TYPE",
            LINGUISTIC_TYPE_ID=kind,
            TIME_ALIGNABLE="true",
            GRAPHIC_REFERENCES="false",
        )
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'


def _tier_element(tier: Tier, slots: list[tuple[int, Element, str]], exact: list[str]) -> Element:
    """Adds each annotation's two boundaries to `slots`, and its true times to `exact`."""
    kind = _POINT_TYPE if tier.points else _INTERVAL_TYPE
    element = Element("TIER", TIER_ID=tier.name, LINGUISTIC_TYPE_REF=kind)
    if tier.speaker and tier.speaker.isprintable():
        element.set("PARTICIPANT", tier.speaker)
    for interval in tier.intervals:
        name = f"a{len(exact) + 1}"
        exact.append(f"{name}:{seconds(interval.start)}:{seconds(interval.end)}")
        entry = SubElement(SubElement(element, "ANNOTATION"), "ALIGNABLE_ANNOTATION", ANNOTATION_ID=name)
        SubElement(entry, "ANNOTATION_VALUE").text = interval.label
        start, end = _milliseconds(interval.start, interval.end)
        slots += [(start, entry, "TIME_SLOT_REF1"), (end, entry, "TIME_SLOT_REF2")]
    return element
