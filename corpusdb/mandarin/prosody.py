"""Prosodic breaks: words into prosodic words, and those into phrases."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

from corpusdb.mandarin.results import ReadSyllable
from corpusdb.mandarin.words import constituents

Word = Sequence[ReadSyllable]

_LONGEST_PHRASE = 6
_LONGEST_CLAUSE = 200
_ENCLITICS = "的地得了着过们吗呢吧啊呀啦嘛哦哇呗么"
_LOCATIVES = "上下里中内外前后时间者性化式"
_COMPLEMENTS = "到在给成出起住完好掉开来去于为向入进走"
_MEASURES = "把只种本头口张条行点"
"""Measure words that the segmenter often takes for something else."""
# How much a part of speech likes to open a phrase, and to close one.
_OPENS = {"c": 4, "p": 3, "d": 3, "v": 1.5}
_CLOSES = {"f": 3, "t": 2, "n": 2, "k": 2, "d": -3, "p": -4, "m": -1}
_OBJECTS = "我你您他她它"


@lru_cache(maxsize=1024)
def pause(marks: str) -> int:
    """The break that punctuation makes."""
    if any(mark in "。！？!?\n" for mark in marks) or marks.rstrip("\"'”’)） ").strip() == ".":
        return 4
    if any(mark in "，,、；;：:…—.（()）~" for mark in marks):
        return 3
    return 1 if marks else 0


def words_of(syllables: Sequence[ReadSyllable]) -> Iterator[Word]:
    start = 0
    for end, syllable in enumerate(syllables, 1):
        if syllable.word_end:
            yield syllables[start:end]
            start = end


def feet(word: Word) -> Iterator[int]:
    """After how many syllables each of the word's constituents but the last ends."""
    if len(word) > 2:
        yield from accumulate(map(len, constituents("".join(each.hanzi[0] for each in word))[:-1]))


def mark_breaks(syllables: Sequence[ReadSyllable]) -> None:
    """Add the breaks that no punctuation shows."""
    clause: list[Word] = []
    for word in words_of(syllables):
        clause.append(word)
        if word[-1].break_after >= 2 or len(clause) >= _LONGEST_CLAUSE:
            _mark_phrases(_prosodic_words(clause))
            clause = []


def _leans_back(word: Word, host: Word) -> bool:
    char, pos = word[0].hanzi, word[0].pos
    if len(word) > 1 or host[-1].break_after:
        return False
    if char in _ENCLITICS or pos == "y":
        return word[0].citation != "dei3"
    if host[-1].pos == "m" and char in _MEASURES:
        return True
    if host[-1].pos[0] == "v" and len(host) < 3:
        return char in _COMPLEMENTS or (char in _OBJECTS and len(host) == 1)
    return len(host) < 4 and (char in _LOCATIVES or (pos == "q" and host[-1].pos[0] in "mr"))


def _prosodic_words(clause: Sequence[Word]) -> list[list[ReadSyllable]]:
    leaning: list[list[ReadSyllable]] = []
    for word in clause:
        for end in feet(word) if len(word) > 3 else ():
            if 1 < end < len(word) - 1 and not word[end - 2].break_after:
                word[end - 1].break_after = 1
        if leaning and _leans_back(word, leaning[-1]):
            leaning[-1] += word
        else:
            leaning.append(list(word))
    # A lone syllable is too light for a foot. It pairs with another, or else joins a short neighbour.
    groups: list[list[ReadSyllable]] = []
    for index, group in enumerate(leaning):
        last = groups[-1] if groups and not groups[-1][-1].break_after else ()
        alone = len(group) == 1 and (index + 1 == len(leaning) or len(leaning[index + 1]) > 1)
        trailing = alone and (index + 1 == len(leaning) or group[0].pos[0] == "n")
        leading = len(last) == 1 and (len(group) == 1 or (len(group) == 2 and last[0].pos[0] not in "pc"))
        if leading or (trailing and len(last) == 2):
            groups[-1] += group
        else:
            groups.append(group)
    for group in groups:
        group[-1].break_after = max(group[-1].break_after, 1)
    return groups


def _attraction(left: Word, right: Word) -> float:
    """How well a phrase ends between two prosodic words, in syllables of imbalance that it is worth."""
    before, after = left[-1].pos[0], right[0].pos[0]
    return _OPENS.get(after, 0) + _CLOSES.get(before, 0) - 5 * (len(left) == 1)


def _mark_phrases(groups: Sequence[Word]) -> None:
    """Halve a clause, as near its middle as grammar allows, until every phrase is short."""
    ends = list(accumulate(map(len, groups)))
    cuts = [
        (end, _attraction(left, right), left[-1])
        for end, (left, right) in zip(ends, pairwise(groups), strict=False)
    ]
    stretches = [(0, ends[-1])]
    for low, high in stretches:
        inside = [cut for cut in cuts if low + 1 < cut[0] < high - 1] if high - low > _LONGEST_PHRASE else []
        if inside:
            worth = [attraction - abs(end - (low + high) / 2) for end, attraction, _ in inside]
            end, _, syllable = inside[worth.index(max(worth))]
            syllable.break_after = 2
            stretches += ((low, end), (end, high))
