"""`sql`, `find`, `search`, `stats` and `plot`."""

import dataclasses
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.cells import cell_len

from corpusdb import CompanionSpread, CorpusStats, SearchHit, SpeakerStats
from corpusdb.query.results import PlotKind
from corpusdb_cli.options import FormatOption, open_corpus, read_input
from corpusdb_cli.output import Format, counted, print_json, print_records, print_rows, tell, warn

app = typer.Typer()

SpeakerOption = Annotated[str | None, typer.Option(help="Only what this speaker says.")]
TimeoutOption = Annotated[
    float, typer.Option(metavar="SECONDS", min=0, help="Give up after this; 0 never does.")
]

_SCHEMA = "SELECT view, name, type, description FROM columns"
_CONCORDANCE = ["file", "speaker", "start_s", "end_s", "left", "match", "right", "pinyin"]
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
def search(
    context: typer.Context,
    pattern: Annotated[str, typer.Argument(help="""Hanzi, pinyin, or such as '[tone="3"] [tone="3"]'.""")],
    speaker: SpeakerOption = None,
    around: Annotated[int, typer.Option("--context", min=0, help="Syllables to each side.")] = 10,
    limit: Annotated[int | None, typer.Option(min=0, help="Only the first hits.")] = None,
    timeout: TimeoutOption = 30,
    show_sql: Annotated[bool, typer.Option("--show-sql", help="Print the SQL instead of the hits.")] = False,
    clips: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Save each hit's audio and TextGrid.")
    ] = None,
    pad: Annotated[float, typer.Option(metavar="SECONDS", min=0, help="Audio to each side of a clip.")] = 0,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace clips that differ.")] = False,
    form: FormatOption = Format.table,
) -> None:
    """Show every place where something is said, with its context."""
    if show_sql and clips:
        raise typer.BadParameter("give either --show-sql or --clips")
    corpus = open_corpus(context)
    if show_sql:
        print(corpus.search_sql(pattern, speaker=speaker))
        return
    hits = corpus.search(pattern, speaker=speaker, context=around, limit=limit, timeout=timeout)
    columns = (
        _CONCORDANCE if form is Format.table else [field.name for field in dataclasses.fields(SearchHit)]
    )
    rows = [[getattr(hit, name) for name in columns] for hit in hits]
    if form is Format.table:
        _align_right(rows, columns.index("left"))
    if clips:
        paths = corpus.save_clips(hits, clips, pad=pad, overwrite=overwrite)
        columns, rows = [*columns, "clip"], [[*row, path] for row, path in zip(rows, paths, strict=True)]
        if None in paths:
            warn(
                f"no clip for {counted(paths.count(None), 'hit')} without usable times; see `corpusdb align`"
            )
    print_rows(columns, rows, form)
    if form is Format.table or len(hits) < hits.total:
        tell(f"the first {len(hits):,} of " * (len(hits) < hits.total) + counted(hits.total, "hit"))


def _align_right(rows: list[list[Any]], column: int) -> None:
    """So that the matches line up, with their left context against them."""
    width = max((cell_len(row[column]) for row in rows), default=0)
    for row in rows:
        row[column] = " " * (width - cell_len(row[column])) + row[column]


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


@app.command()
def plot(
    context: typer.Context,
    kind: Annotated[PlotKind, typer.Argument(help="What to draw.")],
    file: Annotated[str | None, typer.Argument(help="For a recording: its name.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", help="A .png, .svg or .pdf file.", show_default="KIND.png"),
    ] = None,
    speaker: SpeakerOption = None,
    start: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Where in the recording to begin.")
    ] = None,
    end: Annotated[float | None, typer.Option(metavar="SECONDS", show_default="15 after the start")] = None,
) -> None:
    """Draw tone contours, durations, coverage, or one recording with its pitch and tiers."""
    if (kind == "recording") != (file is not None):
        raise typer.BadParameter("give a FILE with `plot recording`, and with no other plot")
    output = output or Path(f"{kind}.png")
    open_corpus(context).plot(kind, output, speaker=speaker, file=file, start=start, end=end)
    tell(f"wrote {output}")
