"""Labelled polyphones, from sets in the CPP layout and from a corpus's own syllables."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from corpusdb import textfiles
from corpusdb.errors import InputError
from corpusdb.mandarin import pinyin
from corpusdb.mandarin.characters import is_hanzi, readings
from corpusdb.mandarin.features import Example, Passage
from corpusdb.mandarin.normalise import normalise
from corpusdb.mandarin.polyphones import BY_RULE
from corpusdb.mandarin.words import segment

MARK = "\u2581"
MAX_LINE = 5000
MAX_EXAMPLES = 300_000
"""The most that one set may hold, and the most that are taken from a corpus besides its corrections."""

_MOST_WEIGHT = 60
"""One set's examples of a character together weigh no more than this, lest a big set drown a small one."""
_MOST_FROM_CORPUS = 500
_CORRECTION_WEIGHT = 10.0
_LONGEST_STRETCH = 100


class Heard(NamedTuple):
    """A syllable of a corpus."""

    hanzi: str
    pinyin: str | None
    """As spoken; None if it is not to be learnt from."""
    break_after: int
    corrected: bool


def _lines(path: Path) -> list[tuple[int, str]]:
    numbered = enumerate(textfiles.read_text(path).split("\n"), 1)
    lines = [(number, line.strip()) for number, line in numbered if line.strip()]
    if len(lines) > MAX_EXAMPLES:
        raise InputError(f"has more than {MAX_EXAMPLES:,} examples; split it", path)
    return lines


def labelled(path: Path) -> Iterator[tuple[str, int, str]]:
    """Each sentence, the place of its marked character, and that character's reading.

    The set is NAME.sent with a reading a line in NAME.lb, or one file with a tab before each reading.
    """
    paired = path.suffix in (".sent", ".lb") or Path(f"{path}.sent").is_file()
    if paired:
        path = path.with_suffix(".sent") if path.suffix in (".sent", ".lb") else Path(f"{path}.sent")
    lines = _lines(path)
    labels = _lines(path.with_suffix(".lb")) if paired else lines
    if not lines or len(labels) != len(lines):
        raise InputError(f"has {len(lines)} sentences and {len(labels)} readings; give one for each", path)
    for (number, line), (_, label) in zip(lines, labels, strict=True):
        if not paired:
            label = re.split(r"[\s,;]", line)[-1]
            line, label = line.removesuffix(label).rstrip().rstrip(",;").strip('"'), label.strip('"')
        pieces = line.split(MARK)
        if len(pieces) != 3 or not is_hanzi(pieces[1]) or len(line) > MAX_LINE:
            reason = f"write one character between two {MARK} (U+2581) marks, in up to {MAX_LINE} characters"
            raise InputError(reason, path, number)
        reading = "er5" if label == "r5" else pinyin.respell(label)
        if not (parts := pinyin.parse(reading)) or not parts.tone:
            raise InputError(
                f"{label[:20]!r} is not a reading; write pinyin with its tone: hang2", path, number
            )
        yield "".join(pieces), len(pieces[0]), reading


def from_set(path: Path, excluded: Container[str] = ()) -> list[Example]:
    examples = []
    for sentence, place, reading in labelled(path):
        spoken = normalise(sentence)
        at = bisect_left(spoken.offsets, place)
        if sentence not in excluded and place in spoken.offsets[at : at + 1] and readings(spoken.text[at]):
            examples.append(Example(Passage(segment(spoken.text)), at, reading))
    counts = Counter(example.char for example in examples)
    return [example._replace(weight=min(_MOST_WEIGHT / counts[example.char], 1)) for example in examples]


def from_corpus(files: Iterable[Sequence[Heard]]) -> list[Example]:
    """Every corrected syllable, and the first few hundred of each polyphone."""
    examples: list[Example] = []
    counts: Counter[str] = Counter()
    for stretch in (stretch for syllables in files for stretch in _stretches(syllables)):
        text, wanted = "", []
        for this, following in zip(stretch, [*stretch[1:], None], strict=True):
            char = this.hanzi[:1]
            room = counts[char] < _MOST_FROM_CORPUS and len(examples) < MAX_EXAMPLES
            if (this.corrected or (room and len(readings(char)) > 1)) and (
                label := _citation(this, following)
            ):
                counts[char] += 1
                wanted.append((len(text), label, _CORRECTION_WEIGHT if this.corrected else 1.0))
            text += (this.hanzi or "□") + {3: "，", 4: "。"}.get(this.break_after, "")
        if wanted:
            passage = Passage(segment(text))
            examples += [Example(passage, *each) for each in wanted]
    return examples


def _stretches(syllables: Sequence[Heard]) -> Iterator[Sequence[Heard]]:
    start = 0
    for end, syllable in enumerate(syllables, 1):
        long = end - start >= _LONGEST_STRETCH and syllable.break_after
        if syllable.break_after == 4 or long or end == len(syllables):
            yield syllables[start:end]
            start = end


def _citation(this: Heard, following: Heard | None) -> str | None:
    """The reading behind what was spoken; None where sandhi hides it, or the label looks like a slip."""
    parts = pinyin.parse(this.pinyin or "")
    listed = readings(this.hanzi[:1])
    if this.hanzi in BY_RULE or not listed:
        return None
    if not parts or not parts.tone or len(this.hanzi) != 1 + parts.erhua:
        return None
    heard, third = f"{parts.base}{parts.tone}", f"{parts.base}3"
    may_have_risen = following is not None and (following.pinyin or "3")[-1] in "235" and this.break_after < 3
    if parts.tone == 2 and third in listed and may_have_risen:
        return third if heard not in listed else heard if this.corrected else None
    return heard if heard in listed or this.corrected else None
