"""What a file is, told from its first lines. Its name only settles what they leave open."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from corpusdb.errors import InputError
from corpusdb.formats import ctm, eaf, htk, lhotse, plain, prosody, slib, subtitles, table, textgrid
from corpusdb.textfiles import decode, read_text

FORMATS = (
    *("slib", "textgrid", "eaf", "htk", "ctm", "kaldi", "lhotse"),
    *("prosody", "table", "subtitles", "text", "clips"),
)
"""Richest first: where files of two formats annotate one recording, the earlier is used."""
COMPRESSED = (".gz", ".xz", ".bz2")
BY_SUFFIX = {
    ".slib": "slib",
    ".textgrid": "textgrid",
    ".interval": "textgrid",
    ".eaf": "eaf",
    ".ctm": "ctm",
    ".mlf": "mlf",
    ".srt": "subtitles",
    ".vtt": "subtitles",
}
TEXT_SUFFIXES = (".txt", ".lab", ".trn", ".text", ".pinyin", ".phn", ".wrd", ".rec")
TABLE_SUFFIXES = (".csv", ".tsv")
ANNOTATION_SUFFIXES = frozenset({*BY_SUFFIX, *TEXT_SUFFIXES, *TABLE_SUFFIXES, ".json", ".jsonl", ".list"})

_HEAD_BYTES = 8192
_FIRST_LINES = 8
_OTHER_NAMES = {
    **dict.fromkeys(("praat", "interval"), "textgrid"),
    **dict.fromkeys(("hts", "mlf", "audacity"), "htk"),
    **dict.fromkeys(("srt", "vtt", "webvtt"), "subtitles"),
    **dict.fromkeys(("csv", "tsv", "xlsx"), "table"),
    **dict.fromkeys(("txt", "lab", "trn", "thchs30"), "text"),
    **dict.fromkeys(("list", "aishell3", "magicdata"), "prosody"),
    "elan": "eaf",
}
_NOT_READ = {
    "xls|ods|numbers": "save it as xlsx or CSV",
    "docx?|rtf|odt": "if it is a transcript, save it as plain text",
    "ass|ssa|lrc|sbv|ttml": "convert it to SRT",
    "trs|exb|cha|stm|rttm|sfs": "convert it to a TextGrid or an ELAN file",
    "zip|tar|tgz|7z|rar": "unpack it first",
}
_ABOUT_THE_SET = re.compile(
    r"(?:read_?me|licen[cs]e|copying|copyright|change(?:s|log)|notice|authors|citation|requirements|makefile"
    r"|notes?|info|todo|说明|使用说明|备注)(?:[-_. ].*)?|(?:\w+[-_.])?(?:lexicon|oovs?(?:_found)?)"
)
_UNRELATED = re.compile(
    r"\.(?:md|rst|pdf|html?|png|jpe?g|gif|svg|pyc?|sh|pl|praat|r|m|ipynb|np[yz]|pth?|pkl|ckpt|h5|ark|mat|bin"
    r"|db|ini|toml|cfg|conf|log|pfsx?|bak|tmp|dict|pitch|pitchtier|formant|intensity|l?f0|mgc|bap|mfc|pkf?"
    r"|sfk|reapeaks|md5|sha256|.*~)"
)
_BY_CONTENT: tuple[tuple[str, Callable[[str], bool]], ...] = (
    ("textgrid", textgrid.recognise),
    ("eaf", eaf.recognise),
    ("mlf", htk.recognise_master),
    ("subtitles", subtitles.recognise),
    ("lhotse", lhotse.recognise),
    ("table", table.recognise),
    ("htk", htk.recognise),
    ("ctm", ctm.recognise),
    ("slib", slib.recognise),
    ("htk", htk.recognise_seconds),
)


def checked_format(name: str) -> str:
    known = _OTHER_NAMES.get(name.lower(), name.lower())
    if known not in FORMATS:
        raise InputError(f"there is no format {name[:40]!r}; choose from {', '.join(FORMATS)}")
    return known


def why_not_read(stem: str, suffix: str) -> str | None:
    """The reason, for a kind of file that may hold annotation but has no reader."""
    if suffix in ANNOTATION_SUFFIXES:
        return None
    if suffix in (".yml", ".yaml") and re.search("supervisions|recordings|cuts", stem):
        return "Lhotse's YAML is not read; convert it to .jsonl with `lhotse copy`"
    remedy = next((remedy for kinds, remedy in _NOT_READ.items() if re.fullmatch(kinds, suffix[1:])), None)
    return remedy and f"{suffix} files are not read; {remedy}"


def is_unrelated(stem: str, suffix: str, *, has_audio: bool) -> bool:
    """A README, a script, a picture or a file of features."""
    if _UNRELATED.fullmatch(suffix):
        return True
    is_named_for_audio = has_audio or suffix in BY_SUFFIX or suffix in TABLE_SUFFIXES
    return not is_named_for_audio and _ABOUT_THE_SET.fullmatch(stem.lower()) is not None


def read_head(path: Path) -> str:
    """The first lines, or the start of a very long one."""
    if path.name.lower().endswith(COMPRESSED):
        return read_text(path)[:_HEAD_BYTES]
    try:
        with path.open("rb", buffering=0) as stream:
            data = stream.read(_HEAD_BYTES)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check the path and the file", path) from error
    if data.startswith(b"ooBinaryFile"):
        raise InputError("is in Praat's binary format; in Praat, use Save as text file", path)
    if b"\0" * 8 in data:
        raise InputError("is neither text nor named as audio; give audio its extension, such as .wav", path)
    if len(data) == _HEAD_BYTES:
        for spare in range(4):  # the cut may split a character
            with suppress(InputError):
                text = decode(data[: _HEAD_BYTES - spare], path)
                return text[: text.rfind("\n") + 1] or text
    return decode(data, path)


def _by_content(head: str) -> str | None:
    return next((name for name, recognise in _BY_CONTENT if recognise(head)), None)


def format_of(head: str, suffix: str, wanted: str | None, *, has_audio: bool) -> str | None:
    """One of FORMATS, or `mlf`. `has_audio` tells a recording's transcript from a list of recordings."""
    named = BY_SUFFIX.get(suffix)
    if named == "slib" and not textgrid.recognise(head):
        return named
    # A few lines nearly always tell, and with 100,000 files the rest would take a minute.
    *first, rest = head.split("\n", _FIRST_LINES)
    found = _by_content("\n".join(first)) if len(first) == _FIRST_LINES and rest else None
    if found in (None, "htk"):  # slib with faults in its first rows looks like labels
        found = _by_content(head)
    if found == "table" and (named or (has_audio and suffix not in TABLE_SUFFIXES and slib.recognise(head))):
        return named or "slib"
    if has_audio and wanted in ("slib", "htk") and found in (None, "slib", "htk"):
        return wanted if found or not plain.is_transcript(head) else named or "text"
    if found or named:
        return found or named
    is_list = suffix not in (".lab", ".trn") or head.count("\n") > 3
    if not has_audio and (wanted == "prosody" or (is_list and prosody.recognise(head))):
        return "prosody"
    return "text" if suffix in TEXT_SUFFIXES or (has_audio and not suffix) else None
