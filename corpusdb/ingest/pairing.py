"""Which recording each claim is about."""

import operator
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import takewhile
from pathlib import Path

from corpusdb.formats.entries import AUDIO_SUFFIXES, path_parts
from corpusdb.ingest import stems
from corpusdb.ingest.claims import Claim
from corpusdb.ingest.copies import copy_key
from corpusdb.ingest.layout import is_generic, is_role

_Index = dict[str, dict[Path, list[Path]]]
"""Recordings by stem, then by folder."""
_Ranks = dict[Path, tuple[int, ...]]
"""The folders in which a claim's recording may lie; the higher, the likelier."""
_MOST_LEVELS_UP = 5


@dataclass(slots=True)
class Pairing:
    claims: dict[Path, list[Claim]] = field(default_factory=lambda: defaultdict(list))
    """By recording."""
    orphans: list[tuple[Claim, list[Path]]] = field(default_factory=list)
    """Claims with no recording, or with several that fit equally."""
    by_number: dict[Path, tuple[str, Path]] = field(default_factory=dict)
    """For each list that was matched by number, an id and its recording as an example."""


def shared_depth(first: Sequence[str], second: Sequence[str]) -> int:
    """How many names two paths begin with alike."""
    return sum(1 for _ in takewhile(bool, map(operator.eq, first, second)))


def _find(index: _Index, stem: str, ranks: _Ranks) -> list[Path]:
    holders = index.get(stem, {})
    fewer = holders if len(holders) < len(ranks) else ranks
    folders = [folder for folder in fewer if folder in holders and folder in ranks]
    best = max((ranks[folder] for folder in folders), default=())
    return [audio for folder in folders if ranks[folder] == best for audio in holders[folder]]


class Recordings:
    """All the audio that was found, indexed."""

    def __init__(self, files: Iterable[Path]) -> None:
        self.files = set(files)
        self.exact: _Index = {}
        self.bare: _Index = {}
        self.stems_in: dict[Path, set[str]] = defaultdict(set)
        for audio in sorted(self.files, key=str):
            folder, stem = audio.parent, stems.exact(audio.stem)
            self.exact.setdefault(stem, {}).setdefault(folder, []).append(audio)
            self.bare.setdefault(stems.bare(stem), {}).setdefault(folder, []).append(audio)
            self.stems_in[folder].add(stem)
        self.under: dict[Path, list[Path]] = defaultdict(list)
        for folder in self.stems_in:
            for ancestor in (folder, *folder.parents):
                self.under[ancestor].append(folder)
        self._ranks = cache(self._rank_folders)
        self._numbered = cache(lambda folder: stems.numbered(self.stems_in[folder]))
        self._names_under = cache(self._folder_names)
        self._bases = cache(_existing_folders)

    def _folder_names(self, scope: Path) -> dict[Path, frozenset[str]]:
        depth = len(scope.parts)
        return {folder: frozenset(map(stems.exact, folder.parts[depth:])) for folder in self.under[scope]}

    def _rank_folders(self, home: Path, clues: tuple[str, ...], written: tuple[str, ...]) -> _Ranks:
        """Look no higher than the first folder that holds any audio, so that neighbouring sets stay apart.

        Below it, a name that both sides use, such as a speaker's, must agree: `lab/A/1` is not `wav/B/1`.
        """
        start = home.parent if is_role(home.name) else home
        scope = next((folder for folder in (start, *start.parents) if folder in self.under), None)
        if scope is None:
            return {}
        names = self._names_under(scope)
        own = frozenset(map(stems.exact, (*home.parts[len(scope.parts) :], *clues, *written[-2:])))
        shared = {folder: own & theirs for folder, theirs in names.items()}
        needed = {name for common in shared.values() for name in common if not is_generic(name)}
        return {
            folder: (
                shared_depth(folder.parts[::-1], written[::-1]),
                folder == home,
                sum(not is_role(n) for n in common),
            )
            for folder, common in shared.items()
            if needed <= common
        }

    def _ranks_for(self, claim: Claim, written: Sequence[str]) -> _Ranks:
        clues = (claim.path.stem, claim.entry.speaker or "") if claim.listed else ()
        return self._ranks(claim.path.parent, clues, tuple(written))

    def of(self, claim: Claim) -> list[Path]:
        """The recordings that fit best. An ELAN file's link comes after its own name, as links go stale."""
        names = [name for name in (claim.entry.audio, claim.entry.key) if name]
        for name in names if claim.listed else names[::-1]:
            *written, last = path_parts(name)
            named = self._named(claim.path.parent, name, written, last) if written else None
            if named in self.files:
                return [named]
            stem, ranks = stems.exact(stems.stem_of(last)), self._ranks_for(claim, written)
            if found := _find(self.exact, stem, ranks) or ([named] if named else None):
                return found
            if found := _find(self.bare, stems.bare(stem), ranks):
                return found
        return []

    def _named(self, home: Path, name: str, written: Sequence[str], last: str) -> Path | None:
        """The file that a path names, as it stands or moved along with the annotation."""
        folders = self._bases(home, tuple(written), name.startswith("/"))
        files = [folder / name for folder in folders for name in _spellings(last)]
        return next((f for f in files if f in self.files), None) or next(filter(os.path.isfile, files), None)

    def by_number(self, claims: Sequence[Claim], taken: set[Path]) -> Iterator[tuple[Claim, Path]]:
        """Prompts with the recordings that bear their numbers. In `taken` folders, names must be numbers."""
        numbers: dict[int | None, list[Claim]] = defaultdict(list)
        for claim in claims:
            numbers[stems.number_of(stems.stem_of(claim.entry.key))].append(claim)
        for number, (claim, *rivals) in numbers.items():
            if number is None or rivals:
                continue
            for folder in self._ranks_for(claim, ()):
                if stem := self._numbered(folder).get(number):
                    plain = stems.number_of(stem) is not None
                    yield from ((claim, a) for a in self.exact[stem][folder] if plain or folder not in taken)


def _spellings(name: str) -> list[str]:
    """The file's name, and what it would be called had it been converted."""
    stem = stems.stem_of(name)
    return [*([name] if stem != name else []), *(stem + suffix for suffix in AUDIO_SUFFIXES[:2])]


def _existing_folders(home: Path, written: tuple[str, ...], absolute: bool) -> list[Path]:
    """Where a written folder may be: itself, or a tail of it under the annotation's folder or one above."""
    bases = [home, *home.parents][:_MOST_LEVELS_UP]
    tails = [written[start:] for start in range(max(len(written) - 12, 0), len(written))]
    moved = [base.joinpath(*tail) for tail in tails for base in bases]
    folders = [*([Path("/", *written)] if absolute else []), *moved]
    return [Path(os.path.normpath(folder)) for folder in folders if os.path.isdir(folder)]  # noqa: PTH112


def pair(claims: Sequence[Claim], recordings: Recordings) -> Pairing:
    pairing = Pairing()
    lists: dict[Path, list[Claim]] = defaultdict(list)
    matched: dict[Path, set[Path]] = defaultdict(set)
    orphans: dict[int, tuple[Claim, list[Path]]] = {}
    for claim in claims:
        found = recordings.of(claim)
        # Many speakers may read one text, but times fit one recording only.
        is_one = len(found) == 1 or len(set(map(copy_key, found))) == 1
        if found and (is_one or not (claim.entry.timing or claim.entry.audio or claim.entry.speaker)):
            for audio in found:
                pairing.claims[audio].append(claim)
                matched[claim.path].add(audio.parent)
        else:
            orphans[id(claim)] = claim, found
        if claim.listed and not claim.entry.timing and not claim.entry.audio:
            lists[claim.path].append(claim)
    for path, listed in lists.items():
        for claim, audio in recordings.by_number(listed, matched[path]):
            if all(other.path != path for other in pairing.claims[audio]):
                pairing.claims[audio].append(claim)
                pairing.by_number.setdefault(path, (claim.entry.key, audio))
                orphans.pop(id(claim), None)
    pairing.orphans = list(orphans.values())
    return pairing
