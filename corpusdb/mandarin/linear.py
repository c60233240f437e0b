"""The default decider: a log-linear model for each character, with weights for evidence that all share.

The shared weights say how far to trust each kind of dictionary match and hint, so they also serve the
polyphones that no training sentence has.
"""

from collections.abc import Iterable, Mapping, Sequence

from corpusdb.mandarin.characters import usual_reading
from corpusdb.mandarin.features import Passage, Vote
from corpusdb.mandarin.hints import hint, hints
from corpusdb.mandarin.phrases import CEDICT, OWN

Table = Mapping[str, Mapping[str, float]]
"""One character's weights: for each reading, each feature's."""

SHARED = "*"
"""The name under which the shared weights are kept, as if of a character with that one reading."""

SURE = "sure"
"""Evidence from our own word list or from a sure hint. Its weight is set, not learnt."""
SURE_WEIGHT = 12.0

_RANKS = {"word": 3, "words": 2, "inside": 1, "across": 0}


def best_vote(votes: Sequence[Vote]) -> Vote | None:
    return max(votes, key=lambda vote: (vote.fit != "across", vote.length, _RANKS[vote.fit]), default=None)


def _is_whole(vote: Vote, votes: Sequence[Vote]) -> bool:
    """Whether the phrase is a word here, and no part of a longer one that reads otherwise."""
    overruled = any(
        other.length > vote.length
        and other.book in (OWN, CEDICT)
        and other.fit != "across"
        and other.reading != vote.reading
        for other in votes
    )
    return vote.fit in ("word", "inside") and not overruled


def evidence(passage: Passage, at: int, known: Iterable[str]) -> dict[str, list[str]]:
    """Each reading worth weighing here, with the shared features that speak for it."""
    found: dict[str, list[str]] = {reading: [] for reading in known}
    found.setdefault(usual_reading(passage.text[at]), []).append("usual")
    votes = passage.full_votes(at)
    for vote in votes:
        own = vote.book == OWN and _is_whole(vote, votes)
        found.setdefault(vote.reading, []).append(
            SURE if own else f"{vote.book}.{min(vote.length, 4)}.{vote.fit}"
        )
    if best := best_vote(votes):
        found[best.reading].append(f"best.{best.fit}")
    if fitting := hint(passage, at, votes):
        found.setdefault(fitting.reading, []).append(SURE if fitting.sure else "hint")
    return found


def context(passage: Passage, at: int, found: Mapping[str, Sequence[str]]) -> list[str]:
    """The features that each character weighs for itself. A letter names the kind.

    The paper's neighbouring words and parts of speech are too sparse in their joined form, so they are taken
    apart, and count only where the character is a word by itself.
    """
    index = passage.word_at[at]
    word, pos = passage.words[index]
    before, after = passage.char(at - 1), passage.char(at + 1)
    inner_left, inner_right = passage.inner_neighbours(at)
    features = ["", f"e{pos}", f"h{passage.border(at)}", f"w{word}", f"l{before}", f"r{after}"]
    features += (f"L{passage.char(at - 2)}{before}", f"R{after}{passage.char(at + 2)}")
    features += (kind + char for kind, char in (("a", inner_left), ("b", inner_right)) if char)
    features += (f"v{reading}" for reading, names in found.items() if names and names[-1] != "usual")
    if len(word) == 1:
        (left, left_pos), (right, right_pos) = passage.word(index - 1), passage.word(index + 1)
        features += (f"x{left}", f"y{right}", f"p{left_pos}", f"n{right_pos}", f"s{left_pos}+{right_pos}")
        features += (f"P{left_pos[0]}", f"N{right_pos[0]}")
    return features


def decide(passage: Passage, at: int, shared: Mapping[str, float], table: Table) -> str:
    char = passage.text[at]
    if (
        len(table) < 2
        and not hints(char)
        and len(choices := {usual_reading(char), *table, *passage.voted(at)}) == 1
    ):
        return choices.pop()
    found = evidence(passage, at, table)
    features = context(passage, at, found) if table and len(found) > 1 else ()
    return max(
        found,
        key=lambda reading: total(shared, set(found[reading])) + total(table.get(reading, {}), features),
    )


def total(weights: Mapping[str, float], features: Iterable[str]) -> float:
    return sum(filter(None, map(weights.get, features)))
