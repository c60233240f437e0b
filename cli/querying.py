"""`sql`, `find`, `search`, `stats` and `plot`."""

import dataclasses
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from corpusdb import CompanionSpread, CorpusStats, SpeakerStats
from corpusdb_cli.options import FormatOption, open_corpus, read_input
from corpusdb_cli.output import Format, counted, print_json, print_records, print_rows, tell, warn

app = typer.Typer()

SpeakerOption = Annotated[str | None, typer.Option(help="Only what this speaker says.")]
TimeoutOption = Annotated[
    float, typer.Option(metavar="SECONDS", min=0, help="Give up after this; 0 never does.")
]

_SCHEMA = "SELECT view, name, type, description FROM columns"
_MISSING_SHOWN = 8


@app.command()
def sql(
    context: typer.Context,
    query: Annotated[
        str | None, typer.Argument(help="One SELECT, or a .sql file; - is standard input.")
    ] = None,
    file: Annotated[Path | None, typer.Option("--file", "-f", help="Read the query from this file.")] = None,
    schema: Annotated[bool, typer.Option("--schema", help="List the views and their columns.")] = False,
    timeout: TimeoutOption = 30,
    max_rows: Annotated[int, typer.Option(min=0, help="Fail past this many rows; 0 never does.")] = 2_000_000,
    form: FormatOption = Format.table,
) -> None:
    """Ask in read-only SQL. With no query, read standard input, or open psql on a terminal."""
    if (query is not None) + (file is not None) + schema > 1:
        raise typer.BadParameter("give only one of QUERY, --file and --schema")
    corpus = open_corpus(context)
    if schema:
        query = _SCHEMA
    elif query is None and file is None and sys.stdin.isatty():
        raise typer.Exit(min(corpus.psql(), 1))
    elif query is None or query == "-" or _names_file(query):
        query = read_input(file or Path(query or "-"))
    with corpus.stream_sql(query, timeout=timeout, max_rows=max_rows) as rows:
        for message in rows.warnings:
            warn(message)
        print_rows(rows.columns, rows, form)


def _names_file(query: str) -> bool:
    return query.lower().endswith(".sql") and (" " not in query or os.path.isfile(query))  # noqa: PTH113


@app.command()
def find(
    context: typer.Context,
    expression: Annotated[
        str, typer.Argument(help="Such as 'word:北京 & (char:会 | pinyin:hui4) - char:的'.")
    ],
    form: FormatOption = Format.table,
) -> None:
    """List the files that hold some words, characters and syllables, and lack others."""
    files = open_corpus(context).find(expression)
    print_rows(("file", "speaker"), ((each.file, each.speaker) for each in files), form)
    if form is Format.table:
        tell(counted(len(files), "file"))


@app.command()
def stats(
    context: typer.Context,
    speaker: SpeakerOption = None,
    missing: Annotated[bool, typer.Option("--missing", help="List every unit that is lacking.")] = False,
    form: FormatOption = Format.table,
) -> None:
    """Count hours, files and syllables, and show how much of the language they cover."""
    found = open_corpus(context).stats(speaker=speaker)
    if missing:
        lacking = ((each.inventory, unit) for each in found.coverage for unit in each.missing)
        print_rows(("inventory", "missing"), lacking, form)
    elif form is Format.json:
        print_json(found)
    elif form is Format.table:
        _print_stats(found)
    else:
        print_rows(("section", "subject", "measure", "value"), _measures(found), form)


def _print_stats(found: CorpusStats) -> None:
    untimed = f" ({found.untimed_syllables:,} untimed)" if found.untimed_syllables else ""
    length = f"{found.hours:.2f} hours" if found.hours >= 1 else f"{found.hours * 60:.1f} minutes"
    print(
        f"{counted(found.speakers, 'speaker')}, {counted(found.files, 'file')}, {length}, "
        f"{counted(found.syllables, 'syllable')}{untimed}, {counted(found.words, 'word')}\n"
        f"Open findings: {counted(found.errors, 'error')}, {counted(found.warnings, 'warning')}"
    )
    if found.by_speaker:
        print("\nSpeakers")
        print_records(SpeakerStats, found.by_speaker, Format.table)
    if found.coverage:
        print("\nCoverage (--missing lists all that is lacking)")
        rows = [
            (
                each.inventory,
                each.covered,
                each.total,
                f"{each.share:6.1%}",
                " ".join(each.missing[:_MISSING_SHOWN]) + " …" * (len(each.missing) > _MISSING_SHOWN),
            )
            for each in found.coverage
        ]
        print_rows(("inventory", "covered", "total", "share", "missing"), rows, Format.table)
    if found.companion_sets:
        print("\nCompanion sets (how many files hold a term)")
        print_records(CompanionSpread, found.companion_sets, Format.table)


def _measures(found: CorpusStats) -> Iterator[tuple[str, str, str, object]]:
    """Every figure in long form, since a spreadsheet takes one table."""
    for section, value in dataclasses.asdict(found).items():
        if not isinstance(value, tuple):
            yield "corpus", "", section, value
            continue
        for record in value:
            (_, subject), *figures = record.items()
            yield from ((section, subject, name, figure) for name, figure in figures if name != "missing")
