"""`init` and `db`."""

from pathlib import Path
from typing import Annotated

import typer

from corpusdb import Corpus, start_server, stop_server, upgrade_corpus
from corpusdb_cli.options import corpus_folder, open_corpus
from corpusdb_cli.output import tell

DbOption = Annotated[
    str | None, typer.Option("--db", metavar="URL", help="Use this PostgreSQL, 15 or later.")
]
BlobsOption = Annotated[
    str | None,
    typer.Option("--blobs", metavar="URL", help="Keep the audio in this folder or s3://BUCKET/PREFIX."),
]

app = typer.Typer()
db = typer.Typer(no_args_is_help=True, help="Start, stop, reach and upgrade the database.")
app.add_typer(db, name="db")


@app.command()
def init(
    context: typer.Context,
    db: DbOption = None,
    blobs: BlobsOption = None,
    replica: Annotated[
        str | None, typer.Option(metavar="URL", help="Read from this streaming replica of --db.")
    ] = None,
) -> None:
    """Make an empty corpus, or join the one that --db holds."""
    with Corpus.create(corpus_folder(context), db=db, blobs=blobs, replica=replica) as corpus:
        tell(f"made a corpus in {corpus.folder}")


@db.command()
def start(
    context: typer.Context,
    port: Annotated[int | None, typer.Option(min=1024, max=65535, help="Listen on 127.0.0.1 too.")] = None,
) -> None:
    """Keep the embedded server up for psql, R or DBeaver."""
    start_server(corpus_folder(context), port=port)
    tell("the server stays up until `corpusdb db stop`; `corpusdb db url` prints its address")


@db.command()
def stop(context: typer.Context) -> None:
    """Stop the embedded server."""
    stopped = stop_server(corpus_folder(context))
    tell("the server is stopped" if stopped else "the server is in use, and stops with its last user")


@db.command()
def url(context: typer.Context) -> None:
    """Print a read-only URL for other programs."""
    print(open_corpus(context).read_only_url())


@db.command()
def upgrade(
    context: typer.Context,
    backup: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the backup here.", show_default="in the corpus's backups/"),
    ] = None,
) -> None:
    """Back up a corpus from an older corpusdb, and upgrade it."""
    done = upgrade_corpus(corpus_folder(context), backup=backup)
    if done.backup:
        tell(f"upgraded from revision {done.revision_before} to {done.revision}; the backup is {done.backup}")
    else:
        tell(f"the corpus is up to date, at revision {done.revision}")
