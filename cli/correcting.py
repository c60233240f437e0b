"""`edit`, `syllable`, `word`, `dismiss`, `bulk`, `history` and `revert`."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

import corpusdb
from corpusdb import Correction, Operation, SyllableDifference
from corpusdb_cli.options import FormatOption, UserOption, moment, open_corpus
from corpusdb_cli.output import Format, counted, print_json, print_records, print_rows, tell, warn

app = typer.Typer()
syllable_app = typer.Typer(help="Insert, delete, split or merge syllables.", no_args_is_help=True)
word_app = typer.Typer(help="Split or merge words.", no_args_is_help=True)
app.add_typer(syllable_app, name="syllable")
app.add_typer(word_app, name="word")


class Clear(StrEnum):
    hanzi = "hanzi"
    pinyin = "pinyin"
    quality = "quality"
    pos = "pos"
    times = "times"


Id = Annotated[int, typer.Argument(metavar="ID", help="The syllable's id, from the view `syllables`.")]
Version = Annotated[int, typer.Option(metavar="N", help="The version of it that you saw.")]
Reason = Annotated[str | None, typer.Option(metavar="TEXT", help="Why, for the history.")]
Hanzi = Annotated[str | None, typer.Option(help="Characters, or Tibetan script.")]
Pinyin = Annotated[str | None, typer.Option(help="Pinyin with its tone, or Wylie.")]
Seconds = Annotated[float | None, typer.Option(metavar="SECONDS")]
Quality = Annotated[int | None, typer.Option(metavar="1-9", min=1, max=9)]
Speaker = Annotated[str | None, typer.Option(metavar="NAME", help="Give it to this speaker.")]


def _correct(
    context: typer.Context, operation: Operation, user: str | None, reason: str | None, form: Format
) -> None:
    corpus = open_corpus(context)
    correction = corpus.correct([operation], user=user, reason=reason)
    _report(correction, form)
    with suppress(corpusdb.NotFoundError):  # It has been deleted.
        for finding in corpus.syllable(operation.id).findings:
            if not finding.dismissed:
                warn(f"the syllable has the finding {finding.code}: {finding.message}")


def _report(correction: Correction, form: Format) -> None:
    if correction.change is None:
        tell("note: that is how it was already, so nothing was changed")
    if form is Format.json:
        print_json(correction)
    else:
        shown = "; ".join(map(str, correction.differences[:5])) + " …" * (len(correction.differences) > 5)
        print_rows(("change", "version", "what"), [(correction.change, correction.version, shown)], form)


def _print_differences(differences: list[SyllableDifference], form: Format) -> None:
    rows = ((one.file, one.position, one.syllable_id, str(one)) for one in differences)
    print_rows(("file", "position", "id", "what"), rows, form)


@app.command()
def edit(
    context: typer.Context,
    syllable: Id,
    version: Version,
    pinyin: Pinyin = None,
    hanzi: Hanzi = None,
    start: Seconds = None,
    end: Seconds = None,
    quality: Quality = None,
    speaker: Speaker = None,
    break_after: Annotated[
        int | None, typer.Option("--break", metavar="0-4", min=0, max=4, help="The break after it.")
    ] = None,
    pos: Annotated[str | None, typer.Option(help="The part of speech of the word that it ends.")] = None,
    clear: Annotated[list[Clear] | None, typer.Option(help="Empty a field. Repeatable.")] = None,
    alone: Annotated[
        bool, typer.Option("--alone", help="Leave a touching neighbour's edge as it is.")
    ] = False,
    add_speaker: Annotated[
        bool, typer.Option("--add-speaker", help="The speaker is new to the corpus.")
    ] = False,
    user: UserOption = None,
    reason: Reason = None,
    form: FormatOption = Format.table,
) -> None:
    """Correct a syllable. --start and --end move a touching neighbour's edge too."""
    fields: dict[str, Any] = {
        "pinyin": pinyin,
        "hanzi": hanzi,
        "start": start,
        "end": end,
        "quality": quality,
    }
    fields |= {"speaker": speaker, "break_after": break_after, "pos": pos}
    if not clear and all(value is None for value in fields.values()):
        raise typer.BadParameter("say what to change, as with --pinyin or --end")
    fields |= {"clear": tuple(clear or ()), "alone": alone, "add_speaker": add_speaker}
    _correct(context, corpusdb.EditSyllable(syllable, version=version, **fields), user, reason, form)


@syllable_app.command()
def insert(
    context: typer.Context,
    syllable: Id,
    version: Version,
    before: Annotated[bool, typer.Option("--before", help="Put it before ID instead.")] = False,
    hanzi: Hanzi = None,
    pinyin: Pinyin = None,
    start: Seconds = None,
    end: Seconds = None,
    user: UserOption = None,
    reason: Reason = None,
    form: FormatOption = Format.table,
) -> None:
    """Add a syllable after ID. Without times it fills the pause there."""
    operation = corpusdb.InsertSyllable(
        syllable, version=version, before=before, hanzi=hanzi, pinyin=pinyin, start=start, end=end
    )
    _correct(context, operation, user, reason, form)


@syllable_app.command()
def split(
    context: typer.Context,
    syllable: Id,
    version: Version,
    at: Annotated[float | None, typer.Option(metavar="SECONDS", show_default="the middle")] = None,
    hanzi: Hanzi = None,
    pinyin: Pinyin = None,
    user: UserOption = None,
    reason: Reason = None,
    form: FormatOption = Format.table,
) -> None:
    """Make two syllables of one. --hanzi and --pinyin give both, with a space between."""
    operation = corpusdb.SplitSyllable(syllable, version=version, at=at, hanzi=hanzi, pinyin=pinyin)
    _correct(context, operation, user, reason, form)


@syllable_app.command()
def merge(
    context: typer.Context,
    syllable: Id,
    following: Annotated[int, typer.Argument(metavar="NEXT", help="The id of the syllable after it.")],
    version: Version,
    next_version: Annotated[int, typer.Option(metavar="N", help="The version of NEXT that you saw.")],
    hanzi: Hanzi = None,
    pinyin: Pinyin = None,
    user: UserOption = None,
    reason: Reason = None,
    form: FormatOption = Format.table,
) -> None:
    """Make one syllable of two neighbours."""
    operation = corpusdb.MergeSyllables(
        syllable, version=version, next_id=following, next_version=next_version, hanzi=hanzi, pinyin=pinyin
    )
    _correct(context, operation, user, reason, form)


def _add_plain_command(group: typer.Typer, name: str, kind: Callable[..., Operation], about: str) -> None:
    @group.command(name, help=about)
    def command(
        context: typer.Context,
        syllable: Id,
        version: Version,
        user: UserOption = None,
        reason: Reason = None,
        form: FormatOption = Format.table,
    ) -> None:
        _correct(context, kind(syllable, version=version), user, reason, form)


_add_plain_command(syllable_app, "delete", corpusdb.DeleteSyllable, "Remove a syllable, leaving a pause.")
_add_plain_command(word_app, "split", corpusdb.SplitWord, "End a word after the syllable ID.")
_add_plain_command(word_app, "merge", corpusdb.MergeWords, "Join the word that ends with ID to the next.")


@app.command()
def dismiss(
    context: typer.Context,
    syllable: Id,
    code: Annotated[str, typer.Argument(metavar="CODE", help="The finding's code, from `check`.")],
    version: Version,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why it is no fault.")],
    user: UserOption = None,
    form: FormatOption = Format.table,
) -> None:
    """Set a finding aside."""
    _correct(
        context,
        corpusdb.DismissFinding(syllable, version=version, code=code, reason=reason),
        user,
        None,
        form,
    )


@app.command()
def bulk(
    context: typer.Context,
    search: Annotated[
        str | None, typer.Option(metavar="PATTERN", help="Correct what `search` finds.")
    ] = None,
    sheet: Annotated[
        Path | None, typer.Option(metavar="FILE", help="An edited CSV, TSV or xlsx file of syllables.")
    ] = None,
    nth: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Only the Nth syllable of each hit.")
    ] = None,
    pinyin: Pinyin = None,
    hanzi: Hanzi = None,
    quality: Quality = None,
    speaker: Speaker = None,
    apply: Annotated[bool, typer.Option("--apply", help="Make the change, rather than show it.")] = False,
    user: UserOption = None,
    reason: Reason = None,
    form: FormatOption = Format.table,
) -> None:
    """Correct many syllables as one change, from a search or a spreadsheet. Shows it unless --apply."""
    fields: dict[str, Any] = {"pinyin": pinyin, "hanzi": hanzi, "quality": quality, "speaker": speaker}
    setting = any(value is not None for value in fields.values())
    if sheet is not None and search is None and not (setting or nth):
        corpus = open_corpus(context)
        edits = corpus.edits_from_sheet(sheet)
    elif search is not None and sheet is None and setting:
        corpus = open_corpus(context)
        edits = corpus.edits_from_search(search, nth=nth, **fields)
    else:
        raise typer.BadParameter(
            "give --search with --pinyin, --hanzi, --quality or --speaker; or --sheet alone"
        )
    correction = corpus.correct(edits, user=user, reason=reason, dry_run=not apply)
    if form is Format.json:
        print_json(correction)
    else:
        _print_differences(correction.differences, form)
    size = counted(len(correction.differences), "syllable")
    if correction.change:
        tell(f"changed {size}; undo with `corpusdb revert {correction.change}`")
    else:
        tell(f"{size} would change; add --apply to do it" if correction.differences else "nothing to change")


@app.command()
def history(
    context: typer.Context,
    change: Annotated[int | None, typer.Argument(metavar="[CHANGE]", help="Show all of one change.")] = None,
    file: Annotated[str | None, typer.Option(metavar="NAME", help="Only changes to this file.")] = None,
    speaker: Annotated[str | None, typer.Option(help="Whose file, if several have that name.")] = None,
    syllable: Annotated[int | None, typer.Option(metavar="ID", help="Only changes to this syllable.")] = None,
    user: Annotated[str | None, typer.Option(help="Only this author's changes.")] = None,
    since: Annotated[
        datetime | None,
        typer.Option(metavar="TIME", parser=moment, help="As 2026-03-01 19:00."),
    ] = None,
    limit: Annotated[int | None, typer.Option(metavar="N", min=1, help="Only the newest N.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """List the changes, newest first."""
    if speaker is not None and file is None:
        raise typer.BadParameter("it applies only with --file", param_hint="--speaker")
    corpus = open_corpus(context)
    if change is not None:
        if form is Format.json:
            print_json(corpus.change(change))
        else:
            _print_differences(corpus.change(change).differences, form)
        return
    file_id = None if file is None else corpus.file_id(file, speaker=speaker)
    records = corpus.history(file_id=file_id, syllable=syllable, user=user, since=since, limit=limit)
    if form is Format.json:
        print_records(corpusdb.ChangeRecord, records, form)
    else:
        columns = ("change", "at", "author", "kind", "file", "what", "reason", "reverts", "reverted_by")
        print_rows(columns, map(_history_row, records), form)


def _history_row(record: corpusdb.ChangeRecord) -> tuple[Any, ...]:
    one_file = record.files == 1 and record.differences
    place = record.differences[0].file if one_file else counted(record.files, "file")
    head = record.change, f"{record.at.astimezone():%Y-%m-%d %H:%M:%S}", record.author, record.kind
    return *head, place, record.summary, record.reason, record.reverts, record.reverted_by


@app.command()
def revert(
    context: typer.Context,
    change: Annotated[int, typer.Argument(metavar="CHANGE", help="Its number, from `history`.")],
    user: UserOption = None,
    reason: Reason = None,
    form: FormatOption = Format.table,
) -> None:
    """Undo one change, by a new one."""
    _report(open_corpus(context).revert(change, user=user, reason=reason), form)
