"""The Tibetan parse against two public tables, and inventories tried on news that they have not seen.

python -m benchmarks.tibetan [--articles N] [--fold 0..4] [--contiguous]
"""

import argparse
import csv
import os
import re
import tempfile
import time
from collections import Counter
from pathlib import Path

from corpusdb import TibetanThresholds, textfiles, tibetan_coverage, tibetan_inventory
from corpusdb.tibetan.checks import fault
from corpusdb.tibetan.material import gather
from corpusdb.tibetan.pieces import take_apart
from corpusdb.tibetan.sources import read_texts, read_words
from corpusdb.tibetan.spelling import COMPONENTS, Spelling, regular, spell
from corpusdb.tibetan.text import split_syllables
from corpusdb.tibetan.thresholds import choose_by_thresholds

PAPER_SIZE = 3296
LONGEST_HEADLINE = 250


def decomposed(data):
    """The rows of the table of components, as (syllable, spelling)."""
    with (data / "text/tibetan-components/classified.tsv").open(encoding="utf-8") as table:
        rows = list(csv.reader(table, delimiter="\t"))[1:]
    return [(row[0], Spelling(*row[1:4], row[4] + row[5], *row[6:9])) for row in rows]


def valid_syllables(data):
    """The spell checker's syllables, each with the onset that it is built on."""
    folder = data / "text/tibetan-syllables"
    # The file lacks commas, so it is not JSON.
    classes = re.findall(r'"(\w+)": \[(.*?)\]', (folder / "suffixes.json").read_text("utf-8"), re.DOTALL)
    endings = {name.replace("AB", "NB"): re.findall('"(.*?)"', listed) for name, listed in classes}
    onsets = {}
    for path in sorted(folder.glob("*.txt")):
        for onset, _, name in (line.partition("/") for line in path.read_text("utf-8").split()):
            for ending in endings.get(name, [""]):
                onsets.setdefault(onset + ending, set()).add(onset)
    return onsets


def settle(syllable, onsets):
    """Why our parse may differ from the table's, by the spell checker's list."""
    if not re.match("[ཀ-ཨ]", syllable):
        return "a bare sign, not a syllable"
    ours = regular(syllable)
    if syllable not in onsets:
        return "unsettled" if ours else "not a valid syllable, and we call it a slip"
    onset = ours and ours.prefix + ours.superscript + ours.root + ours.subscript
    if onset not in onsets[syllable]:
        return "unsettled"
    return "valid with our root only" if len(onsets[syllable]) == 1 else "valid with either root"


def report_parse(data):
    rows, onsets = decomposed(data), valid_syllables(data)
    differing = [syllable for syllable, spelling in rows if spell(syllable) != spelling]
    print(f"parse agrees with {1 - len(differing) / len(rows):.2%} of {len(rows):,} rows; of the rest:")
    for reason, count in Counter(settle(syllable, onsets) for syllable in differing).most_common():
        print(f"  {count:3} {reason}")
    refused = [syllable for syllable in onsets if fault(syllable)]
    print(f"valid syllables that we call slips: {len(refused)} of {len(onsets):,}")
    syllables = [syllable for syllable in {*onsets, *(text for text, _ in rows)} if regular(syllable)]
    spoken = sum(set(take_apart(each, COMPONENTS.__contains__)) <= COMPONENTS.keys() for each in syllables)
    print(f"regular syllables spoken from the components alone: {spoken:,} of {len(syllables):,}")


def articles(data):
    """Each article with its headline, which the file sets off by a blank line too."""
    found, blocks = [], []
    for block in textfiles.read_text(data / "text/tibetan-news.txt.xz").strip().split("\n\n"):
        blocks.append(block)
        if len(block) > LONGEST_HEADLINE:
            found.append("\n".join(blocks))
            blocks = []
    return found


def gamma_for(size, train, words):
    """The γ at which the thresholds, with the paper's other values, give nearest to `size` units."""
    material = gather(read_texts([train], None, False), words and read_words(words, False))
    low, high = 0.0005, 0.05
    misses = {}
    for _ in range(9):
        gamma = (low * high) ** 0.5
        units = len(COMPONENTS) + len(choose_by_thresholds(material, TibetanThresholds(gamma=gamma)))
        misses[gamma] = abs(units - size)
        low, high = (gamma, high) if units > size else (low, gamma)
    return min(misses, key=misses.get)


def trial(name, train, test, **options):
    output = train.with_name("inventory.tsv")
    began = time.process_time()
    inventory = tibetan_inventory(train, output=output, **options)
    seconds = time.process_time() - began
    result = tibetan_coverage(output, test)
    to_record = sum(len(split_syllables(unit.text)) for unit in inventory.units)
    print(
        f"  {name:26} {result.units:5} {result.covered:8.4f} {result.covered_without_letters:10.4f}"
        f" {result.joins:8} {result.joins_per_syllable:10.3f} {len(result.missing):7}"
        f" {to_record:10} {seconds:6.1f}"
    )
    return result


def report_inventories(train, test, words):
    print(f"  {'':26} units  covered  no letters    joins  a syllable missing  to record  CPU s")
    trial("thresholds, the paper's", train, test, words=words)
    gamma = gamma_for(PAPER_SIZE, train, words)
    fixed = trial(
        f"thresholds, gamma {gamma:.4f}", train, test, words=words, thresholds=TibetanThresholds(gamma=gamma)
    )
    free = trial("budget of the same size", train, test, words=words, budget=fixed.units)
    if fixed.units != PAPER_SIZE:
        trial(f"budget {PAPER_SIZE}", train, test, words=words, budget=PAPER_SIZE)
    print(f"  the budget makes {1 - free.joins / fixed.joins:.1%} fewer joins at the same size")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--articles", type=int, help="use only the first N")
    parser.add_argument("--fold", type=int, default=4, choices=range(5), help="the fifth to hold out")
    parser.add_argument("--contiguous", action="store_true", help="hold out a block, not every fifth article")
    options = parser.parse_args()
    data = Path(os.environ["CORPUSDB_TEST_DATA"])
    report_parse(data)
    texts = articles(data)[: options.articles]
    folds = [index * 5 // len(texts) if options.contiguous else index % 5 for index in range(len(texts))]
    with tempfile.TemporaryDirectory() as folder:
        train, test = Path(folder, "train.txt"), Path(folder, "test.txt")
        for path in (train, test):
            part = [
                text
                for text, fold in zip(texts, folds, strict=True)
                if (fold == options.fold) == (path == test)
            ]
            path.write_text("\n\n".join(part), "utf-8")
            size = sum(len(split_syllables(text)) for text in part)
            print(f"{path.stem}: {len(part)} articles, {size:,} syllables")
        for source, words in (
            ("the word list", data / "text/tibetan-words.txt"),
            ("frequent sequences", None),
        ):
            print(f"words from {source}:")
            report_inventories(train, test, words)


if __name__ == "__main__":
    main()
