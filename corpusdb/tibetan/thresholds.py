"""Choosing units by frequency thresholds, after Cairangzhuoma, Li and Cai (2015)."""

from collections import Counter
from collections.abc import Iterator

from corpusdb.tibetan.material import Material, words_of
from corpusdb.tibetan.phrases import Key
from corpusdb.tibetan.plan import MAX_RUN, level_of
from corpusdb.tibetan.results import TibetanThresholds
from corpusdb.tibetan.spelling import is_sound, stacks


def _above(counts: Counter[Key], percent: float) -> list[Key]:
    least = counts.total() * percent / 100
    return [key for key, count in counts.most_common() if count > least]


def _sentences(material: Material, common: set[Key], limits: TibetanThresholds) -> Iterator[Key]:
    """Sentences of at most δ words, θ or more of them common; the most frequent first."""
    counts: Counter[Key] = Counter()
    common_share: dict[Key, float] = {}
    for phrase in material.phrases:
        if phrase.is_sentence and len(phrase.syllables) > 1 and len(phrase.cuts) <= limits.delta:
            known = sum(word in common for word in words_of(phrase))
            if known >= limits.theta:
                counts[phrase.syllables] += 1
                common_share[phrase.syllables] = known / len(phrase.cuts)
    yield from sorted(counts, key=lambda key: (-counts[key], -common_share[key]))


def choose_by_thresholds(material: Material, limits: TibetanThresholds) -> dict[Key, str]:
    """The units above the components, each with its level: the lowest that selects it."""
    syllables: Counter[Key] = Counter(
        (syllable,) for phrase in material.phrases for syllable in phrase.syllables
    )
    words = Counter(word for phrase in material.phrases for word in words_of(phrase))
    stack_counts: Counter[Key] = Counter()
    for (syllable,), count in syllables.items():
        for stack in stacks(syllable):
            stack_counts[stack,] += count * (len(stack) > 1)
    common = _above(words, limits.gamma)
    selected = [*_above(stack_counts, limits.alpha), *_above(syllables, limits.beta), *common]
    chosen = {key: level_of(key) for key in selected if len(key) <= MAX_RUN and all(map(is_sound, key))}
    sentences = [
        key
        for key in _sentences(material, set(common), limits)
        if key not in chosen and all(map(is_sound, key))
    ]
    chosen |= dict.fromkeys(sentences[: limits.sentences], "sentence")
    return {key: level for key, level in chosen.items() if level != "component"}
