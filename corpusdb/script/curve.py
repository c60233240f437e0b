"""Drawing coverage against the length of a script."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from matplotlib.figure import Figure

from corpusdb.errors import InputError
from corpusdb.script.results import ScriptStatistics


def draw(curve: Sequence[ScriptStatistics], path: Path) -> None:
    """Two panels, as a method that favours long sentences looks better by sentences than by syllables."""
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("cannot be drawn; end the name in .png, .svg or .pdf", path)
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for panel, length in zip(panels, ("sentences", "syllables"), strict=True):
        for name, group in groupby(curve, lambda point: point.script):
            points = [(0, 0), *((getattr(point, length), point.distinct) for point in group)]
            style = {"color": "grey", "linestyle": "--"} if name == "equidistant" else {}
            panel.plot(*zip(*points, strict=True), label=name, **style)
        panel.set(xlabel=f"{length.capitalize()} read", xlim=0, ylim=0)
        panel.grid(alpha=0.3)
    panels[0].set_ylabel(f"Distinct {curve[0].unit.replace('-', ' ')}")
    panels[0].legend(loc="lower right")
    figure.savefig(path, dpi=150)
