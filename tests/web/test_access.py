import re
import socket

import pytest

from corpusdb import Corpus, Role
from corpusdb.web.app import ROUTERS
from tests.correction.looking import find
from tests.support import select
from tests.web.serving import PASSWORD, client, serve_command, served

# Stated here a second time, so that a route cannot change its role, or appear, unnoticed.
LEAST_ROLES = {
    None: "POST /api/login, POST /api/invitation, POST /api/join, GET /login, GET /join",
    "viewer": """
        GET /, GET /findings, GET /search, GET /sql, GET /say, GET /history, GET /team, GET /account,
        GET /files/1, GET /syllables/1, GET /api/openapi.json, GET /api/files, GET /api/files/1,
        GET /api/files/1/syllables, GET /api/files/1/window, GET /api/files/1/signal, GET /api/files/1/audio,
        GET /api/files/1/export, GET /api/syllables/1, GET /api/findings, GET /api/progress,
        GET /api/speakers, GET /api/changes, GET /api/changes/1, POST /api/search, POST /api/search.csv,
        POST /api/sql, POST /api/sql.csv, POST /api/say, POST /api/logout, GET /api/me,
        POST /api/me/password, GET /api/me/tokens, POST /api/me/tokens, DELETE /api/me/tokens/1
    """,
    "annotator": "POST /api/corrections, POST /api/reviews, POST /api/changes/1/revert",
    "reviewer": "POST /api/bulk, POST /api/bulk/search, POST /api/bulk/sheet, GET /api/users",
    "admin": "POST /api/users, PATCH /api/users, POST /api/users/link",
}


def test_every_route_with_every_role_and_with_none(corpus, as_, tokens):
    least = {route.strip(): role for role, routes in LEAST_ROLES.items() for route in routes.split(",")}
    declared = [(route.methods, route.path) for router in ROUTERS for route in router.routes]
    assert {f"{method} {re.sub('{.*?}', '1', path)}" for (method,), path in declared} == least.keys()
    corpus.edit(1, version=1, quality=1, user="annotator")
    ranks = [None, *Role]
    for role in reversed(ranks):  # The viewer, who owns token 1 and revokes it, goes late.
        caller = as_(role)
        for route, needed in sorted(least.items(), key=lambda item: item[0].startswith("DELETE")):
            method, path = route.split()
            answer = caller.request(method, path, params={"start": 0, "end": 1, "to": "slib"})
            sent_to_login = answer.headers.get("location", "").startswith("/login")
            if ranks.index(role) >= ranks.index(needed):
                allowed = (200, 303) if method == "GET" else (200, 204, 404, 409, 422)
                assert answer.status_code in allowed and not sent_to_login, (role, route, answer.text)
            elif role is None and not path.startswith("/api/"):
                assert sent_to_login, route
            else:
                assert answer.status_code == (403 if role else 401), (role, route)
            assert "default-src 'none'" in answer.headers["content-security-policy"]


def test_roles_within_a_route(corpus, as_):
    annotator, reviewer = as_("annotator"), as_("reviewer")
    theirs = corpus.edit(find(corpus, "大").id, version=1, pinyin="ma1", user="somebody")
    named = {"id": find(corpus, "大").id, "version": 2}
    dismiss = {"op": "dismiss", "code": "reading-mismatch", "reason": "as spoken", **named}
    for path, body in [
        ("/api/changes/1/revert", {}),
        ("/api/corrections", {"operations": [{"op": "edit", "speaker": "X", "add_speaker": True, **named}]}),
        ("/api/corrections", {"operations": [dismiss]}),
        ("/api/reviews", {"file_ids": [1], "status": "approved"}),
        ("/api/reviews", {"file_ids": [1], "status": "assigned", "assignee": "annotator"}),
    ]:
        assert annotator.post(path, json=body).status_code == 403, body
    assert [change.change for change in corpus.history()] == [theirs.change]
    assert reviewer.post("/api/corrections", json={"operations": [dismiss]}).status_code == 200
    corpus.review([1], "assigned", assignee="admin")
    assert (
        annotator.post("/api/reviews", json={"file_ids": [1], "status": "done"}).json()["code"] == "not-yours"
    )


def test_a_session_needs_its_csrf_token_and_ends(corpus, as_):
    corpus.update_user("annotator", password=PASSWORD)
    user = as_(None)
    login = user.post("/api/login", json={"name": "annotator", "password": PASSWORD})
    assert {"httponly", "samesite=lax"} <= set(login.headers["set-cookie"].lower().split("; "))
    csrf = {"X-CSRF-Token": login.json()["csrf"]}
    edit = {"operations": [{"op": "edit", "id": 1, "version": 1, "quality": 2}]}
    for headers, code in [
        ({}, "csrf"),
        ({"X-CSRF-Token": "0"}, "csrf"),
        (csrf | {"Origin": "null"}, "origin"),
    ]:
        assert user.post("/api/corrections", json=edit, headers=headers).json()["code"] == code
    assert user.post("/api/corrections", json=edit, headers=csrf).json()["version"] == 2
    assert corpus.history()[0].author == "annotator"
    session = next(iter(user.cookies.values()))
    assert user.post("/api/logout", headers=csrf).status_code == 204
    assert corpus.authenticate(session) is None


def test_a_change_of_role_or_an_expiry_counts_at_once(corpus, as_):
    user = as_("reviewer")
    corpus.update_user("reviewer", role="viewer")
    assert (user.get("/api/users").status_code, user.get("/api/me").status_code) == (403, 200)
    select(corpus, "UPDATE credentials SET expires_at = now() RETURNING id")
    assert user.get("/api/me").status_code == 401


def test_logins_are_limited(corpus, as_):
    corpus.update_user("admin", password=PASSWORD)
    user = as_(None)
    tries = [*["wrong"] * 5, PASSWORD]
    answers = [user.post("/api/login", json={"name": "admin", "password": password}) for password in tries]
    assert [answer.status_code for answer in answers] == [401] * 5 + [429]
    assert int(answers[-1].headers["retry-after"]) > 200
    assert user.post("/api/login", json={"name": " ADMIN", "password": PASSWORD}).status_code == 429


def test_only_our_own_names_are_answered(corpus):
    with served(corpus, names=["lab.example"]) as url, client(url) as user:
        hosts = {
            "localhost:1": 200,
            "[::1]:80": 200,
            "LAB.example": 200,
            "other.example": 400,
            "192.0.2.1": 400,
        }
        assert {host: user.get("/login", headers={"Host": host}).status_code for host in hosts} == hosts


def test_a_large_request_is_refused_whether_or_not_it_declares_its_size(as_):
    body, kind = b'{"query": "' + b" " * 300_000 + b'"}', {"Content-Type": "application/json"}
    for content in (body, iter([body])):
        assert as_("viewer").post("/api/sql", content=content, headers=kind).status_code == 413


def test_no_secret_is_reachable_through_sql(corpus, as_, tokens):
    corpus.update_user("admin", password=PASSWORD)
    admin = as_("admin")
    for table in ("users", "corpusdb.users", "corpusdb.credentials"):
        assert admin.post("/api/sql", json={"query": f"TABLE {table}"}).status_code == 422
    used = "SELECT table_name FROM information_schema.view_table_usage WHERE view_schema = 'corpus'"
    tables = {name for (name,) in select(corpus, used)}
    assert "syllables" in tables and not tables & {"users", "credentials"}
    stored = str(select(corpus, "SELECT * FROM users, credentials"))
    assert "$argon2id$" in stored and PASSWORD not in stored and tokens["admin"] not in stored


def test_the_first_start_prints_a_link_that_works_once(corpus):
    with serve_command(corpus.folder) as (process, url, lines), client(url) as user:
        assert url.startswith("http://127.0.0.1:")
        first = {"secret": lines.get(timeout=60).split("#")[1].strip(), "password": PASSWORD}
        assert user.post("/api/join", json=first | {"name": "ann", "password": "short"}).status_code == 422
        assert user.post("/api/join", json=first | {"name": "ann"}).json()["account"]["role"] == "admin"
        assert user.get("/api/users").status_code == 200
        assert user.post("/api/join", json=first | {"name": "bo"}).json()["code"] == "link-spent"
    assert process.returncode == 0
    with Corpus(corpus.folder) as again:
        assert [account.name for account in again.users()] == ["ann"]


@pytest.mark.parametrize("fault", ["port", "certificate"])
def test_a_start_that_fails_says_why(corpus, cli, fault):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        options = (
            [taken.getsockname()[1]]
            if fault == "port"
            else [0, "--tls-cert", corpus.folder / "corpusdb.toml"]
        )
        outcome = cli("-C", corpus.folder, "serve", "--port", *options)
    assert outcome.code == 1
    assert ("--port" if fault == "port" else "PEM") in outcome.err
