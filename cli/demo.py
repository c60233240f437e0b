"""`demo`: build a small corpus, then show the commands that use it by running them."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from corpusdb import build_demo
from corpusdb_cli.options import corpus_folder, open_corpus
from corpusdb_cli.output import tell

app = typer.Typer()

_SENTENCE = "语音处理会议在沪召开"
_TONES = "SELECT tone, count(*), avg(duration_s) AS seconds FROM syllables GROUP BY tone ORDER BY tone"


@app.command()
def demo(
    context: typer.Context,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", help="The spoken audio.", show_default="demo.wav in the corpus"),
    ] = None,
    voice: Annotated[Path | None, typer.Option(metavar="DIR", help="The `ogg` folder of gcin-voice.")] = None,
) -> None:
    """Build a small corpus, query it, and speak from it."""
    folder = corpus_folder(context)
    tell(f"assembling bulletins and importing them into {folder}")
    tell(f"their audio is assembled from {build_demo(folder, voice=voice)}")
    open_corpus(context)  # Keeps the server up from one command to the next.
    for arguments in (
        ["sql", _TONES],
        ["find", "(word:北京 | word:上海) - char:雨"],
        ["cover", "--text", _SENTENCE, "--method", "greedy"],
        ["say", _SENTENCE, "--method", "rules", "--explain", "-o", str(output or folder / "demo.wav")],
    ):
        print(f"\n$ corpusdb {shlex.join(arguments)}", flush=True)
        if code := context.find_root().command.main(["-C", str(folder), *arguments], standalone_mode=False):
            raise typer.Exit(code)
        sys.stdout.flush()
