"""The forms of a name by which a recording and its annotation are matched, strictest first."""

import os
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable

from corpusdb.formats.entries import AUDIO_SUFFIXES

_TAIL = re.compile(
    r"(?i)(?<=.)[_. -]+(?:\d\d?(?:\.\d+)?k(?:hz)?|\d+hz|\d\d-?bit|(?:16|24|32|48)000|22050|44100|mono|stereo|"
    r"mic\d?|ch\d|norm|normali[sz]ed|clean|denoised?|enhanced|resampled|audio|wav|align(?:ed|ment)?|auto|manual|"
    r"corrected|checked|edited|final|labels?|lab|annot(?:ated|ation)?|trans(?:cript(?:ion)?)?|text|pinyin|py|"
    r"hanzi|phones?|words?|syllables?|original|zh(?:[-_](?:cn|tw|hk|han[st]))?|chs|cht|chi|zho|cmn|bod?|eng?|"
    r"标注|文本|拼音|字幕)$"
)
_DIGITS = re.compile(r"\d{1,18}")


def stem_of(name: str) -> str:
    """The name without an audio extension, which a transcript's name may keep: `A11_0.wav.trn`."""
    base, dot, suffix = name.rpartition(".")
    return base if base and f"{dot}{suffix.lower()}" in AUDIO_SUFFIXES else name


def as_text(name: str) -> str:
    """A name as text, also if an archive from Windows left it in GBK."""
    try:
        name.encode()
    except UnicodeEncodeError:
        data = os.fsencode(name)
        try:
            return data.decode()
        except UnicodeDecodeError:
            return data.decode("gb18030", "replace")
    return name


def exact(stem: str) -> str:
    """Case, width and Unicode composition differ from one system to the next."""
    return stem.lower() if stem.isascii() else unicodedata.normalize("NFKC", as_text(stem)).casefold()


def bare(stem: str) -> str:
    """The stem without what tools append to it: `_16k`, `.zh-CN`, `_corrected`."""
    while tail := _TAIL.search(stem):
        stem = stem[: tail.start()]
    return stem


def number_of(key: str) -> int | None:
    """The number of a prompt, which a spreadsheet may have written as 1.0."""
    match = re.fullmatch(r"(\d{1,18})(?:\.0+)?", key)
    return int(match[1]) if match else None


def numbered(stems: Iterable[str]) -> dict[int, str]:
    """The stems of one folder by the number that tells each from the others, where that is clear."""
    families: dict[str, list[tuple[str, list[str]]]] = defaultdict(list)
    for stem in stems:
        plain = bare(stem)
        families[_DIGITS.sub("#", plain)].append((stem, _DIGITS.findall(plain)))
    found = []
    for family in families.values():
        columns = list(zip(*(numbers for _, numbers in family), strict=True))
        telling = [column for column in columns if len(set(map(int, column))) == len(column)]
        widest = max((len(column[0]) for column in telling), default=0)
        telling = [column for column in telling if len(column[0]) == widest]
        if len(telling) == 1:
            found += [(int(number), stem) for number, (stem, _) in zip(telling[0], family, strict=True)]
    counts = Counter(number for number, _ in found)
    return {number: stem for number, stem in found if counts[number] == 1}
