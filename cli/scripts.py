"""`script select` and `script report`."""

import dataclasses
import re
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from corpusdb import (
    InputError,
    ScoreWeights,
    Script,
    ScriptPlan,
    ScriptStatistics,
    report_script,
    select_script,
)
from corpusdb.script.plan import Measure, Method, Unit
from corpusdb_cli.options import FormatOption, corpus_folder, open_corpus
from corpusdb_cli.output import Format, print_records, print_rows, progress_bar, tell, warn

app = typer.Typer()
group = typer.Typer(help="Design recording scripts that cover the language.", no_args_is_help=True)
app.add_typer(group, name="script")

Files = Annotated[
    list[Path], typer.Argument(metavar="FILE...", help="Text, raw or word/tag, or folders of it.")
]
UnitOption = Annotated[Unit, typer.Option(help="What to cover.")]
Count = Annotated[int | None, typer.Option(metavar="N", help="A budget of sentences.")]
Minutes = Annotated[float | None, typer.Option(metavar="M", help="A budget of reading time.")]
Rate = Annotated[float, typer.Option(metavar="R", help="Syllables read a second, pauses included.")]
PerFile = Annotated[bool, typer.Option("--per-file", help="Spend the budget on each file in turn.")]
Times = Annotated[int, typer.Option(metavar="K", help="For cover: want every unit K times.")]
Weights = Annotated[str, typer.Option(metavar="LIST", help="For score: w1 to w5, d1, d2, as in w3=30,d2=10.")]
Shortest = Annotated[int, typer.Option(metavar="N", help="The fewest hanzi in a sentence.")]
Longest = Annotated[int, typer.Option(metavar="N", help="The most hanzi in a sentence.")]
TimeLimit = Annotated[float, typer.Option(metavar="SECONDS", help="How long cover may search.")]


def _weights(listed: str) -> ScoreWeights:
    names = [field.name for field in dataclasses.fields(ScoreWeights)]
    values = {}
    for item in filter(None, listed.lower().replace(" ", "").split(",")):
        name, _, value = item.partition("=")
        if name not in names or not re.fullmatch(r"[0-9]*\.?[0-9]+", value):
            raise InputError(f"{item!r} is not a weight; write name=number for any of {', '.join(names)}")
        values[name] = float(value)
    return ScoreWeights(**values)


def _speakers(listed: str) -> list[str]:
    if re.fullmatch("[1-9][0-9]{0,2}", listed):
        return [f"{number:02}" for number in range(1, int(listed) + 1)]
    return [name.strip() for name in re.split("[,，]", listed)] if listed else []


def _plan(options: dict[str, Any]) -> ScriptPlan:
    """The plan from those of a command's options that are named after its fields."""
    chosen = {
        field.name: options[field.name] for field in dataclasses.fields(ScriptPlan) if field.name in options
    }
    try:
        chosen.update(weights=_weights(options["weights"]), speakers=_speakers(options.get("speakers", "")))
        return ScriptPlan(**chosen)
    except InputError as error:
        raise typer.BadParameter(str(error)) from None


@group.command()
def select(
    context: typer.Context,
    files: Files,
    method: Annotated[Method, typer.Option(help="The paper's score, or a set cover.")] = ScriptPlan.method,
    unit: UnitOption = ScriptPlan.unit,
    count: Count = None,
    minutes: Minutes = None,
    rate: Rate = ScriptPlan.rate,
    per_file: PerFile = False,
    times: Times = ScriptPlan.times,
    minimise: Annotated[Measure, typer.Option(help="What a full cover saves.")] = ScriptPlan.minimise,
    weights: Weights = "",
    repeats: Annotated[int, typer.Option(metavar="N", help="Allow N repeats of a rare sentence.")] = 0,
    shortest: Shortest = ScriptPlan.shortest,
    longest: Longest = ScriptPlan.longest,
    force: Annotated[Path | None, typer.Option(metavar="FILE", help="Sentences to begin with.")] = None,
    ban: Annotated[Path | None, typer.Option(metavar="FILE", help="Sentences never to choose.")] = None,
    top_up: Annotated[
        str | None, typer.Option(metavar="SPEAKER", help="Start from what this speaker has recorded.")
    ] = None,
    speakers: Annotated[str, typer.Option(metavar="LIST", help="Share among these: A,B,C or a number.")] = "",
    start: Annotated[int | None, typer.Option(metavar="N", help="The first prompt's number.")] = None,
    time_limit: TimeLimit = ScriptPlan.time_limit,
    sheet: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the prompt sheet here.")] = None,
    form: Annotated[
        Literal["lines", "table", "csv", "tsv", "json"],
        typer.Option("--format", help="A sentence a line, or rows of id, text and pinyin."),
    ] = "lines",
) -> None:
    """Choose the sentences to record. Without a budget, the fewest that cover all that the text holds."""
    plan = _plan(context.params)
    with progress_bar("Reading") as progress:
        if top_up is None:
            script = select_script(files, plan, folder=corpus_folder(context), progress=progress)
        else:
            script = open_corpus(context).top_up_script(top_up, files, plan, progress=progress)
    if form == "lines":
        for prompt in script.prompts:
            print(f"{prompt.speaker}\t{prompt.text}" if prompt.speaker else prompt.text)
    else:
        columns = ["id", "text", "pinyin", *["speaker"] * bool(plan.speakers)]
        print_rows(
            columns, ([getattr(row, name) for name in columns] for row in script.prompts), Format(form)
        )
    _summarise(script, plan)
    for path in script.write_sheet(sheet) if sheet else ():
        tell(f"wrote {path}")


def _summarise(script: Script, plan: ScriptPlan) -> None:
    skipped = ", ".join(f"{count:,} {reason}" for reason, count in script.skipped.items())
    tell(f"pool: {script.pool:,} sentences" + (f"; left out {skipped}" if skipped else ""))
    tell(
        f"script: {len(script.prompts):,} sentences, {script.syllables:,} syllables, "
        f"about {script.minutes:,.1f} minutes"
    )
    what = plan.unit if plan.times == 1 else f"wanted occurrences of {plan.unit}"
    bound = ""
    if script.lower_bound is not None:
        bound = f"; no cover has fewer than {script.lower_bound:,} {plan.minimise}"
    elif script.upper_bound is not None and script.covered < script.wanted:
        bound = f"; no script within the budget covers more than {script.upper_bound:,}"
    tell(f"covered: {script.covered:,} of {script.wanted:,} {what}{bound}")
    for message in script.warnings:
        warn(message)


@group.command()
def report(
    context: typer.Context,
    files: Files,
    script: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A script to measure, in any form that select gives.")
    ] = None,
    unit: UnitOption = ScriptPlan.unit,
    count: Count = None,
    minutes: Minutes = None,
    rate: Rate = ScriptPlan.rate,
    per_file: PerFile = False,
    times: Times = ScriptPlan.times,
    weights: Weights = "",
    shortest: Shortest = ScriptPlan.shortest,
    longest: Longest = ScriptPlan.longest,
    time_limit: TimeLimit = ScriptPlan.time_limit,
    curve: Annotated[bool, typer.Option("--curve", help="Print the coverage curve, not the table.")] = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the curve: PNG, SVG or PDF.")
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Measure a pool of text, and a script (or, for a budget, both methods) beside equidistant sampling."""
    plan = _plan(context.params)
    if script and (count or minutes):
        raise typer.BadParameter("give either --script or a budget")
    with progress_bar("Reading") as progress:
        found = report_script(files, plan, script=script, folder=corpus_folder(context), progress=progress)
    print_records(ScriptStatistics, found.curve if curve else found.table, form)
    if plot:
        found.plot(plot)
