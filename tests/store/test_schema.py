import importlib
import os
import pkgutil
import subprocess
import sys
from pathlib import Path

import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import NullPool, create_engine
from sqlalchemy.exc import DBAPIError

import corpusdb.store
from corpusdb import Corpus, StoreError
from corpusdb.audio.acoustics import Acoustics
from corpusdb.store import schema, tables
from corpusdb.store.derive import Derived
from corpusdb.store.labels import Label
from tests.support import select

ROOT = Path(__file__).parents[2]


@pytest.mark.filterwarnings("ignore:.*expression-based index")
def test_the_migrations_equal_the_models(corpus):
    for module in pkgutil.iter_modules(corpusdb.store.__path__):
        if module.name.startswith("tables"):
            importlib.import_module(f"corpusdb.store.{module.name}")
    conninfo = corpus._store.settings.conninfo
    engine = create_engine(
        "postgresql+psycopg://",
        creator=lambda: psycopg.connect(conninfo, options="-c search_path=public"),
        poolclass=NullPool,
    )
    with engine.connect() as connection:
        options = {
            "include_schemas": True,
            "include_name": lambda name, kind, _: kind != "schema" or name == "corpusdb",
            "version_table_schema": "corpusdb",
        }
        context = MigrationContext.configure(connection, opts=options)
        assert compare_metadata(context, tables.Base.metadata) == []


def test_a_syllable_row_is_its_three_parts():
    parts = ["file_id", *Label._fields, *Derived._fields, *Acoustics._fields]
    assert sorted(tables.Syllable.__table__.columns.keys()) == sorted(parts)


def test_file_names_give_the_revisions_in_order():
    known = ScriptDirectory(str(ROOT / "migrations")).walk_revisions()
    assert schema.revisions() == [script.revision for script in known][::-1]


def alembic(*arguments, **environment):
    words = [sys.executable, "-m", "alembic", *arguments]
    return subprocess.run(words, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True)


def test_alembic_upgrades_a_bare_database(empty_database):
    assert alembic("-x", f"url={empty_database}", "upgrade", "head").returncode == 0
    with psycopg.connect(empty_database) as connection:
        assert connection.execute("SELECT count(*) FROM corpus.syllables").fetchone() == (0,)


def test_alembic_finds_the_corpus_as_the_command_does(corpus, tmp_path):
    assert schema.revisions()[-1] in alembic("current", CORPUSDB_CORPUS=str(corpus.folder)).stdout
    missing = alembic("upgrade", "head", CORPUSDB_CORPUS=str(tmp_path))
    assert "there is no corpus" in missing.stdout + missing.stderr
    assert "Traceback" not in missing.stderr


def test_a_newer_corpus_is_refused_untouched(corpus):
    select(corpus, "UPDATE alembic_version SET version_num = '9999' RETURNING 1")
    with pytest.raises(StoreError, match="newer corpusdb"):
        Corpus(corpus.folder)
    assert select(corpus, "TABLE alembic_version") == [("9999",)]


@pytest.mark.parametrize("rewrite", ["DELETE FROM changes", "UPDATE change_steps SET position = 0"])
def test_the_history_is_append_only(corpus, rewrite):
    with pytest.raises(DBAPIError, match="append-only"):
        select(corpus, rewrite)
