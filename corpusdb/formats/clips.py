"""Clips whose file name is their only annotation: `cmn-ma1.mp3`, `ni3hao3.wav`, `007_你好.wav`."""

import re
import unicodedata

from corpusdb.formats.annotation import Annotation
from corpusdb.formats.romanised import TOKEN, base_of, is_toned, is_word, split_word
from corpusdb.formats.transcript import parse_transcript
from corpusdb.formats.written import has_script

Label = tuple[str, str]
"""Text and pinyin; either may be empty."""

_MOST_SYLLABLES = 8
_RECORDER_NAMES = re.compile(r"(?:新|标准|我的)?(?:录音|錄音|未命名|音频|音轨|无标题)(?:文件)?")


def _fields(stem: str) -> list[str]:
    fields = re.split(r"[\s_.,，()（）\[\]+-]+", unicodedata.normalize("NFC", stem))
    return [field for field in fields if field and field != "副本"]


def _is_pinyin(field: str) -> bool:
    """Toned from its first syllable on, or take1 would be ta ke1. A1 is an id."""
    if not TOKEN.fullmatch(field) or not is_word(field) or (len(field) == 2 and field.isupper()):
        return False
    return is_toned(split_word(field)[0] if re.search(r"\d", field) else field)


def label(stem: str) -> Label | None:
    """What a name says was spoken, its prefixes and numbers aside."""
    fields = _fields(stem)
    text = next((field.strip("0123456789") for field in reversed(fields) if has_script(field)), "")
    found = text, " ".join(filter(_is_pinyin, fields))
    if not any(found) or _RECORDER_NAMES.fullmatch(text) or re.search(r"[0-9A-Za-z]", text):
        return None
    return found if len(text) <= _MOST_SYLLABLES or len(parse_transcript(*found)) <= _MOST_SYLLABLES else None


def doubtful_label(stem: str) -> Label | None:
    """A name that is a syllable only in a folder of syllables: `ma` with no tone, or the illegal `fe1`."""
    for field in _fields(stem)[-1:]:
        if base_of(field) or (
            re.fullmatch("[a-z]{0,3}[aeiouv][a-z]{0,3}[1-5]", field) and not is_word(field)
        ):
            return "", field
    return None


def is_legal(found: Label) -> bool:
    return all(map(is_word, found[1].split()))


def read(found: Label) -> Annotation:
    syllables = parse_transcript(*found)
    for syllable in syllables:
        syllable.word_end = syllable is syllables[-1]
    return Annotation(syllables, trim=True)
