"""Written text as it is spoken: one form for each character, then numbers and signs as words."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from corpusdb.mandarin import dates, quantities
from corpusdb.mandarin.characters import simplify
from corpusdb.mandarin.context import compiled
from corpusdb.mandarin.numerals import cardinal

Edit = tuple[int, int, str]
"""A span of the text, and what stands in its place."""

_RULES = (*quantities.TELEPHONES, *dates.RULES, *quantities.RULES)
_TRIGGER = re.compile(
    rf"[0-9.~—/^+=<>*°#@⁰¹²³⁴-⁹⁻-]|[(（](?=[0+8])|(?<=[0-9m ])[xX]|N[oO]\.|{quantities.CURRENCY}"
)
_MARKS = "，。！？；：、（）…—"
_UNUSUAL = re.compile(f"[^ -~\n一-鿿{_MARKS}“”‘’《》]")
_FORMS: dict[str, str] = {
    **{char: char for char in "⁰¹²³⁴⁵⁶⁷⁸⁹⁻′″"},
    **dict(zip("−–‐‑‒―─〜∶︰•・‧⋯〇℃º˚", [*"-----——~::···…零", "°C", "°", "°"], strict=True)),
    **dict.fromkeys("™®©", ""),
}
_SIGNS = dict(
    pair.split("=")
    for pair in """
    ×=乘 ÷=除以 ±=正负 ≈=约等于 ≠=不等于 ≤=小于等于 ≥=大于等于 √=根号 ∞=无穷大 &=和 α=阿尔法 β=贝塔 γ=伽马
    δ=德尔塔 Δ=德尔塔 ε=艾普西隆 θ=西塔 λ=拉姆达 μ=缪 π=派 σ=西格玛 Σ=西格玛 φ=斐 ω=欧米伽 Ω=欧米伽
    """.split()  # noqa: SIM905
)
_NUMERAL = "[零一二三四五六七八九○]"
# What a character stands for when its neighbours are known. A point is a decimal point only in an amount.
_IN_CONTEXT = re.compile(
    rf"(?<=[0-9])(?:(：)(?=[0-9])|(·)(?=[0-9]+(?:[%‰万亿元米吨倍公平美千个]|度))|"
    rf"(，)(?=[0-9]{{3}}(?![0-9])))|((?<={_NUMERAL})○|○(?={_NUMERAL}))"
)
_LAST = re.compile(rf"[{''.join(_SIGNS)}]|([!?,;！？，。；、：~])\1+|([…—])\2{{2,}}")


class Normalised(NamedTuple):
    text: str
    offsets: Sequence[int]
    """For each character, where its source starts in the text as given."""

    def edited(self, edits: Iterable[Edit]) -> "Normalised":
        pieces: list[str] = []
        offsets: list[int] = []
        done = 0
        for start, end, new in edits:
            pieces += (self.text[done:start], new)
            offsets += self.offsets[done:start]
            in_step = len(new) == end - start and (
                new == self.text[start:end] or self.text[start:end].isdigit()
            )
            offsets += self.offsets[start:end] if in_step else [self.offsets[start]] * len(new)
            done = end
        if not pieces:
            return self
        return Normalised("".join(pieces) + self.text[done:], [*offsets, *self.offsets[done:]])


def normalise(text: str, settled: Callable[[str], Iterable[Edit]] = lambda _: ()) -> Normalised:
    """The text as it is spoken. `settled` gives the spans of the folded text that no rule may touch."""
    folded = fold(text)
    spoken = folded.edited(_verbalised(folded.text, settled(folded.text)))
    return spoken.edited(
        (*found.span(), _SIGNS.get(found[0]) or found[1] or found[2] * 2)
        for found in _LAST.finditer(spoken.text)
    )


def fold(text: str) -> Normalised:
    """One form for each character: simplified, half-width, without accents or invisible marks."""
    given = Normalised(simplify(text), range(len(text)))
    plain = given.edited((*found.span(), _form(found[0])) for found in _UNUSUAL.finditer(given.text))

    def in_context(found: re.Match[str]) -> Edit:
        # A Chinese comma separates thousands only between full-width digits: elsewhere it ends a clause.
        narrow = found[3] and text[plain.offsets[found.end()]].isascii()
        return *found.span(), found[0] if narrow else " :.,零"[found.lastindex or 0]

    return plain.edited(map(in_context, _IN_CONTEXT.finditer(plain.text)))


@lru_cache(maxsize=4096)
def _form(char: str) -> str:
    category = unicodedata.category(char)
    if char in _FORMS:
        return _FORMS[char]
    if char.isspace():
        return "\n" if char in "\r\v\f\x85\u2028\u2029" else " "
    if category in ("Cf", "Cc", "Mn", "Me"):
        return ""
    if category == "Cs":
        return "\ufffd"
    if category == "Nd":
        return str(unicodedata.decimal(char))
    parts = unicodedata.normalize("NFKD", char).replace("∕", "/")
    if category in ("No", "Nl"):
        value = unicodedata.numeric(char, 0.5)
        if "⁄" in parts[1:-1]:
            return "分之".join(map(cardinal, reversed(parts.split("⁄"))))
        if value >= 0 and value.is_integer() and not parts.isdigit() + (char > "\u33ff"):
            return cardinal(str(int(value))) + "、" * (category == "No")
        if "①" <= char <= "⑳":
            return cardinal(parts) + "、"
    if parts[0].isascii() and parts[0].isalpha():
        return "".join(part for part in parts if not unicodedata.combining(part))
    return simplify(unicodedata.normalize("NFKC", char))


def _verbalised(text: str, settled: Iterable[Edit]) -> Iterator[Edit]:
    at = 0
    for edit in (*settled, None):
        limit = edit[0] if edit else len(text)
        while trigger := _TRIGGER.search(text, at, limit):
            at = trigger.start()
            said = _say(text, at, limit)
            if said:
                yield said
            at = said[1] if said else at + 1
        if edit:
            yield edit
            at = edit[1]


def _say(text: str, at: int, limit: int) -> Edit | None:
    for pattern, say in _RULES:
        found = compiled(pattern).match(text, at, limit)
        if found and (said := say(found)) is not None:
            return at, found.end(), said
    return None
