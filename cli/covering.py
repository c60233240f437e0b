"""`cover`."""

from typing import Annotated

import typer

from corpusdb import Cover, CoverFile
from corpusdb.query.cover_results import CoverMethod
from corpusdb_cli.options import FormatOption, open_corpus
from corpusdb_cli.output import Format, counted, print_json, print_records, tell, warn

app = typer.Typer()


@app.command()
def cover(
    context: typer.Context,
    units: Annotated[
        list[str] | None, typer.Argument(metavar="UNIT...", help="Such as word:北京, char:会, pinyin:hui4.")
    ] = None,
    text: Annotated[str | None, typer.Option(help="Cover the words of this text instead.")] = None,
    speaker: Annotated[str | None, typer.Option(help="Only what this speaker says.")] = None,
    method: Annotated[CoverMethod, typer.Option(help="The paper's greedy, or the true minimum.")] = "exact",
    count: Annotated[bool, typer.Option("--count", help="Count the minimum covers too.")] = False,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", min=0.001, help="For the search, and again for the count.")
    ] = 10,
    form: FormatOption = Format.table,
) -> None:
    """Find the fewest files that between them hold some words, characters and syllables."""
    if bool(units) == (text is not None):
        raise typer.BadParameter("give either UNIT... or --text TEXT")
    found = open_corpus(context).cover(
        units or (), text=text, speaker=speaker, method=method, count=count, time_limit=time_limit
    )
    if form is Format.json:
        print_json(found)
    else:
        print_records(CoverFile, found.holdings, form)
        (print if form is Format.table else tell)(_summary(found))
    if found.missing:
        warn(f"no file holds {' '.join(found.missing)}")
    for message in found.warnings:
        warn(message)


def _summary(found: Cover) -> str:
    proof = "proved minimum" if found.optimal else f"the minimum is at least {found.lower_bound}"
    parts = [f"{counted(found.size, 'file')} for {counted(len(found.units), 'unit')}", proof]
    if found.count is not None:
        parts.append("at least " * (not found.count_exact) + counted(found.count, "minimum cover"))
    return "; ".join(parts)
