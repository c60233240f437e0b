"""Clips whose file name is their only annotation: `cmn-ma1.mp3`, `ni3hao3.wav`, `007_你好.wav`."""

import re
import unicodedata

from corpusdb.formats.annotation import Annotation
from corpusdb.formats.romanised import TOKEN, base_of, is_toned, is_word, split_word
from corpusdb.formats.transcript import parse_transcript
from corpusdb.formats.written import has_script

Label = tuple[str, str]
"""Text and pinyin; either may be empty."""

MOST_SYLLABLES = 8
_RECORDER_NAMES = re.compile(r"(?:新|标准|我的)?(?:录音|錄音|未命名|音频|音轨|无标题|副本)(?:文件)?|.*副本")


def _is_pinyin(field: str, *, toneless: bool) -> bool:
    if not TOKEN.fullmatch(field) or not is_word(field):
        return False
    if not re.search(r"\d", field):
        return toneless or is_toned(field)
    # take1 and demo2 would otherwise be ta ke1 and de mo2; F01_A1 is an id.
    pieces = split_word(field)
    return is_toned(pieces[0]) and not (len(field) == 2 and field.isupper())


def label(stem: str, *, toneless: bool = False) -> Label | None:
    """What a name says was spoken, its prefixes and numbers aside. Bare `ma` counts only if `toneless`."""
    fields = [
        field for field in re.split(r"[\s_.,，()（）\[\]+-]+", unicodedata.normalize("NFC", stem)) if field
    ]
    words = [field.strip("0123456789") for field in fields if has_script(field)]
    text = words[-1] if words else ""
    spoken = [field for field in fields if _is_pinyin(field, toneless=False)]
    if not spoken and not text and toneless:
        spoken = [field for field in fields[-1:] if base_of(field)]
    if _RECORDER_NAMES.fullmatch(text) or re.search(r"[0-9A-Za-z]", text) or not (text or spoken):
        return None
    found = text, " ".join(spoken)
    return found if len(text) <= MOST_SYLLABLES or len(parse_transcript(*found)) <= MOST_SYLLABLES else None


def read(found: Label) -> Annotation:
    syllables = parse_transcript(*found)
    for syllable in syllables:
        syllable.word_end = syllable is syllables[-1]
    return Annotation(syllables, trim=True)
