"""Options and arguments that several commands share."""

import os
import sys
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from corpusdb import Corpus, InputError, textfiles
from corpusdb_cli.output import Format, warn

FormatOption = Annotated[Format, typer.Option("--format", help="How to print the result.")]
InputOption = Annotated[
    Path | None, typer.Option("--input", metavar="FILE", help="One text a line; - is standard input.")
]
UserOption = Annotated[
    str | None, typer.Option("--user", help="The change's author.", show_default="the login name")
]


def corpus_folder(context: typer.Context) -> Path:
    """The folder named by -C, else by $CORPUSDB_CORPUS, else ./corpus."""
    folder: Path = context.find_root().obj
    return folder


def open_corpus(context: typer.Context) -> Corpus:
    """The command's corpus, closed when the command ends."""
    return context.with_resource(Corpus(corpus_folder(context)))


def moment(text: str) -> datetime:
    """The parser of an option that takes a date, or a date and a time."""
    try:
        return datetime.fromisoformat(text.strip())
    except ValueError:
        raise typer.BadParameter("write the time as 2026-03-01, or as '2026-03-01 19:00'") from None


def read_input(path: Path) -> str:
    if str(path) == "-":
        return textfiles.decode(sys.stdin.buffer.read(textfiles.MAX_BYTES), "standard input")
    return textfiles.read_text(path)


def warn_if_file(text: str) -> None:
    # Unlike Path.is_file, this takes a text that is too long to be a name.
    if os.path.isfile(text):  # noqa: PTH113
        warn(f"{text} is taken as the text itself; to read the file of that name, write --input {text}")


def texts(text: str | None, input_file: Path | None) -> list[str]:
    """The TEXT argument, or the lines of --input that are not blank."""
    if text is not None and input_file is None:
        warn_if_file(text)
        return [text]
    if text is not None or input_file is None:
        raise typer.BadParameter("give either TEXT or --input FILE")
    lines = [line for line in read_input(input_file).split("\n") if line.strip()]
    if not lines:
        raise InputError("holds no text; write one text a line", input_file)
    return lines
