"""Covers of companion sets, against brute force and the paper's special cases."""

import itertools
import math
import random
import subprocess
import sys

import pytest

from corpusdb.setcover import counting
from corpusdb.setcover.counting import count_minimum_covers
from corpusdb.setcover.fewest import greedy_ratio, minimum_cover, quick_bound
from corpusdb.setcover.greedy import greedy_cover


def covers(files, companions):
    return all(not held or held & set(files) for held in companions)


def all_minimum_covers(companions):
    files = sorted(set().union(*companions))
    by_size = (itertools.combinations(files, size) for size in itertools.count())
    return next(filter(None, ([each for each in choices if covers(each, companions)] for choices in by_size)))


def random_case(seed):
    chance = random.Random(seed)
    files = chance.sample(range(1000), chance.randint(4, 12))
    companions = [
        set(chance.sample(files, chance.choice([0, 1, 2, 2, 2, 3, 3, 4])))
        for _ in range(chance.randint(1, 14))
    ]
    return companions, {file: chance.choice([1, 5, 5.5, 9]) for file in files}


def test_size_and_merit_equal_brute_force():
    greedy_misses = 0
    for companions, merit in map(random_case, range(250)):
        best = all_minimum_covers(companions)
        files, bound = minimum_cover(companions, merit, 60)
        assert tuple(files) in best
        assert bound == len(files)
        assert sum(map(merit.get, files)) == max(sum(map(merit.get, each)) for each in best)
        greedy = greedy_cover(companions, merit)
        assert (
            quick_bound(companions, len(greedy))
            <= bound
            <= len(greedy)
            <= bound * greedy_ratio(len(companions))
        )
        greedy_misses += len(greedy) > bound
    assert greedy_misses > 5


@pytest.mark.parametrize("sieved_units", [0, 3, 13])
def test_count_equals_brute_force_by_search_and_by_sieve(monkeypatch, sieved_units):
    monkeypatch.setattr(counting, "_ALWAYS_SIEVED_UNITS", sieved_units)
    monkeypatch.setattr(counting, "_MOST_SIEVED_UNITS", 2 * sieved_units)
    for companions, _ in map(random_case, range(500)):
        best = all_minimum_covers(companions)
        assert count_minimum_covers(companions, best[-1], 60) == (len(best), True)


def test_search_and_sieve_agree_beyond_brute_force(monkeypatch):
    chance = random.Random(0)
    for _ in range(10):
        companions = [set(chance.sample(range(300), chance.choice([4, 10, 30, 90]))) for _ in range(18)]
        files, _ = minimum_cover(companions, {}, 60)
        counts = []
        for sieved_units in (4, 18):
            monkeypatch.setattr(counting, "_ALWAYS_SIEVED_UNITS", sieved_units)
            counts.append(count_minimum_covers(companions, files, 60))
        assert counts[0] == counts[1]


def test_a_count_cut_short_at_any_moment_is_a_lower_bound(monkeypatch):
    monkeypatch.setattr(counting, "_ALWAYS_SIEVED_UNITS", 0)
    monkeypatch.setattr(counting, "_MOST_SIEVED_UNITS", 0)
    monkeypatch.setattr(counting.time, "monotonic", itertools.count().__next__)
    short = 0
    for companions, _ in map(random_case, range(200)):
        best = all_minimum_covers(companions)
        for ticks in (0, 1, 2, 4):
            count, exact = count_minimum_covers(companions, best[0], ticks)
            assert count == len(best) if exact else 1 <= count <= len(best)
            short += count < len(best)
    assert short > 20


def test_greedy_is_the_literal_algorithm():
    for companions, merit in map(random_case, range(300)):
        left, literal = [held for held in companions if held], []
        while left:
            literal.append(
                max(merit, key=lambda file: (sum(file in held for held in left), merit[file], -file))
            )
            left = [held for held in left if literal[-1] not in held]
        assert greedy_cover(companions, merit) == literal


def test_disjoint_companion_sets_need_a_file_each_and_multiply():
    companions = [set(range(100 * unit, 100 * unit + 2 + unit)) for unit in range(40)]
    files, bound = minimum_cover(companions, {}, 60)
    assert len(files) == bound == len(greedy_cover(companions)) == 40
    assert count_minimum_covers(companions, files, 60) == (math.factorial(41), True)


@pytest.mark.parametrize("units", range(2, 11))
def test_sets_that_meet_in_pairs_only_need_half_as_many_files(units):
    pairs = list(itertools.combinations(range(units), 2))
    companions = [{file for file, pair in enumerate(pairs) if unit in pair} for unit in range(units)]
    files, bound = minimum_cover(companions, {}, 60)
    assert len(files) == bound == (units + 1) // 2
    if units % 2 == 0:
        # The paper gives the size for the count too, but the covers are the perfect matchings.
        assert count_minimum_covers(companions, files, 60) == (math.prod(range(1, units, 2)), True)


def test_a_dominated_file_still_counts_and_may_win_on_merit():
    companions = [{1, 2}, {1, 3}, {3}]
    assert minimum_cover(companions, {2: 9}, 60) == ([2, 3], 2)
    assert count_minimum_covers(companions, [2, 3], 60) == (2, True)


def test_greedy_loads_no_numeric_library():
    check = "import sys, corpusdb.setcover.greedy; print({'numpy', 'highspy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == "set()"
