"""Set cover: the published optima, and covers of sentences in a corpus of the paper's size."""

import argparse
import statistics
import time

from benchmarks.or_library import instances
from benchmarks.support import FILES, data, paper_corpus, texts
from corpusdb import Corpus
from corpusdb.setcover.exact import cheapest_cover
from corpusdb.setcover.weighted import greedy


def published(time_limit: float) -> None:
    print(f"{'instance':10} {'published':>9} {'greedy':>6} {'exact':>6} {'bound':>6} {'CPU s':>6}")
    for row, problem in instances(data() / "setcover"):
        began = time.process_time()
        found = cheapest_cover(problem, time_limit)
        print(
            f"{row['instance']:10} {row['value']:>9} {problem.costs[greedy(problem)].sum():6.0f} "
            f"{found.cost:6.0f} {found.lower_bound:6.0f} {time.process_time() - began:6.1f}  "
            f"{'proved' if found.optimal else 'not proved'}",
            flush=True,
        )


def sentences(files: int, count: int) -> None:
    unseen = list(texts(files + count))[files:]
    wanted = [
        "，".join("".join(char for word in clause for char, _ in word) for clause in text) for text in unseen
    ]
    with Corpus(paper_corpus(files)) as corpus:
        corpus.cover(text=wanted[0])
        results = {}
        for name, options in {"greedy": {"method": "greedy"}, "exact": {}, "count": {"count": True}}.items():
            results[name], times = [], []
            for text in wanted:
                began = time.perf_counter()
                results[name].append(corpus.cover(text=text, **options))
                times.append(1000 * (time.perf_counter() - began))
            print(
                f"{name}: median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms", flush=True
            )
    sizes = {name: [found.size for found in each] for name, each in results.items()}
    missed = sum(quick > least for quick, least in zip(sizes["greedy"], sizes["exact"], strict=True))
    print(
        f"{count} unseen newspaper texts against {files:,} files of assembled audio: "
        f"{statistics.mean(sizes['greedy']):.2f} files by greedy, "
        f"{statistics.mean(sizes['exact']):.2f} exact; "
        f"greedy missed the minimum in {missed}; "
        f"proved {sum(found.optimal for found in results['exact'])}; "
        f"counted exactly {sum(bool(found.count_exact) for found in results['count'])}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=FILES, help="the corpus's size")
    parser.add_argument("--texts", type=int, default=100, help="how many to cover; 0 for none")
    parser.add_argument("--time-limit", type=float, default=20, help="seconds for an instance; 0 for none")
    options = parser.parse_args()
    if options.time_limit:
        published(options.time_limit)
    if options.texts:
        sentences(options.files, options.texts)


if __name__ == "__main__":
    main()
