import csv
import io
import json
import subprocess
import sys
from datetime import datetime
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from corpusdb.formats.spreadsheet import csv_lines, unguard
from corpusdb_cli.output import Format, print_rows
from tests.support import COMMAND


def test_json_numbers_are_numbers(capsys):
    row = (Decimal("1.50"), Decimal(3), float("nan"), datetime(2008, 3, 1), "汉")
    print_rows("abcde", [row], Format.json)
    assert json.loads(capsys.readouterr().out) == [
        {"a": 1.5, "b": 3, "c": None, "d": "2008-03-01T00:00:00", "e": "汉"}
    ]


def test_a_table_lines_up_hanzi_and_shows_control_characters(capsys):
    print_rows(("word", "n"), [("北京市", 5), ("\x1b[2J", 10)], Format.table)
    assert capsys.readouterr().out.splitlines()[2:] == ["北京市    5", "\\x1b[2J  10"]


@given(st.text(st.sampled_from("=+-@' \t\r\n\",汉1")))
def test_a_label_stays_text_in_a_spreadsheet(label):
    written = "".join(csv_lines(("a", "b"), [(label, -1)], byte_order_mark=False))
    _, (cell, number) = csv.reader(io.StringIO(written, newline=""))
    assert not cell.startswith(("=", "+", "-", "@", "\t", "\r"))
    assert (unguard(cell), number) == (label, "-1")


def test_a_reader_that_leaves_early_is_no_fault():
    with subprocess.Popen(
        [*COMMAND, "pinyin", "你好"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_help_loads_no_database_or_audio_library():
    script = (
        "import sys; from corpusdb_cli.main import run; run(['--help']); print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    heavy = {"sqlalchemy", "psycopg", "alembic", "numpy", "soundfile", "rjieba", "fastapi", "matplotlib"}
    assert "import" in done.stdout
    assert heavy.isdisjoint(done.stderr.split())
