"""Sharing a script among speakers."""

import numpy as np

from corpusdb.setcover.problem import Ints, Sets


def share(sets: Sets, lengths: Ints, speakers: int) -> list[int]:
    """A speaker for each sentence, so that all read about as much and each says many distinct units.

    Sentences are dealt in rounds of one each. The longest of a round is dealt first, to whoever it brings
    most new units among those who have not read much more than the rest.
    """
    said = np.zeros((speakers, int(sets.units.max(initial=0)) + 1), bool)
    loads = np.zeros(speakers, np.int64)
    owners = [0] * len(sets)
    for first in range(0, len(sets), speakers):
        free = np.ones(speakers, bool)
        for index in (first + np.argsort(-lengths[first : first + speakers], kind="stable")).tolist():
            units, _ = sets[index]
            eligible = np.flatnonzero(free & (loads <= loads[free].min() + lengths[index]))
            owner = eligible[np.lexsort((loads[eligible], said[np.ix_(eligible, units)].sum(axis=1)))[0]]
            said[owner, units] = True
            loads[owner] += lengths[index]
            free[owner] = False
            owners[index] = int(owner)
    return owners
