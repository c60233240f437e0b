"""What synthesis keeps about samples."""

from corpusdb_migrations.sql import run_script

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    run_script(__file__)
