"""Training every decider on the same examples, and testing a model character by character."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from corpusdb.errors import InputError
from corpusdb.mandarin import dictionaries, fitting, rules
from corpusdb.mandarin.features import FEATURES, Example
from corpusdb.mandarin.polyphones import BY_RULE, Model, Tables
from corpusdb.mandarin.results import PolyphoneRule, PolyphoneScore


def train(examples: Sequence[Example], base: Model | None) -> Tables:
    """Each part of a model. The linear decider builds on the base's; the others know these examples alone."""
    examples = [example for example in examples if example.char not in BY_RULE]
    if not examples:
        raise InputError(
            "there is no polyphone with pinyin to learn from; import some, or name a labelled set"
        )
    samples: dict[str, list[dictionaries.Sample]] = defaultdict(list)
    for example in examples:
        samples[example.char].append((example.passage.features(example.at), example.reading))
    return {
        "linear": fitting.fit(examples, partial(base.table, "linear") if base else None),
        "dictionary": {char: dictionaries.learn(own) for char, own in samples.items()},
        "cart": {char: rules.cart(own) for char, own in samples.items()},
        "esc": {char: rules.esc(own) for char, own in samples.items()},
    }


def score(model: Model, examples: Sequence[Example], method: str | None) -> list[PolyphoneScore]:
    """A score for each character, the one with most mistakes first."""
    counts = Counter(example.char for example in examples)
    mistakes: dict[str, Counter[str]] = defaultdict(Counter)
    for example in examples:
        chosen = model.choose(example.passage, example.at, method)
        if chosen != example.reading:
            mistakes[example.char][f"{example.reading} as {chosen}"] += 1
    scores = []
    for char, count in counts.items():
        right = count - mistakes[char].total()
        commonest = next((mistake for mistake, _ in mistakes[char].most_common(1)), None)
        scores.append(PolyphoneScore(char, count, right, right / count, commonest))
    return sorted(scores, key=lambda each: (each.right - each.examples, -each.examples, each.char))


def described(model: Model, chars: str, method: str) -> Iterator[PolyphoneRule]:
    """The rules of some characters, or else of all that have more than a default."""
    for char in chars or model.characters(method):
        listed = model.table(method, char)
        for conditions, reading, right, covered in listed if chars or len(listed) > 1 else ():
            condition = " and ".join(f"{FEATURES[place]}={value}" for place, value in conditions)
            yield PolyphoneRule(char, condition or "otherwise", reading, right / covered, covered)
