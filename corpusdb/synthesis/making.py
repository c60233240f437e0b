"""Choosing what to make a missing syllable from: another tone of it, or the halves of two others."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from sqlalchemy import Connection

from corpusdb.mandarin.pinyin import NEUTRAL, PAUSE
from corpusdb.synthesis import costs
from corpusdb.synthesis.phones import head_sounds, initial_gap, phones, tail_sounds, unlikeness
from corpusdb.synthesis.samples import Sample, find_by_address
from corpusdb.synthesis.slots import Slot, parts_of
from corpusdb.synthesis.targets import SPECTRUM_START, Floats, measures
from corpusdb.synthesis.voice import Inventory, Voice, inventory

_DONORS, _SAMPLES_EACH = 6, 6
_SPLICE, _BARE_INITIAL, _PART_FINAL, _NO_OVERLAP = 2.0, 1.5, 0.6, 0.8
_WEAK_DONOR = 2.0
"""A neutral tone has a reduced vowel."""
_LEAST_VOICED = 0.25


class Take(NamedTuple):
    """What fills a slot."""

    sample: Sample
    how: Literal["as recorded", "retoned", "spliced", "nearest"] = "as recorded"
    head: Sample | None = None
    """The sample whose beginning replaces that of `sample`. A spliced take without one has no initial."""
    lacking: bool = False
    """The speaker has no sample at all that could fill the slot."""

    @property
    def made(self) -> bool:
        return self.how in ("retoned", "spliced")

    @property
    def sources(self) -> list[Sample]:
        return [self.head, self.sample] if self.head else [self.sample]


class _Donors(NamedTuple):
    """Toned syllables for each part, with what their sounds alone count against them."""

    whole: dict[str, float]
    heads: dict[str, float]
    tails: dict[str, float]


def _best(ranked: dict[str, float]) -> dict[str, float]:
    return dict(sorted(ranked.items(), key=lambda pair: pair[::-1])[:_DONORS])


def _donors(wanted: str, said: Inventory) -> _Donors:
    ours = phones(wanted)
    whole, heads, tails = {}, {}, {}
    for theirs, spellings in said.items():
        if theirs.initial != ours.initial and theirs.final[-1] != ours.final[-1]:
            continue
        first, last = head_sounds(ours, theirs), tail_sounds(ours, theirs)
        for other in spellings if first >= 0 or last else ():
            weak = _WEAK_DONOR * (other[-1] == str(NEUTRAL) != wanted[-1])
            tone = 0.3 * (other[-1] != wanted[-1])
            if theirs == ours:
                whole[other] = weak
                continue
            if first > 0 or (first == 0 and ours.initial):
                heads[other] = weak + tone / 2 + _BARE_INITIAL * (not first) - 0.2 * first
            if last:
                odd = (last < len(ours.final)) + (last < len(theirs.final))
                tails[other] = weak + tone + _PART_FINAL * odd + initial_gap(ours.initial, theirs.initial) / 2
    return _Donors(whole, _best(heads), _best(tails))


class _Chooser:
    """Prices the samples of some donors against one slot's target."""

    def __init__(self, slot: Slot, target: Floats, samples: dict[int, list[Sample]], usual_hz: float) -> None:
        self._slot, self._target, self._samples, self._usual_hz = slot, target, samples, usual_hz

    def _priced(self, donors: dict[str, float], as_head: bool = False) -> list[tuple[float, Sample]]:
        """The best sample of each donor."""
        found = [
            sample
            for pinyin in donors
            for sample in self._samples.get(parts_of(pinyin).address, ())
            if sample.voiced >= _LEAST_VOICED and not sample.made
        ]
        if not found:
            return []
        rows = measures(found, self._usual_hz)
        prices = costs.target_cost(rows, self._target)
        if as_head:
            prices = prices / 3 + costs.edge_gap(rows, self._target, SPECTRUM_START) / 2
        best: dict[str, tuple[float, Sample]] = {}
        for price, sample in zip(prices.tolist(), found, strict=True):
            edge = not as_head and (sample.next_pinyin == PAUSE) != (self._slot.next_pinyin == PAUSE)
            price += donors[sample.pinyin] + costs.flaw(sample) + edge / 2
            if price < best.get(sample.pinyin, (np.inf,))[0]:
                best[sample.pinyin] = price, sample
        return list(best.values())

    def make(self, donors: _Donors) -> Take | None:
        ours = phones(self._slot.pinyin)
        options = [(price, Take(sample, "retoned")) for price, sample in self._priced(donors.whole)]
        heads = self._priced(donors.heads, as_head=True)
        for price, tail in self._priced(donors.tails):
            lacking = len(ours.final) - tail_sounds(ours, phones(tail.pinyin))
            if not ours.initial and not lacking:
                options.append((price + 2 * _SPLICE + _BARE_INITIAL, Take(tail, "spliced")))
            for head_price, head in heads:
                spare = head_sounds(ours, phones(head.pinyin)) - lacking
                if spare >= 0:
                    total = price + head_price + _SPLICE + _NO_OVERLAP * (not spare)
                    options.append((total, Take(tail, "spliced", head)))
        return min(options, key=lambda option: option[0])[1] if options else None

    def nearest(self, pinyin: str) -> Take:
        found = self._samples[parts_of(pinyin).address]
        prices = costs.target_cost(measures(found, self._usual_hz), self._target) + list(
            map(costs.flaw, found)
        )
        return Take(found[int(prices.argmin())], "nearest")


def stand_ins(
    connection: Connection, voice: Voice, slots: Sequence[Slot], targets: Floats, *, make: bool
) -> list[Take]:
    """For each slot a made syllable; or the nearest recorded one, if it cannot be made or is not to be."""
    said = inventory(connection, voice)
    wanted = {slot.pinyin for slot in slots}
    donors = {pinyin: _donors(pinyin, said if make else {}) for pinyin in wanted}
    needed = {pinyin for parts in donors.values() for part in parts for pinyin in part}
    samples = _samples_of(connection, voice, needed)
    choosers = [
        _Chooser(slot, target, samples, voice.model.usual_hz)
        for slot, target in zip(slots, targets, strict=True)
    ]
    takes = [chooser.make(donors[slot.pinyin]) for slot, chooser in zip(slots, choosers, strict=True)]
    unmade = {slot.pinyin for slot, take in zip(slots, takes, strict=True) if not take}
    recorded = [pinyin for spellings in said.values() for pinyin in spellings] if unmade else []
    nearest = {pinyin: min(recorded, key=lambda other: unlikeness(pinyin, other)) for pinyin in unmade}
    samples |= _samples_of(connection, voice, set(nearest.values()))
    return [
        take or chooser.nearest(nearest[slot.pinyin])
        for slot, chooser, take in zip(slots, choosers, takes, strict=True)
    ]


def _samples_of(connection: Connection, voice: Voice, syllables: set[str]) -> dict[int, list[Sample]]:
    if not syllables:
        return {}
    addresses = (parts_of(pinyin).address for pinyin in syllables)
    found = find_by_address(connection, voice.speaker.id, addresses, _SAMPLES_EACH)
    return {address: [one for one in some if not one.aside] or some for address, some in found.items()}
