"""The `corpusdb` command: its global options, its commands, and the one place that reports errors."""

import io
import os
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

from corpusdb import CorpusError
from corpusdb_cli import (
    aligning,
    correcting,
    covering,
    database,
    demo,
    exporting,
    importing,
    maintaining,
    querying,
    reading,
    scripts,
    serving,
    speaking,
    tibetan,
)
from corpusdb_cli.output import tell

_READER_LEFT = 128 + signal.SIGPIPE
"""The shell's code for a pipe whose reader, such as `head`, has had enough. It is no fault of the data."""

app = typer.Typer(
    name="corpusdb",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for module in (
    demo,
    importing,
    exporting,
    querying,
    covering,
    speaking,
    reading,
    correcting,
    serving,
    aligning,
    scripts,
    tibetan,
    database,
    maintaining,
):
    app.add_typer(module.app)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"corpusdb {version('corpusdb')}")
        raise typer.Exit


@app.callback()
def _root(
    context: typer.Context,
    corpus: Annotated[
        Path,
        typer.Option("-C", "--corpus", metavar="DIR", envvar="CORPUSDB_CORPUS", help="The corpus folder."),
    ] = Path("corpus"),
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Keep an annotated speech corpus in PostgreSQL: import it, query it, correct it, make it speak."""
    context.obj = corpus


def run(arguments: list[str]) -> int:
    """Run one command line and give its exit code."""
    try:
        for argument in arguments:
            if any("\ud800" <= char <= "\udfff" for char in argument):
                tell(f"error: the argument {argument!a} is not UTF-8; set the terminal to UTF-8")
                return 2
        app(arguments, prog_name="corpusdb")
    except SystemExit as end:
        if isinstance(end.__context__, BrokenPipeError):
            return _READER_LEFT
        if end.code == 2 and "-C" in arguments[1:]:
            tell("note: -C DIR goes before the command")
        return end.code if isinstance(end.code, int) else int(end.code is not None)
    except CorpusError as error:
        tell(f"error: {error}")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        tell(f"error: {place}{error.strerror or error}; check the path, its permissions and the free space")
    return 1


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Our matrices are small: a BLAS thread pool costs more to start and spin than it gives.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Unwind as on Ctrl-C, so that transactions roll back and the embedded server stops.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    code = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Python flushes once more as it exits.
        code = _READER_LEFT
    sys.exit(code)
