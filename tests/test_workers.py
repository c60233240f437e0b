import os

import pytest

from corpusdb import InputError
from corpusdb.workers import WorkerCrashError, outcomes


def work(item):
    print("noise on stdout")
    if item == "crash":
        os._exit(3)
    if item == "bad":
        raise InputError("no good", "a.txt", 7)
    return item + 1


def test_a_crash_or_a_refusal_costs_only_its_item():
    results = list(outcomes(work, [1, "crash", 2, "bad", *range(200)], workers=2))
    assert isinstance(results[1], WorkerCrashError)
    assert str(results[3]) == "a.txt, line 7: no good"
    assert [results[0], results[2], *results[4:]] == [2, 3, *range(1, 201)]


def test_a_bug_is_raised_with_its_traceback():
    with pytest.raises(RuntimeError, match="TypeError"):
        list(outcomes(work, [None], workers=2))
