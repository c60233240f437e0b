"""Script design at the paper's size: the time to select against the time to read the pool into pinyin."""

import argparse
import random
import re
import resource
import tempfile
import time
from pathlib import Path

from benchmarks.support import data
from corpusdb import ScriptPlan, textfiles
from corpusdb.mandarin.frontend import Reader
from corpusdb.script.design import Recorded, from_pool
from corpusdb.script.pool import Pool


def assemble(size: int) -> str:
    """Distinct sentences of 8 to 30 hanzi, each made of one to three of the newspaper's clauses."""
    text = re.sub(r"/\w+ *", "", textfiles.read_text(data() / "text/peoples-daily-199801.txt.xz"))
    clauses = [clause for clause in re.split("[，。！？；\n]", text) if re.fullmatch("[一-鿿]{2,30}", clause)]
    chance = random.Random(0)
    sentences: dict[str, str] = {}
    while len(sentences) < size:
        parts = chance.sample(clauses, chance.randint(1, 3))
        if 8 <= len(hanzi := "".join(parts)) <= 30:
            sentences[hanzi] = "，".join(parts) + "。\n"
    return "".join(sentences.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=500_000, help="sentences in the pool; a fifth are picked")
    size = parser.parse_args().size
    pool = Pool(Reader())
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "pool.txt")
        path.write_text(assemble(size), encoding="utf-8")
        began = time.process_time()
        pool.read([path], ScriptPlan())
        reading = time.process_time() - began
    print(
        f"pool: {pool.size:,} sentences ASSEMBLED at random from the newspaper's clauses, as it has too few"
    )
    print(
        f"reading into pinyin: {reading:.1f} s of CPU for {pool.speech.lengths.sum():,} syllables", flush=True
    )
    for plan in (ScriptPlan(method="score", count=size // 5), ScriptPlan(method="cover", count=size // 5)):
        began = time.process_time()
        script = from_pool(pool, plan, Recorded())
        seconds = time.process_time() - began
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
        print(
            f"{plan.method}: {len(script.prompts):,} in {seconds:.1f} s, {seconds / reading:.2f} times "
            f"the reading (target 1); {script.covered:,} of {script.wanted:,} triphones; "
            f"peak memory so far {peak:.2f} GB (target 2)",
            flush=True,
        )


if __name__ == "__main__":
    main()
