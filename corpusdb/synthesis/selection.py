"""From a sentence's slots to what fills each of them, by any of the three methods."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection

from corpusdb.synthesis import by_rules, costs
from corpusdb.synthesis.conditions import Ruling, rulings
from corpusdb.synthesis.making import Take, stand_ins
from corpusdb.synthesis.recorded import find_recorded
from corpusdb.synthesis.results import SayMethod
from corpusdb.synthesis.rules import Rule
from corpusdb.synthesis.samples import Sample, find_by_address, find_candidates, load_samples
from corpusdb.synthesis.search import Lattice, by_distance, by_viterbi
from corpusdb.synthesis.slots import Slot, parts_of
from corpusdb.synthesis.targets import CONTOUR, Floats, measures
from corpusdb.synthesis.voice import Voice

_LAST_RESORTS = 16
_MISALIGNED = 5.5


class Options(NamedTuple):
    method: SayMethod
    rules: tuple[Rule, ...]
    plain: bool
    """Join samples as they are: make none, and change none unless asked to."""


class Selection(NamedTuple):
    slots: list[Slot]
    takes: list[Take]
    targets: Floats
    natural: bool
    """One recording says the whole sentence."""


def _candidates(
    connection: Connection, voice: Voice, slots: Sequence[Slot], ruled: Sequence[Ruling], only_chosen: bool
) -> list[list[Sample]]:
    found = find_candidates(connection, voice.speaker.id, slots)
    places = [place for ruling in ruled for place in ruling.chosen]
    chosen = load_samples(connection, places) if places else {}
    columns = []
    for slot, ruling, samples in zip(slots, ruled, found, strict=True):
        named = [chosen[place] for place in ruling.chosen]
        others = [
            sample
            for sample in samples
            if sample.id not in ruling.barred
            and (sample.pinyin == slot.pinyin or (not only_chosen and parts_of(sample.pinyin).tone))
        ]
        columns.append(named if named and only_chosen else named + others)
    return columns


def _last_resorts(
    connection: Connection,
    voice: Voice,
    slots: Sequence[Slot],
    ruled: Sequence[Ruling],
    columns: list[list[Sample]],
) -> None:
    """Give each empty column any samples that `supplement` made or `prune` set aside."""
    if empty := [index for index, column in enumerate(columns) if not column]:
        addresses = {slots[index].address for index in empty}
        found = find_by_address(connection, voice.speaker.id, addresses, _LAST_RESORTS)
        for index in empty:
            samples = found.get(slots[index].address, [])
            columns[index] = [sample for sample in samples if sample.id not in ruled[index].barred]


def _is_misaligned(column: Sequence[Sample], target: Floats, usual_hz: float) -> bool:
    """Whether every sample has an aligner's times that nobody has vouched for, and is far from its target."""
    if not all(sample.automatic and sample.quality is None for sample in column):
        return False
    prices = costs.target_cost(measures(column, usual_hz), target) + list(map(costs.flaw, column))
    return bool(prices.min() > _MISALIGNED)


def _stand_ins(
    connection: Connection, voice: Voice, selection: Selection, columns: list[list[Sample]], options: Options
) -> dict[int, Take]:
    slots, targets = selection.slots, selection.targets
    wary = options.method == "viterbi" and not options.plain and not selection.natural
    wanted = [
        index
        for index, column in enumerate(columns)
        if not column or (wary and _is_misaligned(column, targets[index], voice.model.usual_hz))
    ]
    if not wanted:
        return {}
    takes = stand_ins(
        connection, voice, [slots[at] for at in wanted], targets[wanted], make=not options.plain
    )
    return {
        index: take._replace(lacking=not columns[index])
        for index, take in zip(wanted, takes, strict=True)
        if not columns[index] or (take.made and all(one not in columns[index] for one in take.sources))
    }


def _as_made(take: Take, target: Floats, usual_hz: float) -> Sample:
    """A sample that stands for a take in the search: it has the pitch that the take will be given."""
    if not take.made:
        return take.sample
    contour = (usual_hz * np.exp2(target[CONTOUR] / 12)).tolist()
    first, half = take.sources[0], len(take.sample.spectra) // 2
    spectra = first.spectra[:half] + take.sample.spectra[half:]
    return take.sample._replace(
        f0_contour=contour, voiced=0, spectra=spectra, energy_start=first.energy_start, position=-2
    )


def select(connection: Connection, voice: Voice, slots: list[Slot], options: Options) -> Selection:
    speaker_id, method, usual_hz = voice.speaker.id, options.method, voice.model.usual_hz
    recorded = None
    if method != "distance":
        overrule = any(rule.overrules for rule in options.rules)
        slots, recorded = find_recorded(connection, speaker_id, slots, overrule=overrule)
    ruled = rulings(connection, speaker_id, slots)
    if recorded and any(sample.id in ruling.barred for sample, ruling in zip(recorded, ruled, strict=True)):
        recorded = None
    selection = Selection(slots, [], voice.model.predict(slots), bool(recorded))
    if method == "rules":
        chosen = recorded or by_rules.choose(connection, speaker_id, slots, ruled, options.rules)
        columns = [[sample] if sample else [] for sample in chosen]
    else:
        columns = _candidates(connection, voice, slots, ruled, only_chosen=method == "distance")
        for column, sample in zip(columns, recorded or (), strict=False):
            column.append(sample)
    _last_resorts(connection, voice, slots, ruled, columns)
    made = _stand_ins(connection, voice, selection, columns, options)
    for index, take in made.items():
        columns[index] = [_as_made(take, selection.targets[index], usual_hz)]
    lattice = Lattice(slots, columns, selection.targets, usual_hz)
    path = by_viterbi(lattice, recorded) if method == "viterbi" else by_distance(lattice)
    takes = [made.get(index) or Take(lattice.samples[step]) for index, step in enumerate(path)]
    return selection._replace(takes=takes, natural=[take.sample for take in takes] == recorded)
