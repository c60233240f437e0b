"""Selective `find` and `search` on the paper's corpus and on one ten times its size.

A query is selective here because it names a word that the smaller corpus has in two files. The larger corpus
holds ten copies of everything, so there the same query has ten times the hits, and all are fetched. Some
queries also name the commonest character or a whole tone, whose rows must not be read.
"""

import argparse
import statistics
import time

from benchmarks import support
from corpusdb import Corpus

RARE_WORDS = """
    SELECT text FROM words WHERE length = 2 GROUP BY text
    HAVING count(*) = 2 AND count(DISTINCT file_id) = 2 ORDER BY md5(text) LIMIT 20
"""
QUERIES = (
    ("find", "word:{}"),
    ("find", "char:的 & word:{}"),
    ("find", "(char:的 | pinyin:shi4) & word:{} - char:了"),
    ("search", "{}"),
    ("search", '[word="{}"]'),
    ("search", '[tone="4"] {}'),
    ("search", "的 []{{0,5}} {}"),
)
REPEATS = 7


def timed(corpus, method, queries):
    began = time.perf_counter()
    hits = sum(len(getattr(corpus, method)(query)) for query in queries)
    return (time.perf_counter() - began) / len(queries), hits / len(queries)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=support.FILES)
    files = parser.parse_args().files
    with Corpus(support.paper_corpus(files)) as small, Corpus(support.tenfold_corpus(files)) as large:
        words = [row.text for row in small.sql(RARE_WORDS)]
        print(f"means over {len(words)} rare words")
        print(f"{'hits':>6} {'x10':>6} {'ms':>7} {'x10':>7} {'ratio':>6}  query")
        ratios = []
        for method, template in QUERIES:
            queries = [template.format(word) for word in words]
            # In turns, so that a change in the machine's load falls on both.
            runs = [
                [timed(corpus, method, queries) for corpus in (small, large)] for _ in range(REPEATS + 1)
            ][1:]
            (before, few), (after, many) = (min(column) for column in zip(*runs, strict=True))
            ratios.append(after / before)
            figures = f"{few:6.1f} {many:6.1f} {before * 1000:7.2f} {after * 1000:7.2f} {ratios[-1]:6.2f}"
            print(f"{figures}  {method} {template.format('W')}")
    print(f"ratio: median {statistics.median(ratios):.2f}, worst {max(ratios):.2f} (target 2)")


if __name__ == "__main__":
    main()
