"""Chinese or Tibetan text with its marks, taken apart into syllables that have no readings yet."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

from corpusdb.formats.annotation import Syllable
from corpusdb.formats.romanised import LETTER
from corpusdb.mandarin.characters import is_hanzi
from corpusdb.mandarin.normalise import normalise
from corpusdb.tibetan.text import split_syllables

_TIBETAN = re.compile("[\u0f00-\u0fff◌]+")  # An inventory writes its component units with ◌.
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufe00-\ufe0f]")
_NOISE = re.compile(r"(?i)\[[a-z*+_ /-]{1,24}\]|<(?!unk>)[a-z/_-]{1,24}>|(?<!\S)(?:sil|sp)(?!\S)")
_TAG = r"/(?P<pos>[A-Za-z]{1,5}[0-9]?)(?:\][a-z]+)?(?![A-Za-z0-9])"
_BREAK = r"\s?[#＃](?P<rank>[0-4０-４])\s?"
# A space that parts two Latin words or two numbers has to stay in the text.
_SPACE = r"(?P<space>(?<![0-9A-Za-z])[ ]|[ ](?![0-9A-Za-z]))"
_MARKS = re.compile(f"{_BREAK}|{_SPACE}")
_TAGGED_MARKS = re.compile(rf"{_BREAK}|{_SPACE}|{_TAG}|(?P<slash>(?<![0-9])[/|])|\[")
_LATIN = rf"[{LETTER}Ａ-Ｚａ-ｚ]"
_UNIT = re.compile(rf"(?i:<unk>)|{_LATIN}+(?:['’_-]{_LATIN}+)*|{_TIBETAN.pattern}|\d+|\S")
_LONGEST_MEAN_WORD = 4
"""Where the stretches between spaces are longer than this on average, they are phrases."""


def is_tibetan(text: str) -> bool:
    return _TIBETAN.search(text) is not None


@lru_cache(maxsize=8192)
def has_script(text: str) -> bool:
    """Whether there is any Chinese or Tibetan in it."""
    return not text.isascii() and (any(map(is_hanzi, text)) or is_tibetan(text))


def is_foreign(syllable: Syllable) -> bool:
    return syllable.hanzi is not None and not has_script(syllable.hanzi)


def _is_tagged(text: str) -> bool:
    """Whether slashes end words throughout, as against the odd 和/或."""
    slashes = len(re.findall(r"(?<=[^\x00-\x7f]) ?[/|]", text))
    size = len(re.findall(r"[^\W\x00-\x7f]", text))
    return slashes > 0 and size <= _LONGEST_MEAN_WORD * (slashes + 1) and (slashes > 1 or size <= 4)


def _lift_marks(text: str, pattern: re.Pattern[str]) -> tuple[str, list[tuple[int, re.Match[str]]]]:
    """The text without its marks, and each mark with its place in what is left."""
    kept: list[str] = []
    marks = []
    size = position = 0
    for mark in pattern.finditer(text):
        kept.append(text[position : mark.start()])
        size += len(kept[-1])
        position = mark.end()
        marks.append((size, mark))
        before, after = kept[-1][-1:], text[position : position + 1]
        latin = (before + after).isascii() and before.isalnum() and after.isalnum()
        if latin or (is_tibetan(before) and is_tibetan(after)):  # Joined, the two would be one.
            kept.append(" ")
            size += 1
    return "".join([*kept, text[position:]]), marks


def _spell_numbers(text: str) -> tuple[str, Sequence[int]]:
    if re.search("[0-9０-９]", text) and not is_tibetan(text):
        spelt = normalise(text)
        return spelt.text, spelt.offsets
    return text, range(len(text))


def _units(text: str) -> Iterator[tuple[int, str, str]]:
    """Offset, syllable and following punctuation; either of the two may be empty."""
    for unit in _UNIT.finditer(text):
        found, start = unit[0], unit.start()
        if is_tibetan(found):
            for syllable, marks in split_syllables(found) or [("", found)]:
                yield start + max(found.find(syllable), 0), syllable, marks
                used = max(found.find(syllable), 0) + len(syllable)
                found, start = found[used:], start + used
        elif len(found) == 1 and is_hanzi(found):
            yield start, found, ""
        elif found[0].isalnum() or len(found) > 1:
            yield start, unicodedata.normalize("NFKC", found), ""
        else:
            yield start, "", found


def _spaces_part_words(text: str) -> bool:
    """Not so if they stand after every character, between phrases, or only beside marks and Latin words."""
    stretches = text.split(" ")
    if not any(a and b and is_hanzi(a[-1]) and is_hanzi(b[0]) for a, b in pairwise(stretches)):
        return False
    sizes = [size for stretch in stretches if (size := sum(map(is_hanzi, stretch.replace("儿", "", 1))))]
    return max(sizes, default=0) > 1 and sum(sizes) <= _LONGEST_MEAN_WORD * len(sizes)


def read_written(text: str, *, spaced_words: bool = True) -> list[Syllable]:
    text = _NOISE.sub(" ", _INVISIBLE.sub("", text))
    lines = [" ".join(line.split()) for line in text.splitlines()]
    spaced_words = spaced_words and _spaces_part_words(" \n ".join(lines))
    text = " ".join(filter(None, lines))
    tagged = _is_tagged(text)
    plain, marks = _lift_marks(text, _TAGGED_MARKS if tagged else _MARKS)
    spelt, offsets = _spell_numbers(plain)

    syllables: list[Syllable] = []
    starts = []
    for start, written, punctuation in _units(spelt):
        if written:
            syllables.append(Syllable(written))
            starts.append(offsets[start])
        if syllables:
            syllables[-1].punctuation += punctuation
    # 50% is read 百分之五十, so offsets can run backwards.
    starts = list(accumulate(starts, max))
    for place, mark in marks:
        if index := bisect_left(starts, place):
            _apply(mark, syllables[index - 1], spaced_words)
    if tagged or spaced_words:
        _close_words(syllables)
    return syllables


def _apply(mark: re.Match[str], syllable: Syllable, spaced_words: bool) -> None:
    if mark.lastgroup == "rank":
        syllable.break_after = int(mark["rank"])
    elif mark.lastgroup == "space":
        syllable.word_end |= spaced_words
    elif mark.lastgroup == "slash":
        syllable.word_end = True
    elif mark.lastgroup == "pos" and not syllable.word_end:  # else it is the tag of a punctuation mark
        syllable.word_end, syllable.pos = True, mark["pos"]


def _close_words(syllables: list[Syllable]) -> None:
    """No word runs over punctuation, a break, a foreign word or the end."""
    for syllable, following in zip(syllables, [*syllables[1:], None], strict=False):
        stop = syllable.punctuation.strip("་༌·") or syllable.break_after
        if stop or following is None or (is_foreign(syllable) and is_foreign(following)):
            syllable.word_end = True
