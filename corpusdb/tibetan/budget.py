"""Choosing a given number of units so that a text is spoken with the fewest joins.

The problem is NP-hard, and units overlap, so their counts alone mislead. Units are added by the joins that
each saves given the others; then those whose loss would cost least are exchanged for better ones.
"""

from collections import defaultdict

import numpy as np

from corpusdb.tibetan.lattice import Ints, Lattice, Mask, Prices
from corpusdb.tibetan.material import Material
from corpusdb.tibetan.phrases import Key
from corpusdb.tibetan.pieces import take_apart
from corpusdb.tibetan.plan import level_of
from corpusdb.tibetan.spelling import COMPONENTS, is_sound

_GROWING_ROUNDS = 16
# The share of the units that each round of exchange gives up.
_EXCHANGES = (0.16, 0.12, 0.08, 0.08, 0.04, 0.04, 0.02, 0.02, 0.01, 0.01)
# Runs that occur once are worth listing only when the budget is large for the text.
_SYLLABLES_A_UNIT = 20


def _cost(syllable: str, recorded: set[str]) -> int:
    """Its pieces, and one more if any is a component: a letter read alone is the poorest kind of clip."""
    pieces = take_apart(syllable, recorded.__contains__)
    return len(pieces) + any(piece in COMPONENTS for piece in pieces)


class _Pieces:
    """The candidates of one syllable or less, and what each does for the syllables that it is part of."""

    def __init__(self, syllables: list[str]) -> None:
        self._syllables = syllables
        users: dict[str, list[int]] = defaultdict(list)
        for number, syllable in enumerate(syllables):
            for piece in self._askable(syllable):
                users[piece].append(number)
        self.texts = [piece for piece in users if piece not in COMPONENTS and is_sound(piece)]
        self.piece = np.array([index for index, text in enumerate(self.texts) for _ in users[text]], np.int64)
        self.user = np.array([number for text in self.texts for number in users[text]], np.int64)
        self.costs = np.zeros(len(syllables), np.int64)
        """The cost of each syllable, spoken alone."""
        self.change = np.zeros(len(self.user), np.int64)
        """For each piece and user, how far that cost moves if the piece is added, or taken away."""
        self._chosen = np.zeros(len(self.texts), np.bool_)
        self._recount(np.arange(len(syllables)))

    @staticmethod
    def _askable(syllable: str) -> list[str]:
        asked: dict[str, bool] = {}
        take_apart(syllable, lambda piece: asked.setdefault(piece, False))
        return list(asked)

    def choose(self, chosen: Mask) -> None:
        affected = np.unique(self.user[(chosen != self._chosen)[self.piece]])
        self._chosen = chosen.copy()
        self._recount(affected)

    def _recount(self, users: Ints) -> None:
        recorded = {*COMPONENTS, *(self.texts[index] for index in np.flatnonzero(self._chosen))}
        for user in users:
            self.costs[user] = _cost(self._syllables[user], recorded)
        for pair in np.flatnonzero(np.isin(self.user, users)):
            toggled, user = {self.texts[self.piece[pair]]}, self.user[pair]
            recorded ^= toggled
            self.change[pair] = _cost(self._syllables[user], recorded) - self.costs[user]
            recorded ^= toggled


class _Search:
    """Candidates are numbered: the lattice's runs, then the pieces."""

    def __init__(self, material: Material, *, recurring: bool) -> None:
        self.lattice = lattice = Lattice(material, least=2 if recurring else 1)
        self.pieces = _Pieces(lattice.syllables)
        self.chosen = np.zeros(lattice.size + len(self.pieces.texts), np.bool_)
        counts = np.bincount(lattice.run, minlength=lattice.size)
        # One occurrence only made a run a candidate; the others tell what it will save in new text.
        self.trust = (counts - recurring) / counts
        self.prices = self._price()

    def _price(self) -> Prices:
        self.pieces.choose(self.chosen[self.lattice.size :])
        return self.lattice.price(self.chosen[: self.lattice.size], self.pieces.costs)

    def _by_piece(self, amounts: Ints, margins: Ints, *, gaining: bool) -> Ints:
        """Sum, for each piece, its effect on every occurrence of its users, as far as other paths allow."""
        tokens = self.lattice.tokens[self.lattice.spoken]
        totals = np.zeros(len(amounts), np.int64)
        for step in range(1, int(amounts.max(initial=0)) + 1):
            felt = margins < step if gaining else margins >= step
            totals += np.bincount(tokens[felt], minlength=len(self.pieces.costs))[self.pieces.user] * (
                amounts >= step
            )
        return np.bincount(self.pieces.piece, totals, len(self.pieces.texts)).astype(np.int64)

    def add(self, count: int) -> None:
        """Choose up to `count` more, passing over those whose gain another of this round has just taken."""
        lattice, spoken = self.lattice, self.lattice.spoken
        savings = np.maximum(-lattice.detour(self.prices, lattice.start, lattice.end, 1), 0)
        alone = lattice.detour(self.prices, spoken, spoken + 1, self.prices.single[spoken])
        by_run = np.bincount(lattice.run, savings, lattice.size) * self.trust
        gains = np.concatenate([by_run, self._by_piece(-self.pieces.change, alone, gaining=True)])
        gains[self.chosen] = 0
        ranked = np.argsort(-gains, kind="stable")[: min(3 * count, np.count_nonzero(gains))]
        if not len(ranked):
            return
        taken = np.zeros(len(lattice.tokens), np.bool_)
        for candidate in ranked:
            if candidate < lattice.size:
                edges = lattice.edges(candidate)
                useful = savings[edges] > 0
                length = lattice.end[edges.start] - lattice.start[edges.start]
                nodes = lattice.start[edges][useful, None] + np.arange(length)
                if (
                    savings[edges][useful][~taken[nodes].any(axis=1)].sum() * self.trust[candidate]
                    < gains[ranked[-1]]
                ):
                    continue
                taken[nodes] = True
            self.chosen[candidate] = True
            count -= 1
            if not count:
                break
        self.prices = self._price()

    def fill(self, budget: int, batch: int) -> None:
        """Add until the budget is spent or nothing more saves a join."""
        before = -1
        while before < (size := int(self.chosen.sum())) < budget:
            self.add(min(batch, budget - size))
            before = size

    def drop(self, count: int) -> None:
        by_run, margins = self.lattice.losses(self.prices, self.chosen[: self.lattice.size])
        losses = np.concatenate(
            [by_run * self.trust, self._by_piece(self.pieces.change, margins, gaining=False)]
        )
        held = np.flatnonzero(self.chosen)
        self.chosen[held[np.argsort(losses[held], kind="stable")[:count]]] = False
        self.prices = self._price()

    def key(self, candidate: int) -> Key:
        size = self.lattice.size
        return self.lattice.key(candidate) if candidate < size else (self.pieces.texts[candidate - size],)


def choose_by_budget(material: Material, budget: int) -> dict[Key, str]:
    """At most `budget` units above the components, each with its level; fewer if more would save no join."""
    size = sum(len(phrase.syllables) for phrase in material.phrases)
    search = _Search(material, recurring=size > _SYLLABLES_A_UNIT * budget)
    batch = max(min(budget, size) // _GROWING_ROUNDS, 1)
    search.fill(budget, batch)
    best, fewest = search.chosen.copy(), search.prices.total
    for share in _EXCHANGES:
        count = max(round(share * int(search.chosen.sum())), 1)
        search.drop(count)
        search.fill(budget, max(count // 2, 1))
        if (search.prices.total, search.chosen.sum()) < (fewest, best.sum()):
            best, fewest = search.chosen.copy(), search.prices.total
    sentences = {phrase.syllables for phrase in material.phrases if phrase.is_sentence}
    words = {phrase.syllables for phrase in material.phrases if len(phrase.cuts) == 1}
    keys = map(search.key, np.flatnonzero(best).tolist())
    return {key: level_of(key, is_sentence=key in sentences and key not in words) for key in keys}
