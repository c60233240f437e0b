"""A pattern as SQL on the views: a join of syllables that starts at the rarest and works outwards."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from corpusdb.mandarin.pinyin import PAUSE
from corpusdb.query.conditions import Condition, Last, OneOf, Test, conjuncts, to_sql
from corpusdb.query.pattern import Edge, Pattern, Sequence, Token
from corpusdb.store.database import statement

Cost = Callable[[str], float]
"""What the planner expects it to cost to start from the rows of a FROM … WHERE."""

_FEW_JOINS = 4


@dataclass
class _Syllable:
    """One use of the view. A word or a run takes two: its first syllable and its last."""

    alias: str
    tests: list[Condition]
    ends: Token | None = None
    """The word or run that began at the syllable before; None if this is simply the next syllable."""
    checks: list[str] = field(default_factory=list)
    """Tests that need other syllables too."""


def compile_pattern(pattern: Pattern, speaker_id: int | None, cost: Cost) -> str:
    selects = [_select(sequence, pattern.within, speaker_id, cost) for sequence in pattern.sequences]
    tokens = [part for part in pattern.sequences[0] if isinstance(part, Token)]
    can_nest = selects[1:] or any(token.least != token.most for token in tokens)
    matches = "\n    UNION ALL\n    ".join(selects)
    longest = f"matches AS (\n    {matches}\n), hits AS (\n{_piece('search_longest')}\n)"
    hits = longest if can_nest else f"hits AS (\n    {matches}\n)"
    return f"WITH {hits}\n{_piece('search_hits')}"


def _piece(name: str) -> str:
    return statement(__package__, name).text.rstrip()


def _select(sequence: Sequence, within: str | None, speaker_id: int | None, cost: Cost) -> str:
    syllables = _syllables(sequence)
    first, last = syllables[0].alias, syllables[-1].alias
    _look_ahead(syllables)
    starts = [_start(syllable.tests, "s") for syllable in syllables]
    anchor = starts.index(min(starts, key=lambda start: cost(" WHERE ".join(start)))) if starts[1:] else 0
    source, tests = _start(syllables[anchor].tests, syllables[anchor].alias)
    many = len(syllables) > _FEW_JOINS
    lines = [
        f"SELECT {first}.file_id, {first}.position AS first_position, {last}.position AS last_position, "
        f"{first}.start_s, {last}.end_s",
        f"FROM {source}",
        *(_join(after, before, after.ends, "+", many) for before, after in pairwise(syllables[anchor:])),
        *(_join(before, after, after.ends, "-", many) for after, before in pairwise(syllables[anchor::-1])),
    ]
    checks = [tests, *(check for syllable in syllables for check in syllable.checks)]
    if first != last:
        checks.append(f"{last}.speaker_id = {first}.speaker_id")
        if within:
            checks.append(f"{last}.position - {first}.position < {last}.position_in_{within}")
    if speaker_id is not None:
        checks.append(f"{first}.speaker_id = {speaker_id}")
    return "\n    ".join([*lines, "WHERE " + "\n        AND ".join(checks)])


def _syllables(sequence: Sequence) -> list[_Syllable]:
    syllables: list[_Syllable] = []
    edges: list[tuple[int, Edge]] = []
    for part in sequence:
        if isinstance(part, Edge):
            edges.append((len(syllables), part))
            continue
        first = _Syllable(f"s{len(syllables) + 1}", conjuncts(part.condition))
        syllables.append(first)
        if part.is_word or part.most > 1:
            last = _Syllable(f"s{len(syllables) + 1}", conjuncts(part.condition), part)
            syllables.append(last)
            if part.is_word:
                first.tests.append(_begins("word"))
                last.tests.append(Last("word"))
            elif part.condition and part.most > 2:
                last.checks.append(_all_between(first, last, part.condition))
    _add_edges(syllables, edges)
    return syllables


def _begins(unit: str) -> Test:
    return Test(f"position_in_{unit}", " = 1")


def _add_edges(syllables: list[_Syllable], edges: list[tuple[int, Edge]]) -> None:
    """Each edge comes with the number of syllables before it. Where one unit ends, the next begins."""
    opened: dict[str, int] = {}
    for at, edge in edges:
        unit, opens = edge.unit, edge.opens
        if at == 0 or (opens and at < len(syllables)):
            syllables[at].tests.append(_begins(unit))
        else:
            syllables[at - 1].tests.append(Last(unit))
        if opens:
            opened[unit] = at
        elif (began := opened.pop(unit, at)) < at - 1:  # A pair of edges encloses one unit, not several.
            first, last = syllables[began], syllables[at - 1]
            last.checks.append(
                f"{last.alias}.position - {first.alias}.position + 1 = {last.alias}.{unit}_length"
            )


def _all_between(first: _Syllable, last: _Syllable, condition: Condition) -> str:
    start, end = first.alias, last.alias
    return (
        f"(SELECT bool_and(({to_sql(condition, 'x')}) IS TRUE) FROM syllables x\n            "
        f"WHERE x.file_id = {start}.file_id AND x.position BETWEEN {start}.position AND {end}.position)"
    )


def _look_ahead(syllables: list[_Syllable]) -> None:
    """A syllable's row names the next, in the same index, so 的人 need not visit every 的."""
    for before, after in pairwise(syllables):
        listed = {test.column for test in before.tests if isinstance(test, OneOf)} & {"hanzi", "pinyin"}
        for test in () if after.ends else after.tests:
            if isinstance(test, OneOf) and test.column in listed:
                before.tests.append(OneOf(f"next_{test.column}", (*test.values, PAUSE)))


def _start(tests: list[Condition], alias: str) -> tuple[str, str]:
    """Where to find the first syllable, and its tests. Only `words` has an index by word."""
    source, checks = f"syllables {alias}", [to_sql(test, alias) for test in tests]
    for index, test in enumerate(tests):
        if isinstance(test, OneOf) and test.column == "word":
            checks[index] = to_sql(OneOf("text", test.values), "w")
            place = f"{alias}.position BETWEEN w.first_position AND w.last_position"
            source = f"words w JOIN {source} ON {alias}.file_id = w.file_id AND {place}"
            break
    return source, " AND ".join(checks) or "true"


def _join(new: _Syllable, known: _Syllable, over: Token | None, sign: str, many: bool) -> str:
    here = f"{known.alias}.position"
    if over is None:
        place = f"= {here} {sign} 1"
    elif over.is_word:
        place = f"= {here} {sign} ({known.alias}.word_length - 1)"
    elif over.least == over.most:
        place = f"= {here} {sign} {over.most - 1}"
    else:
        low, high = (over.least, over.most) if sign == "+" else (over.most, over.least)
        place = f"BETWEEN {here} {sign} {low - 1} AND {here} {sign} {high - 1}"
    link = f"{new.alias}.file_id = {known.alias}.file_id AND {new.alias}.position {place}"
    tests = "".join(f"\n        AND {to_sql(test, new.alias)}" for test in new.tests)
    if many:  # Planned together, the joins of a whole sentence take seconds; OFFSET has each planned alone.
        rows = f"SELECT * FROM syllables {new.alias} WHERE {link}{tests} OFFSET 0"
        return f"CROSS JOIN LATERAL ({rows}) {new.alias}"
    return f"JOIN syllables {new.alias} ON {link}{tests}"
