"""Text to speak, plain or in SSML, as plain text with styles, readings and breaks at offsets into it."""

import math
import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from operator import itemgetter
from xml.parsers import expat

from corpusdb.errors import InputError
from corpusdb.synthesis.say_as import spell_as
from corpusdb.synthesis.slots import Style

RATES, SEMITONES, DECIBELS = (0.25, 4.0), (-12.0, 12.0), (-100.0, 20.0)
MAX_BREAK_S = 10
MAX_DEPTH = 64

_SSML = re.compile(r"\s*<(\?xml|speak[\s>/])|.*?<(break|phoneme|say-as|prosody|emphasis)[\s>/]", re.DOTALL)
_STRENGTHS = {"none": 0, "x-weak": 0.05, "weak": 0.12, "medium": 0.25, "strong": 0.45, "x-strong": 0.9}
_RATES = {"x-slow": 0.6, "slow": 0.8, "medium": 1, "default": 1, "fast": 1.25, "x-fast": 1.6}
_PITCHES = {"x-low": -4, "low": -2, "medium": 0, "default": 0, "high": 2, "x-high": 4}
_VOLUMES = {"silent": -100, "x-soft": -12, "soft": -6, "medium": 0, "default": 0, "loud": 4, "x-loud": 8}
_EMPHASES = {"strong": 1.5, "moderate": 1, "none": 0, "reduced": -1}
_QUANTITY = re.compile(r"([+-]?)(\d{1,9}(?:\.\d*)?|\.\d+)\s*([a-z%]*)")
_OFFSET = itemgetter(0)


@dataclass
class Marked:
    text: str
    styles: list[tuple[int, Style]]
    readings: list[tuple[int, int, str]] = field(default_factory=list)
    breaks: list[tuple[int, float]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def style_at(self, offset: int) -> Style:
        return self.styles[bisect_right(self.styles, offset, key=_OFFSET) - 1][1]

    def readings_in(self, start: int, end: int) -> list[tuple[int, int, str]]:
        first, last = (bisect_left(self.readings, edge, key=_OFFSET) for edge in (start, end))
        return self.readings[first:last]

    def breaks_in(self, start: int, end: int) -> list[tuple[int, float]]:
        """Those after `start`, up to and at `end`."""
        first, last = (bisect_right(self.breaks, edge, key=_OFFSET) for edge in (start, end))
        return self.breaks[first:last]


def checked(style: Style) -> Style:
    limits = (("rate", RATES, ""), ("pitch", SEMITONES, " semitones"), ("volume", DECIBELS, " dB"))
    for value, (name, (low, high), unit) in zip(style, limits, strict=False):
        if not low <= value <= high:
            raise InputError(f"a {name} of {value:g}{unit} is out of range; keep it from {low:g} to {high:g}")
    return style


def read_markup(text: str, style: Style, usual_hz: float) -> Marked:
    """`usual_hz` is the speaker's pitch, against which SSML's values in hertz are reckoned."""
    if not _SSML.match(text):
        return Marked(text, [(0, style)])
    return _Parser(style, usual_hz).parse(text.strip())


def _quantity(name: str, value: str, units: tuple[str, ...], example: str) -> tuple[bool, float, str]:
    """Whether it has a sign, its number, and its unit."""
    found = _QUANTITY.fullmatch(value.strip().lower())
    if not found or found[3] not in units:
        raise InputError(f"{name}={value[:20]!r} is not understood; write it like {example}")
    return bool(found[1]), float(found[1] + found[2]), found[3]


def _rate(value: str) -> float:
    if value in _RATES:
        return _RATES[value]
    signed, number, unit = _quantity("rate", value, ("", "%"), "slow, 80% or +20%")
    return signed + number / (100 if unit else 1)


def _pitch(value: str, usual_hz: float) -> float:
    if value in _PITCHES:
        return _PITCHES[value]
    signed, number, unit = _quantity("pitch", value, ("st", "%", "hz"), "high, +2st or -10%")
    if unit == "st":
        return number
    ratio = 1 + number / 100 if unit == "%" else signed + number / usual_hz
    return 12 * math.log2(max(ratio, 0.01))


def _volume(value: str) -> float:
    if value in _VOLUMES:
        return _VOLUMES[value]
    _, number, unit = _quantity("volume", value, ("db", "%"), "soft or -6dB")
    return number if unit == "db" else 20 * math.log10(max(1 + number / 100, 1e-5))


def _break(attributes: dict[str, str]) -> float:
    if "time" not in attributes:
        return _named("strength", attributes.get("strength", "medium"), _STRENGTHS)
    _, number, unit = _quantity("time", attributes["time"], ("s", "ms"), "500ms or 1.5s")
    seconds = number if unit == "s" else number / 1000
    if not 0 <= seconds <= MAX_BREAK_S:
        raise InputError(f"a break of {seconds:g} s is out of range; keep it from 0 to {MAX_BREAK_S} s")
    return seconds


def _named(name: str, value: str, values: dict[str, float]) -> float:
    if value not in values:
        raise InputError(f"{name}={value[:20]!r} is not understood; choose from {', '.join(values)}")
    return values[value]


def _required(tag: str, attributes: dict[str, str], name: str) -> str:
    if name not in attributes:
        raise InputError(f'<{tag}> has no {name}; add {name}="..."')
    return attributes[name]


class _Parser:
    def __init__(self, style: Style, usual_hz: float) -> None:
        self._usual_hz = usual_hz
        self._marked = Marked("", [(0, style)])
        self._parts: list[str] = []
        self._length = 0
        self._open: list[tuple[dict[str, str], int, int, Style]] = []

    def parse(self, text: str) -> Marked:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = self._entity
        try:
            parser.Parse(text if text.startswith(("<?xml", "<speak")) else f"<speak>{text}</speak>", True)
        except expat.ExpatError as error:
            cause = f"{expat.ErrorString(error.code)} at column {error.offset + 1}"
            remedy = "close every tag, and write < as &lt; and & as &amp;"
            raise InputError(f"{cause}; {remedy}", "SSML", error.lineno) from None
        except InputError as error:
            raise InputError(error.reason, "SSML", parser.CurrentLineNumber) from None
        self._marked.text = "".join(self._parts)
        self._marked.readings.sort()
        return self._marked

    def _entity(self, *_: object) -> None:
        raise InputError("entities are not read; write their text in place")

    def _characters(self, data: str) -> None:
        # In XML a line's end is only layout, but the front end would end a sentence there.
        self._add(re.sub(r"\s*\n\s*", "", data))

    def _add(self, text: str) -> None:
        self._parts.append(text)
        self._length += len(text)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) >= MAX_DEPTH:
            raise InputError(f"tags are nested more than {MAX_DEPTH} deep; flatten them")
        style = self._marked.styles[-1][1]
        if tag in ("p", "s"):
            self._add("\n")
        self._open.append((attributes, len(self._parts), self._length, style))
        if tag == "break":
            self._marked.breaks.append((self._length, _break(attributes)))
        elif tag in ("prosody", "emphasis"):
            self._marked.styles.append((self._length, checked(self._restyled(tag, attributes, style))))
        elif tag not in ("speak", "p", "s", "phoneme", "say-as", "sub", "mark"):
            self._marked.warnings.append(f"the SSML tag <{tag[:20]}> is ignored, and its text is spoken")

    def _restyled(self, tag: str, attributes: dict[str, str], style: Style) -> Style:
        if tag == "emphasis":
            level = _named("level", attributes.get("level", "moderate"), _EMPHASES)
            return Style(style.rate / 1.15**level, style.pitch + level, style.volume + 2 * level, level > 0)
        for name in attributes.keys() - {"rate", "pitch", "volume"}:
            self._marked.warnings.append(f"the SSML attribute {name[:20]} of <prosody> is ignored")
        return style._replace(
            rate=style.rate * _rate(attributes.get("rate", "default")),
            pitch=style.pitch + _pitch(attributes.get("pitch", "default"), self._usual_hz),
            volume=max(style.volume + _volume(attributes.get("volume", "default")), DECIBELS[0]),
        )

    def _end(self, tag: str) -> None:
        attributes, first_part, start, style = self._open.pop()
        if tag in ("p", "s"):
            self._add("\n")
        elif tag == "phoneme":
            self._marked.readings.append((start, self._length, _required(tag, attributes, "ph")))
        elif tag in ("prosody", "emphasis"):
            self._marked.styles.append((self._length, style))
        elif tag in ("say-as", "sub"):
            if len(self._parts) > first_part + 1:
                raise InputError(f"<{tag}> holds other tags; keep only text in it")
            written = "".join(self._parts[first_part:])
            del self._parts[first_part:]
            self._length = start
            if tag == "sub":
                self._add(_required(tag, attributes, "alias"))
            else:
                kind = _required(tag, attributes, "interpret-as")
                self._add(spell_as(written, kind, attributes.get("format"), self._marked.warnings))
