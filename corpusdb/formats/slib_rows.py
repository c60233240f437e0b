"""One row of a slib file: start, end, pinyin, hanzi, quality and break."""

import json
import re
import unicodedata
from typing import NamedTuple

from corpusdb.formats.annotation import Syllable
from corpusdb.formats.labels import is_pause, is_pinyin, is_punctuation, set_quality
from corpusdb.formats.times import parse_time
from corpusdb.formats.written import has_script

ABSENT = "-"
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_CELL = re.compile(rf"{_QUOTED}\S*|\S+")
_BREAK = re.compile(r"[#＃](\d+)")
_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)?")
_HANZI = re.compile(rf"({_QUOTED}|[^/／#＃]*)(?:([/／])({_QUOTED}|[\w-]*))?(.*)")
_EDGES = re.compile(r"[^\w\u0f20-\u0fbc]*+(.*[\w\u0f20-\u0fbc])[་༌]*(.*)")
_MISTYPED_TIME = re.compile(r"(?=.*\d)[\dOolI]*[.,。．][\dOolI]+")
_COLUMNS = "write start, end, pinyin, hanzi, quality and break"


class Row(NamedTuple):
    syllable: Syllable
    pause: bool


def seconds(time: float) -> str:
    """To the microsecond, which is exact to the sample at any rate, and never with an exponent."""
    text = f"{round(time, 6) + 0.0:.6f}"
    return text[:-3] + text[-3:].rstrip("0")


def cells(line: str) -> list[str]:
    return _CELL.findall(line) if '"' in line else line.split()


def quote(text: str | None, *, spaces: bool = False) -> str:
    """The text as one cell: bare if it reads back the same, else as a JSON string."""
    if text is None:
        return ABSENT
    bare = text.isprintable() and text == text.strip() and (spaces or " " not in text)
    return text if bare and text not in ("", ABSENT) and '"' not in text else _quoted(text)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=not text.isprintable())


def unquote(cell: str) -> str:
    if cell.startswith('"'):
        try:
            text: str = json.loads(cell)
            text.encode()
        except ValueError:
            return cell
        return cell if "\0" in text else text
    return cell


def read_row(line: str) -> Row:
    """Raises ValueError with the reason for the user."""
    parts = cells(line)
    syllable = Syllable(start=_time(parts.pop(0)))
    if parts and _begins_with_time(parts):
        syllable.end = _time(parts.pop(0))
    if syllable.start is None and syllable.end is not None:
        raise ValueError("the row has an end but no start; give both, or `- -` for neither")
    if not parts:
        raise ValueError(f"the row stops after its times; {_COLUMNS}, or `sil` for a pause")
    if len(parts) > 1 and has_script(parts[0]) and '"' not in parts[0] and is_pinyin(parts[1]):
        parts[:2] = parts[1], parts[0]
    sound = parts.pop(0) if parts[0].startswith('"') or not has_script(parts[0]) else ABSENT
    if parts and not (_NUMBER.fullmatch(parts[0]) or parts[0].startswith(("#", "＃"))):
        parts[:1] = _read_hanzi(parts[0], syllable)
    _read_marks(parts, syllable)
    if (
        sound != ABSENT
        and (is_pause(sound) or is_punctuation(sound))
        and not has_script(syllable.hanzi or "")
    ):
        return Row(syllable, pause=True)
    foreign = sound == syllable.hanzi and not is_pinyin(sound)
    syllable.pinyin = None if sound == ABSENT or foreign else unquote(sound)
    return Row(syllable, pause=False)


def _begins_with_time(parts: list[str]) -> bool:
    """Whether the cell after the start is meant as the end, though it may be mistyped, as `O.6`."""
    cell = parts[0]
    if cell == ABSENT or re.match(r"[-+]?[.,]\d|[-+]?\d++(?![a-df-z])", cell):
        return True
    if is_pinyin(cell) or has_script(cell):
        return False
    is_extra = len(parts) > 2 and is_pinyin(parts[1]) and has_script(parts[2]) and parts[2][0] not in "#＃/／"
    return is_extra or bool(_MISTYPED_TIME.fullmatch(cell))


def _time(cell: str) -> float | None:
    try:
        return None if cell == ABSENT else parse_time(cell)
    except ValueError:
        raise ValueError(f"{cell[:40]!r} is not a time; write seconds, as 0.280") from None


def _read_hanzi(cell: str, syllable: Syllable) -> list[str]:
    """Read `理，/v`, and return what was typed on to it without a space."""
    match = _HANZI.fullmatch(cell)
    assert match, "every group may be empty"
    text, slash, pos, rest = match.groups()
    if unquote(text) != text:
        syllable.hanzi = unquote(text)
    elif edges := _EDGES.fullmatch(text):
        syllable.hanzi, syllable.punctuation = edges.groups()
    elif text != ABSENT:
        syllable.punctuation = text
    syllable.word_end, syllable.pos = bool(slash), unquote(pos) if pos else None
    return re.findall(r"[#＃]\d+|[/／][\w-]*|[^#＃/／]+", rest)


def _read_marks(parts: list[str], syllable: Syllable) -> None:
    for part in parts:
        if match := _BREAK.match(part):
            if unicodedata.normalize("NFKC", match[1]) not in ("0", "1", "2", "3", "4"):
                raise ValueError(f"{part[:40]!r} is not a break; write #1 to #4")
            syllable.break_after = int(match[1])
            syllable.punctuation += part[match.end() :]
        elif part.startswith(("#", "＃")):
            return
        elif part.startswith(("/", "／")):
            syllable.word_end, syllable.pos = True, part[1:] or None
        elif is_punctuation(part):
            syllable.punctuation += "" if part == ABSENT else part
        elif syllable.quality is not None or syllable.remarks or has_script(part):
            raise ValueError(f"{part[:40]!r} is one column too many; {_COLUMNS}")
        else:
            set_quality(syllable, part)


def write_row(syllable: Syllable) -> str:
    times = [ABSENT if time is None else seconds(time) for time in (syllable.start, syllable.end)]
    hanzi = _cell(syllable.hanzi, r"[^\W\d_](?:[\w']*\w)?|[\u0f40-\u0fbc]+")
    if syllable.word_end:
        hanzi += "/" + (_cell(syllable.pos, r"[\w-]+") if syllable.pos else "")
    pinyin = syllable.pinyin
    misread = pinyin and (is_pause(pinyin) or pinyin == syllable.hanzi)
    row = [*times, _quoted(pinyin) if pinyin and misread else _cell(pinyin, r"[A-Za-z][ -~]*"), hanzi]
    if syllable.quality is not None:
        row.append(str(syllable.quality))
    if syllable.break_after:
        row.append(f"#{syllable.break_after}")
    return "\t".join(row)


def _cell(text: str | None, bare: str) -> str:
    return quote(text) if text is None or re.fullmatch(bare, text) else _quoted(text)
