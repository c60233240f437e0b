"""Plots of a whole corpus, or of one speaker's part of it."""

from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, PercentFormatter, StrMethodFormatter
from numpy.typing import NDArray
from sqlalchemy import Connection

from corpusdb.errors import NotFoundError
from corpusdb.query.figures import BLUE, GREEN, GREY, PURPLE, RED, TONE_COLOURS, legible
from corpusdb.query.results import InventoryCoverage
from corpusdb.query.stats import companion_sizes, coverage_of
from corpusdb.store.database import statement
from corpusdb.store.speakers import StoredSpeaker, all_speakers

_TONE_NAMES = {1: "Tone 1", 2: "Tone 2", 3: "Tone 3", 4: "Tone 4", 5: "Neutral"}
_KINDS = {"word": ("Words", BLUE), "char": ("Characters", GREEN), "pinyin": ("Spoken syllables", PURPLE)}
_PLACES = {False: ("Inside a phrase", BLUE), True: ("Last in a phrase", RED)}


def _titled(figure: Figure, subject: str, speaker: StoredSpeaker | None) -> None:
    figure.suptitle(f"{subject}: {legible(speaker.name)}" if speaker else subject, x=0.01, ha="left", size=13)


def tones(figure: Figure, connection: Connection, speaker: StoredSpeaker | None) -> None:
    by_tone = defaultdict(list)
    for row in connection.execute(
        statement(__package__, "tone_contours"), {"speaker": speaker and speaker.id}
    ):
        by_tone[row.tone].append(row)
    if not by_tone:
        raise NotFoundError("no syllable has both a tone and pitch; import or align some Mandarin recordings")
    figure.set_size_inches(8, 4.8)
    axes = figure.subplots()
    axes.axhline(0, color=GREY, linewidth=0.6)
    for tone, rows in by_tone.items():
        low, median, high = np.array([row.quartiles for row in rows]).T
        time, colour = np.linspace(0, 1, len(rows)), TONE_COLOURS[tone]
        axes.fill_between(time, low, high, color=colour, alpha=0.13, linewidth=0)
        label = f"{_TONE_NAMES[tone]} (n = {rows[0].syllables:,})"
        axes.plot(time, median, "--" if tone == 5 else "-", color=colour, linewidth=2.4, label=label)
    zero = f"{speaker.f0_median:.0f} Hz" if speaker and speaker.f0_median else "the speaker's median"
    axes.set(xlim=(0, 1), xlabel="Time through the voiced part", ylabel=f"Semitones above {zero}")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="y")
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), title="Median and middle half", alignment="left")
    _titled(figure, "Pitch of the tones as spoken", speaker)


def durations(figure: Figure, connection: Connection, speaker: StoredSpeaker | None) -> None:
    rows = connection.execute(statement(__package__, "durations"), {"speaker": speaker and speaker.id}).all()
    if not rows:
        raise NotFoundError("no syllable has times; import timed annotation, or run `corpusdb align`")
    counted = np.array(rows, float)
    tone, final, milliseconds = np.repeat(counted[:, :3], counted[:, 3].astype(int), axis=0).T
    figure.set_size_inches(11 if tone.any() else 7, 4.4)
    panels = figure.subplots(1, 1 + bool(tone.any()), squeeze=False)[0]
    longest = np.percentile(milliseconds, 99.5) * 1.15
    # Whole frames a bin, or times from an aligner would comb the histogram.
    width = 10 * max(1, round(longest / (600 if len(tone) > 5000 else 250)))
    for is_final, (name, colour) in _PLACES.items():
        if len(values := milliseconds[final == is_final]):
            counts, edges = np.histogram(values, np.arange(width / 2 - 0.5, longest + 2 * width, width))
            label = f"{name}: median {np.median(values):.0f} ms (n = {len(values):,})"
            panels[0].stairs(counts / len(values), edges, fill=True, color=colour, alpha=0.5, label=label)
    panels[0].set(xlabel="Duration (ms)", ylabel="Share of those syllables", xlim=(0, None))
    panels[0].yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    panels[0].yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    panels[0].margins(y=0.22)
    panels[0].legend(loc="upper right")
    if tone.any():
        _boxes(panels[1], tone, final, milliseconds)
    _titled(figure, "Syllable durations", speaker)


def _boxes(
    axes: Axes, tone: NDArray[np.float64], final: NDArray[np.float64], values: NDArray[np.float64]
) -> None:
    for number in _TONE_NAMES:
        for is_final, (_, colour) in _PLACES.items():
            if len(chosen := values[(tone == number) & (final == is_final)]):
                axes.boxplot(
                    chosen,
                    positions=[number + (0.18 if is_final else -0.18)],
                    widths=0.3,
                    whis=(5, 95),
                    showfliers=False,
                    showcaps=False,
                    patch_artist=True,
                    boxprops={"facecolor": colour, "alpha": 0.5, "linewidth": 0},
                    medianprops={"color": colour, "linewidth": 2},
                    whiskerprops={"color": colour},
                )
    axes.set_xticks(list(_TONE_NAMES), list(_TONE_NAMES.values()))
    axes.set(ylabel="Duration (ms)", xlabel="Median, middle half, and 5% to 95%", ylim=(0, None))
    axes.grid(axis="y")


def coverage(figure: Figure, connection: Connection, speaker: StoredSpeaker | None) -> None:
    companions = companion_sizes(connection, speaker.id if speaker else None)
    if not companions:
        raise NotFoundError("there is no syllable to count; import some annotated recordings first")
    covered = coverage_of(
        companions, [each.language for each in ([speaker] if speaker else all_speakers(connection))]
    )
    figure.set_size_inches(11 if covered else 7, 4.4)
    panels = figure.subplots(1, 1 + bool(covered), squeeze=False)[0]
    if covered:
        _shares(panels[0], covered)
    axes = panels[-1]
    for kind, (name, colour) in _KINDS.items():
        if held := companions.get(kind):
            sizes = sorted(held.values(), reverse=True)
            ranks = np.arange(1, len(sizes) + 2)
            axes.stairs(
                sizes, ranks, baseline=None, color=colour, linewidth=2, label=f"{name} ({len(sizes):,})"
            )
    axes.set(xscale="log", yscale="log", xlabel="Terms, commonest first", ylabel="Files that hold the term")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axis.set_minor_formatter(NullFormatter())
    axes.set_title("Companion sets")
    axes.grid()
    axes.legend()
    _titled(figure, "Coverage", speaker)


def _shares(axes: Axes, covered: tuple[InventoryCoverage, ...]) -> None:
    names = [each.inventory[0].upper() + each.inventory[1:] for each in covered]
    axes.barh(names, 1, height=0.42, color="#ececec")
    axes.barh(names, [each.share for each in covered], height=0.42, color=BLUE)
    for place, each in enumerate(covered):
        axes.text(0, place - 0.26, f"{each.share:.1%}: {each.covered:,} of {each.total:,}", size=9)
    axes.set(xlim=(0, 1), ylim=(len(covered) - 0.55, -0.6), title="Share said at least once")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.spines["left"].set_visible(False)
    axes.tick_params(left=False)
