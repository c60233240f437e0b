"""Text as people save it. Every text file that a user hands over is decoded here."""

import bz2
import codecs
import gzip
import lzma
import zlib
from collections.abc import Callable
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
    """Decode UTF-8, UTF-16, GB18030 or Big5, with every line ending as a line feed."""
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
    if b"\0" in data:
        return "utf-16-be" if data[0::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        # Not final: UTF-8 that is cut inside a character is refused as such, not read as GB18030.
        head = codecs.getincrementaldecoder("utf-8")().decode(data)
        if data.isascii() or not head.isascii():
            return "utf-8"
    except UnicodeDecodeError:
        pass
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=["gb18030", "cp950"]).best()
    return best.encoding if best else "utf-8"
