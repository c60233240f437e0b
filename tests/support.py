"""Synthetic recordings, and ways to look at a corpus, for tests."""

import json
import os
import subprocess
import sys
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from sqlalchemy import text

RATE = 16000
SYLLABLE_S, PAUSE_S = 0.25, 0.2
COMMAND = [sys.executable, "-m", "corpusdb_cli"]

_CONTOURS = {"1": (260, 260, 260), "2": (190, 205, 260), "3": (180, 150, 165), "4": (280, 225, 165)}


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def command(*arguments, **environment):
    """Run corpusdb as a process of its own."""
    words = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(
        words, capture_output=True, encoding="utf-8", env=os.environ | environment, timeout=300
    )
    return Outcome(done.returncode, done.stdout, done.stderr)


def hum(pinyin, seconds=SYLLABLE_S, rate=RATE):
    """A hum with the pitch of the syllable's tone, and a timbre that depends on its sound."""
    place = np.linspace(0, 1, round(seconds * rate))
    hertz = np.interp(place, (0, 0.5, 1), _CONTOURS.get(pinyin[-1], (200, 195, 185)))
    phase = 2 * np.pi * np.cumsum(hertz) / rate
    weights = np.random.default_rng(zlib.crc32(pinyin[:-1].encode())).uniform(0.3, 1, 10)
    wave = sum(weight / number * np.sin(number * phase) for number, weight in enumerate(weights, 1))
    return 0.2 * wave * np.interp(place, (0, 0.06, 0.94, 1), (0.3, 1, 1, 0.3))


def write_recording(path, sentence, rate=RATE):
    """Write `path`.wav and `path`.slib from a text such as `语音/yu3 yin1 | , | 好/hao3`.

    Bars divide the words, and a comma is a pause. Every syllable lasts `SYLLABLE_S`, and there is a pause of
    `PAUSE_S` at each end.
    """
    rows, parts, now = [], [], 0.0
    for word in (part.strip() for part in f", | {sentence} | ,".split("|")):
        hanzi, _, pinyin = word.partition("/")
        for said in pinyin.split() or ["sil"]:
            seconds = PAUSE_S if said == "sil" else SYLLABLE_S
            size = 2 if said[:-1].endswith("r") and hanzi[1:2] == "儿" else 1
            char, hanzi = hanzi[:size], hanzi[size:]
            label = "" if said == "sil" else char + "/" * (not hanzi)
            rows.append(f"{now:.3f} {now + seconds:.3f} {said} {label}".strip())
            parts.append(np.zeros(round(seconds * rate)) if said == "sil" else hum(said, seconds, rate))
            now += seconds
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(f"{path}.wav", np.concatenate(parts), rate, "PCM_16")
    Path(f"{path}.slib").write_text("\n".join(rows) + "\n", encoding="utf-8")


def write_recordings(root, speaker, sentences):
    """One recording for each name and text, in the speaker's folder, which is returned."""
    for name, sentence in sentences.items():
        write_recording(root / speaker / name, sentence)
    return root / speaker


def select(corpus, query, **parameters):
    """Rows as tuples, read as the owner: tables by their bare names, views as `corpus.NAME`."""
    with corpus._store.transaction() as connection:
        return [tuple(row) for row in connection.execute(text(query), parameters)]
