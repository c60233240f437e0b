"""Reading one recording's annotation, which may be spread over files: times in one, the text in another."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from corpusdb.formats import eaf, htk, plain, slib, subtitles, textgrid
from corpusdb.formats.annotation import Annotation, Syllable
from corpusdb.formats.transcript import marry
from corpusdb.textfiles import decode, read_bytes

Load = Callable[[], Annotation]

READERS: dict[str, Callable[[str, Path], Annotation]] = {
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
    annotation = READERS[source_format](decode(data, path), path)
    annotation.original = data
    return annotation


def _transcript(parts: Sequence[Annotation]) -> list[Syllable]:
    """The first transcript, completed by a later one if one has only the text and the other only pinyin."""
    first, *others = [part.syllables for part in parts if part.syllables] or [[]]
    for other in others:
        if not any(syllable.pinyin for syllable in first) and any(syllable.pinyin for syllable in other):
            return marry(first, other)
        if all(syllable.pinyin and not syllable.hanzi for syllable in first) and any(s.hanzi for s in other):
            return marry(other, first)
    return first


def combine(path: Path, loads: Sequence[Load], roles: Mapping[str, str] | None) -> Annotation:
    """One annotation out of the parts. The first is that of `path`, to which line numbers refer."""
    from corpusdb.formats.tiers import interpret

    parts = [load() for load in loads]
    main, *others = parts
    for other in others:
        for syllable in other.syllables:
            syllable.line = None
        for tier in other.tiers:
            if all(tier.name != known.name or tier.speaker != known.speaker for known in main.tiers):
                tier.intervals = [interval._replace(line=None) for interval in tier.intervals]
                main.tiers.append(tier)
        main.speaker = main.speaker or other.speaker
        main.metadata = other.metadata | main.metadata
    transcript = _transcript(parts)
    if not main.tiers:
        main.syllables = transcript
        return main
    main.syllables = []
    annotation = interpret(main, path, transcript=transcript or None, roles=roles)
    annotation.original = main.original
    annotation.speaker = annotation.speaker or main.speaker
    return annotation
