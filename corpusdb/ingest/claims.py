"""Which recordings each file claims to annotate. Lists are read here; a recording's own file is not."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from corpusdb.errors import InputError
from corpusdb.formats import ctm, htk, kaldi, lhotse, plain, prosody, speakers, table
from corpusdb.formats.entries import Entry, Timing, refusal
from corpusdb.formats.romanised import looks_like_pinyin
from corpusdb.formats.written import has_script
from corpusdb.ingest import sniffing, stems
from corpusdb.ingest.loading import read_file
from corpusdb.textfiles import read_text

_LISTS: dict[str, Callable[[str, Path], list[Entry]]] = {
    "mlf": htk.read_master,
    "ctm": ctm.read,
    "table": table.read,
}
_TIMINGS = {"text": Timing.NONE, "subtitles": Timing.UTTERANCES}
_CTM_NAME = re.compile(r"(?i)(?:^|[._])ctm(?:\.txt|\.gz)?$")
_SPEAKER_LINE = re.compile(r"(?im)^[^\S\n]*[#＃][^\S\n]*speaker[^\S\n]*[:：][^\S\n]*([^\s\"-].*)")
_MEDIA = re.compile(r'MEDIA_URL="(?:file:/*(?=/))?([^"]+)"')
_NO_HEADER = "has no header; name one column `file` and one `text` or `pinyin`"


class Claim(NamedTuple):
    """A file's claim to annotate one recording."""

    path: Path
    home: Path
    """Its folder."""
    format: str
    entry: Entry
    listed: bool = False
    """The file lists recordings, rather than being named after one."""
    foreign: bool = False
    """It has no Chinese, Tibetan or pinyin, like translated subtitles, and so is the last resort."""


class Claims:
    """The claims of some files, and what else was learnt from them."""

    def __init__(self, paths: Iterable[Path], audio_stems: Container[str], source_format: str | None) -> None:
        self.claims: list[Claim] = []
        self.refused: dict[Path, InputError] = {}
        self.unread: dict[Path, str] = {}
        """Files that may be annotation but are in no known format, with what to tell the user."""
        self.speakers: dict[Path, speakers.Speakers] = {}
        self.notes: dict[Path, list[str]] = defaultdict(list)
        self.parts: dict[Path, list[Path]] = {}
        """The files of a Kaldi folder or a set of manifests, under the one that its claims name."""
        self._audio_stems, self._wanted = audio_stems, source_format
        folders: dict[Path, list[Path]] = defaultdict(list)
        for path in paths:
            folders[path.parent].append(path)
        for folder, files in folders.items():
            manifests: list[Path] = []
            for path in self._without_kaldi(folder, files):
                self._guarded(path, partial(self._add_file, path, manifests))
            if manifests:
                self.parts |= dict.fromkeys(manifests, manifests)
                self._guarded(manifests[0], partial(self._add_manifests, manifests))

    def _guarded(self, path: Path, add: Callable[[], None]) -> None:
        try:
            add()
        except InputError as error:
            self.refused[path] = error

    def _list(self, path: Path, source_format: str, entries: list[Entry]) -> None:
        home = path.parent
        self.claims += [Claim(path, home, source_format, entry, listed=True) for entry in entries]
        if not entries:
            self.unread[path] = (
                _NO_HEADER if path.suffix.lower() == ".xlsx" else "has no text for any recording"
            )

    def _without_kaldi(self, folder: Path, files: list[Path]) -> list[Path]:
        """Take in the folder's Kaldi files, if it has any, and give the rest."""
        names = {path.name for path in files}
        if names.isdisjoint(kaldi.MARKERS):
            return files
        timings = [path for path in files if _CTM_NAME.search(path.name)]
        own = [path for path in files if kaldi.FILES.fullmatch(path.name)] + timings
        main = folder / "text" if "text" in names else next(iter(timings), own[0])
        self.parts[main] = own
        if "text" in names or timings:
            self._guarded(
                main, lambda: self._list(main, "kaldi", kaldi.read(folder, timings, self.notes[main]))
            )
        else:
            self.unread[main] = "this Kaldi folder has no `text` and no CTM file; add one"
        return [path for path in files if path not in own or speakers.is_named(path)]

    def _add_manifests(self, manifests: list[Path]) -> None:
        home = manifests[0].parent
        found = lhotse.read(manifests, self.speakers.setdefault(manifests[0], {}))
        self.claims += [Claim(path, home, "lhotse", entry, listed=True) for path, entry in found]
        if not found:
            self.unread[manifests[0]] = "these Lhotse manifests have no supervisions; put them in its folder"

    def _add_file(self, path: Path, manifests: list[Path]) -> None:
        inner = path.with_suffix("") if path.suffix.lower() in sniffing.COMPRESSED else path
        suffix, key = inner.suffix.lower(), stems.stem_of(inner.stem)
        has_audio = stems.bare(stems.exact(key)) in self._audio_stems
        if reason := sniffing.why_not_read(key, suffix):
            self.unread[path] = reason
        elif speakers.is_named(path) and not has_audio:
            self.speakers[path] = speakers.read(path)
        elif suffix == ".xlsx":
            self._list(path, "table", table.read_workbook(path))
        elif inner is not path and suffix not in sniffing.ANNOTATION_SUFFIXES:
            self.unread[path] = "is compressed; if it is audio or annotation, unpack it first"
        elif not sniffing.is_unrelated(key, suffix, has_audio=has_audio):
            try:
                self._add_text(path, key, suffix, has_audio, manifests)
            except InputError as error:
                if suffix not in sniffing.ANNOTATION_SUFFIXES:
                    self.unread[path] = error.reason
                elif not has_audio:
                    raise
                else:  # The recording is refused with it, rather than imported from a poorer file.
                    kind = sniffing.BY_SUFFIX.get(suffix, "text").replace("mlf", "htk")
                    entry = Entry(key, refusal(error), timing=_TIMINGS.get(kind, Timing.SYLLABLES))
                    self.claims.append(Claim(path, path.parent, kind, entry))

    def _add_text(self, path: Path, key: str, suffix: str, has_audio: bool, manifests: list[Path]) -> None:
        head = sniffing.read_head(path)
        kind = sniffing.format_of(head, suffix, self._wanted, has_audio=has_audio)
        if kind is None:
            if suffix in sniffing.TABLE_SUFFIXES:
                self.unread[path] = _NO_HEADER
            elif has_audio or suffix in sniffing.ANNOTATION_SUFFIXES:
                self.unread[path] = "is in no format that corpusdb knows; see docs/layouts.md"
        elif kind == "lhotse":
            manifests.append(path)
        elif kind == "prosody":
            self._list(path, kind, prosody.read(read_text(path), path, self.notes[path]))
        elif kind in _LISTS:
            self._list(path, kind.replace("mlf", "htk"), _LISTS[kind](read_text(path), path))
        else:
            self.claims.append(_own_claim(path, key, kind, head))


def _own_claim(path: Path, key: str, kind: str, head: str) -> Claim:
    """Of a file that is named after its one recording."""
    if kind == "text" and (target := plain.pointer(head)):
        return Claim(path, path.parent, kind, Entry(key, partial(read_file, kind, path.parent / target)))
    speaker = _SPEAKER_LINE.search(head) if kind == "slib" else None
    media = sorted(_MEDIA.findall(head), key=lambda url: ".wav" not in url.lower()) if kind == "eaf" else []
    entry = Entry(
        key,
        partial(read_file, kind, path),
        audio=unquote(media[0]) if media else None,
        speaker=speaker[1].strip() if speaker else None,
        timing=_TIMINGS.get(kind, Timing.SYLLABLES),
    )
    return Claim(
        path,
        path.parent,
        kind,
        entry,
        foreign=kind in _TIMINGS and not (has_script(head) or looks_like_pinyin(head)),
    )
