"""`backup`, `restore`, `verify`, `remove` and `gc`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from corpusdb import BackupSummary, Damage, RemovedFile, StoreError, restore_backup
from corpusdb_cli.database import BlobsOption, DbOption
from corpusdb_cli.options import FormatOption, UserOption, corpus_folder, open_corpus
from corpusdb_cli.output import Format, counted, print_records, progress_bar, tell, warn

app = typer.Typer()

DryRunOption = Annotated[bool, typer.Option("--dry-run", help="Only say what would go.")]


@app.command()
def backup(
    context: typer.Context,
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A new file, or an earlier backup to replace.")
    ],
    no_blobs: Annotated[bool, typer.Option("--no-blobs", help="Leave the audio out.")] = False,
    skip_damaged: Annotated[
        bool, typer.Option("--skip-damaged", help="Leave out missing or damaged blobs instead of failing.")
    ] = False,
) -> None:
    """Write the whole corpus to one file, while people go on working."""
    corpus = open_corpus(context)
    with progress_bar("Backing up") as progress:
        done = corpus.backup(file, blobs=not no_blobs, skip_damaged=skip_damaged, progress=progress)
    tell(f"backed up {_contents(done)} to {file} ({_megabytes(done.size)})")
    _warn_of_skipped(done)


@app.command()
def restore(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file that backup wrote.")],
    db: DbOption = None,
    blobs: BlobsOption = None,
) -> None:
    """Restore a backup into a new folder or an empty corpus."""
    folder = corpus_folder(context)
    with progress_bar("Restoring") as progress:
        done = restore_backup(file, folder, db=db, blobs=blobs, progress=progress)
    tell(f"restored {_contents(done)} to {folder}, as of {done.made_at.astimezone():%Y-%m-%d %H:%M:%S}")
    _warn_of_skipped(done)


@app.command()
def verify(
    context: typer.Context,
    deep: Annotated[bool, typer.Option("--deep", help="Also hash the audio, and measure it again.")] = False,
    repair: Annotated[bool, typer.Option("--repair", help="Rebuild what is derived.")] = False,
    backup: Annotated[
        Path | None, typer.Option(metavar="FILE", help="With --repair, take lost blobs from this backup.")
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Check the blobs, and all that is derived from the labels. Exits 1 if any damage is left."""
    if backup and not repair:
        raise typer.BadParameter("--backup needs --repair")
    corpus = open_corpus(context)
    with progress_bar("Verifying") as progress:
        found = corpus.verify(deep=deep, repair=repair, backup=backup, progress=progress)
    if found.damage or form is not Format.table:
        print_records(Damage, found.damage, form)
    checked = f"checked {counted(found.files, 'file')} and {counted(found.blobs, 'blob')}"
    if left := [one for one in found.damage if not one.repaired]:
        remedy = "--repair" + " --deep" * deep + " --backup FILE" * any(one.blob for one in left)
        raise StoreError(f"{checked}: {counted(len(left), 'fault')}; run `corpusdb verify {remedy}`")
    tell(
        f"{checked}: "
        + (f"repaired {counted(len(found.damage), 'fault')}" if found.damage else "all is well")
    )


@app.command()
def remove(
    context: typer.Context,
    files: Annotated[list[str] | None, typer.Argument(metavar="[FILE]...", help="The files' names.")] = None,
    speaker: Annotated[str | None, typer.Option(help="Whose files; all of them if none is named.")] = None,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask.")] = False,
    dry_run: DryRunOption = False,
    user: UserOption = None,
    reason: Annotated[str | None, typer.Option(help="Why, for the history.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """Remove files. The history keeps their labels, and their audio stays until gc."""
    if not files and speaker is None:
        raise typer.BadParameter("name the files to remove, or --speaker for all of a speaker's")
    corpus, names = open_corpus(context), files or []
    asking = sys.stdin is not None and sys.stdin.isatty()
    if not (yes or dry_run) and (asking or not names):
        chosen = _extent(corpus.remove(*names, speaker=speaker, dry_run=True))
        if not asking:
            raise typer.BadParameter(f"this would remove {chosen}; add --yes to go ahead")
        typer.confirm(f"Remove {chosen}?", abort=True, err=True)
    removed = corpus.remove(*names, speaker=speaker, user=user, reason=reason, dry_run=dry_run)
    print_records(RemovedFile, removed, form)
    extent = _extent(removed)
    tell(f"would remove {extent}" if dry_run else f"removed {extent}; `corpusdb gc` frees the audio")


@app.command()
def gc(
    context: typer.Context,
    dry_run: DryRunOption = False,
    wait: Annotated[
        float | None,
        typer.Option(
            min=0, metavar="SECONDS", help="Wait at most this long for running imports and backups."
        ),
    ] = None,
    forget_others: Annotated[
        bool, typer.Option("--forget-others", help="The other corpora that used the blob store are gone.")
    ] = False,
) -> None:
    """Delete the audio, scratch files and terms that nothing needs."""
    gone = open_corpus(context).gc(dry_run=dry_run, forget_others=forget_others, wait=wait)
    tell(
        f"{'would delete' if dry_run else 'deleted'} {counted(gone.blobs, 'blob')}, "
        f"{counted(gone.scratch_files, 'scratch file')} and {counted(gone.terms, 'term')} "
        f"({_megabytes(gone.size)})"
    )


def _contents(summary: BackupSummary) -> str:
    return f"{counted(summary.files, 'file')} and {counted(summary.blobs, 'blob')}"


def _warn_of_skipped(summary: BackupSummary) -> None:
    if summary.skipped:
        warn(f"the backup lacks {counted(len(summary.skipped), 'blob')}; `corpusdb verify --deep` names them")


def _extent(files: list[RemovedFile]) -> str:
    syllables, edited = sum(one.syllables for one in files), sum(one.changes > 0 for one in files)
    changed = f", {edited:,} changed since import" * bool(edited)
    return f"{counted(len(files), 'file')} ({counted(syllables, 'syllable')}{changed})"


def _megabytes(size: int) -> str:
    return f"{size / 1e6:,.1f} MB"
