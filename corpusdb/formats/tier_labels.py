"""The labels of one tier of pinyin, characters, words or utterances, as syllables."""

import re
from functools import lru_cache
from itertools import pairwise

from corpusdb.formats.annotation import Interval, Syllable
from corpusdb.formats.labels import is_event, is_pause, is_pinyin, is_punctuation, is_unknown
from corpusdb.formats.romanised import LETTER
from corpusdb.formats.tier_roles import Casting
from corpusdb.formats.transcript import parse_transcript
from corpusdb.formats.written import has_script
from corpusdb.mandarin.characters import HANZI

_FINAL_DIGIT = re.compile(rf"(?<=[{HANZI}])([0-5])(?=\W*$)")
_OPENING = "“‘「『《〈，。、；：！？…—"
_FOREIGN_WORD = re.compile(r"(\w+(?:['’.-]\w+)*)([^\w\s]*)")
_TAGGED = re.compile(r"(.+?)/([A-Za-z]{1,5}\d?)")
_ANNOTATED = re.compile(rf"([{HANZI}]儿?)[\s(（/_-]*([{LETTER}][{LETTER}\s:]*\d?)[)）]?")


def read_tier(casting: Casting) -> list[Syllable]:
    """An interval of one syllable gives it times; those of a longer one are only `within` it."""
    intervals = _stretches(casting)
    digits = _digit_meaning(casting, intervals)
    foreign = casting.role != "pinyin" and not any(has_script(interval.label) for interval in intervals)
    labelled: list[list[Syllable]] = []
    for interval in intervals:
        opening, label = _opening_and_rest(_FINAL_DIGIT.sub(digits, interval.label))
        if labelled:
            labelled[-1][-1].punctuation += opening
        if syllables := label and (_read_foreign(label) if foreign else _read_label(label, casting.role)):
            _place(syllables, interval)
            labelled.append(syllables)
    _mark_words(casting, labelled, prosodic=casting.prosodic or digits == r"#\1")
    return [syllable for syllables in labelled for syllable in syllables]


def _stretches(casting: Casting) -> list[Interval]:
    intervals = casting.tier.intervals
    if casting.tier.points:
        intervals = [point._replace(end=following.start) for point, following in pairwise(intervals)]
        intervals += casting.tier.intervals[-1:]
    return [i for i in intervals if is_unknown(i.label) or not (is_pause(i.label) or is_event(i.label))]


def _digit_meaning(casting: Casting, intervals: list[Interval]) -> str:
    """What replaces the digit in `普2`. On some labels it is a prosodic break; on all of them, a tone."""
    digits = [match[1] for interval in intervals if (match := _FINAL_DIGIT.search(interval.label))]
    if casting.role == "text" or not digits:
        return r"\1"
    tones = casting.role == "characters" and len(digits) > 2 and len(digits) > 0.9 * len(intervals)
    return "" if tones or "5" in digits else r"#\1"


def _opening_and_rest(label: str) -> tuple[str, str]:
    """Punctuation before a label's first syllable is written after the syllable before."""
    if is_unknown(label):
        return "", label
    rest = "" if is_punctuation(label) else label.lstrip(_OPENING)
    return label[: len(label) - len(rest)].strip("-_"), rest


def _read_foreign(label: str) -> list[Syllable]:
    """On a tier in another language, no word is pinyin and no number is Chinese."""
    if is_unknown(label):
        return [Syllable()]
    return [Syllable(word, punctuation=marks) for word, marks in _FOREIGN_WORD.findall(label)]


def _read_label(label: str, role: str) -> list[Syllable]:
    if is_unknown(label):
        return [Syllable()]
    if role == "pinyin" and not has_script(label):
        if is_pinyin(label) or is_pinyin(label := _closed_up(label)):
            return [Syllable(pinyin=label)]
        return parse_transcript(None, label) or [Syllable(pinyin=label)]
    if len(label) == 1 and has_script(label):
        return [Syllable(label)]
    both = _ANNOTATED.fullmatch(label)
    if both and is_pinyin(spelt := "".join(both[2].split())) and ("/" not in label or spelt[-1].isdigit()):
        return [Syllable(both[1], spelt)]
    tagged = _TAGGED.fullmatch(label) if role in ("characters", "words") else None
    text = tagged[1] if tagged else label
    syllables = _read_foreign(text) if re.fullmatch(r"[A-Za-z' -]+", text) else parse_transcript(text)
    if tagged and syllables:
        syllables[-1].word_end, syllables[-1].pos = True, tagged[2]
    return syllables


@lru_cache(maxsize=4096)
def _closed_up(label: str) -> str:
    """`zh ong1` and `zh-ong1` as one syllable."""
    closed = re.sub(r"^([b-df-hj-np-tw-z]h?)[ _-]", r"\1", label)
    return closed if is_pinyin(closed) else label


def _place(syllables: list[Syllable], interval: Interval) -> None:
    for syllable in syllables:
        syllable.line = interval.line
        if len(syllables) == 1:
            syllable.start, syllable.end = interval.start, interval.end
        else:
            syllable.within = interval.start, interval.end


def _mark_words(casting: Casting, labelled: list[list[Syllable]], *, prosodic: bool) -> None:
    """Each label ends a word, if the tier is one of words or marks words inside its labels."""
    marked = any(syllable.word_end for syllables in labelled for syllable in syllables)
    if marked or (casting.role == "words" and not prosodic):
        for syllables in labelled:
            syllables[-1].word_end = True
    elif casting.role == "words":
        for syllables in labelled:
            syllables[-1].break_after = syllables[-1].break_after or int(casting.prosodic)
