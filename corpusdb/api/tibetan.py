"""Tibetan text: parsing it, choosing units to record, and measuring what they cover. None needs a corpus."""

import dataclasses
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from corpusdb.api.base import StrPath
from corpusdb.errors import InputError
from corpusdb.formats.spreadsheet import csv_lines
from corpusdb.tibetan.results import (
    TibetanCoverage,
    TibetanInventory,
    TibetanLevel,
    TibetanSyllable,
    TibetanThresholds,
    TibetanUnit,
)

__all__ = [
    "TibetanCoverage",
    "TibetanInventory",
    "TibetanLevel",
    "TibetanSyllable",
    "TibetanThresholds",
    "TibetanUnit",
    "parse_tibetan",
    "tibetan_coverage",
    "tibetan_inventory",
]

_PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def parse_tibetan(
    text: str, *, words: StrPath | None = None, wylie: bool | None = None
) -> list[TibetanSyllable]:
    """The text's syllables, each with its seven positions and its affixed particle.

    `words` names a word list, one word a line, which also shows where ས and ར are particles.
    By default a text with Latin letters and no Tibetan ones is read as Wylie.
    """
    from corpusdb.tibetan import parsing, sources

    word_list = None if words is None else sources.read_words(Path(words), bool(wylie))
    return list(parsing.parse(sources.as_tibetan(text, wylie), word_list))


def tibetan_inventory(
    files: StrPath | Iterable[StrPath],
    *,
    output: StrPath | None = None,
    budget: int | None = None,
    thresholds: TibetanThresholds | None = None,
    words: StrPath | None = None,
    segmented: bool | None = None,
    wylie: bool = False,
) -> TibetanInventory:
    """Choose the units to record from text files, and write them to `output` as a table.

    With `budget`, choose that many, the 96 components included, to make the fewest joins; else go by
    `thresholds`. Words come from segmented text (by default told by its look), else from the word list
    `words`, else from frequent sequences.
    """
    from corpusdb.tibetan import inventory, material, sources
    from corpusdb.tibetan.spelling import COMPONENTS

    paths = [Path(file) for file in ([files] if isinstance(files, str | PathLike) else files)]
    if not paths:
        raise InputError("there is no text to choose units from; name at least one file")
    if budget is not None and thresholds is not None:
        raise InputError("a budget takes the place of the thresholds; give one or the other")
    if budget is not None and budget < len(COMPONENTS):
        raise InputError(f"the budget includes the {len(COMPONENTS)} components; give at least that many")
    if output is not None:
        _check_output(Path(output), paths if words is None else [*paths, Path(words)])
    word_list = None if words is None else sources.read_words(Path(words), wylie)
    texts = material.gather(sources.read_texts(paths, segmented, wylie), word_list)
    if budget is None:
        from corpusdb.tibetan.thresholds import choose_by_thresholds

        chosen = choose_by_thresholds(texts, thresholds or TibetanThresholds())
    else:
        from corpusdb.tibetan.budget import choose_by_budget

        chosen = choose_by_budget(texts, budget - len(COMPONENTS))
    result = inventory.listed(chosen, texts)
    if output is not None:
        _write(result, Path(output))
    return result


def tibetan_coverage(
    inventory: StrPath,
    file: StrPath,
    *,
    plot: StrPath | None = None,
    segmented: bool | None = None,
    wylie: bool = False,
) -> TibetanCoverage:
    """The share of a text file that each level of an inventory speaks; `plot` names a PNG, SVG or PDF."""
    from corpusdb.tibetan import coverage, sources
    from corpusdb.tibetan.inventory import read_inventory

    if plot is not None:
        if Path(plot).suffix.lower() not in _PLOT_SUFFIXES:
            raise InputError(f"is no kind of plot; end its name in one of {', '.join(_PLOT_SUFFIXES)}", plot)
        _check_output(Path(plot), [Path(inventory), Path(file)])
    units = read_inventory(Path(inventory))
    [(phrases, _)] = sources.read_texts([Path(file)], segmented, wylie)
    result = coverage.measure(units, phrases)
    if plot is not None:
        from corpusdb.tibetan.plot import draw

        draw(result, Path(plot))
    return result


def _check_output(output: Path, inputs: list[Path]) -> None:
    """Refuse before the work, not after it."""
    if output.is_dir():
        raise InputError("is a folder; name a file to write", output)
    if not output.parent.is_dir():
        raise InputError("is in a folder that does not exist; create the folder", output)
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
        raise InputError("is one of the files being read; write to another", output)


def _write(inventory: TibetanInventory, path: Path) -> None:
    columns = [field.name for field in dataclasses.fields(TibetanUnit)]
    is_csv = path.suffix.lower() == ".csv"
    rows = map(dataclasses.astuple, inventory.units)
    lines = csv_lines(columns, rows, "," if is_csv else "\t", byte_order_mark=is_csv)
    path.write_text("".join(lines), encoding="utf-8")
