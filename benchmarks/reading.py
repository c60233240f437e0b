"""Reading Mandarin, beside pypinyin and g2pM: polyphones, running text, normalisation, speed and start-up.

python -m benchmarks.reading [--limit N] [--only PART]...      (g2pM: pip install g2pM)
"""

import argparse
import re
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.support import data
from corpusdb import score_polyphones
from corpusdb.mandarin.characters import is_hanzi
from corpusdb.mandarin.examples import labelled
from corpusdb.mandarin.frontend import Reader
from corpusdb.mandarin.normalise import normalise
from corpusdb.mandarin.pinyin import respell
from corpusdb.mandarin.polyphones import PARTS

Labeller = Callable[[str], dict[int, str]]
"""A text's readings by offset. The 儿 of erhua is `er5`, after its host's plain reading."""


def ours(field: str) -> Labeller:
    reader = Reader()

    def label(text):
        sounds = {}
        for syllable in reader.read(text).syllables:
            sound = getattr(syllable, field)
            if len(syllable.hanzi) == 2:
                sound, sounds[syllable.offset + 1] = sound[:-2] + sound[-1], "er5"
            sounds[syllable.offset] = sound
        return sounds

    return label


def peers(sandhi: bool) -> dict[str, Labeller]:
    from g2pM import G2pM
    from pypinyin import Style, lazy_pinyin

    def by_offset(sounds):
        return {at: "er5" if sound == "r5" else respell(sound) for at, sound in enumerate(sounds)}

    g2pm = G2pM()
    options = {"errors": list, "neutral_tone_with_five": True, "tone_sandhi": sandhi}
    return {
        "pypinyin": lambda text: by_offset(lazy_pinyin(text, Style.TONE3, **options)),
        "g2pM": lambda text: by_offset(g2pm(text, char_split=True)),
    }


def polyphones(texts: Path, limit: int | None) -> None:
    examples = list(labelled(texts / "cpp/test.sent"))
    examples = examples[:: max(len(examples) // (limit or len(examples)), 1)]
    size = sum(len(sentence) for sentence, _, _ in examples)
    print(f"CPP test: {len(examples)} sentences, {size} characters; speed by CPU time, from a cold start")
    speeds = {}
    for name, label in {"corpusdb": ours("citation"), **peers(sandhi=False)}.items():
        began = time.process_time()
        right = sum(label(sentence).get(at) == reading for sentence, at, reading in examples)
        speeds[name] = size / (time.process_time() - began)
        print(f"  {name:10} {right / len(examples):7.2%} {speeds[name]:9,.0f} characters/s")
    print(f"  corpusdb is {speeds['corpusdb'] / speeds['g2pM']:.1f} times as fast as g2pM")


def deciders(texts: Path, _limit: int | None) -> None:
    print("Deciders on the whole of CPP test")
    for method in PARTS:
        scores = score_polyphones([texts / "cpp/test.sent"], method=method)
        print(
            f"  {method:10} {sum(each.right for each in scores) / sum(each.examples for each in scores):7.2%}"
        )


def baker_sentences(texts: Path, limit: int | None):
    """Each sentence, its syllables as (offset, pinyin, whether erhua), and its breaks by offset."""
    lines = (texts / "baker-000001-008000.txt").read_text(encoding="utf-8-sig").splitlines()
    for marked, said in list(zip(lines[::2], lines[1::2], strict=True))[:limit]:
        text, breaks = "", {}
        for piece in re.findall(r"#\d|.", marked.split("\t")[1]):
            if len(piece) == 2:
                breaks[max(at for at, char in enumerate(text) if char.isalnum())] = int(piece[1])
            else:
                text += piece
        places = iter(at for at, char in enumerate(text) if is_hanzi(char))
        syllables = []
        for sound in map(respell, said.split()):
            erhua = sound[-2:-1] == "r" and sound[:-1] != "er"
            syllables.append((next(places, -1), sound[:-2] + sound[-1] if erhua else sound, erhua))
            if erhua:
                next(places, None)
        if next(places, None) is None and syllables[-1][0] >= 0:
            yield text, syllables, breaks


def running_text(texts: Path, limit: int | None) -> None:
    sentences = list(baker_sentences(texts, limit))
    total = sum(len(syllables) for _, syllables, _ in sentences)
    print(f"Baker: {len(sentences)} sentences, {total} syllables; with spoken tones, and without tones")
    for name, label in {"corpusdb": ours("spoken"), **peers(sandhi=True)}.items():
        toned = toneless = 0
        for text, syllables, _ in sentences:
            sounds = label(text)
            for at, sound, erhua in syllables:
                joined = text[at + 1 : at + 2] == "儿" and sounds.get(at + 1) == "er5"
                if joined == erhua:
                    toned += sounds.get(at) == sound
                    toneless += sounds.get(at, "")[:-1] == sound[:-1]
        print(f"  {name:10} {toned / total:7.2%} {toneless / total:7.2%}")


def prosody(texts: Path, limit: int | None) -> None:
    reader = Reader()
    found = [
        (each.break_after, int(each.word_end), breaks.get(each.offset + len(each.hanzi) - 1, 0))
        for text, _, breaks in baker_sentences(texts, limit)
        for each in reader.read(text).syllables[:-1]
    ]

    def f1(column, level):
        both = sum(row[column] >= level and row[2] >= level for row in found)
        return 2 * both / sum((row[column] >= level) + (row[2] >= level) for row in found)

    print("Baker's breaks, F1 inside sentences")
    print("  " + ", ".join(f"#{level} or more {f1(0, level):.1%}" for level in (1, 2, 3)))
    print(f"  #1 at every word's end would give {f1(1, 1):.1%}")


def normalisation(texts: Path, _limit: int | None) -> None:
    lines = (texts / "tn-paddlespeech/textnorm_test_cases.txt").read_text(encoding="utf-8").splitlines()
    pairs = [(normalise(line.split("|")[0]).text, line.split("|")[1]) for line in lines]
    right = sum(re.sub(r"\W", "", said) == re.sub(r"\W", "", wanted) for said, wanted in pairs)
    print(f"Normalisation: {right} of {len(pairs)} PaddleSpeech cases match, punctuation aside")


def start_up(_texts: Path, _limit: int | None) -> None:
    def seconds(code):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(
            [sys.executable, "-c", f"import corpusdb; text = '他2020年当了银行的行长。'; {code}"], check=True
        )
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    print("CPU seconds that a first sentence adds to a process, best of 5")
    bare = min(seconds("pass") for _ in range(5))
    for name, code in {
        "corpusdb": "corpusdb.read_mandarin(text)",
        "  of which rjieba": "import rjieba; rjieba.tag(text)",
        "pypinyin": "import pypinyin; pypinyin.lazy_pinyin(text)",
        "g2pM": "import g2pM; g2pM.G2pM()(text)",
    }.items():
        print(f"  {name:18} {min(seconds(code) for _ in range(5)) - bare:.2f}")


def main() -> None:
    parts = {
        part.__name__: part for part in (polyphones, deciders, running_text, prosody, normalisation, start_up)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=int, help="about this many sentences of each set")
    parser.add_argument("--only", action="append", choices=parts)
    options = parser.parse_args()
    for name in options.only or parts:
        parts[name](data() / "text", options.limit)


if __name__ == "__main__":
    main()
