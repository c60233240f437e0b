"""`align`."""

from typing import Annotated

import typer

from corpusdb_cli.options import FormatOption, UserOption, open_corpus
from corpusdb_cli.output import Format, counted, print_json, print_rows, progress_bar, tell, warn

app = typer.Typer()


@app.command()
def align(
    context: typer.Context,
    speaker: Annotated[str | None, typer.Option(help="Only the files that hold this speaker.")] = None,
    file: Annotated[str | None, typer.Option(metavar="NAME", help="Only this file.")] = None,
    realign: Annotated[
        bool, typer.Option("--realign", help="Also replace times that an aligner made.")
    ] = False,
    imported: Annotated[
        bool,
        typer.Option(
            "--imported", help="With --realign: the times imported for --speaker were an aligner's."
        ),
    ] = False,
    retrain: Annotated[
        bool, typer.Option("--retrain", help="Train a new model, even if the kept one would serve.")
    ] = False,
    user: UserOption = None,
    form: FormatOption = Format.table,
) -> None:
    """Time the Mandarin syllables that have no times, learning from the corpus's own audio."""
    if imported and not (realign and speaker):
        raise typer.BadParameter("it applies only with --realign and --speaker", param_hint="--imported")
    corpus = open_corpus(context)
    with progress_bar("Aligning") as progress:
        report = corpus.align(
            speaker=speaker,
            file=file,
            realign=realign,
            imported=imported,
            retrain=retrain,
            user=user,
            progress=progress,
        )
    for note in report.notes:
        tell(f"note: {note}")
    for skipped in report.skipped:
        tell(f"skipped: {skipped.speaker}/{skipped.file}: {skipped.reason}")
    if report.untimed:
        warn(f"{counted(report.untimed, 'syllable')} could not be found in the audio; see `corpusdb check`")
    if report.doubtful:
        tell(f"note: {counted(report.doubtful, 'doubtful syllable')}; see `corpusdb check`")
    if form is Format.json:
        print_json(report)
    else:
        columns = ("files", "syllables", "doubtful", "untimed", "trained_s")
        print_rows(columns, [[getattr(report, name) for name in columns]], form)
    if report.skipped:
        raise typer.Exit(1)
