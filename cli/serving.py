"""`serve`, `users` and `review`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from corpusdb import AccessToken, Account, Corpus, FileReview, MemberProgress, ReviewStatus, Role
from corpusdb_cli.options import FormatOption, UserOption, open_corpus, read_input
from corpusdb_cli.output import Format, print_json, print_records, tell

app = typer.Typer()
users_app = typer.Typer(invoke_without_command=True)
review_app = typer.Typer(invoke_without_command=True)
app.add_typer(users_app, name="users")
app.add_typer(review_app, name="review")

HOST, PORT = "127.0.0.1", 8000

Name = Annotated[str, typer.Argument(metavar="NAME", help="The user's name.")]
Url = Annotated[str, typer.Option(help="Where the user reaches the server, for the link.")]
Files = Annotated[list[str], typer.Argument(metavar="FILE...", help="The files' names.")]
Speaker = Annotated[str | None, typer.Option(help="Only this speaker's files.")]
Note = Annotated[str | None, typer.Option(metavar="TEXT", help="A note for the others.")]


@app.command()
def serve(
    context: typer.Context,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = HOST,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any that is free.")] = PORT,
    allow_host: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A name by which people reach it. Repeatable.")
    ] = None,
    tls_cert: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Serve HTTPS with this certificate.")
    ] = None,
    tls_key: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The certificate's private key.")
    ] = None,
) -> None:
    """Serve the browser pages and the JSON API."""
    from corpusdb.web.server import run

    if tls_key and not tls_cert:
        raise typer.BadParameter("it applies only with --tls-cert", param_hint="--tls-key")
    run(open_corpus(context), host, port, allow_host or [], tls_cert, tls_key, tell)


@users_app.callback()
def users(context: typer.Context, form: FormatOption = Format.table) -> None:
    """List the accounts, or manage them."""
    if context.invoked_subcommand is None:
        print_records(Account, open_corpus(context).users(), form)


def _print_link(corpus: Corpus, name: str, url: str) -> None:
    secret = corpus.invite(name)
    tell(f"Give {name} this link to choose a password. It works once, within a week:")
    print(f"{url.rstrip('/')}/join#{secret}")


@users_app.command()
def add(
    context: typer.Context,
    name: Name,
    role: Annotated[Role, typer.Option(help="What the user may do.")] = Role.annotator,
    url: Url = f"http://{HOST}:{PORT}",
) -> None:
    """Add an account, and print a one-time link for choosing its password."""
    corpus = open_corpus(context)
    _print_link(corpus, corpus.add_user(name, role=role).name, url)


@users_app.command()
def link(context: typer.Context, name: Name, url: Url = f"http://{HOST}:{PORT}") -> None:
    """Print a new one-time link for choosing a password."""
    _print_link(open_corpus(context), name, url)


@users_app.command()
def password(context: typer.Context, name: Name) -> None:
    """Set a password, asked for at the terminal or read from standard input."""
    corpus = open_corpus(context)
    if sys.stdin.isatty():
        chosen = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        chosen = read_input(Path("-")).partition("\n")[0]
    corpus.update_user(name, password=chosen)


@users_app.command("set")
def set_(
    context: typer.Context,
    name: Name,
    role: Annotated[Role | None, typer.Option(help="What the user may do.")] = None,
    disabled: Annotated[
        bool | None, typer.Option("--disable/--enable", help="Lock the user out, or not.")
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Change an account's role, or disable it."""
    if role is None and disabled is None:
        raise typer.BadParameter("give --role, --disable or --enable")
    print_records(Account, [open_corpus(context).update_user(name, role=role, disabled=disabled)], form)


@users_app.command()
def token(
    context: typer.Context,
    name: Name,
    label: Annotated[str | None, typer.Option(metavar="TEXT", help="What it is for.")] = None,
    days: Annotated[int, typer.Option(help="How long it lasts.")] = 90,
) -> None:
    """Print a new token for the JSON API."""
    print(open_corpus(context).create_token(name, label=label, days=days))


@users_app.command()
def tokens(
    context: typer.Context,
    name: Name,
    revoke: Annotated[int | None, typer.Option(metavar="ID", help="End this token first.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """List a user's tokens."""
    corpus = open_corpus(context)
    if revoke is not None:
        corpus.revoke_token(name, revoke)
    print_records(AccessToken, corpus.tokens(name), form)


@review_app.callback()
def review(
    context: typer.Context,
    speaker: Speaker = None,
    status: Annotated[ReviewStatus | None, typer.Option(help="Only files with this status.")] = None,
    assignee: Annotated[str | None, typer.Option(metavar="NAME", help="Only this user's files.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """List the files and where their review stands, or move it on."""
    if context.invoked_subcommand is None:
        found = open_corpus(context).reviews(speaker=speaker, status=status, assignee=assignee)
        print_records(FileReview, found, form)


def _set_status(
    context: typer.Context, files: list[str], speaker: str | None, status: ReviewStatus, **options: str | None
) -> None:
    corpus = open_corpus(context)
    ids = [corpus.file_id(name, speaker=speaker) for name in files]
    for file in corpus.review(ids, status, revision=None, own_only=False, **options):
        tell(f"{file.file}: {file.status}" + f" ({file.assignee})" * bool(file.assignee))


@review_app.command()
def assign(
    context: typer.Context,
    files: Files,
    to: Annotated[str, typer.Option(metavar="NAME", help="An annotator, reviewer or admin.")],
    speaker: Speaker = None,
    note: Note = None,
    user: UserOption = None,
) -> None:
    """Give files to a user."""
    _set_status(context, files, speaker, ReviewStatus.assigned, assignee=to, note=note, user=user)


def _add_status_command(name: str, status: ReviewStatus, about: str) -> None:
    @review_app.command(name, help=about)
    def command(
        context: typer.Context,
        files: Files,
        speaker: Speaker = None,
        note: Note = None,
        user: UserOption = None,
    ) -> None:
        _set_status(context, files, speaker, status, note=note, user=user)


_add_status_command("done", ReviewStatus.done, "Mark files as ready for a reviewer.")
_add_status_command("approve", ReviewStatus.approved, "Approve files that are done.")
_add_status_command("return", ReviewStatus.returned, "Send files back, with a --note that says why.")
_add_status_command("reopen", ReviewStatus.open, "Make files nobody's again.")


@review_app.command()
def progress(context: typer.Context, form: FormatOption = Format.table) -> None:
    """Count each member's changes and files."""
    found = open_corpus(context).progress()
    if form is Format.json:
        print_json(found)
    else:
        print_records(MemberProgress, found.members, form)
        tell("files: " + ", ".join(f"{count:,} {status}" for status, count in found.files.items()))
