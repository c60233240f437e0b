"""The picture of a coverage: each level's share of the text, beside its share of the recording."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from corpusdb.tibetan.results import TibetanCoverage

_COLOURS = {"letter": "#92c5de", "component": "#e08214", "missing": "#b2182b"}
_COVERED = "#2166ac"


def draw(coverage: TibetanCoverage, path: Path) -> None:
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    text, inventory = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    names = [row.level for row in coverage.levels]
    colours = [_COLOURS.get(name, _COVERED) for name in names]
    shares = text.barh(names, [row.share for row in coverage.levels], color=colours)
    text.bar_label(shares, fmt="{:.1%}", padding=3)
    text.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    text.set_xlabel(f"Share of the text's {coverage.syllables:,} syllables")
    text.invert_yaxis()
    sizes = inventory.barh(names, [row.units for row in coverage.levels], color=colours)
    inventory.bar_label(sizes, [f"{row.units:,}" if row.units else "" for row in coverage.levels], padding=3)
    inventory.set_xlabel(f"Units to record, of {coverage.units:,}")
    for axes in (text, inventory):
        axes.margins(x=0.2)
        axes.spines[["top", "right"]].set_visible(False)
    figure.suptitle(f"{coverage.covered:.1%} covered, {coverage.joins_per_syllable:.2f} joins a syllable")
    figure.savefig(path, dpi=150)
