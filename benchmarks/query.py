"""Ten typical questions, answered by corpusdb and by a praatio script over the same TextGrids.

The script's time for a question is that of opening the TextGrids plus that of answering. Ours is that of
one call on an open corpus, and includes making the connection that each `sql` call discards.
"""

import argparse
import statistics
import sys
import time
from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

from praatio import textgrid

from benchmarks import support
from corpusdb import Corpus


class Said(NamedTuple):
    start: float
    end: float
    hanzi: str
    pinyin: str


class Grid(NamedTuple):
    name: str
    speaker: str
    words: list[str]
    syllables: list[Said]


def load(folder):
    grids = []
    for path in sorted(folder.glob("*/*.TextGrid"), key=lambda path: path.stem):
        grid = textgrid.openTextgrid(path, includeEmptyIntervals=False)
        words, hanzi, pinyin = (grid.getTier(name).entries for name in ("words", "hanzi", "pinyin"))
        syllables = [Said(*char, sound.label) for char, sound in zip(hanzi, pinyin, strict=True)]
        grids.append(Grid(path.stem, path.parent.name, [word.label for word in words], syllables))
    return grids


def mean_durations(pairs):
    """Of (key, syllable) pairs, by key."""
    durations = defaultdict(list)
    for key, said in pairs:
        durations[key].append(said.end - said.start)
    return [(key, round(statistics.fmean(values), 4)) for key, values in sorted(durations.items())]


def neighbours(grids):
    return ((grid, one, other) for grid in grids for one, other in pairwise(grid.syllables))


def syllables(grids):
    return (said for grid in grids for said in grid.syllables)


def commonest(values, count=None):
    return sorted(Counter(values).items(), key=lambda pair: (-pair[1], pair[0]))[:count]


def lengthening(grids):
    return mean_durations(
        (following is None or following.start > said.end, said)
        for grid in grids
        for said, following in pairwise([*grid.syllables, None])
    )


def rates(grids):
    means = mean_durations((grid.speaker, said) for grid in grids for said in grid.syllables)
    return [(speaker, round(1 / mean, 1)) for speaker, mean in means]


def places(pattern):
    return lambda corpus: [(hit.file, round(hit.start_s, 2)) for hit in corpus.search(pattern)]


def sql(query):
    return lambda corpus: corpus.sql(query)


QUESTIONS = {
    "files with 北京 and 会 but no 的": (
        lambda corpus: [each.file for each in corpus.find("word:北京 & char:会 - char:的")],
        lambda grids: [
            grid.name
            for grid in grids
            if "北京" in grid.words and "会" in (text := "".join(grid.words)) and "的" not in text
        ],
    ),
    "where 教育 is said": (
        places("教育"),
        lambda grids: [
            (grid.name, round(a.start, 2)) for grid, a, b in neighbours(grids) if a.hanzi + b.hanzi == "教育"
        ],
    ),
    "不 before a fourth tone": (
        places('不 [tone="4"]'),
        lambda grids: [
            (grid.name, round(a.start, 2))
            for grid, a, b in neighbours(grids)
            if a.hanzi == "不" and b.pinyin[-1] == "4"
        ],
    ),
    "readings of 行": (
        sql("SELECT pinyin, count(*) FROM syllables WHERE hanzi = '行' GROUP BY 1 ORDER BY 2 DESC, 1"),
        lambda grids: commonest(said.pinyin for said in syllables(grids) if said.hanzi == "行"),
    ),
    "characters said as shi4": (
        sql("SELECT hanzi, count(*) FROM syllables WHERE pinyin = 'shi4' GROUP BY 1 ORDER BY 2 DESC, 1"),
        lambda grids: commonest(said.hanzi for said in syllables(grids) if said.pinyin == "shi4"),
    ),
    "tones before a third tone": (
        sql("SELECT tone, count(*) FROM syllables WHERE next_tone = 3 GROUP BY 1 ORDER BY 2 DESC, 1"),
        lambda grids: commonest(
            int(a.pinyin[-1]) for _, a, b in neighbours(grids) if b.pinyin[-1] == "3" and a.end == b.start
        ),
    ),
    "twenty commonest words": (
        sql("SELECT text, count(*) FROM words GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 20"),
        lambda grids: commonest((word for grid in grids for word in grid.words), 20),
    ),
    "duration by tone": (
        sql("SELECT tone, round(avg(duration_s), 4) FROM syllables GROUP BY 1 ORDER BY 1"),
        lambda grids: mean_durations((int(said.pinyin[-1]), said) for said in syllables(grids)),
    ),
    "final lengthening": (
        sql("SELECT next_pinyin = 'sil', round(avg(duration_s), 4) FROM syllables GROUP BY 1 ORDER BY 1"),
        lengthening,
    ),
    "articulation rate by speaker": (
        sql("SELECT speaker, round(1 / avg(duration_s), 1) FROM syllables GROUP BY 1 ORDER BY 1"),
        rates,
    ),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=support.FILES)
    files = parser.parse_args().files
    folder, built = support.recordings(files), support.paper_corpus(files)
    for path in folder.glob("*/*.TextGrid"):  # So that a cold disk does not count against the script.
        path.read_bytes()
    began = time.perf_counter()
    grids = load(folder)
    opening = time.perf_counter() - began
    count = sum(len(grid.syllables) for grid in grids)
    print(f"{count:,} syllables; praatio opens {len(grids):,} TextGrids in {opening:.1f} s")
    print(f"{'rows':>6} {'same':>5} {'ours ms':>8} {'vs script':>10} {'vs memory':>10}  question")
    ratios, differing = [], []
    with Corpus(built) as corpus:
        for name, (ours, theirs) in QUESTIONS.items():
            answer = ours(corpus)
            if answer != theirs(grids):
                differing.append(name)
            seconds = support.median_seconds(lambda ask=ours: ask(corpus))
            in_memory = support.median_seconds(lambda ask=theirs: ask(grids), 3)
            ratios.append(((opening + in_memory) / seconds, in_memory / seconds))
            same = "no" if name in differing else "yes"
            gains = "{:9.0f}x {:9.2f}x".format(*ratios[-1])
            print(f"{len(answer):6} {same:>5} {seconds * 1000:8.1f} {gains}  {name}")
    script, memory = map(statistics.median, zip(*ratios, strict=True))
    print(f"median speed-up: {script:.0f}x (target 100); with the script's data in memory: {memory:.2f}x")
    if differing:
        sys.exit(f"the answers differ: {', '.join(differing)}")


if __name__ == "__main__":
    main()
