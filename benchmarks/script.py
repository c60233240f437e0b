"""Script design on newspaper text: coverage against equidistant sampling, and a full cover against greedy."""

import argparse
import time

import numpy as np

from benchmarks.support import data
from corpusdb import ScriptPlan
from corpusdb.mandarin.frontend import Reader
from corpusdb.script.pool import Pool
from corpusdb.script.report import equidistant
from corpusdb.script.selection import choose
from corpusdb.script.speech import classes
from corpusdb.setcover.problem import Problem
from corpusdb.setcover.weighted import greedy


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1560, help="sentences in a script")
    count = parser.parse_args().count
    pool = Pool(Reader())
    pool.read([data() / "text/peoples-daily-199801.txt.xz"], ScriptPlan())
    sets, width = pool.speech.units("triphones"), len(classes("triphones"))

    def distinct(picks) -> int:
        return np.count_nonzero(sets.take(np.array(picks)).totals(width))

    def timed(plan: ScriptPlan):
        began = time.process_time()
        return choose(pool, sets, plan, []), f"{time.process_time() - began:.1f} s"

    plain = greedy(Problem.posed(sets, np.ones(width, int), np.ones(len(sets))))
    baseline = distinct(equidistant(pool.size, count))
    print(f"pool: {pool.size:,} sentences, {distinct(range(pool.size)):,} triphones")
    print(f"{count:,} sentences, equidistant: {baseline:,} triphones")
    print(f"  plain greedy: {distinct(plain[:count]):,}, {distinct(plain[:count]) / baseline:.3f} times")
    for method, target in (("score", 1.25), ("cover", 1.43)):
        choice, seconds = timed(ScriptPlan(method=method, count=count))
        found = distinct(choice.picks)
        bound = f", upper bound {choice.upper_bound:,}" if choice.upper_bound else ""
        print(f"  {method}: {found:,}, {found / baseline:.3f} times (target {target}){bound}, {seconds}")
    full, seconds = timed(ScriptPlan())
    print(
        f"full cover: {len(full.picks):,} sentences for {distinct(full.picks):,} triphones "
        f"(plain greedy {len(plain):,}), lower bound {full.lower_bound:,}, "
        f"gap {len(full.picks) / full.lower_bound - 1:.2%} (target 1%), {seconds}"
    )


if __name__ == "__main__":
    main()
