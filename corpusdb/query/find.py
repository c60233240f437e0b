"""Intersection, union and difference of posting rows, as one SQL query that starts from the rarest term."""

from dataclasses import dataclass

from sqlalchemy import Connection, text

from corpusdb.errors import QueryError
from corpusdb.query.results import FoundFile
from corpusdb.query.scanning import Scanner
from corpusdb.query.terms import Term, alternatives
from corpusdb.store.database import statement

MAX_TERMS = 1000

_ENOUGH_COUNTED = 1000
_KIND = r"\w+:(?=\")"
_UNIT = r'[^\s&|()"-]+'


@dataclass(frozen=True)
class Unit:
    """The files that hold any of these."""

    terms: tuple[Term, ...]


@dataclass(frozen=True)
class Either:
    parts: list["Node"]


@dataclass(frozen=True)
class Both:
    """The files in every one of `parts`, and in none of `without`."""

    parts: list["Node"]
    without: list["Node"]


Node = Unit | Either | Both


class _Parser:
    def __init__(self, expression: str) -> None:
        self._scanner = Scanner(expression, "expression")
        self.units: list[Unit] = []
        self.root = self._either()
        if not self._scanner.done:
            raise self._scanner.error(
                "this ) closes nothing" if self._scanner.sees(r"\)") else "expected &, | or -"
            )

    def _either(self) -> Node:
        parts = [self._both()]
        while self._scanner.take(r"\|"):
            parts.append(self._both())
        terms = tuple(term for part in parts if isinstance(part, Unit) for term in part.terms)
        parts = [part for part in parts if not isinstance(part, Unit)] + [Unit(terms)] * bool(terms)
        return Either(parts) if parts[1:] else parts[0]

    def _both(self) -> Node:
        both = Both([self._operand()], [])
        while operator := self._scanner.take("[&-]"):
            (both.parts if operator[0] == "&" else both.without).append(self._operand())
        return both if both.parts[1:] or both.without else both.parts[0]

    def _operand(self) -> Node:
        scanner, at = self._scanner, self._scanner.at
        if scanner.take(r"\("):
            with scanner.nested():
                inside = self._either()
            scanner.need(r"\)", "&, |, - or a closing )")
            return inside
        kind, quoted = scanner.take(_KIND), scanner.quoted()
        if quoted is None:
            typed = scanner.need(_UNIT, "a term such as word:北京, char:会 or pinyin:hui4")[0]
        else:
            typed = (kind[0] if kind else "") + quoted
        if len(self.units) == MAX_TERMS:
            raise scanner.error(f"more than {MAX_TERMS:,} terms", at)
        try:
            self.units.append(Unit(alternatives(typed)))
        except QueryError as error:
            raise scanner.error(str(error), at) from None
        return self.units[-1]


class _Compiler:
    """The planner would read every posting of 的 to intersect them with three of a rare word."""

    def __init__(self, connection: Connection, units: list[Unit]) -> None:
        terms = {term for unit in units for term in unit.terms}
        wanted = {"kinds": [kind for kind, _ in terms], "terms": [term for _, term in terms]}
        rows = connection.execute(statement(__package__, "term_sizes"), wanted | {"enough": _ENOUGH_COUNTED})
        self._known: dict[Term, tuple[int, int]] = {Term(*row[:2]): (row.id, row.files) for row in rows}

    def _size(self, node: Node) -> int:
        if isinstance(node, Unit):
            return sum(self._known[term][1] for term in node.terms if term in self._known)
        sizes = map(self._size, node.parts)
        return sum(sizes) if isinstance(node, Either) else min(sizes)

    def _postings(self, unit: Unit) -> str:
        ids = ", ".join(str(self._known[term][0]) for term in unit.terms if term in self._known)
        return f"FROM postings p WHERE p.term_id IN ({ids or 'NULL'})"

    def files(self, node: Node) -> str:
        """A query for the node's file ids, which may repeat."""
        if isinstance(node, Unit):
            return f"SELECT file_id {self._postings(node)}"
        if isinstance(node, Either):
            return " UNION ALL ".join(f"({self.files(part)})" for part in node.parts)
        rarest, *others = sorted(node.parts, key=self._size)
        test = self._test(Both(others, node.without))
        return f"SELECT file_id FROM ({self.files(rarest)}) found WHERE {test}"

    def _test(self, node: Node) -> str:
        """Whether the file `found` is among the node's."""
        if isinstance(node, Unit):
            # OFFSET keeps this an index probe. A hash would read every posting of a common term, and
            # a few hundred joins would take minutes to plan.
            return f"EXISTS (SELECT {self._postings(node)} AND p.file_id = found.file_id OFFSET 0)"
        tests = [self._test(part) for part in node.parts]
        if isinstance(node, Either):
            return f"({' OR '.join(tests)})"
        return f"({' AND '.join([*tests, *(f'NOT {self._test(part)}' for part in node.without)])})"


def find(connection: Connection, expression: str) -> list[FoundFile]:
    parsed = _Parser(expression)
    query = (
        "SELECT f.name, s.name, f.id FROM files f JOIN speakers s ON s.id = f.speaker_id "
        f"WHERE f.id = ANY(ARRAY({_Compiler(connection, parsed.units).files(parsed.root)})) "
        'ORDER BY f.name COLLATE "C", s.name COLLATE "C"'
    )
    return [FoundFile(*row) for row in connection.execute(text(query))]
