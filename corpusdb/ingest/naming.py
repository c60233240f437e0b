"""A recording's speaker and name. Both follow from where it lies, not from how much is imported with it."""

import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from corpusdb.formats.entries import AUDIO_SUFFIXES
from corpusdb.ingest import stems
from corpusdb.ingest.copies import is_link
from corpusdb.ingest.layout import is_generic, is_role

_UNNAMED = "speaker"
_SPEAKER_IN_ID = re.compile(r"(SSB\d{4})\d{4}|BAC009(S\d{4})W\d{4}|([A-D]\d\d?)_\d{1,3}(?=\.trn)")
"""The ids of AISHELL-3, AISHELL-1 and THCHS-30."""


def _listing(folder: Path) -> list[str]:
    try:
        return os.listdir(folder)  # noqa: PTH208 - names alone are far cheaper than paths
    except OSError:
        return []


def _order(name: str) -> tuple[bool, list[str]]:
    """The order in which such folders tend to come into being: train first, session2 before session10."""
    return not name.lower().startswith("train"), [part.zfill(20) for part in re.split(r"(\d+)", name)]


class Names:
    def __init__(self) -> None:
        self._listing = cache(_listing)
        self._stems = cache(self._audio_stems)
        self._earlier = cache(self._earlier_twins)
        self._owner = cache(self._speaker_folder)

    def _is_topic(self, folder: Path) -> bool:
        """Vendors of one-voice corpora sort recordings by topic, in Wave beside ProsodyLabeling."""
        beside = self._listing(folder.parent.parent) if is_role(folder.parent.name) else []
        is_id = any(char.isdigit() for char in folder.name)
        return not is_id and any(name.lower().startswith("prosodylabel") for name in beside)

    def _passed_over(self, folder: Path) -> bool:
        return is_generic(folder.name) or self._is_topic(folder)

    def _speaker_folder(self, folder: Path) -> Path:
        return next(above for above in (folder, *folder.parents) if not self._passed_over(above))

    def speaker(self, audio: Path, annotation: Path) -> str:
        folder = self._owner(audio.parent)
        if folder != audio.parent and (found := _SPEAKER_IN_ID.match(audio.stem + annotation.suffix)):
            return found[found.lastindex or 0]
        return stems.as_text(folder.name) or _UNNAMED

    def _audio_stems(self, folder: Path) -> dict[str, str]:
        names = self._listing(folder)
        return {stems.stem_of(name): name for name in names if name.lower().endswith(AUDIO_SUFFIXES)}

    def _earlier_twins(self, folder: Path) -> list[tuple[str, Path]]:
        """The speaker's folders that come before this one, each with the name that sets this one apart."""
        twins = []
        for level in (folder, *folder.parents)[: len(folder.parts) - len(self._owner(folder).parts)]:
            if not is_role(level.name):
                earlier = [name for name in self._listing(level.parent) if _order(name) < _order(level.name)]
                twins += [
                    (level.name, level.with_name(name) / folder.relative_to(level))
                    for name in earlier
                    if not is_role(name) and self._passed_over(level.with_name(name))
                ]
        return twins

    def name(self, audio: Path, keys: Iterable[str]) -> str:
        """The stem, without an ending such as `_16k` that the annotation lacks. If an earlier session has
        the same stem, the folder's name goes in front, so that adding a session renames nothing."""
        stem = audio.stem
        if stems.bare(stem) != stem and stems.exact(stem) not in map(stems.exact, keys):
            stem = stems.bare(stem)
        levels: list[str] = []
        for level, twin in self._earlier(audio.parent):
            namesake = level not in levels and self._stems(twin).get(audio.stem)
            if namesake and not is_link(audio.with_name(namesake), twin / namesake):
                levels.insert(0, level)
        return stems.as_text("_".join([*levels, stem]))


def set_apart(name: str, audio: Path, rival: Path) -> str:
    """A longer name for a recording whose speaker and name another, from elsewhere, already has."""
    own = [part for part in audio.parent.parts if part not in rival.parent.parts]
    return stems.as_text(f"{own[0] if own else audio.parent.name}_{name}")
