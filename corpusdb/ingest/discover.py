"""From the paths that a user gives to recordings paired with their annotation."""

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from corpusdb.formats.entries import Timing
from corpusdb.ingest import copies, naming, stems
from corpusdb.ingest.choosing import choose, loader, stem_in
from corpusdb.ingest.claims import Claim, Claims
from corpusdb.ingest.clipped import clip_claims
from corpusdb.ingest.pairing import Pairing, Recordings, pair
from corpusdb.ingest.sniffing import FORMATS, checked_format
from corpusdb.ingest.source import Discovery, Source
from corpusdb.ingest.survey import Survey

__all__ = ["FORMATS", "discover"]

_EXAMPLES = 3


def discover(
    paths: Sequence[Path],
    *,
    source_format: str | None = None,
    roles: Mapping[str, str] | None = None,
    exclude: Path | None = None,
    speaker: str | None = None,
) -> Discovery:
    """Pair what lies at `paths`.

    `exclude` is the corpus's own folder. With `speaker`, all sources are theirs, and so all differ in name.
    """
    wanted = None if source_format is None else checked_format(source_format)
    search = _Search([_absolute(path) for path in paths], wanted, exclude and _absolute(exclude))
    return _Report(search, dict(roles) if roles else None, speaker).discovery()


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 - resolving would follow links and lose their names


class _Search:
    """Looks at the paths and beside them, and further afield for a path of which nothing pairs."""

    def __init__(self, paths: list[Path], wanted: str | None, exclude: Path | None) -> None:
        self.survey, self.wanted = Survey(exclude), wanted
        for path in paths:
            self.survey.ask(path)
        for path in paths:
            self.survey.look_beside(path)
        self.claims, self.pairing = self._pair()
        if lonely := self._without_pairs(paths):
            for path in lonely:
                self.survey.look_further(path)
            self.claims, self.pairing = self._pair()

    def _pair(self) -> tuple[Claims, Pairing]:
        recordings = Recordings(self.survey.audio)
        claims = Claims(self.survey.others, recordings.bare, self.wanted)
        pairing = pair([] if self.wanted == "clips" else claims.claims, recordings)
        if self.wanted in (None, "clips"):
            for claim in list(clip_claims(self.survey.audio, pairing.claims, sure=self.wanted == "clips")):
                pairing.claims[claim.path] = [claim]
        return claims, pairing

    def _without_pairs(self, paths: list[Path]) -> list[Path]:
        used = {claim.path for claims in self.pairing.claims.values() for claim in claims}
        used |= {
            part for path in used for part in self.claims.parts.get(path, ())
        } | self.pairing.claims.keys()
        used |= {above for folder in {path.parent for path in used} for above in (folder, *folder.parents)}
        return [path for path in paths if path not in used]

    def asked(self, path: Path) -> bool:
        survey = self.survey
        return survey.audio.get(path) or any(map(survey.others.get, self.claims.parts.get(path, [path])))


class _Report:
    """Makes a source of each recording that is claimed, and accounts for all that is left."""

    def __init__(self, search: _Search, roles: dict[str, str] | None, speaker: str | None) -> None:
        self.search, self.roles, self.speaker = search, roles, speaker
        self.result = Discovery(refused=search.survey.refused, notes=search.survey.notes)
        self.names = naming.Names()
        self.taken: dict[tuple[str, str], Source] = {}
        self.used: set[Path] = set()
        self.passed_over: dict[Path, Path] = {}
        """Each file that lost to another, with that other."""

    def discovery(self) -> Discovery:
        search, result = self.search, self.result
        for audio in sorted(search.pairing.claims, key=copies.best_first):
            claims = search.pairing.claims[audio]
            if search.asked(audio) or any(search.asked(claim.path) for claim in claims):
                self._add(audio, claims)
        result.sources = [self.taken[key] for key in sorted(self.taken)]
        result.refused += [error for path, error in search.claims.refused.items() if search.asked(path)]
        lone_audio = list(self._lone_audio())
        result.unpaired += [*self._broken_nearby(bool(lone_audio)), *self._lone_annotation()]
        result.unpaired += [(path, why) for path, why in search.claims.unread.items() if search.asked(path)]
        result.unpaired += lone_audio
        result.speakers = self._speakers()
        result.notes += self._notes()
        return result

    def _add(self, audio: Path, claims: list[Claim]) -> None:
        if not (choice := choose(audio, claims, self.search.wanted, self.search.asked)):
            self.result.unpaired.append(
                (audio, f"has no {self.search.wanted} annotation; try without --from")
            )
            return
        chosen = choice.claims
        path = chosen[0].path
        named = next((claim.entry.speaker for claim in chosen if claim.entry.speaker), None)
        speaker = self.speaker or named or self.names.speaker(audio, path)
        name = self.names.name(audio, map(stem_in, chosen))
        while rival := self.taken.get((speaker, name)):
            shares_times = path == rival.path and chosen[0].entry.timing is not Timing.NONE
            if copies.is_copy(audio, rival.audio, shares_times=shares_times):
                if self.search.asked(audio) and not copies.is_link(audio, rival.audio):
                    self.result.unpaired.append(
                        (audio, f"is a copy of {rival.audio}, which is imported instead")
                    )
                self.passed_over[path] = rival.path
                return
            name = naming.set_apart(name, audio, rival.audio)
        self.taken[speaker, name] = Source(name, speaker, audio, path, loader(choice, claims, self.roles))
        self.used.update(claim.path for claim in chosen)
        if len(claims) > len(chosen):
            self.passed_over |= {claim.path: path for claim in claims}

    def _lone_audio(self) -> Iterator[tuple[Path, str]]:
        for audio, asked in self.search.survey.audio.items():
            if asked and audio not in self.search.pairing.claims:
                yield audio, "has no annotation: no file is named after it, and no list has its name"

    def _broken_nearby(self, audio_is_left: bool) -> Iterator[tuple[Path, str]]:
        """A damaged list beside the path may be the very transcript that its recordings lack."""
        for path, error in self.search.claims.refused.items():
            if not self.search.asked(path) and (audio_is_left or error.line):
                yield path, f"line {error.line}: {error.reason}" if error.line else error.reason

    def _lone_annotation(self) -> Iterator[tuple[Path, str]]:
        orphans: dict[Path, list[tuple[Claim, list[Path]]]] = defaultdict(list)
        for claim, rivals in self.search.pairing.orphans:
            if self.search.asked(claim.path):
                orphans[claim.path].append((claim, rivals))
        for path, found in orphans.items():
            if missing := [claim.entry.key for claim, rivals in found if not rivals]:
                more = f" and {len(missing) - _EXAMPLES:,} more" if len(missing) > _EXAMPLES else ""
                if found[0][0].format == "text" and path.suffix.lower() == ".txt":
                    more = ", nor is it a list with a recording's id at the start of each line"
                yield path, f"no audio was found for {', '.join(missing[:_EXAMPLES])}{more}"
            if unclear := [rivals for _, rivals in found if rivals]:
                times = f" (as do {len(unclear) - 1:,} more of its entries)" if len(unclear) > 1 else ""
                yield (
                    path,
                    f"fits both {unclear[0][0]} and {unclear[0][-1]}{times}; put it beside its recording",
                )

    def _speakers(self) -> dict[str, dict[str, Any]]:
        """Tables may write S0002 as 0002, or p225 as 225."""
        folders = {source.speaker: source.audio.parent for source in self.result.sources}
        numbers = stems.numbered(folders)
        found: dict[str, dict[str, Any]] = defaultdict(dict)
        for path, table in self.search.claims.speakers.items():
            near = [name for name, folder in folders.items() if folder.is_relative_to(path.parent)]
            for name, facts in table.items():
                if not name and len(near) == 1:
                    name = near[0]
                elif name not in folders and (number := stems.number_of(name)) is not None:
                    name = numbers.get(number, name)
                if name and facts and (name in folders or self.search.asked(path)):
                    found[name] |= facts
        return dict(found)

    def _notes(self) -> Iterator[str]:
        for path, notes in self.search.claims.notes.items():
            yield from notes if path in self.used else ()
        for path, (key, audio) in self.search.pairing.by_number.items():
            if path in self.used:
                yield f"{path}: ids were matched to recordings by number, such as {key} to {audio.name}"
        spare: dict[tuple[Path, str], list[Path]] = defaultdict(list)
        for path in self.passed_over:
            if path not in self.used and self.search.asked(path):
                spare[path.parent, path.suffix].append(path)
        for first, *others in spare.values():
            alike = f" (likewise {len(others):,} more {first.suffix} files there)" if others else ""
            yield f"{first}: not read, as {self.passed_over[first]} annotates the same recording{alike}"
        if clips := [source for source in self.result.sources if source.path == source.audio]:
            yield f"clips take their text from their file names, such as {clips[0].audio.name}"
