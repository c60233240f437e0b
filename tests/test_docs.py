"""The manual's commands run, its links lead somewhere, and every command and option is in it."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer

import corpusdb
from corpusdb.demo import voices
from corpusdb.demo.bulletins import write_recordings
from corpusdb.mandarin.pinyin import SYLLABLES
from corpusdb_cli.main import app
from tests.support import hum

ROOT = Path(__file__).parents[1]
PAGES = {
    str(path.relative_to(ROOT)): path.read_text(encoding="utf-8")
    for path in sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")])
}
MANUAL = "\n".join(PAGES.values())


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page], re.MULTILINE | re.DOTALL)


def command_lines(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("corpusdb ")]


def commands(command=None, path=()):
    command = command or typer.main.get_command(app)
    yield " ".join(path), command
    for name, child in getattr(command, "commands", {}).items():
        yield from commands(child, (*path, name))


@pytest.fixture(scope="module")
def bulletins(tmp_path_factory):
    """A corpus of the demo's bulletins in a hummed voice, which is quicker to make."""
    names = [f"{base}{tone}" for base in sorted(SYLLABLES) for tone in range(1, 6)]
    voice = voices.Voice("hummed", {name: hum(name, 0.12, voices.RATE) for name in names})
    folder = tmp_path_factory.mktemp("bulletins")
    write_recordings(folder, voice)
    for path in folder.glob("syllables.*"):
        path.unlink()
    corpusdb.import_into(folder / "corpus", folder)
    return folder / "corpus"


@pytest.mark.parametrize("page", [page for page in PAGES if command_lines(page)])
def test_the_commands_of_a_page_run(page, bulletins, cli, tmp_path, monkeypatch):
    shutil.copytree(bulletins, tmp_path / "corpus")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CORPUSDB_CORPUS", raising=False)
    for arguments in command_lines(page):
        outcome = cli(*arguments)
        assert outcome.code == 0, (arguments, outcome.err)


def test_every_command_and_option_is_documented():
    missing = []
    for name, command in commands():
        pages = "\n".join(text for text in PAGES.values() if re.search(rf"(corpusdb |`){name}\b", text))
        missing += [name] * (not pages)
        for option in command.params:
            flags = [flag for flag in option.opts if flag.startswith("-")]
            if flags and not any(
                re.search(rf"{flag}(?![\w-])", MANUAL if flag in ("--format", "--user") else pages)
                for flag in flags
            ):
                missing.append(f"{name} {flags[-1]}")
    assert missing == []


def test_every_public_method_and_function_is_documented():
    names = [name for name in dir(corpusdb.Corpus) if name[0] != "_"]
    names += [name for name in corpusdb.__all__ if name[0].islower()]
    assert [name for name in names if not re.search(rf"`[\w.]*\b{name}\b", PAGES["docs/python.md"])] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^):#]+)(?:#[^)]*)?\)", PAGES[page])
    assert [target for target in targets if not ((ROOT / page).parent / target).exists()] == []
