"""What the plots share: their look, the choice of fonts, and saving."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font

from corpusdb.errors import InputError
from corpusdb.mandarin.characters import readings
from corpusdb.store.durable import replacing
from corpusdb.tibetan.text import is_tibetan, to_wylie

FORMATS = ("png", "svg", "pdf")
# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, GREEN, RED, PURPLE, GREY = "#0072b2", "#009e73", "#d55e00", "#cc79a7", "#7f7f7f"
TONE_COLOURS = {1: BLUE, 2: GREEN, 3: PURPLE, 4: RED, 5: GREY}

_LATIN = "DejaVu Sans"
_FAMILIES = (
    *("Noto Sans CJK SC", "Noto Sans SC", "Source Han Sans SC", "PingFang SC", "Hiragino Sans GB"),
    *(
        "Microsoft YaHei",
        "SimHei",
        "Heiti SC",
        "WenQuanYi Micro Hei",
        "WenQuanYi Zen Hei",
        "Noto Sans CJK JP",
    ),
    *("Noto Serif CJK SC", "Noto Serif CJK JP", "Droid Sans Fallback", "AR PL UMing CN", "Arial Unicode MS"),
    *("Noto Serif Tibetan", "Noto Sans Tibetan", "Jomolhari", "Tibetan Machine Uni", "Kailasa"),
)
_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.h_pad": 0.08,
    "figure.constrained_layout.w_pad": 0.1,
    "savefig.dpi": 150,
    # A label such as $5 is text.
    "text.parse_math": False,
    "text.usetex": False,
}
# Matplotlib's settings are global.
_drawing = Lock()


@cache
def _fonts() -> dict[str, frozenset[int]]:
    """The installed families that we want, each with the characters that it has."""
    manager = font_manager.fontManager
    # Matplotlib lists fonts once and keeps the list, so it lacks any that were installed since.
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    installed = {font.name for font in manager.ttflist}
    return {
        family: frozenset(_opened(family).get_charmap())
        for family in (_LATIN, *_FAMILIES)
        if family in installed
    }


def _opened(family: str) -> FT2Font:
    return font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))


def can_draw(text: str) -> bool:
    # Before 3.11, Matplotlib did not shape text, and so pulled Tibetan stacks apart.
    if matplotlib.__version_info__ < (3, 11) and any("\u0f00" <= char <= "\u0fff" for char in text):
        return False
    return all(any(ord(char) in held for held in _fonts().values()) for char in text)


def legible(text: str) -> str:
    """The text on one line; if no font has its hanzi or Tibetan, in pinyin or Wylie."""
    text = " ".join(text.split())
    if is_tibetan(text) and not can_draw(text):
        text = to_wylie(text)
    return "".join(char if can_draw(char) else (*readings(char), "?")[0] for char in text)


@contextmanager
def drawing(output: Path) -> Iterator[Figure]:
    """A figure that is saved when the block ends well."""
    form = output.suffix.lower().lstrip(".")
    if form not in FORMATS:
        raise InputError(
            "is not a kind of picture that we write; end its name with .png, .svg or .pdf", output
        )
    with _drawing, _quiet(), matplotlib.rc_context({**_STYLE, "font.family": list(_fonts())}):
        figure = Figure()
        yield figure
        try:
            output.parent.mkdir(parents=True, exist_ok=True)
            with replacing(output) as file:
                figure.savefig(file, format=form)
        except OSError as error:
            raise InputError(f"cannot be written ({error.strerror}); name another file", output) from error


@contextmanager
def _quiet() -> Iterator[None]:
    """Matplotlib reports, for every label, each font that lacks the weight asked for."""
    logger = logging.getLogger("matplotlib.font_manager")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)
