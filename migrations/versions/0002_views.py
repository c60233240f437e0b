"""Schema `corpus`: the stable, commented views that linguists query."""

from corpusdb_migrations.sql import run_script

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    run_script(__file__)
