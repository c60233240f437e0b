"""`align` with times hidden: its edges, the planted mistakes that it flags, and its speed beside viter's.

The peer needs `pip install viter`.
"""

import argparse
import random
import time

import numpy as np
import soundfile

from benchmarks.alignment_support import (
    RATE,
    joined,
    nearness,
    scratch_corpus,
    sentences,
    stored,
    times_of,
    write_untimed,
)
from corpusdb.mandarin.pinyin import parse

PARTS = ("edges", "mistakes", "speed")
MISTAKES = ("wrong", "extra", "missing")


def aligned(parts):
    """Each part's file and labels, from a corpus that never saw their times; and the seconds `align` took."""
    with scratch_corpus() as (corpus, folder):
        write_untimed(folder, parts)
        assert corpus.import_paths(folder).untimed == sum(len(part.said) for part in parts)
        began = time.perf_counter()
        corpus.align()
        seconds = time.perf_counter() - began
        return stored(corpus), seconds


def edges(name, parts):
    found = np.vstack([times_of(*pair) for pair in aligned(parts)[0]])
    print(f"{name}: {nearness(found, np.vstack([part.times for part in parts]))}", flush=True)


def plant(part, kind, pool, draw):
    """The sentence with one mistake in its text, and the syllables at or beside the mistake."""
    said = list(part.said)
    at = draw.choice([at for at, (_, pinyin, _) in enumerate(said) if pinyin])
    other = draw.choice([(hanzi, pinyin) for hanzi, pinyin in pool if pinyin[:-1] != said[at][1][:-1]])
    if kind == "missing":
        del said[at]
        return part._replace(said=said), {at - 1, at}
    said[at : at + (kind == "wrong")] = [(*other, said[at][2] * (kind == "wrong"))]
    return part._replace(said=said), {at - 1, at, at + 1}


def mistakes(name, parts, rounds):
    """Half the sentences get a mistake, and the model is trained on them as they are."""
    pool = [
        (hanzi, pinyin) for part in parts for hanzi, pinyin, _ in part.said if pinyin and "儿" not in hanzi
    ]
    caught, alarms = {kind: [] for kind in MISTAKES}, []
    for number in range(rounds):
        draw = random.Random(1000 + number)
        kinds = [draw.choice([*MISTAKES, *[None] * 3]) for _ in parts]
        planted = [
            plant(part, kind, pool, draw) if kind else (part, set())
            for part, kind in zip(parts, kinds, strict=True)
        ]
        results, _ = aligned([part for part, _ in planted])
        for kind, (_, near), (_, labels) in zip(kinds, planted, results, strict=True):
            flags = ["alignment-doubtful" in dict(label.remarks) for label in labels]
            alarms += [flag for at, flag in enumerate(flags) if at not in near]
            if kind:
                caught[kind].append(any(flag for at, flag in enumerate(flags) if at in near))
    total = np.concatenate(list(caught.values()))
    each = ", ".join(f"{kind} {np.mean(hits):.0%}" for kind, hits in caught.items())
    print(
        f"{name}: {total.mean():.1%} of {len(total)} planted mistakes flagged ({each}); "
        f"false alarms on {np.mean(alarms):.2%} of {len(alarms):,} other syllables",
        flush=True,
    )


def viter_aligned(parts):
    """The monophone recipe on toneless initials and finals: the syllables' times, and the seconds it took."""
    import viter

    with scratch_corpus() as (_, folder):
        lexicon, items = folder.parent / "lexicon.txt", []
        sounds = {pinyin: parse(pinyin) for part in parts for _, pinyin, _ in part.said}
        lexicon.write_text(
            "".join(
                f"{word}\t{f'{s.initial} {s.final}'.strip()}{' r' * s.erhua}\n" for word, s in sounds.items()
            )
        )
        for number, part in enumerate(parts):
            items.append((str(folder / f"{number}.wav"), part.pinyin))
            soundfile.write(items[-1][0], part.samples, RATE, "PCM_16")
            (folder / f"{number}.lab").write_text(part.pinyin)
        began = time.perf_counter()
        results = viter.train(folder, dict=lexicon, no_tri=True, cpu=True, quiet=True).align_many(items)
        seconds = time.perf_counter() - began
    times = [
        [(word.start, word.end) for word in result.words if word.label in sounds]
        if result
        else part.times * np.nan
        for part, result in zip(parts, results, strict=True)
    ]
    return np.vstack(times), seconds


def speed(parts):
    """Ours includes measuring each syllable and writing it, with its history, to the database."""
    began = time.process_time()
    ours = aligned(parts)[1]
    between = time.process_time()
    times, theirs = viter_aligned(parts)
    print(f"viter: {nearness(times, np.vstack([part.times for part in parts]))}")
    print(
        f"training and aligning: {ours:.1f} s, viter {theirs:.1f} s; ratio {ours / theirs:.2f} (CPU of this "
        f"process, our import included: {between - began:.1f} s and {time.process_time() - between:.1f} s)"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--files", type=int, default=250, help="the most of each corpus to use")
    parser.add_argument("--rounds", type=int, default=4, help="of planting in baker-100")
    options = parser.parse_args()
    baker = sentences("baker-100")[: options.files]
    if "edges" in options.parts:
        edges("baker-100", baker)
        edges("baker-100 joined into one file", [joined(baker)])
        edges("ten sentences alone", baker[:10])
    if "mistakes" in options.parts:
        mistakes("baker-100", baker, options.rounds)
        mistakes("magicdata-250", sentences("magicdata-250")[: options.files], 1)
    if "speed" in options.parts:
        speed(baker)


if __name__ == "__main__":
    main()
