"""Faults planted in baker-100: how many does `check` find at the right place, and what on the clean set?"""

import random
import shutil
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.support import data
from corpusdb import Corpus
from corpusdb.formats import slib
from corpusdb.mandarin.pinyin import SYLLABLES, parse

ROUNDS = 4
BASES = sorted(SYLLABLES)


def reverse(syllables, at, _):
    syllables[at].start, syllables[at].end = syllables[at].end, syllables[at].start


def overlap(syllables, at, _):
    syllables[at].start = syllables[at - 1].end - 0.03


def past_end(syllables, at, _):
    syllables[at].end += 60


def illegal(syllables, at, chance):
    syllables[at].pinyin = chance.choice(["q", "x", "v"]) * 2 + syllables[at].pinyin


def toneless(syllables, at, _):
    syllables[at].pinyin = syllables[at].pinyin[:-1]


def wrong_syllable(syllables, at, chance):
    base = chance.choice([base for base in BASES if base != parse(syllables[at].pinyin).base])
    syllables[at].pinyin = f"{base}{chance.randint(1, 4)}"


def wrong_tone(syllables, at, chance):
    parts = parse(syllables[at].pinyin)
    syllables[at].pinyin = parts.spell(chance.choice([tone for tone in (1, 2, 3, 4) if tone != parts.tone]))


FAULTS = {
    reverse: "time-reversed",
    overlap: "time-overlap",
    past_end: "time-past-end",
    illegal: "pinyin-illegal",
    toneless: "tone-missing",
    wrong_syllable: "reading-mismatch",
    wrong_tone: "reading-mismatch",
}


def plant(clean: Path, folder: Path):
    """One fault a file. Gives each with the place and code at which it should be found."""
    chance = random.Random(0)
    for path in sorted(clean.rglob("*.slib")):
        for number, fault in enumerate([*FAULTS] * ROUNDS):
            annotation = slib.read(path.read_text(encoding="utf-8"), path)
            # A neutral tone without its digit is a way to write it, not a fault.
            places = [at for at, one in enumerate(annotation.syllables) if at and one.pinyin[-1] != "5"]
            at = chance.choice(places)
            fault(annotation.syllables, at, chance)
            name = f"{path.stem}-{number}"
            (folder / f"{name}.slib").write_text(slib.write(annotation), encoding="utf-8")
            shutil.copy(path.with_suffix(".wav"), folder / f"{name}.wav")
            yield fault, (name, at + 1, FAULTS[fault])


def main():
    with tempfile.TemporaryDirectory() as scratch, Corpus.create(Path(scratch, "corpus")) as corpus:
        report = corpus.import_paths(data() / "speech/baker-100")
        share = report.warnings / report.syllables
        print(f"untouched: {report.errors} errors, warnings on {share:.2%} of {report.syllables} syllables")
        clean, faulty = Path(scratch, "clean"), Path(scratch, "faulty")
        corpus.export(clean, to="slib")
        faulty.mkdir()
        planted = list(plant(clean, faulty))
        corpus.import_paths(faulty)
        found = {(finding.file, finding.position, finding.code) for finding in corpus.check()}
    totals = Counter(fault for fault, _ in planted)
    hits = Counter(fault for fault, place in planted if place in found)
    for fault, total in totals.items():
        print(f"{fault.__name__:15} {hits[fault]:4} of {total} found ({hits[fault] / total:.1%})")


if __name__ == "__main__":
    main()
