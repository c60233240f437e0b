"""What is refused before a user's SQL is run.

Privileges keep the data safe. This adds what they cannot give on a server that we share: every role may call
functions that change settings, take locks, end sessions or run text as SQL. Words in strings and comments are
screened too, because a second SQL lexer could be made to disagree with the server's.
"""

import re

from sqlalchemy import Connection

from corpusdb.errors import QueryError
from corpusdb.query.scanning import check_text
from corpusdb.store.database import statement

MAX_QUERY_LENGTH = 1_000_000

_READING = ("select", "with", "values", "table", "explain", "show")
_HARMLESS = """
    array_sample array_shuffle clock_timestamp gen_random_uuid pg_catalog pg_sleep pg_typeof random
    random_normal setseed timeofday
"""
_WORD = re.compile(r"[a-z_][a-z0-9_]*")
_LEAD = re.compile(r"[\s(;]+|--[^\n\r]*")
_COMMENT_EDGE = re.compile(r"/\*|\*/")
_OUR_TABLES = re.compile(r'\bcorpusdb(_reader)?"?\s*\.')


def screen(connection: Connection, query: str, *, untrusted: bool) -> None:
    check_text(query, "query", MAX_QUERY_LENGTH)
    lowered = query.lower()
    verb = _first_word(lowered)
    if verb not in _READING or (untrusted and verb == "show"):
        start = f"cannot start with {verb[:30].upper()}" if verb else "is missing"
        raise QueryError(f"the query {start}; SQL here is read-only, so write one SELECT")
    if 'u&"' in lowered:
        raise QueryError('names written as U&"…" are not allowed; type the characters themselves')
    words = set(_WORD.findall(lowered)) - set(_HARMLESS.split())
    refused = connection.scalar(statement(__package__, "unsafe_functions"), {"words": list(words)})
    if untrusted and not refused:
        # The catalogue tells of other databases, and of what other users are asking.
        refused = min((word for word in words if word.startswith("pg_")), default=None)
    if refused:
        raise QueryError(f"{refused} is not allowed; SQL here is read-only, and reads only the corpus views")


def screen_for_owner(query: str) -> None:
    """Without the reader's role, only this keeps a query away from the tables and the accounts."""
    if _OUR_TABLES.search(query.lower()):
        raise QueryError("permission denied for corpusdb's own tables; query the views of schema corpus")


def _first_word(query: str) -> str:
    at = 0
    while True:
        if lead := _LEAD.match(query, at):
            at = lead.end()
        elif query.startswith("/*", at):
            at = _comment_end(query, at)
        else:
            word = _WORD.match(query, at)
            return word[0] if word else query[at : at + 1]


def _comment_end(query: str, at: int) -> int:
    depth = 0
    for edge in _COMMENT_EDGE.finditer(query, at):
        depth += 1 if edge[0] == "/*" else -1
        if not depth:
            return edge.end()
    return len(query)
