"""Reading one recording's annotation, which may be spread over files: times in one, the text in another."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from corpusdb.formats import eaf, htk, plain, slib, subtitles, textgrid
from corpusdb.formats.annotation import Annotation, Syllable
from corpusdb.formats.tiers import interpret
from corpusdb.formats.transcript import agree, marry
from corpusdb.formats.written import has_script
from corpusdb.textfiles import decode, read_bytes

Load = Callable[[], Annotation]

_READERS: dict[str, Callable[[str, Path], Annotation]] = {
    "slib": slib.read,
    "textgrid": textgrid.read_tiers,
    "eaf": eaf.read_tiers,
    "htk": htk.read,
    "subtitles": subtitles.read,
    "text": plain.read,
}
"""The formats that have a file for each recording."""


def read_file(source_format: str, path: Path) -> Annotation:
    data = read_bytes(path)
    annotation = _READERS[source_format](decode(data, path), path)
    annotation.original = data
    return annotation


def _transcript(parts: Sequence[Annotation]) -> list[Syllable]:
    """The first transcript, completed by a later one if one has only the text and the other the pinyin."""
    first, *others = [part.syllables for part in parts if part.syllables] or [[]]
    for other in others:
        if not any(syllable.pinyin for syllable in first) and agree(first, other):
            return marry(first, other)
        if not any(has_script(syllable.hanzi or "") for syllable in first) and agree(other, first):
            return marry(other, first)
    return first


def combine(
    path: Path, timed: Sequence[Load], transcripts: Sequence[Load], roles: Mapping[str, str] | None
) -> Annotation:
    """One annotation out of the parts. The first is that of `path`, to which line numbers refer."""
    main, *others = parts = [load() for load in (*timed, *transcripts)]
    for tier in (tier for other in parts[1 : len(timed)] for tier in other.tiers):
        if all(tier.name != known.name for known in main.tiers):
            tier.intervals = [interval._replace(line=None) for interval in tier.intervals]
            main.tiers.append(tier)
    for other in others:
        for syllable in other.syllables:
            syllable.line = None
        main.speaker = main.speaker or other.speaker
        main.metadata = other.metadata | main.metadata
    transcript = _transcript(parts)
    if not main.tiers:
        return replace(main, syllables=transcript)
    annotation = interpret(replace(main, syllables=[]), path, transcript=transcript or None, roles=roles)
    return replace(annotation, original=main.original, speaker=annotation.speaker or main.speaker)
