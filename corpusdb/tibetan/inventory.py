"""The inventory as a list to record: making it, and reading it back."""

import csv
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path

from corpusdb import textfiles
from corpusdb.errors import InputError
from corpusdb.tibetan.coverage import joins_in, plans
from corpusdb.tibetan.material import Material
from corpusdb.tibetan.phrases import Key
from corpusdb.tibetan.plan import LEVELS, level_of
from corpusdb.tibetan.results import TibetanInventory, TibetanUnit
from corpusdb.tibetan.spelling import COMPONENTS
from corpusdb.tibetan.text import TSHEG, is_tibetan, split_syllables, to_wylie


def listed(chosen: Mapping[Key, str], material: Material) -> TibetanInventory:
    """The components, then the chosen units by level; in each, the most used first."""
    components: dict[Key, str] = {(text,): "component" for text in COMPONENTS}
    levels = {**components, **chosen}
    uses: Counter[Key] = Counter()
    joins = 0
    for plan in plans(levels, material.phrases):
        uses.update(unit.key for unit in plan.units)
        joins += joins_in(plan)
    larger = sorted(chosen, key=lambda key: (-LEVELS.index(levels[key]), -uses[key], key))
    units = (
        TibetanUnit(
            id=f"u{number:04}",
            text=TSHEG.join(key),
            level=levels[key],
            wylie=" ".join(map(to_wylie, key)),
            role=COMPONENTS.get(TSHEG.join(key), ""),
            occurrences=uses[key],
        )
        for number, key in enumerate((*components, *larger), 1)
    )
    size = sum(len(phrase.syllables) for phrase in material.phrases)
    return TibetanInventory(tuple(units), material.words_from, size, joins)


def _rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    lines = textfiles.read_text(path).split("\n")
    reader = csv.reader(lines, delimiter=max("\t,;", key="".join(lines[:50]).count), strict=True)
    try:
        for row in reader:
            yield reader.line_num, [cell.strip() for cell in row]
    except csv.Error as error:
        raise InputError(f"is not a table ({error}); mend the line", path, reader.line_num) from error


def read_inventory(path: Path) -> dict[Key, str]:
    """The units of a table with a `text` column, or of a bare list, each with its level."""
    levels: dict[Key, str] = {}
    column = None
    for line, row in _rows(path):
        names = [cell.lower() for cell in row]
        text = "".join(row[column or 0 :][:1])
        if "text" in names:
            column = names.index("text")
        elif (any(map(is_tibetan, row)) or (text and column is not None)) and not row[0].startswith("#"):
            if not is_tibetan(text):
                raise InputError(
                    "has no Tibetan in its text column; give one unit a line, under `text`", path, line
                )
            pairs = split_syllables(text)
            if column is None and any(marks.strip(TSHEG) for _, marks in pairs[:-1]):
                raise InputError(
                    "is running text, not a unit; name the inventory first, then the text", path, line
                )
            key = tuple(syllable for syllable, _ in pairs)
            levels.setdefault(key, level_of(key, is_sentence="sentence" in names))
    if not levels:
        raise InputError("lists no Tibetan unit; make an inventory with `corpusdb tibetan inventory`", path)
    return levels
