"""`corpusdb align` on one long recording alone, with its script or with loose subtitles: edges, time, memory.

The bulletin is assembled from real sentences: two readers in turns (baker-100, whose times are known, and
magicdata-250), a synthetic jingle at the start, and in the middle two untranscribed minutes of a third voice.
"""

import argparse
import itertools
import os
import subprocess
import time

import numpy as np
import soundfile

from benchmarks.alignment_support import (
    RATE,
    Sentence,
    joined,
    nearness,
    scratch_corpus,
    sentences,
    stored,
    times_of,
)
from benchmarks.support import COMMAND

_NO_TIMES = np.empty((0, 2))
# Linux counts the memory of the process that forked towards a child's peak, so a small one forks it.
_MEASURED = (
    "import os, sys; print(os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)[2].ru_maxrss)"
)


def jingle(seconds):
    moments, draw = np.arange(RATE // 4) / RATE, np.random.default_rng(0)
    chords = 220 * 2 ** (draw.integers(-12, 18, (4 * seconds, 3, 1, 1)) / 12)
    overtones = np.arange(1, 7)[:, None]
    notes = (np.sin(2 * np.pi * chords * overtones * moments) / overtones).sum(axis=(1, 2))
    return Sentence((0.1 * notes * np.exp(-5 * moments)).ravel().astype(np.float32), [], _NO_TIMES)


def bulletin(minutes):
    """Erhua and Latin words are left out, so that the script reads as just these syllables."""
    readers = [
        itertools.cycle(s for s in sentences(name) if "儿" not in s.text and all(p for _, p, _ in s.said))
        for name in ("baker-100", "magicdata-250")
    ]
    parts = [jingle(15)]
    while sum(len(part.samples) for part in parts) < (minutes - 2) * 60 * RATE:
        parts += [next(reader) for reader in readers for _ in range(10)]
    interview = joined(sentences("aishell-S0150")[:40]).samples[: 120 * RATE]
    parts.insert(len(parts) // 2, Sentence(interview / np.abs(interview).max() / 2, [], _NO_TIMES))
    return parts


def subtitles(parts):
    """Each edge is off by about half a second."""
    draw, now, cues = np.random.default_rng(0), 0.0, []
    for part in parts:
        start, now = now, now + len(part.samples) / RATE
        if part.said:
            edges = (round(1000 * (edge + draw.normal(0, 0.5))) for edge in (start + 0.3, now - 0.3))
            clocks = (
                f"{ms // 3600000:02}:{ms // 60000 % 60:02}:{ms // 1000 % 60:02},{ms % 1000:03}"
                for ms in edges
            )
            cues.append(f"{len(cues) + 1}\n{' --> '.join(clocks)}\n{part.text}\n")
    return "\n".join(cues)


def measure(name, parts, suffix, text):
    whole = joined(parts)
    with scratch_corpus() as (corpus, folder):
        soundfile.write(folder / "bulletin.wav", whole.samples, RATE, "PCM_16")
        (folder / f"bulletin.{suffix}").write_text(text, encoding="utf-8")
        assert corpus.import_paths(folder).untimed == len(whole.said)
        began = time.perf_counter()
        command = [COMMAND[0], "-c", _MEASURED, *COMMAND, "-C", os.fspath(corpus.folder), "align"]
        peak = int(subprocess.run(command, check=True, capture_output=True).stdout.split()[-1])
        seconds = time.perf_counter() - began
        found = times_of(*stored(corpus)[0])
    ends = np.cumsum([len(part.samples) / RATE for part in parts])
    own = np.repeat(np.arange(len(parts)), [len(part.said) for part in parts])
    print(
        f"{name}, {ends[-1] / 60:.0f} minutes: {nearness(found, whole.times)}; "
        f"{np.mean(np.searchsorted(ends, found.mean(axis=1)) == own):.2%} of {len(own):,} syllables in their "
        f"own sentence; {seconds:.0f} s, {peak / 1024:.0f} MB at the peak",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=30)
    parts = bulletin(parser.parse_args().minutes)
    measure("script", parts, "txt", "\n".join(part.text for part in parts if part.said))
    measure("subtitles", parts, "srt", subtitles(parts))


if __name__ == "__main__":
    main()
