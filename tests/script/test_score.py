"""The scoring method and the array form of the units, each against a literal version."""

from collections import Counter
from dataclasses import astuple
from fractions import Fraction
from itertools import pairwise

import pytest

from corpusdb import InputError, ScoreWeights, ScriptPlan, select_script
from corpusdb.mandarin.frontend import Reader
from corpusdb.mandarin.triphones import class_triphone, possible_triphones, triphones
from corpusdb.script import speech
from corpusdb.setcover import lazy


def said(sentence):
    syllables = Reader().read(sentence).syllables
    return [part for each in syllables for part in [each.spoken, *["sil"] * bool(each.punctuation)]]


def literal(files, count, weights):
    """Sections 2.1 and 2.2 of the paper, in exact arithmetic, with a sort for each pick."""
    w1, w2, w3, w4, w5, d1, d2 = map(Fraction, astuple(weights))
    seen, classes, picked = Counter(), Counter(), []

    def worth(triphone):
        times = classes[class_triphone(triphone)]
        if not seen[triphone]:
            return w2 if times else w3
        return w1 + (w4 / times if times <= d1 else w5 / times if times < d2 else 0)

    for sentences in files:
        left = {sentence: triphones(said(sentence)) for sentence in sentences}
        for _ in range(count):
            worths = {triphone: worth(triphone) for triphone in set().union(*left.values())}
            ranked = sorted(left, key=lambda each: -sum(map(worths.get, left[each])) / len(left[each]))
            picked.append(ranked[0])
            seen.update(left[ranked[0]])
            classes.update(map(class_triphone, left.pop(ranked[0])))
    return picked


@pytest.mark.parametrize("weights", [ScoreWeights(), ScoreWeights(w1=1, w3=50, w4=9, w5=2.5, d1=2, d2=4)])
def test_the_lazy_queue_picks_what_the_literal_algorithm_picks(monkeypatch, save, made_up, weights):
    monkeypatch.setattr(lazy, "_SMALLEST_FRONT", 7)
    script = select_script(save(made_up[:120]), ScriptPlan(method="score", count=120, weights=weights))
    assert [prompt.text for prompt in script.prompts] == literal([made_up[:120]], 120, weights)


def test_counts_are_carried_from_file_to_file(save, made_up):
    parts = [made_up[:60], made_up[60:120], made_up[120:180]]
    files = [save(part, f"{number}.txt") for number, part in enumerate(parts)]
    script = select_script(files, ScriptPlan(method="score", count=10, per_file=True))
    assert [prompt.text for prompt in script.prompts] == literal(parts, 10, ScoreWeights())
    assert [prompt.text for prompt in script.prompts[10:20]] != literal(parts[1:2], 10, ScoreWeights())


def test_without_a_budget_it_stops_once_nothing_is_missing(text):
    script = select_script(text, ScriptPlan(method="score"))
    shorter = select_script(text, ScriptPlan(method="score", count=len(script.prompts) - 1))
    assert shorter.covered < script.covered == script.wanted


def test_weights_that_reward_being_seen_are_refused():
    with pytest.raises(InputError, match="w2 ≥ w1 \\+ w4"):
        ScoreWeights(w1=20, w3=2)


def test_units_in_arrays_equal_the_definitions(monkeypatch, made_up):
    monkeypatch.setattr(speech, "_BATCH", 7)
    utterances = [*map(said, made_up[:30]), [], ["zher4", "xyz9", "ng2", "weng1", "yo1", "hm5"], ["a1"]]
    spoken = speech.Speech()
    for utterance in utterances:
        spoken.add(utterance)
    found = {unit: spoken.units(unit) for unit in ("triphones", "class-triphones", "syllables", "tone-pairs")}
    for index, utterance in enumerate(utterances):
        numbers, amounts = found["triphones"][index]
        named = dict(zip((possible_triphones()[number] for number in numbers), amounts, strict=True))
        assert named == Counter(triphones(utterance))
        tones = [each[-1] if each not in ("sil", "xyz9") else None for each in utterance]
        expected = {
            "class-triphones": map(class_triphone, triphones(utterance)),
            "syllables": (each for each, tone in zip(utterance, tones, strict=True) if tone),
            "tone-pairs": filter(all, pairwise(tones)),
        }
        for unit, units in expected.items():
            assert sorted(found[unit][index][1]) == sorted(Counter(units).values())
