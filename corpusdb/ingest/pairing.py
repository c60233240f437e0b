"""Which recording each claim is about."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from corpusdb.formats.entries import path_parts
from corpusdb.ingest import stems
from corpusdb.ingest.claims import Claim
from corpusdb.ingest.copies import copy_key, is_same_size
from corpusdb.ingest.places import Places, Ranks

_Index = dict[str, dict[Path, list[Path]]]
"""Recordings by stem, then by folder."""


@dataclass(slots=True)
class Pairing:
    claims: dict[Path, list[Claim]] = field(default_factory=dict)
    """By recording."""
    orphans: list[tuple[Claim, list[Path]]] = field(default_factory=list)
    """Claims with no recording, or with several that fit equally."""
    by_number: dict[Path, tuple[str, Path]] = field(default_factory=dict)
    """For each list that was matched by number, an id and its recording as an example."""


def _find(index: _Index, stem: str, ranks: Ranks) -> list[Path]:
    holders = index.get(stem, {})
    fewer = holders if len(holders) < len(ranks) else ranks
    folders = [folder for folder in fewer if folder in holders and folder in ranks]
    best = max((ranks[folder] for folder in folders), default=())
    return [audio for folder in folders if ranks[folder] == best for audio in holders[folder]]


class Recordings:
    """All the audio that was found, indexed."""

    def __init__(self, files: Iterable[Path]) -> None:
        self.exact: _Index = {}
        self.bare: _Index = {}
        stems_in: dict[Path, set[str]] = defaultdict(set)
        folder = None
        for audio in files:
            if (
                folder is None or audio.parts[:-1] != folder.parts
            ):  # one object a folder saves time and memory
                folder = audio.parent
            stem = stems.exact(audio.stem)
            self.exact.setdefault(stem, {}).setdefault(folder, []).append(audio)
            self.bare.setdefault(stems.bare(stem), {}).setdefault(folder, []).append(audio)
            stems_in[folder].add(stem)
        self._places = Places(stems_in)
        self._numbered = cache(lambda folder: stems.numbered(stems_in[folder]))

    def _ranks(self, claim: Claim, written: Sequence[str] = ()) -> Ranks:
        clues = (claim.path.stem, claim.entry.speaker or "") if claim.listed else ()
        return self._places.ranks(claim.home, clues, tuple(written))

    def of(self, claim: Claim) -> list[Path]:
        """The recordings that fit best. An ELAN file's link comes after its own name, as links go stale."""
        names = [name for name in (claim.entry.audio, claim.entry.key) if name]
        for name in names if claim.listed else names[::-1]:
            *written, last = path_parts(name)
            stem = stems.exact(stems.stem_of(last))
            folders = self._places.written(claim.home, tuple(written), name[0] == "/") if written else []
            holders = self.exact.get(stem, {})
            if known := next((holders[folder] for folder in folders if folder in holders), None):
                return known
            ranks = self._ranks(claim, written)
            found = _find(self.exact, stem, ranks) or _find(self.bare, stems.bare(stem), ranks)
            # The path may lead out of what is being imported: to the recording, or to its original.
            if outside := _on_disk(folders, last):
                return [audio for audio in found if is_same_size(audio, outside)] or [outside]
            if found:
                return found
        return []

    def by_number(self, claims: Sequence[Claim]) -> Iterator[tuple[Claim, Path]]:
        """Prompts with the recordings that bear their numbers."""
        numbers: dict[int | None, list[Claim]] = defaultdict(list)
        for claim in claims:
            numbers[stems.number_of(stems.stem_of(claim.entry.key))].append(claim)
        for number, (claim, *rivals) in numbers.items():
            if number is not None and not rivals:
                for folder in self._ranks(claim):
                    if stem := self._numbered(folder).get(number):
                        yield from ((claim, audio) for audio in self.exact[stem][folder])


def _on_disk(folders: Sequence[Path], name: str) -> Path | None:
    """The audio file of that name, or what it would be called had it been converted."""
    stem = stems.stem_of(name)
    names = [*([name] if stem != name else []), f"{stem}.wav", f"{stem}.flac"]
    return next(filter(os.path.isfile, (folder / name for folder in folders for name in names)), None)


def pair(claims: Sequence[Claim], recordings: Recordings) -> Pairing:
    pairing = Pairing()
    sheets: dict[Path, list[Claim]] = defaultdict(list)
    for claim in claims:
        found, entry = recordings.of(claim), claim.entry
        # Many speakers may read one text, but times fit one recording only.
        is_prompt = not (entry.timing or entry.audio or entry.speaker)
        if len(found) == 1 or (found and (is_prompt or len(set(map(copy_key, found))) == 1)):
            for audio in found:
                pairing.claims.setdefault(audio, []).append(claim)
        else:
            pairing.orphans.append((claim, found))
        if claim.listed and not entry.timing and not entry.audio:
            sheets[claim.path].append(claim)
    for path, prompts in sheets.items():
        _pair_by_number(path, list(recordings.by_number(prompts)), pairing)
    return pairing


def _pair_by_number(sheet: Path, matches: list[tuple[Claim, Path]], pairing: Pairing) -> None:
    """A number inside a name is weak evidence: it yields to any annotation that has the very name."""
    claimed = ((audio, other) for _, audio in matches for other in pairing.claims.get(audio, ()))
    listed = {audio.parent for audio, other in claimed if other.listed}
    placed = set()
    for claim, audio in matches:
        others = pairing.claims.get(audio, ())
        if stems.number_of(audio.stem) is None:
            fits = not others and audio.parent not in listed
        else:
            fits = not any(other.listed for other in others)
        if fits:
            pairing.claims.setdefault(audio, []).append(claim)
            pairing.by_number.setdefault(sheet, (claim.entry.key, audio))
            placed.add(id(claim))
    if placed:
        pairing.orphans = [orphan for orphan in pairing.orphans if id(orphan[0]) not in placed]
