import csv
import io
import os
import pickle
import pty
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pandas
import pytest

from corpusdb import QueryError
from tests.support import COMMAND, select

ENDLESS = "WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t) "


def test_a_result_is_a_data_frame(small):
    result = small.sql(
        "SELECT speaker, count(*), avg(tone), max(id), max(id) FROM syllables GROUP BY 1 ORDER BY 1"
    )
    frame = pandas.DataFrame(result)
    assert list(frame.columns) == result.columns == ["speaker", "count", "avg", "max", "max_2"]
    assert frame["count"].tolist() == [23, 14]
    assert frame["avg"].dtype == float


def test_a_row_goes_by_place_and_by_name(small):
    (row,) = small.sql('SELECT 1 AS count, 2.5 AS "a b"')
    assert row == (1, 2.5)
    assert (row.count, row["a b"], dict(row)) == (1, 2.5, {"count": 1, "a b": 2.5})
    assert pickle.loads(pickle.dumps(row)).count == 1
    with pytest.raises(KeyError):
        row["c"]


def test_an_empty_result_has_columns(small):
    result = small.sql("SELECT hanzi, tone FROM syllables WHERE false")
    assert (result, result.columns) == ([], ["hanzi", "tone"])


def test_parameters_stay_text(small):
    assert small.sql("SELECT count(*) FROM words WHERE text = %s", ["北京"]) == [(2,)]
    assert small.sql("SELECT %(x)s::text", {"x": "'; DROP TABLE x; --"}) == [("'; DROP TABLE x; --",)]
    assert small.sql("SELECT count(*) FROM words WHERE text LIKE '北%'") == [(2,)]
    for wrong in ([], [1, 2], {"x": 1}, "text", [object()], ["\0"]):
        with pytest.raises(QueryError):
            small.sql("SELECT %s", wrong)


@pytest.mark.parametrize(
    "query",
    [
        "-- a\n/* b /* c */ */ (SELECT ';') ;  -- d",
        "VALUES (1)",
        "TABLE files",
        "EXPLAIN TABLE files",
        "SELECT random()",
    ],
)
def test_every_way_of_reading_runs(small, query):
    assert small.sql(query, untrusted=True)


@pytest.mark.parametrize("untrusted", [False, True])
@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("DELETE FROM speakers", "read-only"),
        ("UPDATE corpusdb.syllables SET tone = 1", "read-only"),
        ("WITH gone AS (DELETE FROM speakers RETURNING *) SELECT * FROM gone", "read-only"),
        ("EXPLAIN ANALYZE UPDATE speakers SET name = 'x' || id", "read-only"),
        ("SELECT 1 AS x INTO TEMP t", "read-only"),
        ("SELECT * FROM speakers FOR UPDATE", "read-only"),
        ("DO $$ BEGIN END $$", "read-only"),
        ("COPY files TO STDOUT", "read-only"),
        ("SET statement_timeout = 0", "read-only"),
        ("SELECT 1; DELETE FROM speakers", "several statements"),
        ("SELECT 1; COMMIT; SELECT 2", "several statements"),
        ("SELECT set_config('statement_timeout', '0', false)", "set_config is not allowed"),
        ("SELECT pg_catalog.\"set_config\"/**/('role', 'none', false)", "set_config is not allowed"),
        ("SELECT U&\"set\\005fconfig\"('role', 'none', false)", "not allowed"),
        ("SELECT query_to_xml('SELECT 1', true, true, '')", "query_to_xml is not allowed"),
        ("SELECT pg_advisory_lock(1)", "not allowed"),
        ("SELECT pg_read_file('PG_VERSION')", "pg_read_file is not allowed"),
        ("SELECT lo_import('PG_VERSION')", "not allowed"),
        ("SELECT * FROM corpusdb.users", "permission denied"),
        ("SELECT * FROM corpusdb_reader.login", "permission denied"),
        ("SELECT * FROM pg_authid", "read-only"),
        ("SELECT * FORM files", "character 10: SELECT \\* ▶FORM files"),
        ("SELECT 1,\n  toen FROM syllables", "line 2, character 3: ▶toen.*syllables.tone"),
        ("SELECT * FROM sylables", "--schema"),
        ("SELECT 1 / 0", "division by zero"),
        ("SELECT 'infinity'::date", "too large"),
        (" -- nothing", "missing"),
        ("SELECT '\0'", "not text"),
    ],
)
def test_a_refusal_is_clear_and_changes_nothing(small, query, message, untrusted):
    with pytest.raises(QueryError, match=message) as refusal:
        small.sql(query, untrusted=untrusted)
    assert "\n" not in str(refusal.value)
    assert select(small, "SELECT name FROM speakers ORDER BY 1") == [("F01",), ("M01",)]


def test_the_catalogue_is_closed_to_the_untrusted(small):
    assert small.sql("SELECT count(*) FROM pg_stat_activity")
    with pytest.raises(QueryError, match="pg_stat_activity is not allowed"):
        small.sql("SELECT count(*) FROM pg_stat_activity", untrusted=True)


def _await_no_reader(corpus):
    sessions = (
        "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND usename <> current_user"
    )
    for _ in range(400):
        if not select(corpus, sessions):
            return
        time.sleep(0.05)
    pytest.fail("the query is still running")


@pytest.mark.parametrize(
    ("query", "limits", "message"),
    [
        ("SELECT pg_sleep(600)", {"timeout": 0.2}, "time limit of 0.2 s"),
        (ENDLESS + "SELECT count(*) FROM t", {"timeout": 0.2}, "time limit"),
        (ENDLESS + "SELECT n FROM t", {"timeout": 0.2, "max_rows": 0}, "time limit"),
        (ENDLESS + "SELECT n FROM t", {"untrusted": True}, "10,000 rows"),
        (ENDLESS + "SELECT repeat('x', 100000) FROM t", {"untrusted": True}, "16 MiB"),
        ("SELECT repeat('x', 20000000)", {"untrusted": True}, "16 MiB"),
        ("SELECT 1", {"timeout": float("nan")}, "time limit above 0"),
        ("SELECT 1", {"max_rows": -1}, "limit above 0"),
    ],
)
def test_limits_end_the_query_on_the_server_too(small, query, limits, message):
    threads = threading.active_count()
    with pytest.raises(QueryError, match=message):
        small.sql(query, **limits)
    _await_no_reader(small)
    assert threading.active_count() == threads


def test_a_result_may_fill_its_limit(small):
    assert len(small.sql("SELECT generate_series(1, 400)", max_rows=400)) == 400


def test_rows_stream_and_may_be_left(small):
    with small.stream_sql(ENDLESS + "SELECT n FROM t", max_rows=0) as stream:
        rows = iter(stream)
        assert [next(rows).n for _ in range(1000)] == list(range(1, 1001))
    _await_no_reader(small)
    with pytest.raises(QueryError, match="inside the `with` block"):
        list(rows)


def test_a_slow_reader_of_rows_uses_none_of_the_time_limit(small):
    with small.stream_sql("SELECT generate_series(1, 1000)", timeout=1) as stream:
        time.sleep(1.1)
        assert len(list(stream)) == 1000


def test_threads_make_one_role_between_them(corpus):
    with ThreadPoolExecutor(4) as pool:
        users = set(pool.map(lambda _: corpus.sql("SELECT session_user::text")[0][0], range(4)))
    assert len(users) == 1
    assert users.pop().startswith("corpusdb_reader_")


def test_the_command_takes_a_query_a_file_or_standard_input(small, cli, tmp_path, monkeypatch):
    query = "SELECT count(*) AS n FROM words WHERE text = '北京';\r\n"
    path = tmp_path / "my query.sql"
    path.write_text(query, encoding="utf-16")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(query.encode())))
    for arguments in ([query], [path], ["--file", path], []):
        assert cli("-C", small.folder, "sql", *arguments, "--format", "json").json == [{"n": 2}]
    assert cli("-C", small.folder, "sql", query, "--schema").code == 2
    listed = cli("-C", small.folder, "sql", "--schema", "--format", "json").json
    assert {"view": "syllables", "name": "tone", "type": "smallint"}.items() <= next(
        row for row in listed if (row["view"], row["name"]) == ("syllables", "tone")
    ).items()


def test_a_label_stays_text_in_csv(small, cli):
    out = cli("-C", small.folder, "sql", "SELECT '=1+1' AS a, -2 AS b, '好,\"' AS c", "--format", "csv").out
    assert list(csv.reader(io.StringIO(out.lstrip("\ufeff")))) == [["a", "b", "c"], ["'=1+1", "-2", '好,"']]


def test_a_terminal_gets_psql(small, tmp_path):
    ours, theirs = pty.openpty()
    environment = os.environ | {"HOME": str(tmp_path), "PSQL_PAGER": "", "TERM": "dumb"}
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    with subprocess.Popen([*COMMAND, "-C", small.folder, "sql"], env=environment, **streams) as process:
        os.close(theirs)
        os.write(ours, b"SELECT 'files=' || count(*) FROM files; DELETE FROM speakers;\n\\q\n")
        shown = b""
        with suppress(OSError):
            while data := os.read(ours, 4096):
                shown += data
    os.close(ours)
    assert process.returncode == 0
    assert b"files=5" in shown
    assert b"ERROR" in shown
