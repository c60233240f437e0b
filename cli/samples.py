"""The commands that tend a voice's samples: `supplement`, `prune` and `conditions`."""

from typing import Annotated

import typer

from corpusdb import MadeSyllable, Pruning, SampleConditions
from corpusdb_cli.options import FormatOption, open_corpus
from corpusdb_cli.output import (
    Format,
    counted,
    print_json,
    print_records,
    progress_bar,
    tell,
    warn,
)

app = typer.Typer()

SpeakerOption = Annotated[
    str | None, typer.Option(help="Whose voice.", show_default="the one with most usable speech")
]
_TRIED_THRESHOLDS = (0.25, 0.5, 0.75, 1, 1.5, 2)


@app.command()
def supplement(
    context: typer.Context,
    speaker: SpeakerOption = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="List them, and store nothing.")] = False,
    remove: Annotated[bool, typer.Option("--remove", help="Delete what was made before.")] = False,
    form: FormatOption = Format.table,
) -> None:
    """Make every toned syllable that a speaker lacks, from those that they have."""
    if remove and dry_run:
        raise typer.BadParameter("give either --remove or --dry-run")
    corpus = open_corpus(context)
    if remove:
        corpus.remove_supplement(speaker=speaker)
        tell("the made syllables are removed")
        return
    with progress_bar("Making") as progress:
        done = corpus.supplement(speaker=speaker, dry_run=dry_run, progress=progress)
    if form is Format.json:
        print_json(done)
    elif dry_run or form is not Format.table:
        print_records(MadeSyllable, done.made, form)
    spliced = sum(one.method == "spliced" for one in done.made)
    tell(
        f"{done.speaker} has said {counted(done.recorded, 'toned syllable')}; "
        f"{'would make' if dry_run else 'made'} {len(done.made) - spliced:,} by changing a tone "
        f"and {spliced:,} by splicing"
    )
    if done.impossible:
        warn(f"cannot make {len(done.impossible):,}, which need recording: {' '.join(done.impossible)}")


@app.command()
def prune(
    context: typer.Context,
    threshold: Annotated[
        float | None,
        typer.Option(min=0, help="Keep no two samples nearer than this.", show_default="only compare some"),
    ] = None,
    speaker: SpeakerOption = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Report, and change nothing.")] = False,
    undo: Annotated[bool, typer.Option("--undo", help="Take every sample back.")] = False,
    form: FormatOption = Format.table,
) -> None:
    """Set near-duplicate samples aside for synthesis, and report size against quality."""
    if undo and (threshold is not None or dry_run):
        raise typer.BadParameter("--undo takes no threshold and no --dry-run")
    corpus = open_corpus(context)
    with progress_bar("Comparing") as progress:
        if undo or (threshold is not None and not dry_run):
            reports = [corpus.prune(threshold or 0, speaker=speaker, progress=progress)]
        else:
            tried = _TRIED_THRESHOLDS if threshold is None else [threshold]
            reports = corpus.try_pruning(tried, speaker=speaker, progress=progress)
    print_records(Pruning, reports, form)
    if not reports[0].applied:
        tell("nothing was changed; `corpusdb prune --threshold T` sets samples aside")
    elif aside := reports[0].samples - reports[0].kept:
        tell(f"set aside {counted(aside, 'sample')}; `corpusdb prune --undo` takes them back")


@app.command()
def conditions(
    context: typer.Context,
    syllable_id: Annotated[int | None, typer.Argument(metavar="ID", help="Without one, list all.")] = None,
    not_emphatic: Annotated[bool, typer.Option("--not-emphatic", help="Not in SSML's emphasis.")] = False,
    phrase_end: Annotated[bool, typer.Option("--phrase-end", help="Only before a pause.")] = False,
    changed_tone: Annotated[bool, typer.Option("--changed-tone", help="Only where a tone changes.")] = False,
    before: Annotated[str | None, typer.Option(metavar="WORD", help="Only just before this word.")] = None,
    after: Annotated[str | None, typer.Option(metavar="WORD", help="Only just after this word.")] = None,
    default: Annotated[
        bool, typer.Option("--default", help="Make it its syllable's default sample.")
    ] = False,
    clear: Annotated[bool, typer.Option("--clear", help="Let it be used anywhere again.")] = False,
    form: FormatOption = Format.table,
) -> None:
    """Say where a syllable may be used as a sample, or list what has been said."""
    setting = not_emphatic or phrase_end or changed_tone or default or before is not None or after is not None
    if (setting or clear) and (syllable_id is None or setting == clear):
        raise typer.BadParameter("give a syllable's ID, and either its conditions or --clear")
    corpus = open_corpus(context)
    if syllable_id is not None and (setting or clear):
        corpus.set_conditions(
            syllable_id,
            not_emphatic=not_emphatic,
            phrase_end=phrase_end,
            changed_tone=changed_tone,
            before_word=before,
            after_word=after,
            default=default,
        )
    print_records(
        SampleConditions, (one for one in corpus.conditions() if syllable_id in (None, one.syllable_id)), form
    )
