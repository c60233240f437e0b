"""`pinyin` and `polyphones`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import corpusdb
from corpusdb_cli.options import FormatOption, InputOption, corpus_folder, open_corpus, texts
from corpusdb_cli.output import Format, print_json, print_records, print_rows, tell, warn

app = typer.Typer()
polyphones = typer.Typer(
    help="Train, test and inspect the model that reads polyphones.", no_args_is_help=True
)
app.add_typer(polyphones, name="polyphones")


class Decider(StrEnum):
    linear = "linear"
    dictionary = "dictionary"
    weighted = "weighted"
    cart = "cart"
    esc = "esc"


class RuleMaker(StrEnum):
    cart = "cart"
    esc = "esc"


Sets = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="[SET]...", help="Labelled sentences: NAME.sent beside NAME.lb, or one file of both."
    ),
]
ModelOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A trained model.", show_default="the corpus's, else the shipped one"),
]
_COLUMNS = ("offset", "hanzi", "citation", "spoken", "word_end", "pos", "break_after", "punctuation")


@app.command()
def pinyin(
    context: typer.Context,
    text: Annotated[str | None, typer.Argument(help="Mandarin text, as written.")] = None,
    input_file: InputOption = None,
    lexicon: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Readings that win over all others: a word a line.")
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Show how a text is read: normalised, with each syllable's citation and spoken pinyin."""
    lines = texts(text, input_file)
    readings = [
        corpusdb.read_mandarin(line, folder=corpus_folder(context), lexicon=lexicon) for line in lines
    ]
    for number, reading in enumerate(readings, 1):
        for warning in reading.warnings:
            warn(f"text {number}: {warning}" if input_file else warning)
    if form is Format.json:
        print_json(readings)
        return
    rows = (
        (number, *(getattr(syllable, column) for column in _COLUMNS))
        for number, reading in enumerate(readings, 1)
        for syllable in reading.syllables
    )
    print_rows(("text", *_COLUMNS), rows, form)


def _model(context: typer.Context, model: Path | None) -> Path | None:
    folder = corpus_folder(context)
    return model or (folder if folder.is_dir() else None)


@polyphones.command()
def train(
    context: typer.Context,
    sets: Sets = None,
    method: Annotated[Decider, typer.Option(help="The decider that the model reads with.")] = Decider.linear,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Learn from the sets alone, and write the model here."
        ),
    ] = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="With -o: do not build on the shipped model.")
    ] = False,
    exclude: Annotated[
        list[Path] | None, typer.Option(metavar="SET", help="With -o: leave out this set's sentences.")
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Learn readings from the corpus, its corrections above all, and from any labelled sets."""
    if output and sets:
        trained = corpusdb.train_polyphones(
            sets, output, method=method.value, fresh=fresh, exclude=exclude or ()
        )
    elif output or fresh or exclude:
        raise typer.BadParameter("--output, --fresh and --exclude need both a SET and -o FILE")
    else:
        trained = open_corpus(context).train_polyphones(sets=sets or (), method=method.value)
    if form is Format.json:
        print_json(trained)
    else:
        print_records(corpusdb.PolyphoneTraining, [trained], form)


@polyphones.command("test")
def score(
    context: typer.Context,
    sets: Sets = None,
    method: Annotated[
        Decider | None, typer.Option(help="The decider.", show_default="the model's own")
    ] = None,
    model: ModelOption = None,
    form: FormatOption = Format.table,
) -> None:
    """Score each polyphone on labelled sets, or else on the corpus."""
    decider = method.value if method else None
    if sets:
        scores = corpusdb.score_polyphones(sets, model=_model(context, model), method=decider)
    else:
        scores = open_corpus(context).score_polyphones(model=model, method=decider)
    print_records(corpusdb.PolyphoneScore, scores, form)
    right, total = sum(each.right for each in scores), sum(each.examples for each in scores)
    tell(
        f"{right} of {total} right ({right / total:.2%})"
        if total
        else "there is no polyphone with pinyin to test on"
    )


@polyphones.command()
def rules(
    context: typer.Context,
    chars: Annotated[str, typer.Argument(help="The characters.", show_default="all")] = "",
    method: Annotated[RuleMaker, typer.Option(help="Whose rules.")] = RuleMaker.cart,
    model: ModelOption = None,
    form: FormatOption = Format.table,
) -> None:
    """Print the rules learnt for some characters. The first that holds gives the reading."""
    found = corpusdb.polyphone_rules(chars, model=_model(context, model), method=method.value)
    print_records(corpusdb.PolyphoneRule, found, form)
    if missing := "".join(
        char for char in chars if not corpusdb.polyphone_rules(char, model=_model(context, model))
    ):
        warn(f"no rules were learnt for {missing}")
