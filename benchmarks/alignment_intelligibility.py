"""A recogniser's toned-syllable errors on `say`: magicdata-250 once aligned, and aishell-S0150 before and
after `--realign`.

The recogniser takes over a CPU second a sentence, and its results are cached.
"""

import argparse
import tempfile

import numpy as np

from benchmarks.support import data
from benchmarks.synthesis_intelligibility import counted
from benchmarks.synthesis_sentences import REPORTED
from corpusdb import Corpus


def measure(name, corpus, sentences):
    errors, lengths = counted(corpus, sentences, {})
    print(f"{name}: {errors.sum() / lengths.sum():.1%} of {lengths.sum()} syllables wrong", flush=True)
    return errors / lengths.sum()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sentences", type=int, default=len(REPORTED))
    sentences = REPORTED[: parser.parse_args().sentences]
    with tempfile.TemporaryDirectory() as folder, Corpus.create(folder) as corpus:
        corpus.import_paths(data() / "speech/magicdata-250")
        corpus.align()
        measure("magicdata-250, aligned", corpus, sentences)
    with tempfile.TemporaryDirectory() as folder, Corpus.create(folder) as corpus:
        corpus.import_paths(data() / "speech/aishell-S0150")
        before = measure("aishell-S0150, as imported", corpus, sentences)
        corpus.align(realign=True)
        after = measure("aishell-S0150, realigned", corpus, sentences)
    draws = np.random.default_rng(0).integers(len(sentences), size=(2000, len(sentences)))
    low, high = np.percentile(100 * (after - before)[draws].sum(axis=1), (2.5, 97.5))
    print(f"change: {100 * (after - before).sum():+.1f} points (95% bootstrap: {low:+.1f} to {high:+.1f})")


if __name__ == "__main__":
    main()
