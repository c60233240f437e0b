"""How fast `say` is: against espeak-ng, at ten times the corpus, across the alphabet, and as a process.

CPU time is that of this process and of its PostgreSQL backends together.
"""

import argparse
import ctypes
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import espeakng_loader
from sqlalchemy import text

from benchmarks import support
from benchmarks.synthesis_sentences import DEVELOPMENT, REPORTED
from corpusdb import Corpus
from corpusdb.store.database import driver
from corpusdb.synthesis.samples import find_candidates
from corpusdb.synthesis.slots import Slot, link
from corpusdb.synthesis.statements import probing

SENTENCES = DEVELOPMENT + REPORTED
_IMPORTS = "import sqlalchemy, psycopg, numpy, soundfile, typer, rjieba"


def cpu_clock(corpus):
    with corpus._store.transaction() as connection:
        pid = connection.scalar(text("SELECT pg_backend_pid()"))
    return lambda: time.process_time() + int(Path(f"/proc/{pid}/schedstat").read_text().split()[0]) / 1e9


def espeak_speed():
    """Seconds of audio a CPU second, warm and in this process, as ours is."""
    library, length = ctypes.CDLL(espeakng_loader.get_library_path()), 0
    rate = library.espeak_Initialize(2, 0, espeakng_loader.get_data_path().encode(), 0)

    @ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)
    def count(_samples, size, _events):
        nonlocal length
        length += size
        return 0

    def run():
        nonlocal length
        length = 0
        for sentence in (sentence.encode() + b"\0" for sentence in SENTENCES):
            library.espeak_Synth(sentence, ctypes.c_size_t(len(sentence)), 0, 1, 0, 1, None, None)

    library.espeak_SetSynthCallback(count)
    library.espeak_SetVoiceByName(b"cmn")
    seconds = support.median_seconds(run, 3, time.process_time)
    return length / rate / seconds


def our_speed(corpus, method):
    lengths = {}

    def run():
        for sentence in SENTENCES:
            lengths[sentence] = corpus.say(sentence, speaker="F01", method=method).duration_s

    seconds = support.median_seconds(run, 1, cpu_clock(corpus))
    return sum(lengths.values()) / seconds


def round_trips(corpus, sentence):
    """Counted in libpq's own trace: each wait for the server is a round trip."""
    with corpus._store.transaction() as connection:
        wire = driver(connection).pgconn
    corpus.say(sentence, speaker="F01")
    with tempfile.TemporaryFile() as trace:
        wire.trace(trace.fileno())
        corpus.say(sentence, speaker="F01")
        wire.untrace()
        trace.seek(0)
        return trace.read().count(b"ReadyForQuery")


def alphabet(corpus):
    """The paper's test: the time to look one syllable up ten times over, for each quarter of the alphabet."""
    common = "SELECT pinyin FROM syllable_statistics WHERE speaker_id = :id AND count >= 30 ORDER BY pinyin"
    clock, times = cpu_clock(corpus), []
    with probing(corpus._store) as connection:
        speaker_id = connection.scalar(text("SELECT id FROM speakers WHERE name = 'F01'"))
        syllables = connection.scalars(text(common), {"id": speaker_id}).all()[::3]
        for pinyin in syllables:
            link(slots := [Slot("某", pinyin, pinyin, False, 0) for _ in range(10)])
            times.append(
                support.median_seconds(lambda: find_candidates(connection, speaker_id, slots), 1, clock)
            )
    for part in (slice(len(times) * n // 4, len(times) * (n + 1) // 4) for n in range(4)):
        if names := syllables[part]:
            print(f"look-up, {names[0]} to {names[-1]}: {statistics.median(times[part]) * 1000:.2f} ms")


def _children_cpu():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def whole_process(folder):
    """In turns, so that both meet the same load."""
    times = {"say": [], "imports": []}
    with tempfile.TemporaryDirectory() as scratch:
        say = [*support.COMMAND, "-C", folder, "say", SENTENCES[0], "-o", f"{scratch}/out.wav"]
        # Bytecode is cached, as it is in an installed package; the first turn writes it.
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": scratch}
        for _ in range(6):
            for name, words in (("say", say), ("imports", [sys.executable, "-c", _IMPORTS])):
                wall, cpu = time.perf_counter(), _children_cpu()
                subprocess.run(words, check=True, capture_output=True, env=environment)
                times[name].append((time.perf_counter() - wall, _children_cpu() - cpu))
    for column, clock in enumerate(("wall", "CPU")):
        ours, base = (statistics.median(run[column] for run in runs[1:]) for runs in times.values())
        print(f"a whole `say`, {clock}: {ours:.2f} s, {ours / base:.2f} times the imports' {base:.2f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=support.FILES)
    parser.add_argument("--no-tenfold", action="store_true")
    options = parser.parse_args()
    peer = espeak_speed()
    print(f"espeak-ng: {peer:.0f} s of audio a CPU second")
    with Corpus(support.paper_corpus(options.files)) as corpus:
        speeds = {method: our_speed(corpus, method) for method in ("viterbi", "distance", "rules")}
        for method, speed in speeds.items():
            print(f"{method}: {speed:.0f} s of audio a CPU second, 1/{peer / speed:.1f} of espeak-ng's")
        for count in (1, 4, 16):
            counts = {
                round_trips(corpus, "，".join(sentence[:-1] for sentence in SENTENCES[first : first + count]))
                for first in range(0, 40, 4)
            }
            print(f"round trips for a sentence of {count} clauses: {sorted(counts)}")
        alphabet(corpus)
        whole_process(corpus.folder)
    if not options.no_tenfold:
        with Corpus(support.tenfold_corpus(options.files)) as corpus:
            for method, speed in speeds.items():
                print(
                    f"{method}, ten times the corpus: {speed / our_speed(corpus, method):.2f} times as slow"
                )


if __name__ == "__main__":
    main()
