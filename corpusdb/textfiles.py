"""Text as people save it. Every text file that a user hands over is decoded here."""

import bz2
import codecs
import gzip
import lzma
import re
import zlib
from collections.abc import Callable
from functools import cache
from io import BufferedIOBase
from pathlib import Path

from corpusdb.errors import InputError

MAX_BYTES = 512 * 2**20
"""The most that one text file may hold, after decompression."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = ("gb18030", "cp950", "cp1252")  # A tie goes to the first. cp950 is Big5 as Windows writes it.
_JUDGED_CHARS = 2000
_WESTERN = "àáâäçèéêìíñòóöùúüß‘’“”–—…\xa0"
# Punctuation, full-width forms, pinyin and IPA letters, and Tibetan.
_CHINESE_MARKS = re.compile("[、。《》「」『』【】〇\u3000‘’“”—…！-～\xa0-\u02ff\u0f00-\u0fff]")
_COMPRESSED: dict[str, Callable[[Path], BufferedIOBase]] = {
    ".gz": gzip.GzipFile,
    ".xz": lzma.LZMAFile,
    ".bz2": bz2.BZ2File,
}


def read_bytes(path: Path) -> bytes:
    """The file's content, decompressed if its name ends in .gz, .xz or .bz2."""
    try:
        opener = _COMPRESSED.get(path.suffix.lower())
        with opener(path) if opener else path.open("rb") as stream:
            data = bytearray()
            while len(data) <= MAX_BYTES and (block := stream.read(2**20)):
                data += block
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read ({cause}); check the path and the file", path) from error
    if len(data) > MAX_BYTES:
        raise InputError(f"holds more than {MAX_BYTES >> 20} MiB of text; split it", path)
    return bytes(data)


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def decode(data: bytes, path: Path | str) -> str:
    """Decode UTF-8, UTF-16, GB18030, Big5 or Windows-1252, with every line ending as a line feed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError("is cut short or in an unknown encoding; save it as UTF-8", path, line) from error
    if "\0" in text:
        raise InputError("is not a text file; save it as UTF-8 text", path)
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")


def _unmarked(data: bytes) -> str:
    if data.count(0) > len(data) / 100:  # Fewer are damage, and are refused.
        return "utf-16-be" if data[0::2].count(0) > data[1::2].count(0) else "utf-16-le"
    if data.isascii():
        return "utf-8"
    # Not final: UTF-8 that is cut inside a character is refused as such, not read as GB18030.
    head = _decoded_so_far(data, "utf-8")
    if head and not head.isascii():
        # A short GB18030 word can be valid UTF-8 by chance, and then looks like Cyrillic or Arabic.
        by_chance = max(head) < "\u0800" and re.search("[\u0400-\u07ff]", head)
        return "gb18030" if by_chance and _plausibility(data, "gb18030") == 1 else "utf-8"
    best = max(_LEGACY, key=lambda encoding: _plausibility(data, encoding))
    return best if _plausibility(data, best) > 0.4 else "utf-8"


def _decoded_so_far(data: bytes, encoding: str) -> str:
    try:
        return codecs.getincrementaldecoder(encoding)().decode(data)
    except UnicodeDecodeError:
        return ""


def _plausibility(data: bytes, encoding: str) -> float:
    """From 0 to 1: how usual the characters are that this encoding makes of the bytes.

    General detectors need a long text, and a transcript can be two characters.
    """
    chars = re.findall("[^\0-\x7f]", _decoded_so_far(data, encoding))[:_JUDGED_CHARS]
    weigh = _usual_in_chinese if encoding != "cp1252" else lambda char: 0.7 * (char.lower() in _WESTERN)
    return sum(map(weigh, chars)) / max(len(chars), 1)


@cache
def _usual_in_chinese(char: str) -> float:
    """Both national character sets put their common characters in a first level, and rarer ones after it."""
    mainland, taiwan = char.encode("gb2312", "ignore"), char.encode("big5", "ignore")
    if b"\xb0" <= mainland < b"\xd8" or _CHINESE_MARKS.match(char):
        return 1
    if b"\xa4\x40" <= taiwan <= b"\xc6\x7e":
        return 0.9
    return 0.45 if mainland >= b"\xd8" else 0
