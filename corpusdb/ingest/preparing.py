"""All the work of importing one recording that needs no database. It runs in worker processes."""

import hashlib
import json
from dataclasses import dataclass, replace
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from corpusdb.errors import InputError
from corpusdb.formats.annotation import Annotation
from corpusdb.ingest.labelling import make_labels, refuse_past_limits
from corpusdb.ingest.source import Source
from corpusdb.mandarin.frontend import Reader
from corpusdb.store.adding import NewFile, prepare_file
from corpusdb.store.blobs import Blobs, file_digest
from corpusdb.store.labels import MAX_TEXT
from corpusdb.store.recordings import decoded
from corpusdb.tibetan.text import is_tibetan

LANGUAGES = ("cmn", "bod")

# Fingerprints are stored: a change to these fields makes every source look changed.
_STATED = attrgetter(
    "hanzi",
    "pinyin",
    "start",
    "end",
    "within",
    "speaker",
    "quality",
    "break_after",
    "punctuation",
    "word_end",
    "pos",
)


@dataclass(frozen=True)
class Options:
    speaker: str | None = None
    language: str | None = None
    update: bool = False
    overwrite: bool = False
    strict: bool = False
    author: str = ""

    def __post_init__(self) -> None:
        if self.language not in (None, *LANGUAGES):
            raise InputError(
                f"there is no language {self.language!r}; choose cmn (Mandarin) or bod (Tibetan)"
            )
        if self.speaker is not None and not self.speaker.strip():
            raise InputError("the speaker's name is empty; give one, or leave the option out")
        if self.overwrite and not self.update:
            raise InputError("--overwrite applies only with --update; give both")


class Job(NamedTuple):
    source: Source
    stored: dict[str, str]
    """For each speaker who has a file of this name, its fingerprint."""


class Prepared(NamedTuple):
    speaker: str
    new: NewFile | None
    """None if the corpus holds this very recording and annotation."""
    notes: list[str]


@dataclass(frozen=True)
class Preparer:
    folder: Path
    run: str
    """Tells this import from an earlier one in the same process, since which the lexicon may have changed."""
    blobs: Blobs
    options: Options

    def __call__(self, job: Job) -> Prepared:
        source = job.source
        annotation = source.load()
        refuse_past_limits(annotation, source.path)
        speakers = self._speakers(source, annotation)
        language = self.options.language or _language(annotation)
        fingerprint = _fingerprint(source, annotation, language)
        if job.stored.get(speakers[0]) == fingerprint:
            return Prepared(speakers[0], None, [])
        notes = list(annotation.notes)
        with decoded(self.blobs, source.audio) as audio:
            layout = audio.recording.layout
            if annotation.sample_rate not in (None, layout.sample_rate):
                notes.append(
                    f"the header says {annotation.sample_rate} Hz, but the audio has {layout.sample_rate} Hz"
                )
            labels = make_labels(
                annotation, speakers, language, layout, audio.levels.sound, _reader(self.folder, self.run)
            )
            new = prepare_file(self.blobs, audio, source.name, speakers, labels, language=language)
        if self.options.strict:
            _refuse_errors(new, source)
        new = replace(
            new,
            tiers=annotation.tiers,
            recorded_at=annotation.recorded_at and annotation.recorded_at.replace(tzinfo=None),
            details=annotation.metadata,
            original=self.blobs.put(annotation.original) if annotation.original else None,
            source=str(source.path.absolute()).encode(errors="replace").decode(),
            fingerprint=fingerprint,
        )
        return Prepared(speakers[0], new, notes)

    def _speakers(self, source: Source, annotation: Annotation) -> list[str]:
        """The file's owner, then whoever else speaks in it."""
        named = [syllable.speaker for syllable in annotation.syllables]
        if self.options.speaker and len(set(named)) == 1:
            for syllable in annotation.syllables:
                syllable.speaker = None
            named = []
        first = named[0] if named and all(named) else None
        owner = self.options.speaker or annotation.speaker or first or source.speaker
        for name in (owner, source.name):
            if len(name) > MAX_TEXT or any(char == "\0" or "\ud800" <= char <= "\udfff" for char in name):
                raise InputError(
                    f"the name {name[:40]!a} is not UTF-8 text of at most {MAX_TEXT} characters; rename it",
                    source.path,
                )
        return list(dict.fromkeys([owner, *filter(None, named)]))


@lru_cache(maxsize=1)
def _reader(folder: Path, _run: str) -> Reader:
    return Reader.for_folder(folder)


def _language(annotation: Annotation) -> str:
    if annotation.language in LANGUAGES:
        return annotation.language
    sample = annotation.syllables[:50]
    return "bod" if 2 * sum(is_tibetan(syllable.hanzi or "") for syllable in sample) > len(sample) else "cmn"


def _fingerprint(source: Source, annotation: Annotation, language: str) -> str:
    """Of what the annotation says, so that saving it again in another encoding or layout changes nothing."""
    syllables = [_STATED(syllable) for syllable in annotation.syllables]
    tiers = [(tier.name, [interval[:3] for interval in tier.intervals]) for tier in annotation.tiers]
    try:
        audio = file_digest(source.audio)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check the file", source.audio) from error
    said = [audio, language, annotation.recorded_at, annotation.metadata, syllables, tiers]
    return hashlib.sha256(json.dumps(said, default=str, sort_keys=True).encode()).hexdigest()


def _refuse_errors(new: NewFile, source: Source) -> None:
    for index, fault in new.content.faults:
        if fault.severity == "error":
            reason = f"{fault.code}: {fault.message}; mend it, or import without --strict and correct it here"
            raise InputError(reason, source.path, new.content.rows[index].label.line)
