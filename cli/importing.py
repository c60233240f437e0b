"""`import` and `check`."""

from collections import Counter
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from corpusdb import Finding, ImportReport, import_into
from corpusdb_cli.options import FormatOption, UserOption, corpus_folder, open_corpus
from corpusdb_cli.output import (
    Format,
    counted,
    print_json,
    print_records,
    print_rows,
    progress_bar,
    tell,
    warn,
)

app = typer.Typer()

_LINES_SHOWN = 20


class Language(StrEnum):
    cmn = "cmn"
    bod = "bod"


@app.command("import")
def import_(
    context: typer.Context,
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Folders, annotation or audio files.")
    ],
    speaker: Annotated[
        str | None, typer.Option(help="Whose recordings these are, whatever the files say.")
    ] = None,
    language: Annotated[
        Language | None, typer.Option(help="Mandarin or Tibetan.", show_default="by the script")
    ] = None,
    source_format: Annotated[
        str | None, typer.Option("--from", metavar="F", help="Read this format only.")
    ] = None,
    tier: Annotated[
        list[str] | None, typer.Option(metavar="NAME=ROLE", help="Set a tier's role. Repeatable.")
    ] = None,
    update: Annotated[bool, typer.Option("--update", help="Replace files whose source has changed.")] = False,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Let --update replace corrections made here.")
    ] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Refuse a file that has an error.")] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Read and check everything; write nothing.")
    ] = False,
    user: UserOption = None,
    form: FormatOption = Format.table,
) -> None:
    """Import annotated recordings, making the corpus if it is missing."""
    if any("=" not in setting for setting in tier or ()):
        raise typer.BadParameter("write NAME=ROLE", param_hint="--tier")
    if overwrite and not update:
        raise typer.BadParameter("it applies only with --update", param_hint="--overwrite")
    with progress_bar("Importing") as progress:
        report = import_into(
            corpus_folder(context),
            *paths,
            speaker=speaker,
            language=language and language.value,
            source_format=source_format,
            tiers={name: role for name, _, role in (setting.rpartition("=") for setting in tier or ())},
            update=update,
            overwrite=overwrite,
            strict=strict,
            dry_run=dry_run,
            user=user,
            progress=progress,
        )
    _tell_details(report, dry_run)
    if form is Format.json:
        print_json(report)
    else:
        counts = (
            report.imported,
            report.updated,
            report.unchanged,
            len(report.refused),
            report.syllables,
            report.errors,
            report.warnings,
        )
        print_rows(
            ("imported", "updated", "unchanged", "refused", "syllables", "errors", "warnings"), [counts], form
        )
    if report.refused:
        raise typer.Exit(1)


def _tell_details(report: ImportReport, dry_run: bool) -> None:
    for kind, lines in (
        ("note", report.notes),
        ("unpaired", [f"{skipped.path}: {skipped.reason}" for skipped in report.unpaired]),
        ("refused", [f"{skipped.path}: {skipped.reason}" for skipped in report.refused]),
    ):
        for line in lines[:_LINES_SHOWN]:
            tell(f"{kind}: {line}")
        if len(lines) > _LINES_SHOWN:
            tell(f"{kind}: and {len(lines) - _LINES_SHOWN} more; --format json lists them all")
    if dry_run:
        tell("dry run: nothing was written")
        return
    if report.errors:
        warn(f"the annotation has {counted(report.errors, 'error')}; list them with `corpusdb check`")
    if report.untimed:
        tell(f"note: {counted(report.untimed, 'syllable')} without times; `corpusdb align` times them")


@app.command()
def check(
    context: typer.Context,
    speaker: Annotated[str | None, typer.Option(help="Only this speaker's syllables.")] = None,
    file: Annotated[str | None, typer.Option(metavar="NAME", help="Only this file.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """List the faults in the annotation. Exits with 1 if any is an error."""
    findings = open_corpus(context).check(speaker=speaker, file=file)
    if findings or form is not Format.table:
        print_records(Finding, findings, form)
    counts = Counter(finding.severity for finding in findings)
    tell(f"{counted(counts['error'], 'error')}, {counted(counts['warning'], 'warning')}")
    if counts["error"]:
        raise typer.Exit(1)
