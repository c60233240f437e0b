"""The export command."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from corpusdb import ExportFormat
from corpusdb_cli.options import FormatOption, moment, open_corpus
from corpusdb_cli.output import Format, print_json, print_rows, progress_bar, warn

app = typer.Typer()


@app.command()
def export(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write; made if it is missing.")],
    to: Annotated[ExportFormat, typer.Option(case_sensitive=False, help="The format.")] = ExportFormat.slib,
    find: Annotated[
        str | None, typer.Option(metavar="EXPRESSION", help="Only the files that `find` gives for this.")
    ] = None,
    audio: Annotated[bool, typer.Option(help="Write WAV files too.")] = True,
    sample_rate: Annotated[int | None, typer.Option(metavar="HZ", help="Resample the audio.")] = None,
    cut: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS", help="Cut at pauses and changes of speaker into pieces this long at most."
        ),
    ] = None,
    as_of: Annotated[
        datetime | None, typer.Option(metavar="TIME", parser=moment, help="The annotation as it was then.")
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace files in DIR that differ.")] = False,
    form: FormatOption = Format.table,
) -> None:
    """Write the corpus, or part of it, as slib, TextGrid, ELAN, Kaldi or Lhotse files."""
    corpus = open_corpus(context)
    with progress_bar("Exporting") as progress:
        report = corpus.export(
            folder,
            to=to,
            find=find,
            audio=audio,
            sample_rate=sample_rate,
            cut=cut,
            as_of=as_of,
            overwrite=overwrite,
            progress=progress,
        )
    for warning in report.warnings:
        warn(warning)
    if form is Format.json:
        print_json(report)
    else:
        columns = ("files", "recordings", "syllables", "duration_s")
        print_rows(columns, [[getattr(report, name) for name in columns]], form)
