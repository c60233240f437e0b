"""`corpusdb tibetan`: parse text, choose units to record, measure their coverage."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer

from corpusdb import (
    InputError,
    TibetanLevel,
    TibetanSyllable,
    TibetanThresholds,
    parse_tibetan,
    tibetan_coverage,
    tibetan_inventory,
)
from corpusdb_cli.options import FormatOption, InputOption, read_input, warn_if_file
from corpusdb_cli.output import Format, print_json, print_records, print_rows, tell, warn

app = typer.Typer()
group = typer.Typer(no_args_is_help=True, help="Parse Tibetan text and choose the units to record.")
app.add_typer(group, name="tibetan")

WordsOption = Annotated[
    Path | None, typer.Option("--words", metavar="FILE", help="A word list, one word a line.")
]
WylieOption = Annotated[bool, typer.Option("--wylie", help="Read files that hold no Tibetan as Wylie.")]
SegmentedOption = Annotated[
    bool | None,
    typer.Option(
        "--segmented/--unsegmented", help="Whether spaces, / or | part the words.", show_default="by its look"
    ),
]

_POSITIONS = ("prefix", "superscript", "root", "subscript", "vowel", "suffix", "post_suffix", "affix")
_SHOWN_IF_USED = ("rest", "reading", "word")
_MOST_NAMED = 10


@group.command()
def parse(
    text: Annotated[str | None, typer.Argument(help="Tibetan, or Wylie.")] = None,
    input_file: InputOption = None,
    words: WordsOption = None,
    wylie: Annotated[
        bool | None,
        typer.Option(
            "--wylie/--no-wylie", help="Read Latin letters as Wylie.", show_default="if there is no Tibetan"
        ),
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Split text into syllables, and each into its components."""
    if text is None and input_file is not None:
        text = read_input(input_file)
    elif text is None or input_file is not None:
        raise typer.BadParameter("give either TEXT or --input FILE")
    else:
        warn_if_file(text)
    if not text.strip():
        raise InputError("there is no text to parse; give Tibetan or Wylie", input_file)
    rows = parse_tibetan(text, words=words, wylie=wylie)
    if form is Format.table:
        extras = [name for name in _SHOWN_IF_USED if any(getattr(row, name) for row in rows)]
        columns = ["syllable", "wylie", *_POSITIONS, "kind", *extras]
        print_rows(columns, ([getattr(row, name) for name in columns] for row in rows), form)
    else:
        print_records(TibetanSyllable, rows, form)
    faulty = [row for row in rows if row.fault]
    for row in faulty[:_MOST_NAMED]:
        warn(f"line {row.line}: {row.fault}" if input_file else str(row.fault))
    if len(faulty) > _MOST_NAMED:
        warn(f"and {len(faulty) - _MOST_NAMED:,} more; --format csv gives every fault")


def _threshold(name: str, meaning: str, most: float | None = None) -> Any:
    return typer.Option(
        f"--{name}", min=0, max=most, help=meaning, show_default=str(getattr(TibetanThresholds, name))
    )


@group.command()
def inventory(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Tibetan text to choose from.")],
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="INV", help="The list to record, as TSV.")
    ],
    budget: Annotated[
        int | None,
        typer.Option(metavar="N", help="Choose N units, the 96 components included, for the fewest joins."),
    ] = None,
    alpha: Annotated[float | None, _threshold("alpha", "Stacks above this % of all stacks.", 100)] = None,
    beta: Annotated[float | None, _threshold("beta", "Syllables above this % of all syllables.", 100)] = None,
    gamma: Annotated[float | None, _threshold("gamma", "Words above this % of all words.", 100)] = None,
    delta: Annotated[int | None, _threshold("delta", "Sentences of at most this many words.")] = None,
    theta: Annotated[int | None, _threshold("theta", "Sentences with this many words above gamma.")] = None,
    sentences: Annotated[int | None, _threshold("sentences", "At most this many sentences.")] = None,
    words: WordsOption = None,
    segmented: SegmentedOption = None,
    wylie: WylieOption = False,
    form: FormatOption = Format.table,
) -> None:
    """Choose the units to record, by frequency thresholds or within a budget."""
    limits = {
        "alpha": alpha,
        "beta": beta,
        "gamma": gamma,
        "delta": delta,
        "theta": theta,
        "sentences": sentences,
    }
    given: dict[str, Any] = {name: value for name, value in limits.items() if value is not None}
    if given and budget is not None:
        raise typer.BadParameter(f"--budget takes the place of --{next(iter(given))}; give one or the other")
    result = tibetan_inventory(
        files,
        output=output,
        budget=budget,
        thresholds=TibetanThresholds(**given) if given else None,
        words=words,
        segmented=segmented,
        wylie=wylie,
    )
    print_rows(["level", "units"], Counter(unit.level for unit in result.units).items(), form)
    advice = (
        ""
        if words or result.words_from == "segmented text"
        else "; for true words, give --words or segmented text"
    )
    tell(f"Words come from {result.words_from}{advice}.")
    if budget is not None and len(result.units) < budget:
        tell("The budget is not used up: no further unit would save a join.")
    tell(
        f"Wrote {len(result.units):,} units to {output}; "
        f"they speak these {result.syllables:,} syllables with {result.joins:,} joins."
    )


@group.command()
def coverage(
    inventory: Annotated[Path, typer.Argument(metavar="INV", help="An inventory, or any list of units.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Tibetan text to speak.")],
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw it as PNG, SVG or PDF.")] = None,
    segmented: SegmentedOption = None,
    wylie: WylieOption = False,
    form: FormatOption = Format.table,
) -> None:
    """Show the share of a text that each level of units speaks."""
    result = tibetan_coverage(inventory, file, plot=plot, segmented=segmented, wylie=wylie)
    if form is Format.json:
        print_json(result)
    else:
        print_records(TibetanLevel, result.levels, form)
        tell(
            f"{result.units:,} units cover {result.covered:.1%} of {result.syllables:,} syllables "
            f"({result.covered_without_letters:.1%} without the letters), "
            f"with {result.joins_per_syllable:.2f} joins a syllable."
        )
    if result.missing:
        more = len(result.missing) - _MOST_NAMED
        named = " ".join(syllable[:40] for syllable in result.missing[:_MOST_NAMED])
        warn(f"no units for {named}" + (f" and {more:,} more" if more > 0 else ""))
    if result.foreign:
        tell(f"Words in other scripts, left out: {result.foreign:,}.")
