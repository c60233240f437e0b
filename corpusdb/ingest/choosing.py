"""Of the files that claim one recording, which are read."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from corpusdb.errors import InputError
from corpusdb.formats.entries import Timing, path_parts, refusal
from corpusdb.ingest import stems
from corpusdb.ingest.claims import Claim
from corpusdb.ingest.loading import Load, combine
from corpusdb.ingest.places import shared_depth
from corpusdb.ingest.sniffing import FORMATS

_COMPLETE = ("slib", "clips")
_LABELS = ("htk", "ctm")
_MOST_TRANSCRIPTS = 2


class Choice(NamedTuple):
    timed: list[Claim]
    """The main file. Label files hold one tier each, so a second may follow: phones, then words."""
    transcripts: list[Claim]

    @property
    def claims(self) -> list[Claim]:
        return self.timed + self.transcripts


def stem_in(claim: Claim) -> str:
    """The recording's stem as the claim has it."""
    entry = claim.entry
    return stems.stem_of(path_parts(entry.audio or entry.key)[-1]) if claim.listed else entry.key


def choose(
    audio: Path, claims: list[Claim], wanted: str | None, asked: Callable[[Path], bool]
) -> Choice | None:
    def order(claim: Claim) -> tuple[Any, ...]:
        home = claim.home
        return (
            claim.foreign,
            -claim.entry.timing,
            not asked(claim.path),
            -shared_depth(home.parts, audio.parent.parts) - (home == audio.parent),
            stems.exact(stem_in(claim)) != stems.exact(audio.stem),
            FORMATS.index(claim.format),
            claim.path.suffix.lower() == ".interval",
            str(claim.path),
        )

    ranked = sorted(claims, key=order) if len(claims) > 1 else claims
    main = next((claim for claim in ranked if wanted in (None, claim.format)), None)
    if main is None or main.format in _COMPLETE:
        return main and Choice([main], [])
    others = [claim for claim in ranked if claim.path != main.path and not claim.foreign]
    labels = [claim for claim in others if claim.format == main.format and _is_labels(claim)]
    texts = [claim for claim in others if not _is_labels(claim) and claim.format not in FORMATS[:3]]
    return Choice([main, *labels[:1]], texts[:_MOST_TRANSCRIPTS])


def _is_labels(claim: Claim) -> bool:
    return claim.format in _LABELS and claim.entry.timing is Timing.SYLLABLES


def loader(choice: Choice, claims: list[Claim], roles: Mapping[str, str] | None) -> Load:
    for claim in choice.claims:
        for twin in claims:
            if twin.path == claim.path and twin is not claim and (reason := _conflict(claim, twin)):
                return refusal(InputError(reason, claim.path, twin.entry.line))
    main = choice.timed[0]
    if main.format in _COMPLETE:
        return main.entry.load
    timed, transcripts = ([claim.entry.load for claim in claims] for claims in choice)
    return partial(combine, main.path, timed, transcripts, roles)


def _conflict(claim: Claim, twin: Claim) -> str | None:
    """Why two entries of one list cannot both be about one recording. A line that is merely repeated can."""
    with suppress(InputError):
        if claim.entry.load().original.split() == twin.entry.load().original.split():
            return None
    return f"names the same recording as {claim.entry.key} on line {claim.entry.line}; remove one of them"
