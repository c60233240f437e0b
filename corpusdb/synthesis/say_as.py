"""SSML's `say-as`: text rewritten so that the front end can read it in one way only."""

import re
import unicodedata

from corpusdb.errors import InputError
from corpusdb.mandarin.numerals import dialled, digits, number

_NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?", re.ASCII)
_DATE_FIELDS = {"y": "年", "m": "月", "d": "日"}


def _amounts(text: str, counting: bool) -> str:
    return _NUMBER.sub(lambda found: number(found[0], counting=counting), re.sub(r"^-(?=\d)", "负", text))


def _date(text: str, order: str | None) -> str:
    fields = re.findall(r"[0-9]+", text)
    if len(fields) == 1 and len(fields[0]) == 8 and order in (None, "ymd"):
        fields = [fields[0][:4], fields[0][4:6], fields[0][6:]]
    order = order or ("ymd"[: len(fields)] if fields and len(fields[0]) == 4 else "md")
    if len(order) != len(fields) or len(set(order) & set(_DATE_FIELDS)) != len(order):
        raise InputError(
            f'{text[:20]!r} is not a date in the order {order[:9]}; give format="ymd" or the like'
        )
    named = dict(zip(order, fields, strict=True))
    return "".join(
        (digits(named[key]) if key == "y" else _plain(named[key])) + word
        for key, word in _DATE_FIELDS.items()
        if key in named
    )


def _plain(field: str) -> str:
    return number(field.lstrip("0") or "0", counting=False)


def _time(text: str) -> str:
    found = re.fullmatch(r"([0-9]{1,2})[:.]([0-9]{2})(?:[:.]([0-9]{2}))?\s*(?:([ap])\.?m\.?)?", text.lower())
    if not found:
        raise InputError(f"{text[:20]!r} is not a time; write it like 14:05 or 2:05:30pm")
    hours, minutes, seconds, half = found.groups()
    spoken = {"a": "上午", "p": "下午", None: ""}[half] + ("两" if int(hours) == 2 else _plain(hours)) + "点"
    if int(minutes) or seconds:
        spoken += "零" * (0 < int(minutes) < 10) + _plain(minutes) + "分"
    return spoken + (_plain(seconds) + "秒" if seconds else "")


def spell_as(written: str, kind: str, order: str | None, warnings: list[str]) -> str:
    text = unicodedata.normalize("NFKC", written).strip()
    if kind in ("characters", "spell-out", "verbatim", "digits"):
        return re.sub(r"(?<=[A-Z])(?=[A-Z])", " ", digits(text).upper()).replace(".", "点")
    if kind == "telephone":
        return re.sub(r"[-\s()+]+", "、", dialled(text)).strip("、")
    if kind in ("cardinal", "number"):
        return _amounts(text, counting=True)
    if kind == "ordinal":
        return "第" + _amounts(text.removeprefix("第"), counting=False)
    if kind == "date":
        return _date(text, order)
    if kind == "time":
        return _time(text)
    warnings.append(f"say-as {kind[:20]!r} is not known, so its text is read as usual")
    return written
