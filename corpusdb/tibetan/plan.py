"""Choosing the units to speak a text from: the fewest, and so the largest, that are recorded."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from corpusdb.tibetan.phrases import Key, Phrase, phrases
from corpusdb.tibetan.pieces import particle_pieces, take_apart
from corpusdb.tibetan.spelling import COMPONENTS, stacks
from corpusdb.tibetan.text import TSHEG
from corpusdb.tibetan.words import with_particle

LEVELS = ("sentence", "word", "syllable", "stack", "component")
MAX_RUN = 12
"""The most syllables in a unit that is less than all that stands between two pauses."""

Available = Callable[[Key], bool]

# Each outweighs any number of the next: a missing syllable, a unit, a join inside a syllable, a component.
_MISSING, _UNIT, _INNER_JOIN = 2**90, 2**60, 2**30


class PlannedUnit(NamedTuple):
    key: Key
    level: str
    start: int
    end: int
    """It speaks, or helps to speak, `Plan.syllables[start:end]`."""
    continues: bool
    """Whether the next unit goes on with the same syllable."""
    break_after: int
    """0, or the pause that follows: `text.PAUSE` or `text.SENTENCE_END`."""

    @property
    def text(self) -> str:
        """As an inventory lists it."""
        return TSHEG.join(self.key)


class Missing(NamedTuple):
    syllable: str
    position: int
    needs: tuple[str, ...]
    """The smallest pieces whose recording would let it be spoken."""


class Plan(NamedTuple):
    syllables: list[str]
    """The text as spoken, with numerals read out."""
    units: list[PlannedUnit]
    missing: list[Missing]


class _Step(NamedTuple):
    length: int
    keys: tuple[Key, ...]
    cost: int
    needs: tuple[str, ...] = ()


def level_of(key: Key, *, is_sentence: bool = False) -> str:
    """The lowest level that can hold the unit."""
    if len(key) > 1:
        return "sentence" if is_sentence else "word"
    if key[0] in COMPONENTS:
        return "component"
    return "stack" if len(stacks(key[0])) == 1 else "syllable"


class Planner:
    """Plans phrases against one set of recordings, remembering what it has learnt of each syllable."""

    def __init__(self, available: Available) -> None:
        self._available = available
        self._alone: dict[str, tuple[_Step, tuple[str, _Step] | None]] = {}

    def _recorded(self, text: str) -> bool:
        return self._available((text,))

    def _step(self, pieces: list[str], joins: int) -> _Step:
        if needs := tuple(dict.fromkeys(piece for piece in pieces if not self._recorded(piece))):
            return _Step(1, (), _MISSING, needs)
        cost = len(pieces) * _UNIT + joins * _INNER_JOIN + sum(piece in COMPONENTS for piece in pieces)
        return _Step(1, tuple((piece,) for piece in pieces), cost)

    def _syllable(self, syllable: str) -> tuple[_Step, tuple[str, _Step] | None]:
        """How to speak the syllable alone; and its host and particle, for a word that ends in the host."""
        if syllable not in self._alone:
            pieces = take_apart(syllable, self._recorded)
            affixed = None
            if spelling := with_particle(syllable):
                particle = particle_pieces(spelling.affix, self._recorded)
                affixed = spelling.host, self._step(particle, len(particle))
            self._alone[syllable] = self._step(pieces, len(pieces) - 1), affixed
        return self._alone[syllable]

    def _steps(self, syllables: Key, start: int) -> Iterator[_Step]:
        """Every way to go on from a place, the longest first."""
        if start == 0 and len(syllables) > MAX_RUN and self._available(syllables):
            yield _Step(len(syllables), (syllables,), _UNIT)
        for end in range(min(start + MAX_RUN, len(syllables)), start + 1, -1):
            run = syllables[start:end]
            if self._available(run):
                yield _Step(len(run), (run,), _UNIT)
            elif affixed := self._syllable(run[-1])[1]:
                host, particle = affixed
                if self._available(word := (*run[:-1], host)) and not particle.needs:
                    yield _Step(len(run), (word, *particle.keys), _UNIT + particle.cost)
        yield self._syllable(syllables[start])[0]

    def _cheapest(self, syllables: Key) -> list[_Step]:
        """The first step of the cheapest way from each place to the end."""
        costs = [0] * (len(syllables) + 1)
        best = []
        for start in reversed(range(len(syllables))):
            options = (
                (step.cost + costs[start + step.length], step) for step in self._steps(syllables, start)
            )
            costs[start], step = min(options, key=lambda option: option[0])
            best.append(step)
        return best[::-1]

    def extend(self, plan: Plan, phrase: Phrase) -> None:
        """Add a phrase to a plan."""
        offset, first_unit = len(plan.syllables), len(plan.units)
        plan.syllables.extend(phrase.syllables)
        best = self._cheapest(phrase.syllables)
        start = offset
        while start < len(plan.syllables):
            step = best[start - offset]
            end = start + step.length
            if step.needs:
                plan.missing.append(Missing(plan.syllables[start], start, step.needs))
            for number, key in enumerate(step.keys, 1):
                level = level_of(key, is_sentence=phrase.is_sentence and key == phrase.syllables)
                begins = start if number == 1 else end - 1
                plan.units.append(PlannedUnit(key, level, begins, end, number < len(step.keys), 0))
            start = end
        if len(plan.units) > first_unit:
            plan.units[-1] = plan.units[-1]._replace(break_after=phrase.break_after)


def plan_units(text: str, available: Available) -> Plan:
    """The units to speak the text from, in order, and the syllables for which there are none."""
    plan, planner = Plan([], [], []), Planner(available)
    for phrase in phrases(text):
        planner.extend(plan, phrase)
    return plan


def wanted_keys(text: str) -> set[Key]:
    """Every key that `plan_units` can ask about for this text, whatever the answers."""
    asked: set[Key] = set()

    def note(key: Key) -> bool:
        asked.add(key)
        return False

    plan_units(text, note)
    return asked
