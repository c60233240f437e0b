"""Real sentences with their times hidden, and how near an alignment comes to those times."""

import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
import soxr

from benchmarks.support import data
from corpusdb import Corpus
from corpusdb.store.content import load_rows
from corpusdb.store.files import load_files
from corpusdb.store.recordings import open_recording

RATE = 16_000


class Sentence(NamedTuple):
    samples: np.ndarray
    said: list[tuple[str, str | None, str]]
    """Each syllable's hanzi, pinyin, and the punctuation after it."""
    times: np.ndarray
    """In seconds, a row a syllable; NaN where the source has none."""

    @property
    def text(self):
        return "".join(hanzi + (mark or " " * (not pinyin)) for hanzi, pinyin, mark in self.said)

    @property
    def pinyin(self):
        return " ".join(pinyin for _, pinyin, _ in self.said if pinyin)


@contextmanager
def scratch_corpus():
    """An empty corpus, and a folder for what it is to import."""
    with tempfile.TemporaryDirectory() as root, Corpus.create(Path(root) / "corpus") as corpus:
        (Path(root) / "F01").mkdir()
        yield corpus, Path(root) / "F01"


def stored(corpus):
    """Each file and its labels, by name."""
    with corpus._store.snapshot() as connection:
        files = sorted(load_files(connection), key=lambda file: file.name)
        return [(file, [row.label for row in load_rows(connection, file.id)]) for file in files]


def times_of(file, labels):
    return np.array([label.times for label in labels], float) / file.layout.sample_rate


def sentences(name):
    with scratch_corpus() as (corpus, _):
        corpus.import_paths(data() / "speech" / name)
        found = []
        for file, labels in stored(corpus):
            samples = open_recording(corpus._store.blobs, file).read(0, file.layout.samples)
            said = [(label.hanzi or "", label.pinyin, label.punctuation) for label in labels]
            found.append(
                Sentence(soxr.resample(samples, file.layout.sample_rate, RATE), said, times_of(file, labels))
            )
        return found


def joined(parts):
    starts = np.cumsum([0, *(len(part.samples) / RATE for part in parts)])
    return Sentence(
        np.concatenate([part.samples for part in parts]),
        [syllable for part in parts for syllable in part.said],
        np.vstack([part.times + start for part, start in zip(parts, starts, strict=False)]),
    )


def write_untimed(folder, parts):
    """WAV files, and one list of their texts in DataBaker's layout, without its breaks."""
    lines = []
    for number, part in enumerate(parts):
        soundfile.write(folder / f"{number:06}.wav", part.samples, RATE, "PCM_16")
        lines += [f"{number:06}\t{part.text}", f"\t{part.pinyin}"]
    (folder / "transcript.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")


def nearness(found, true):
    """Of the edges that have a true time. One that was not found counts as missed."""
    errors = np.abs(found - true)[~np.isnan(true)]
    near, fair = np.mean(errors <= 0.02), np.mean(errors <= 0.05)
    return f"{near:.1%} of {len(errors):,} edges within 20 ms, {fair:.1%} within 50 ms"
