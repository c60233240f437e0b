"""Speakers, files, syllables, words, postings, tiers, findings and history."""

from corpusdb_migrations.sql import run_script

revision = "0001"
down_revision = None


def upgrade() -> None:
    run_script(__file__)
