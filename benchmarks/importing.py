"""Import against one process that only parses the same TextGrids with praatio and tracks their pitch.

Memory is the peak of the proportional set sizes of the command, its workers and the server, added up.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import praatfan_rust
import psutil
import soundfile
from praatio import textgrid

from benchmarks.support import COMMAND, FILES, files_in, programme, recordings, tenfold_corpus, work_folder
from corpusdb import Corpus


def baseline_seconds(folder):
    """praatfan spreads each file over all cores by itself."""
    began = time.perf_counter()
    for path in sorted(folder.rglob("*.TextGrid")):
        textgrid.openTextgrid(str(path), includeEmptyIntervals=False)
        samples, rate = soundfile.read(path.with_suffix(".wav"))
        praatfan_rust.Sound(samples, rate).to_pitch_ac(0.01, 75, 600).values()
    return time.perf_counter() - began


def memory_of(pid, corpus_folder):
    with suppress(psutil.Error, OSError, IndexError):
        server = int((corpus_folder / "postgres/data/postmaster.pid").read_text().split()[0])
        roots = [psutil.Process(pid), psutil.Process(server)]
        family = roots + [child for root in roots for child in root.children(recursive=True)]
        return sum(process.memory_full_info().pss for process in family)
    return 0


def timed_import(folder, *flags, into=None):
    """The whole command, on an empty corpus or on a copy of another's database."""
    with tempfile.TemporaryDirectory(dir=work_folder()) as scratch:
        target = Path(scratch)
        if into:
            shutil.copytree(into / "postgres", target / "postgres")
            os.sync()
        Corpus.create(target).close()
        peak, began = 0, time.perf_counter()
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen([*COMMAND, "-C", target, "import", folder, *flags], **quiet) as process:
            while process.poll() is None:
                peak = max(peak, memory_of(process.pid, target))
                with suppress(subprocess.TimeoutExpired):
                    process.wait(1)
        seconds = time.perf_counter() - began
        if process.returncode:
            raise SystemExit(f"importing {folder} failed")
        with Corpus(target) as corpus:
            (totals,) = corpus.sql(
                "SELECT sum(duration_s) / 3600 AS h, (SELECT count(*) FROM syllables) AS n FROM files"
            )
            hours, syllables = float(totals["h"]), totals["n"]
        stored = [
            sum(path.stat().st_size for path in (target / part).rglob("*")) / 1e6
            for part in ("blobs", "postgres/data/base")
        ]
    print(
        f"  {hours:.2f} h, {syllables:,} syllables: {seconds:.1f} s, peak {peak / 1e6:.0f} MB; "
        f"stored: blobs {stored[0]:.0f} MB, database {stored[1]:.0f} MB"
    )
    return seconds / hours, seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=FILES)
    parser.add_argument("--minutes", type=int, default=60)
    parser.add_argument("--no-peer", action="store_true", help="leave out the race with praatio")
    options = parser.parse_args()
    many, short, long = (
        recordings(options.files),
        recordings(files_in(options.minutes)),
        programme(options.minutes),
    )

    if not options.no_peer:
        print(f"{options.files:,} files of assembled speech")
        baseline = baseline_seconds(many)
        _, ours = timed_import(many)
        print(f"  the script: {baseline:.1f} s; import takes {ours / baseline:.2f} times that (target: 1)")

    print("the same text in short files, then in one")
    (short_an_hour, short_seconds), (long_an_hour, long_seconds) = timed_import(short), timed_import(long)
    print(f"  an hour in one file costs {long_an_hour / short_an_hour:.2f} times as much (target: 1.5)")

    print("both into the tenfold corpus: the short files as a new speaker's, the long one as an old one's")
    large = tenfold_corpus(options.files)
    _, short_there = timed_import(short, "--speaker", "new", into=large)
    _, long_there = timed_import(long, into=large)
    print(f"  {short_there / short_seconds:.2f} and {long_there / long_seconds:.2f} times as long as before")


if __name__ == "__main__":
    main()
