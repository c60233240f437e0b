"""What a label on a tier or in a row stands for: a pause, unknown speech, pinyin, or text."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from corpusdb.formats.annotation import Remark, Syllable
from corpusdb.mandarin import pinyin

_PAUSE = re.compile(
    r"(?:sil[bev]?|sp[lsv]?|pau|lp|silence|pause)\d?|[<\[{(!]/?(?:sil|sp|s|eps|p:?|pause|silence)[>\]})]?|[#_]?",
    re.IGNORECASE,
)
# Kaldi gives a word's position suffix to silence only when silence stands in for a word that it lacks.
_UNKNOWN = re.compile(
    r"(?:spn|nsn)(?:_[bies])?|sil_[bies]|[<\[](?:unk|oov|spoken_noise|bracketed|\*)[>\]]|\*+|\?{2,}",
    re.IGNORECASE,
)
_EVENT = re.compile(r"<[^<>]*>|\[[^\[\]]*\]|\{[^{}]*\}|[(（][^()（）]*[)）]")
_TONE = re.compile(r"(?:t|tone)?[ _-]?([0-6])")
_TONE_NAMES = {"一声": 1, "二声": 2, "三声": 3, "四声": 4, "轻声": 5, "neutral": 5}
_TONE_NAMES |= {"阴平": 1, "阳平": 2, "上声": 3, "去声": 4}


@lru_cache(maxsize=4096)
def is_pause(label: str) -> bool:
    return bool(_PAUSE.fullmatch(label))


@lru_cache(maxsize=8192)
def is_unknown(label: str) -> bool:
    """Speech that an aligner or a listener could not spell out."""
    return bool(_UNKNOWN.fullmatch(label))


@lru_cache(maxsize=8192)
def is_event(label: str) -> bool:
    """A note in brackets, such as `[laugh]`."""
    return bool(_EVENT.fullmatch(label))


@lru_cache(maxsize=8192)
def is_punctuation(label: str) -> bool:
    return all(unicodedata.category(char)[0] in "PS" for char in label) and '"' not in label[:-1]


def sound(typed: str | None) -> pinyin.Parts | None:
    """One legal syllable, however its pinyin is spelt."""
    return pinyin.parse(pinyin.respell(typed)) if typed else None


def is_pinyin(typed: str) -> bool:
    return sound(typed) is not None


def tone_digit(label: str) -> str | None:
    """The digit that pinyin takes for a tone tier's label, such as `3`, `T3`, `tone 3` or `三声`."""
    plain = unicodedata.normalize("NFKC", label).strip().lower()
    if match := _TONE.fullmatch(plain):
        return match[1]
    tone = _TONE_NAMES.get(plain.removeprefix("第"))
    return str(tone) if tone else None


def set_quality(syllable: Syllable, label: str) -> None:
    """Give the syllable a quality. Any whole number is kept, and anything else becomes a remark."""
    if match := re.fullmatch(r"([-+]?\d{1,4})(?:[.,]0+)?", label):
        syllable.quality = int(match[1])
    else:
        syllable.remarks += (Remark("quality-range", f"quality {label[:40]} is not a number from 1 to 9"),)


def spelling(syllable: Syllable, *, pinyin: bool = False) -> str:
    """Its hanzi, or its pinyin if that is preferred or all that it has."""
    return (pinyin and syllable.pinyin) or syllable.hanzi or syllable.pinyin or "?"


def word_text(word: Sequence[Syllable], *, punctuation: bool = False) -> str:
    """A word as it is written. Tibetan syllables are parted by a tsheg."""
    text = ""
    for syllable in word:
        if re.search("[\u0f40-\u0fbc]$", text):
            text += "་"
        text += spelling(syllable) + (syllable.punctuation if punctuation else "")
    return " ".join(text.split())
