"""The files under the paths that a user gave, and those near them that may be their partners."""

import os
from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from corpusdb.errors import InputError
from corpusdb.formats.entries import AUDIO_SUFFIXES
from corpusdb.ingest.layout import is_generic, is_role

MOST_FILES = 2_000_000
_MOST_NEARBY = 200_000
_MOST_LEVELS_UP = 4
_CORPUS_MARK = "corpusdb.toml"
_STORAGE = ("blobs", "postgres")
"""Recordings may lie in the corpus's own folder, beside these."""
_NEVER = frozenset({"__MACOSX", "__pycache__", "node_modules", "$RECYCLE.BIN", "@eaDir"})
_AUDIO = frozenset(AUDIO_SUFFIXES)


@dataclass(slots=True)
class Survey:
    """Paths are absolute, with links left as they are: the user knows a link by its own name and folder."""

    exclude: Path | None = None
    audio: dict[Path, bool] = field(default_factory=dict)
    """For each file, whether the user asked for it."""
    others: dict[Path, bool] = field(default_factory=dict)
    refused: list[InputError] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _listed: set[tuple[Path, bool]] = field(default_factory=set)
    _nearby: int = 0

    def ask(self, path: Path) -> None:
        if path.is_dir():
            if (path / _CORPUS_MARK).exists() and path != self.exclude:
                raise InputError("is a corpus, not a folder of recordings; `export` it first", path)
            self._walk(path, asked=True)
        elif path.is_file():
            self._add(path, asked=True)
        else:
            raise InputError("is not a file or folder; check the path", path)

    def look_beside(self, path: Path) -> None:
        """A file, or a folder such as Wave, is part of a set: take in the rest of that set."""
        folder = path.parent if path.is_file() else path
        if path.is_file():
            self._look_in(folder, path.parts[len(folder.parts) + 1 :])
        for _ in range(_MOST_LEVELS_UP):
            if not is_role(folder.name):
                break
            folder = folder.parent
            self._look_in(folder, path.parts[len(folder.parts) + 1 :])

    def look_further(self, path: Path) -> None:
        """For a path of which nothing paired: up past one folder of any name, then past generic ones."""
        folder = path.parent if path.is_file() else path
        if path.is_file() and path not in self.audio:
            self._walk(folder, asked=False, depth=2)
        inside = [child.name for child in self._list(folder, asked=False)] if path == folder else []
        for _ in range(_MOST_LEVELS_UP):
            folder = folder.parent
            self._look_in(folder, {*path.parts[len(folder.parts) + 1 :], *inside}, depth=2)
            if not is_generic(folder.name):
                break

    def _look_in(self, folder: Path, mirrored: Container[str], *, depth: int = 0) -> None:
        """The folder's own files, and its folders that have a role or one of the `mirrored` names."""
        for child in self._list(folder, asked=False):
            if is_role(child.name) or child.name in mirrored:
                self._walk(child, asked=False, depth=4)
            elif depth and is_generic(child.name):
                self._look_in(child, mirrored, depth=depth - 1)

    def _walk(self, top: Path, *, asked: bool, depth: int = 100) -> None:
        pending: list[tuple[Path, frozenset[tuple[int, int]]]] = [(top, frozenset())]
        while pending:
            folder, above = pending.pop()
            with suppress(OSError):  # listing it reports the cause
                status = folder.stat()
                if (status.st_dev, status.st_ino) in above:  # a link back to a parent
                    continue
                above |= {(status.st_dev, status.st_ino)}
            children = list(self._list(folder, asked=asked, is_top=folder == top))
            if len(above) <= depth:
                pending += [(child, above) for child in reversed(children)]
            elif asked and children:
                self.refused.append(InputError(f"is over {depth} folders deep; name it as a path", folder))

    def _list(self, folder: Path, *, asked: bool, is_top: bool = False) -> Iterator[Path]:
        """Take in the folder's files and give its folders."""
        if not asked and self._nearby > _MOST_NEARBY:
            return
        try:
            with os.scandir(folder) as listing:
                items = sorted(listing, key=lambda item: item.name)
        except OSError as error:
            if asked:
                self.refused.append(
                    InputError(f"cannot be listed ({error.strerror}); check its permissions", folder)
                )
            return
        is_corpus = folder == self.exclude or any(item.name == _CORPUS_MARK for item in items)
        if is_corpus and not (asked and is_top):
            if asked and any(_may_be_recordings(item) for item in items):
                self.notes.append(
                    f"{folder}: passed over, as it is a corpus's own folder; name what to import in it"
                )
            return
        fresh = self._listed.isdisjoint({(folder, True), (folder, asked)})
        self._listed.add((folder, asked))
        for item in items:
            if item.name.startswith((".", "~$")) or item.name in _NEVER:
                continue
            if os.path.isdir(item):  # noqa: PTH112 - unlike the entry's own test, it never raises
                if not (is_corpus and item.name in _STORAGE):
                    yield folder / item.name
            elif fresh and (os.path.isfile(item) or not os.path.exists(item)):  # noqa: PTH110, PTH113 - no pipes
                self._add(folder / item.name, asked=asked)

    def _add(self, path: Path, *, asked: bool) -> None:
        files = self.audio if path.suffix.lower() in _AUDIO else self.others
        files[path] = asked or files.get(path, False)
        self._nearby += not asked
        if len(self.audio) + len(self.others) > MOST_FILES:
            raise InputError(
                f"is past the limit of {MOST_FILES:,} files at once; import it folder by folder", path.parent
            )


def _may_be_recordings(item: os.DirEntry[str]) -> bool:
    is_folder = item.is_dir(follow_symlinks=False) and item.name not in _STORAGE and item.name[0] != "."
    return is_folder or item.name.lower().endswith(AUDIO_SUFFIXES)
