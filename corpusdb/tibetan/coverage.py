"""How much of a text each level of an inventory speaks."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from corpusdb.tibetan.material import tibetan_runs
from corpusdb.tibetan.phrases import Key, Phrase
from corpusdb.tibetan.plan import LEVELS, Plan, Planner
from corpusdb.tibetan.results import TibetanCoverage, TibetanLevel

ROWS = (*LEVELS[:-1], "letter", "component", "missing")
"""A `letter` is a component that is a whole syllable, such as ལ: it is spoken from one clip."""


def plans(inventory: Mapping[Key, str], phrases: Iterable[Phrase]) -> Iterator[Plan]:
    """A plan for each run of Tibetan between pauses."""
    planner = Planner(inventory.__contains__)
    for phrase in phrases:
        for run in tibetan_runs(phrase):
            plan = Plan([], [], [])
            planner.extend(plan, run)
            yield plan


def joins_in(plan: Plan) -> int:
    return max(len(plan.units) - 1, 0)


def _rows(plan: Plan, inventory: Mapping[Key, str]) -> list[str]:
    """For each syllable, the smallest level that has a part in it."""
    rows = ["missing"] * len(plan.syllables)
    for unit in plan.units:
        level = inventory[unit.key]
        if level == "component" and unit.text == plan.syllables[unit.start]:
            level = "letter"
        for index in range(unit.start, unit.end):
            rows[index] = level if rows[index] == "missing" else max(rows[index], level, key=ROWS.index)
    return rows


def measure(inventory: Mapping[Key, str], phrases: list[Phrase]) -> TibetanCoverage:
    spoken: Counter[str] = Counter()
    missing: Counter[str] = Counter()
    joins = 0
    for plan in plans(inventory, phrases):
        spoken.update(_rows(plan, inventory))
        missing.update(each.syllable for each in plan.missing)
        joins += joins_in(plan)
    total = spoken.total()
    sizes = Counter(inventory.values())
    covered = total - spoken["component"] - spoken["missing"]
    return TibetanCoverage(
        units=len(inventory),
        covered=covered / total,
        covered_without_letters=(covered - spoken["letter"]) / total,
        syllables=total,
        joins=joins,
        joins_per_syllable=joins / total,
        levels=tuple(TibetanLevel(row, sizes[row], spoken[row], spoken[row] / total) for row in ROWS),
        missing=tuple(syllable for syllable, _ in missing.most_common()),
        foreign=sum(len(phrase.syllables) for phrase in phrases) - total,
    )
