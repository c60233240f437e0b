"""From the paths that a user gives to recordings paired with their annotation."""

import filecmp
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from corpusdb.errors import InputError
from corpusdb.formats.entries import AUDIO_SUFFIXES, path_parts, refusal
from corpusdb.ingest import naming, stems
from corpusdb.ingest.claims import FORMATS, Claim, Claims
from corpusdb.ingest.clipped import clip_claims
from corpusdb.ingest.loading import Load, combine
from corpusdb.ingest.pairing import Pairing, Recordings, copy_key, pair, shared_depth
from corpusdb.ingest.source import Discovery, Source
from corpusdb.ingest.survey import Survey

__all__ = ["FORMATS", "discover"]

_TIERED = ("textgrid", "eaf", "htk", "ctm")
_TRANSCRIPTS = ("kaldi", "lhotse", "prosody", "table", "subtitles", "text", "htk")
_EXAMPLES = 3


def discover(
    paths: Sequence[Path],
    *,
    source_format: str | None = None,
    roles: Mapping[str, str] | None = None,
    exclude: Path | None = None,
    speaker: str | None = None,
) -> Discovery:
    """Pair what lies at `paths`. `exclude` is the corpus's own folder; `speaker` is given to every source."""
    if source_format is not None and source_format not in FORMATS:
        raise InputError(f"{source_format!r} is not a format; choose from {', '.join(FORMATS)}")
    search = _Search([_absolute(path) for path in paths], source_format, exclude and _absolute(exclude))
    return _Report(search, dict(roles) if roles else None, speaker).discovery()


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 - resolving would follow links and lose their names


class _Search:
    """Looks at the paths and beside them, and further afield for a path of which nothing pairs."""

    def __init__(self, paths: list[Path], source_format: str | None, exclude: Path | None) -> None:
        self.survey, self.claims, self.wanted = Survey(exclude), Claims(source_format), source_format
        for path in paths:
            self.survey.ask(path)
        for path in paths:
            self.survey.look_beside(path)
        self.pairing = self._pair()
        used = {claim.path for claims in self.pairing.claims.values() for claim in claims}
        used |= {
            part for path in used for part in self.claims.parts.get(path, ())
        } | self.pairing.claims.keys()
        used |= {above for folder in {path.parent for path in used} for above in (folder, *folder.parents)}
        if lonely := [path for path in paths if path not in used]:
            for path in lonely:
                self.survey.look_further(path)
            self.pairing = self._pair()

    def _pair(self) -> Pairing:
        recordings = Recordings(self.survey.audio)
        self.claims.add(self.survey.others, recordings.bare)
        pairing = pair([] if self.wanted == "clips" else self.claims.claims, recordings)
        if self.wanted in (None, "clips"):
            for audio, claim in clip_claims(self.survey.audio, pairing.claims, sure=self.wanted == "clips"):
                pairing.claims[audio] = [claim]
        return pairing

    def asked(self, path: Path) -> bool:
        return self.survey.audio.get(path) or any(
            map(self.survey.others.get, self.claims.parts.get(path, [path]))
        )


class _Report:
    """Chooses among the files that claim each recording, and accounts for all that is left."""

    def __init__(self, search: _Search, roles: dict[str, str] | None, speaker: str | None) -> None:
        self.search, self.roles, self.speaker = search, roles, speaker
        self.result = Discovery(refused=search.survey.refused)
        self.names = naming.Names()
        self.passed_over: dict[Path, Path] = {}
        self.used: set[Path] = set()

    def discovery(self) -> Discovery:
        search, result = self.search, self.result
        taken: dict[tuple[str, str], Source] = {}
        for audio in sorted(search.pairing.claims, key=_best_copy_first):
            claims = search.pairing.claims[audio]
            if search.asked(audio) or any(search.asked(claim.path) for claim in claims):
                self._add(audio, claims, taken)
        result.sources = sorted(taken.values(), key=lambda source: (source.speaker, source.name))
        result.refused += [error for path, error in search.claims.refused.items() if self._matters(path)]
        result.unpaired += [*self._lone_audio(), *self._lone_annotation()]
        result.unpaired += [(path, why) for path, why in search.claims.unread.items() if search.asked(path)]
        result.speakers = self._speakers()
        result.notes = list(self._notes())
        return result

    def _matters(self, path: Path) -> bool:
        """A broken list beside the path may well be the transcript that its audio lacks."""
        return self.search.asked(path) or not self.result.sources

    def _choose(self, audio: Path, claims: list[Claim]) -> list[Claim]:
        """The file with the times, if any, then the transcripts that complete it."""

        def order(claim: Claim) -> tuple[Any, ...]:
            return (
                claim.path in self.search.claims.foreign,
                not _has_times(claim),
                not self.search.asked(claim.path),
                -shared_depth(claim.path.parent, audio.parent) - (claim.path.parent == audio.parent),
                stems.exact(_key(claim)) != stems.exact(audio.stem),
                FORMATS.index(claim.format),
                claim.path.suffix.lower() == ".interval",
                str(claim.path),
            )

        ranked = sorted(claims, key=order) if len(claims) > 1 else claims
        main = next((claim for claim in ranked if self.search.wanted in (None, claim.format)), None)
        if main is None or main.format in ("slib", "clips"):
            return [main] if main else []
        others = [c for c in ranked if c.path != main.path and c.path not in self.search.claims.foreign]
        # Label files hold one tier each, so phones and words come as two.
        tiers = [c for c in others if c.format == main.format in ("htk", "ctm") and _has_times(c)]
        tiers = [c for c in tiers if c.path.parent == main.path.parent]
        texts = [c for c in others if c.format in _TRANSCRIPTS and not (c.format == "htk" and _has_times(c))]
        nearest = [c for c in texts if order(c)[3] == order(texts[0])[3]]
        return [main, *tiers[:1], *nearest[:2]]

    def _load(self, chosen: list[Claim], claims: list[Claim]) -> Load:
        main = chosen[0]
        for claim in chosen:
            twins = [other for other in claims if other.path == claim.path and other is not claim]
            if twins and not claim.entry.timed and _words(twins[0]) != _words(claim):
                reason = (
                    f"{claim.entry.key} is also on line {twins[0].entry.line}, with another text; remove one"
                )
                return refusal(InputError(reason, claim.path, claim.entry.line))
            if twins and claim.entry.timed:
                reason = (
                    f"{claim.entry.key} and {twins[0].entry.key} name one recording; give each its own audio"
                )
                return refusal(InputError(reason, claim.path, claim.entry.line))
        if main.format in ("slib", "clips"):
            return main.entry.load
        return partial(combine, main.path, [claim.entry.load for claim in chosen], self.roles)

    def _add(self, audio: Path, claims: list[Claim], taken: dict[tuple[str, str], Source]) -> None:
        if not (chosen := self._choose(audio, claims)):
            self.result.unpaired.append(
                (audio, f"has no {self.search.wanted} annotation; try without --from")
            )
            return
        path = chosen[0].path
        self.used.update(claim.path for claim in chosen)
        self.passed_over |= {claim.path: path for claim in claims}
        named = next((claim.entry.speaker for claim in chosen if claim.entry.speaker), None)
        speaker = self.speaker or named or self.names.speaker(audio, path)
        name = self.names.name(audio, map(_key, chosen))
        while rival := taken.get((speaker, name)):
            if _is_copy(audio, path, rival):
                if self.search.asked(audio) and not _is_same_file(audio, rival.audio):
                    self.result.unpaired.append(
                        (audio, f"is a copy of {rival.audio}, which is imported instead")
                    )
                self.passed_over[path] = rival.path
                return
            name = naming.set_apart(name, audio, rival.audio)
        taken[speaker, name] = Source(name, speaker, audio, path, self._load(chosen, claims))

    def _lone_audio(self) -> Iterator[tuple[Path, str]]:
        for audio, asked in self.search.survey.audio.items():
            if asked and not self.search.pairing.claims.get(audio):
                yield audio, "has no annotation: no file is named after it, and no list has its name"

    def _lone_annotation(self) -> Iterator[tuple[Path, str]]:
        orphans: dict[Path, list[tuple[Claim, list[Path]]]] = defaultdict(list)
        for claim, rivals in self.search.pairing.orphans:
            if self.search.asked(claim.path):
                orphans[claim.path].append((claim, rivals))
        for path, found in orphans.items():
            if missing := [claim.entry.key for claim, rivals in found if not rivals]:
                some = ", ".join(missing[:_EXAMPLES])
                more = f" and {len(missing) - _EXAMPLES:,} more" if len(missing) > _EXAMPLES else ""
                yield path, f"no audio was found for {some}{more}"
            if unclear := [rivals for _, rivals in found if rivals]:
                first, second = unclear[0][0], unclear[0][-1]
                times = f" ({len(unclear):,} such entries)" if len(unclear) > 1 else ""
                yield path, f"fits both {first} and {second}{times}; put it beside its recording"

    def _speakers(self) -> dict[str, dict[str, Any]]:
        """Tables may write S0002 as 0002, or p225 as 225."""
        folders = {source.speaker: source.audio.parent for source in self.result.sources}
        numbers = stems.numbered(folders)
        found: dict[str, dict[str, Any]] = defaultdict(dict)
        for path, table in self.search.claims.speakers.items():
            near = {name for name, folder in folders.items() if folder.is_relative_to(path.parent)}
            for name, facts in table.items():
                if not name:
                    name = next(iter(near)) if len(near) == 1 else ""
                elif (
                    name not in folders
                    and (number := stems.number_of(name)) in numbers
                    and number is not None
                ):
                    name = numbers[number]
                if name and facts:
                    found[name] |= facts
        return dict(found)

    def _notes(self) -> Iterator[str]:
        for path, notes in self.search.claims.notes.items():
            yield from notes if path in self.used else ()
        for path, (key, audio) in self.search.pairing.by_number.items():
            if path in self.used:
                yield f"{path}: ids were matched to recordings by number, such as {key} to {audio.name}"
        spare = [path for path in self.passed_over if path not in self.used and self.search.asked(path)]
        kinds = Counter((path.parent, path.suffix) for path in spare)
        for (folder, suffix), path in {(path.parent, path.suffix): path for path in reversed(spare)}.items():
            count = kinds[folder, suffix]
            files = (
                f"{path}: passed over"
                if count == 1
                else f"{folder}: {count:,} {suffix} files were passed over"
            )
            yield f"{files}, as another file annotates the same audio ({self.passed_over[path].name})"
        if clips := [source for source in self.result.sources if source.path == source.audio]:
            yield f"{len(clips):,} clips take their text from their file names, such as {clips[0].audio.name}"


def _key(claim: Claim) -> str:
    return (
        stems.stem_of(path_parts(claim.entry.audio or claim.entry.key)[-1])
        if claim.listed
        else claim.entry.key
    )


def _has_times(claim: Claim) -> bool:
    return claim.format == "slib" or (claim.format in _TIERED and (claim.entry.timed or not claim.listed))


def _words(claim: Claim) -> Iterable[tuple[str | None, str | None]] | None:
    with suppress(InputError):
        return [(syllable.hanzi, syllable.pinyin) for syllable in claim.entry.load().syllables]
    return None


def _best_copy_first(audio: Path) -> tuple[int, bool, str]:
    suffix = audio.suffix.lower()
    return AUDIO_SUFFIXES.index(suffix), stems.bare(audio.stem) != audio.stem, str(audio)


def _is_same_file(first: Path, second: Path) -> bool:
    return os.path.realpath(first) == os.path.realpath(second)


def _is_copy(audio: Path, annotation: Path, rival: Source) -> bool:
    """The same recording in another format or folder, or byte for byte."""
    if copy_key(audio) == copy_key(rival.audio) and (
        annotation == rival.path or audio.parent == rival.audio.parent
    ):
        return True
    with suppress(OSError):
        return filecmp.cmp(audio, rival.audio, shallow=False)
    return False
