"""`prune`: setting near-duplicate samples aside (Zhang, Chen and Huang 2002)."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from sqlalchemy import Connection, text

from corpusdb.errors import InputError
from corpusdb.mandarin.pinyin import PAUSE
from corpusdb.store.database import statement
from corpusdb.store.store import Store
from corpusdb.synthesis import costs
from corpusdb.synthesis.results import Pruning
from corpusdb.synthesis.samples import Sample, find_by_address
from corpusdb.synthesis.slots import parts_of, tone_of
from corpusdb.synthesis.targets import CONTOUR, Floats, measures
from corpusdb.synthesis.voice import Voice, choose_speaker, load_voice, said_by

MAX_THRESHOLDS = 50
_ALL = 2**31 - 1
_UNVOICED_SEMITONES = -60


@dataclass
class _Tally:
    threshold: float
    aside: list[tuple[int, int]] = field(default_factory=list)
    kept_s: float = 0
    distance: float = 0
    contexts: int = 0


def _contexts(samples: Sequence[Sample]) -> int:
    return len({(tone_of(one.prev_pinyin), tone_of(one.next_pinyin)) for one in samples})


def _groups(connection: Connection, voice: Voice, pinyin: str) -> Iterator[list[Sample]]:
    """Samples of a toned syllable that could stand in for one another. A pause is heard in its neighbours."""
    groups = defaultdict(list)
    for samples in find_by_address(connection, voice.speaker.id, [parts_of(pinyin).address], _ALL).values():
        for sample in samples:
            if not sample.made:
                groups[sample.prev_pinyin == PAUSE, sample.next_pinyin == PAUSE].append(sample)
    yield from groups.values()


def _thin(rows: Floats, threshold: float, protected: Sequence[bool]) -> tuple[list[int], Floats]:
    """Keep, in order, each row that is no nearer than the threshold to one already kept."""
    nearest, kept = np.full(len(rows), np.inf, np.float32), []
    for index in range(len(rows)):
        if protected[index] or nearest[index] >= threshold:
            kept.append(index)
            nearest[index] = 0
            if threshold:
                np.minimum(nearest, costs.distance(rows, rows[index]), out=nearest)
    return kept, nearest


def _count(group: list[Sample], usual_hz: float, conditioned: set[int], tallies: Sequence[_Tally]) -> None:
    rows = measures(group, usual_hz)
    rows[:, CONTOUR] = np.nan_to_num(rows[:, CONTOUR], nan=_UNVOICED_SEMITONES)
    oddness = costs.distance(rows, np.median(rows, axis=0))
    # A sample with conditions cannot stand in for another, so it comes last; the soundest come first.
    order = sorted(
        range(len(group)), key=lambda at: (group[at].id in conditioned, costs.flaw(group[at]), oddness[at])
    )
    group, rows = [group[at] for at in order], rows[order]
    for tally in tallies:
        indexes, nearest = _thin(rows, tally.threshold, [one.id in conditioned for one in group])
        kept = {group[at].id: group[at] for at in indexes}
        tally.aside += [(one.file_id, one.id) for one in group if one.id not in kept]
        tally.kept_s += sum(one.seconds for one in kept.values())
        tally.distance += float(nearest.sum())
        tally.contexts += _contexts(list(kept.values()))


def prune(
    store: Store,
    thresholds: Sequence[float],
    speaker: str | None,
    apply: bool,
    progress: Callable[[int, int], None] | None,
) -> list[Pruning]:
    """With `apply` there is one threshold, and its marks replace the speaker's earlier ones."""
    if not 0 < len(thresholds) <= MAX_THRESHOLDS or not all(0 <= each < math.inf for each in thresholds):
        raise InputError(f"give 1 to {MAX_THRESHOLDS} thresholds, each a distance of 0 or more, such as 0.5")
    tallies, total, contexts = [_Tally(threshold) for threshold in thresholds], 0, 0
    with store.snapshot() as connection:
        voice = load_voice(store, connection, choose_speaker(connection, speaker, "cmn")[0])
        conditioned = set(connection.scalars(text("SELECT syllable_id FROM sample_conditions")))
        said = said_by(connection, voice.speaker.id)
        for done, pinyin in enumerate(said, 1):
            for group in _groups(connection, voice, pinyin):
                _count(group, voice.model.usual_hz, conditioned, tallies)
                total, contexts = total + len(group), contexts + _contexts(group)
            if progress:
                progress(done, len(said))
    if apply:
        _mark(store, voice.speaker.id, tallies[0].aside)
    return [
        Pruning(
            voice.speaker.name,
            tally.threshold,
            apply,
            total,
            total - len(tally.aside),
            tally.kept_s,
            1 - len(tally.aside) / total,
            tally.distance / total,
            tally.contexts / contexts,
        )
        for tally in tallies
    ]


def _mark(store: Store, speaker_id: int, aside: Sequence[tuple[int, int]]) -> None:
    marks = {"speaker_id": speaker_id, "files": [file for file, _ in aside], "ids": [id_ for _, id_ in aside]}
    with store.transaction() as connection:
        connection.execute(statement(__package__, "clear_aside"), marks)
        connection.execute(statement(__package__, "set_aside"), marks)
        connection.execute(text("ANALYZE set_aside"))
