"""What the benchmarks share: the data, a stopwatch, and corpora of the paper's size.

The large corpora are assembled audio: isolated syllables, shortened to a speaking pace and strung together on
newspaper text. They are built once, in $CORPUSDB_BENCH_DIR or else .cache/bench.
"""

import fcntl
import lzma
import os
import re
import shutil
import statistics
import sys
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np
import soundfile
import soxr
from praatio import textgrid
from sqlalchemy import text

from corpusdb import Corpus
from corpusdb.mandarin.frontend import Reader
from corpusdb.mandarin.pinyin import respell

FILES, SYLLABLES = 9_600, 220_000
RATE = 22_050
SPEAKERS = ("F01", "F02")
COMMAND = [sys.executable, "-m", "corpusdb_cli"]


def data() -> Path:
    if not os.environ.get("CORPUSDB_TEST_DATA"):
        sys.exit("set CORPUSDB_TEST_DATA to the folder of test data")
    return Path(os.environ["CORPUSDB_TEST_DATA"]).resolve()


def work_folder() -> Path:
    folder = Path(os.environ.get("CORPUSDB_BENCH_DIR", ".cache/bench")).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def median_seconds(action, repeats=5, clock=time.perf_counter):
    """After one run to warm up."""
    action()
    times = []
    for _ in range(repeats):
        began = clock()
        action()
        times.append(clock() - began)
    return statistics.median(times)


@contextmanager
def _building(name):
    """Gives the folder, and whether it has to be built. Other benchmarks wait meanwhile."""
    folder, done = work_folder() / name, work_folder() / f"{name}.done"
    with (work_folder() / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not done.exists():
            print(f"building {folder}", file=sys.stderr)
            shutil.rmtree(folder, ignore_errors=True)
        yield folder, not done.exists()
        done.touch()


@cache
def _clips():
    paths = (data() / "speech/syllables").glob("*.mp3")
    clips = {respell(re.sub("^cmn-_?", "", path.stem)): path for path in paths}
    # Few neutral tones were recorded: a first tone stands in for the rest.
    return {f"{name[:-1]}5": path for name, path in clips.items() if name.endswith("1")} | clips


@cache
def _syllable(pinyin, seconds):
    """Shortened by overlapping and adding pieces where their waveforms agree."""
    wave, rate = soundfile.read(_clips()[pinyin], dtype="float32", always_2d=True)
    wave = soxr.resample(wave.mean(axis=1), rate, RATE)
    loud = np.flatnonzero(np.abs(wave) > 0.02 * np.abs(wave).max())
    hop, slack = RATE // 100, RATE // 200
    wave = np.pad(wave[loud[0] : loud[-1]], (slack, 4 * hop))
    hops = round(seconds * 100)
    out, at = np.zeros((hops + 1) * hop, np.float32), slack
    for index, aim in enumerate(np.linspace(slack, len(wave) - 5 * hop, hops).astype(int).clip(slack)):
        if index:
            fit = np.correlate(wave[aim - slack : aim + slack + hop], wave[at + hop : at + 2 * hop])
            at = aim - slack + int(fit.argmax())
        out[index * hop : (index + 2) * hop] += wave[at : at + 2 * hop] * np.hanning(2 * hop)
    return 0.5 * out


def _clauses():
    """Each clause of the newspaper that can be assembled, as words of (hanzi, pinyin)."""
    reader = Reader()
    with lzma.open(data() / "text/peoples-daily-199801.txt.xz", "rt", encoding="utf-8") as paper:
        for line in paper:
            for clause in re.split(r"\S+/w\b", line):
                words = [token.rpartition("/")[0].lstrip("[") for token in clause.split()]
                if not re.fullmatch("[一-鿿]{2,20}", "".join(words)) or "儿" in "".join(words):
                    continue
                said = [(one.hanzi, one.spoken) for one in reader.read_words(words).syllables]
                if len(said) == len("".join(words)) and all(sound in _clips() for _, sound in said):
                    rest = iter(said)
                    yield [[next(rest) for _ in word] for word in words if word]


def write_recording(stem, clauses, random):
    """A WAV file and a TextGrid with the tiers `words`, `hanzi` and `pinyin`."""
    tiers = {"words": [], "hanzi": [], "pinyin": []}
    parts = [np.zeros(RATE // 5, np.float32)]
    now = len(parts[0])
    for clause in clauses:
        for word in clause:
            began = now
            for place, (hanzi, pinyin) in enumerate(word, 1):
                last = word is clause[-1] and place == len(word)
                parts.append(_syllable(pinyin, 0.3 if last else float(random.choice([0.18, 0.21, 0.24]))))
                times = (now / RATE, (now := now + len(parts[-1])) / RATE)
                tiers["hanzi"].append((*times, hanzi))
                tiers["pinyin"].append((*times, pinyin))
            tiers["words"].append((began / RATE, now / RATE, "".join(hanzi for hanzi, _ in word)))
        parts.append(np.zeros(RATE // 5, np.float32))
        now += len(parts[-1])
    stem.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(f"{stem}.wav", np.concatenate(parts), RATE, "PCM_16")
    grid = textgrid.Textgrid()
    for name, intervals in tiers.items():
        grid.addTier(textgrid.IntervalTier(name, intervals, 0, now / RATE))
    grid.save(f"{stem}.TextGrid", "long_textgrid", includeBlankSpaces=True)


def texts(files):
    """The clauses of each of some files, which hold as many syllables as the paper's do on average."""
    clauses, total = _clauses(), 0
    for number in range(1, files + 1):
        chosen = []
        while not chosen or total < number * SYLLABLES / FILES:
            chosen.append(next(clauses))
            total += sum(map(len, chosen[-1]))
        yield chosen


def recordings(files=FILES) -> Path:
    """A folder for each of two speakers (who have one voice), of WAV files and TextGrids."""
    with _building(f"recordings-{files}") as (folder, missing):
        for number, clauses in enumerate(texts(files) if missing else ()):
            write_recording(
                folder / SPEAKERS[number % 2] / f"{number:05}", clauses, np.random.default_rng(number)
            )
    return folder


def programme(minutes) -> Path:
    """A folder holding one long recording, `F01/programme`, of about this length."""
    with _building(f"programme-{minutes}") as (folder, missing):
        if missing:
            clauses = [clause for text in texts(files_in(minutes)) for clause in text]
            write_recording(folder / "F01/programme", clauses, np.random.default_rng(0))
    return folder


def files_in(minutes):
    """How many of the short recordings hold the text of a programme of this length."""
    return round(minutes * 10.3)


def paper_corpus(files=FILES) -> Path:
    """The folder of a corpus with `recordings(files)` imported. Benchmarks must leave it as it is."""
    with _building(f"corpus-{files}") as (folder, missing):
        if missing:
            with Corpus.create(folder) as corpus:
                corpus.import_paths(recordings(files))
    return folder


def tenfold_corpus(files=FILES) -> Path:
    """`paper_corpus` with nine more copies of each file's rows, `NAME~1` to `NAME~9`, on the same audio."""
    with _building(f"corpus-{files}-tenfold") as (folder, missing):
        if missing:
            with Corpus.create(folder, blobs=str(paper_corpus(files) / "blobs")) as corpus:
                corpus.import_paths(recordings(files))
                with corpus._store.transaction() as connection:
                    _multiply(connection)
                corpus._store.analyse()
    return folder


def _multiply(connection):
    step = connection.scalar(text("SELECT max(id) FROM files"))
    changed = {
        "files": {"id": "id + copy * :step", "name": "name || '~' || copy"},
        "syllables": {"id": "nextval('syllables_id_seq')"},
        "words": {},
        "postings": {},
        "pitch_tracks": {},
    }
    for table, values in changed.items():
        columns = list(connection.execute(text(f"SELECT * FROM {table} LIMIT 0")).keys())
        chosen = ", ".join(
            (values | {"file_id": "file_id + copy * :step"}).get(name, name) for name in columns
        )
        key = "id" if table == "files" else "file_id"
        for copy in range(1, 10):
            source = f"{table}, CAST(:copy AS integer) copy WHERE {key} <= :step"
            connection.execute(
                text(f"INSERT INTO {table} SELECT {chosen} FROM {source}"), {"step": step, "copy": copy}
            )
    connection.execute(text("SELECT setval('files_id_seq', max(id)) FROM files"))
