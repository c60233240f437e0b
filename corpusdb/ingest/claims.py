"""Telling what each file is, from its head, and which recordings it claims to annotate."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from corpusdb.errors import InputError
from corpusdb.formats import (
    ctm,
    eaf,
    htk,
    kaldi,
    lhotse,
    plain,
    prosody,
    slib,
    speakers,
    subtitles,
    table,
    textgrid,
)
from corpusdb.formats.entries import Entry, refusal
from corpusdb.formats.romanised import looks_like_pinyin
from corpusdb.formats.written import has_script
from corpusdb.ingest import stems
from corpusdb.ingest.loading import READERS, read_file
from corpusdb.textfiles import decode, read_text

FORMATS = (
    *("slib", "textgrid", "eaf", "htk", "ctm", "kaldi", "lhotse"),
    *("prosody", "table", "subtitles", "text", "clips"),
)
"""Richest first: where files of two formats annotate one recording, the earlier is used."""

_HEAD_BYTES = 8192
_COMPRESSED = (".gz", ".xz", ".bz2")
_BY_SUFFIX = {
    ".slib": "slib", ".textgrid": "textgrid", ".interval": "textgrid", ".eaf": "eaf", ".ctm": "ctm",
    ".mlf": "mlf", ".srt": "subtitles", ".vtt": "subtitles",
}
_TRANSCRIPT_SUFFIXES = frozenset({".txt", ".lab", ".trn", ".text", ".pinyin", ".phn", ".wrd", ".rec"})
_TABLE_SUFFIXES = frozenset({".csv", ".tsv"})
_NOT_READ = {
    **dict.fromkeys((".xls", ".ods", ".numbers"), "save it as xlsx or CSV"),
    **dict.fromkeys((".doc", ".docx", ".rtf", ".odt"), "if it is a transcript, save it as plain text"),
    **dict.fromkeys((".ass", ".ssa", ".lrc", ".sbv", ".ttml"), "convert it to SRT"),
    **dict.fromkeys(
        (".trs", ".exb", ".cha", ".stm", ".rttm", ".sfs"), "convert it to a TextGrid or ELAN file"
    ),
    **dict.fromkeys((".zip", ".tar", ".tgz", ".7z", ".rar"), "unpack it first"),
}
_IRRELEVANT = re.compile(
    r"(?i)(?:read_?me|licen[cs]e|copying|copyright|changelog|changes|notice|authors|citation|requirements|"
    r"makefile|说明|使用说明)(?:[-_. ].*)?|(?:\w+[-_.])?(?:lexicon|oovs?(?:_found)?)\.txt|.*\.(?:md|rst|pdf|html?|png|jpe?g|gif|svg|py|pyc|sh|pl|"
    r"praat|r|m|ipynb|npy|npz|pt|pth|pkl|ckpt|h5|ark|mat|bin|db|ini|toml|ya?ml|cfg|conf|log|pfsx?|bak|tmp|dict|"
    r"pitch|pitchtier|formant|intensity|f0|lf0|mgc|bap|mfc|pk|pkf|sfk|reapeaks|md5|sha256)|.*~"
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
_LISTS: dict[str, Callable[[str, Path], list[Entry]]] = {
    "mlf": htk.read_master,
    "ctm": ctm.read,
    "table": table.read,
}
_SPEAKER_LINE = re.compile(r"(?im)^\s*#\s*speaker\s*[:：] *([^\s\"-].*?)\s*$")
_MEDIA = re.compile(r'(?:RELATIVE_)?MEDIA_URL="(?:file:/*(?=/))?([^"]+)"')


class Claim(NamedTuple):
    """A file's claim to annotate one recording."""

    path: Path
    format: str
    entry: Entry
    listed: bool
    """The file lists recordings, rather than being named after one."""


def _head(path: Path) -> str:
    """The first lines. If cutting them off splits a character, or the file is compressed, all is read."""
    data = b""
    if path.suffix.lower() not in _COMPRESSED:
        with suppress(OSError, InputError), path.open("rb") as stream:
            data = stream.read(_HEAD_BYTES)
            whole = len(data) < _HEAD_BYTES or b"\0" in data
            return decode(data if whole else data[: data.rfind(b"\n") + 1] or data, path)
    if b"\0" * 8 in data:
        raise InputError("is not a text file; save it as UTF-8 text", path)
    return read_text(path)[:_HEAD_BYTES]


class Claims:
    """The claims of the files given so far, and what else was learnt from them."""

    def __init__(self, source_format: str | None) -> None:
        self.wanted = source_format
        self.claims: list[Claim] = []
        self.refused: dict[Path, InputError] = {}
        self.unread: dict[Path, str] = {}
        """Files that may be annotation, but are in no known format."""
        self.speakers: dict[Path, speakers.Speakers] = defaultdict(dict)
        self.notes: dict[Path, list[str]] = defaultdict(list)
        self.parts: dict[Path, list[Path]] = {}
        """The files of a Kaldi folder or a set of manifests, under the one that its claims name."""
        self.foreign: set[Path] = set()
        """Texts with no Chinese, Tibetan or pinyin, such as translated subtitles: the last resort."""
        self._seen: set[Path] = set()

    def add(self, paths: Iterable[Path], audio_stems: Container[str]) -> None:
        folders: dict[Path, list[Path]] = defaultdict(list)
        for path in paths:
            if path not in self._seen:
                self._seen.add(path)
                folders[path.parent].append(path)
        for folder, files in folders.items():
            manifests: list[Path] = []
            for path in self._without_kaldi(folder, files):
                self._guarded(path, partial(self._add_file, path, audio_stems, manifests))
            if manifests:
                self._guarded(manifests[0], partial(self._add_manifests, manifests))

    def _guarded(self, path: Path, add: Callable[[], None]) -> None:
        try:
            add()
        except InputError as error:
            self.refused[path] = error

    def _without_kaldi(self, folder: Path, files: list[Path]) -> list[Path]:
        names = {path.name for path in files}
        if names.isdisjoint(kaldi.MARKERS):
            return files
        timings = [path for path in files if re.search(r"(?i)(?:^|[._])ctm(?:\.txt|\.gz)?$", path.name)]
        own = [path for path in files if kaldi.FILES.fullmatch(path.name)] + timings
        main = folder / "text" if "text" in names else next(iter(timings), own[0])
        self.parts[main] = own
        if "text" in names or timings:
            self._guarded(
                main, lambda: self._list(main, "kaldi", kaldi.read(folder, timings, self.notes[main]))
            )
        else:
            self.unread[main] = "this Kaldi folder has no `text` and no CTM file"
        return [path for path in files if path not in own or speakers.is_named(path)]

    def _add_manifests(self, manifests: list[Path]) -> None:
        found = lhotse.read(manifests, self.speakers[manifests[0]])
        for path, entry in found:
            self.parts[path] = manifests
            self._list(path, "lhotse", [entry])
        if not found:
            self.unread[manifests[0]] = "these Lhotse manifests have no supervisions"

    def _list(self, path: Path, source_format: str, entries: Iterable[Entry]) -> None:
        self.claims += [Claim(path, source_format, entry, True) for entry in entries]

    def _add_file(self, path: Path, audio_stems: Container[str], manifests: list[Path]) -> None:
        inner = path.with_suffix("") if path.suffix.lower() in _COMPRESSED else path
        suffix, key = inner.suffix.lower(), stems.stem_of(inner.stem)
        has_audio = stems.exact(stems.bare(key)) in audio_stems
        if suffix in _NOT_READ:
            self.unread[path] = f"{suffix} files are not read; {_NOT_READ[suffix]}"
        elif _IRRELEVANT.fullmatch(inner.name) and not (
            suffix in _BY_SUFFIX or (has_audio and suffix == ".txt")
        ):
            return
        elif speakers.is_named(path) and not has_audio:
            self.speakers[path] = speakers.read(path)
        elif suffix == ".xlsx":
            self._list(path, "table", entries := table.read_workbook(path))
            if not entries:
                self.unread[path] = "no sheet has a header with `file` and `text` or `pinyin`"
        else:
            try:
                self._add_text(path, key, suffix, has_audio, manifests)
            except InputError as error:
                if suffix not in (
                    *_BY_SUFFIX,
                    *_TRANSCRIPT_SUFFIXES,
                    *_TABLE_SUFFIXES,
                    ".json",
                    ".jsonl",
                    ".list",
                ):
                    self.unread[path] = error.reason
                elif has_audio:  # its recording is refused with it, not imported from a poorer file
                    kind = _BY_SUFFIX.get(suffix, "text")
                    self.claims.append(
                        Claim(path, kind if kind in READERS else "htk", Entry(key, refusal(error)), False)
                    )
                else:
                    raise

    def _add_text(self, path: Path, key: str, suffix: str, has_audio: bool, manifests: list[Path]) -> None:
        head = _head(path)
        if suffix == ".trn" and (target := plain.pointer(head)):
            self.claims.append(
                Claim(path, "text", Entry(key, partial(read_file, "text", path.parent / target)), False)
            )
            return
        kind = self._format(head, suffix, has_audio)
        if kind is None:
            if suffix in _TABLE_SUFFIXES:
                self.unread[path] = "has no header with `file` and `text` or `pinyin`"
            elif has_audio or suffix in (*_TRANSCRIPT_SUFFIXES, ".json", ".jsonl"):
                self.unread[path] = "is in no format that corpusdb knows; see docs/layouts.md"
        elif kind == "lhotse":
            manifests.append(path)
        elif kind == "prosody":
            self._list(path, kind, prosody.read(read_text(path), path, self.notes[path]))
        elif kind in _LISTS:
            self._list(path, "htk" if kind == "mlf" else kind, _LISTS[kind](read_text(path), path))
        else:
            self._add_own(path, key, kind, head)

    def _format(self, head: str, suffix: str, has_audio: bool) -> str | None:
        found = next((name for name, recognise in _BY_CONTENT if recognise(head)), None)
        named = _BY_SUFFIX.get(suffix)
        if named == "slib" and found not in ("textgrid", "eaf"):
            return named
        if found == "table" and has_audio and suffix not in _TABLE_SUFFIXES and slib.recognise(head):
            return "slib"
        if kind := (named if found == "table" else found) or found or named:
            return kind
        if (
            has_audio
            and self.wanted in READERS
            and suffix in _TRANSCRIPT_SUFFIXES
            and not plain.is_transcript(head)
        ):
            return self.wanted
        if (
            not has_audio
            and prosody.recognise(head)
            and (suffix not in (".lab", ".trn") or head.count("\n") > 3)
        ):
            return "prosody"
        if suffix in _TRANSCRIPT_SUFFIXES or (has_audio and not suffix):
            return "text"
        return None

    def _add_own(self, path: Path, key: str, kind: str, head: str) -> None:
        """A file that is named after its one recording."""
        speaker = _SPEAKER_LINE.search(head) if kind == "slib" else None
        media = _MEDIA.findall(head) if kind == "eaf" else []
        entry = Entry(
            key,
            partial(read_file, kind, path),
            audio=unquote(min(media, key=lambda url: (".wav" not in url.lower(), url[0] != ".")))
            if media
            else None,
            speaker=speaker[1] if speaker else None,
            timed=kind != "text",
        )
        if kind in ("text", "subtitles") and not has_script(head) and not looks_like_pinyin(head):
            self.foreign.add(path)
        self.claims.append(Claim(path, kind, entry, False))
