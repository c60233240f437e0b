"""The OR-Library and Steiner-triple set cover instances."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from corpusdb.setcover.problem import Problem, Sets


def instances(folder: Path) -> Iterator[tuple[dict[str, str], Problem]]:
    """Each row of optima.tsv with its problem."""
    for row in csv.DictReader((folder / "optima.tsv").read_text().splitlines(), delimiter="\t"):
        yield row, _read(folder / f"{row['instance']}.txt")


def _read(path: Path) -> Problem:
    numbers = map(int, path.read_text().split())
    first, second = next(numbers), next(numbers)
    steiner = path.name.startswith("stn")
    costs = [1] * first if steiner else [next(numbers) for _ in range(second)]
    units = second if steiner else first
    sets: list[list[int]] = [[] for _ in costs]
    for unit in range(units):
        for _ in range(3 if steiner else next(numbers)):
            sets[next(numbers) - 1].append(unit)
    return Problem.posed(Sets.of(sets), np.ones(units, int), np.array(costs, float))
