"""How near each method comes to a recording that it may not use, and the tone shapes of made syllables.

Everything is measured afresh on the audio. The readings and pauses are the recording's.
"""

import argparse
import tempfile
from collections import defaultdict
from contextlib import contextmanager

import numpy as np
from sqlalchemy import text

from benchmarks.support import data
from corpusdb import Corpus
from corpusdb.audio.acoustics import cepstra
from corpusdb.audio.levels import decibels
from corpusdb.audio.pitch import FRAME_RATE, track
from corpusdb.store.content import load_rows
from corpusdb.store.files import load_files
from corpusdb.store.recordings import open_recording

SYSTEMS = {
    "rules": {"method": "rules"},
    "distance": {"method": "distance"},
    "viterbi": {},
}
MEASURES = ("pitch st", "length ms", "spectrum", "joins", "jump st", "jump dB", "jump spectrum")
_POINTS = np.linspace(0.1, 0.9, 9)
_WINDOW_S = 0.02


@contextmanager
def left_out(corpus, file_id):
    """Its syllables are unusable meanwhile, and so also no part of the speaker's statistics."""
    with corpus._store.transaction() as connection:
        connection.execute(text("UPDATE syllables SET usable = false WHERE file_id = :id"), {"id": file_id})
        connection.execute(text("UPDATE speakers SET statistics_stale = true"))
    yield
    with corpus._store.transaction() as connection:
        connection.execute(text("UPDATE syllables SET usable = true WHERE file_id = :id"), {"id": file_id})


class Probe:
    """Pitch, level and spectrum of some audio at any moments."""

    def __init__(self, samples, rate):
        self.samples, self.rate, hertz = np.pad(samples, (0, rate)), rate, track(samples, rate)
        self.pitches = 12 * np.log2(np.where(hertz > 0, hertz, np.nan))

    def pitch(self, times):
        return self.pitches.take((times * FRAME_RATE).astype(int), mode="clip")

    def frames(self, times):
        starts = ((times - _WINDOW_S / 2) * self.rate).astype(int).clip(0)
        return self.samples[starts[:, None] + np.arange(round(_WINDOW_S * self.rate))]

    def spectrum(self, times):
        # At one level, so that the floor of the logarithm weighs the same in a loud and a quiet voice.
        return cepstra(self.frames(times) / np.abs(self.samples).max(), self.rate)

    def level(self, times):
        return decibels(np.square(self.frames(times)).mean(axis=1))


def compare(original, spans, speech):
    ours = Probe(speech.samples, speech.sample_rate)
    said = np.array([(one.start_s, one.end_s) for one in speech.syllables])
    then, now = ((times[:, :1] + np.diff(times) * _POINTS).ravel() for times in (spans, said))
    seams = np.array(
        [
            right.output_start_s
            for left, right in zip(speech.units, speech.units[1:], strict=False)
            if right.output_start_s - left.output_end_s < 0.005
            and (left.file_id, left.end_s) != (right.file_id, right.start_s)
        ]
    )
    before, after = seams - 0.015, seams + 0.015
    return (
        np.abs(original.pitch(then) - ours.pitch(now)),
        1000 * np.abs(np.diff(spans) - np.diff(said)).ravel(),
        np.linalg.norm(original.spectrum(then) - ours.spectrum(now), axis=1),
        [len(seams)],
        np.abs(ours.pitch(before) - ours.pitch(after)),
        np.abs(ours.level(before) - ours.level(after)),
        np.linalg.norm(ours.spectrum(before) - ours.spectrum(after), axis=1),
    )


def resynthesise(corpus, count):
    results = defaultdict(list)
    with corpus._store.snapshot() as connection:
        files = [(file, load_rows(connection, file.id)) for file in load_files(connection)]
    files = [
        (file, rows) for file, rows in files if all(row.derived.usable and row.label.hanzi for row in rows)
    ]
    files = files[:: max(len(files) // count, 1)][:count]
    for file, rows in files:
        rate = file.layout.sample_rate
        original = Probe(open_recording(corpus._store.blobs, file).read(0, file.layout.samples), rate)
        spans = np.array([row.label.times for row in rows]) / rate
        sentence = "".join(row.label.hanzi + "，" * (row.derived.next_hanzi == "sil") for row in rows)[:-1]
        pinyin = " ".join(row.label.pinyin for row in rows)
        with left_out(corpus, file.id):
            for name, options in SYSTEMS.items():
                speech = corpus.say(sentence, pinyin=pinyin, **options)
                assert file.id not in {unit.file_id for unit in speech.units}
                results[name].append(compare(original, spans, speech))
    print(f"{f'{len(files)} sentences':16}" + "".join(f"{name:>15}" for name in MEASURES))
    for name, sentences in results.items():
        means = (np.nanmean(np.concatenate(values)) for values in zip(*sentences, strict=True))
        print(f"{name:16}" + "".join(f"{mean:15.2f}" for mean in means))


def tone_shapes(corpus):
    """A shape is right if it is nearer to its own tone's median recorded contour than to any other's."""
    done = corpus.supplement()
    contours = {False: [], True: []}
    with corpus._store.snapshot() as connection:
        for file in load_files(connection, connection.scalars(text("SELECT id FROM files")).all()):
            for row in load_rows(connection, file.id):
                if row.derived.tone in (1, 2, 3, 4) and row.acoustics.f0_contour:
                    contours[file.made].append((row.derived.tone, *(12 * np.log2(row.acoustics.f0_contour))))
    recorded, made = (np.array(contours[kind]) for kind in (False, True))
    means = np.array([np.median(recorded[recorded[:, 0] == tone, 1:], axis=0) for tone in (1, 2, 3, 4)])
    print(f"made {len(done.made)} toned syllables; {len(done.impossible)} cannot be made")
    for name, rows in (("recorded", recorded), ("made", made)):
        # The first points are left out: they are carried over from the syllable before.
        heard = np.abs(rows[:, None, 3:] - means[:, 2:]).sum(axis=2).argmin(axis=1) + 1
        by_tone = " ".join(f"{np.mean(heard[rows[:, 0] == tone] == tone):.0%}" for tone in (1, 2, 3, 4))
        print(f"right tone shape, {name}: {np.mean(heard == rows[:, 0]):.1%} (by tone: {by_tone})")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--voices", nargs="+", default=["baker-100", "aishell-S0150"])
    parser.add_argument("--sentences", type=int, default=100)
    options = parser.parse_args()
    for name in options.voices:
        with tempfile.TemporaryDirectory() as folder, Corpus.create(folder) as corpus:
            corpus.import_paths(data() / "speech" / name)
            print(name)
            resynthesise(corpus, options.sentences)
            tone_shapes(corpus)


if __name__ == "__main__":
    main()
