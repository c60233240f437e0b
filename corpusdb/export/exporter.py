"""Files of the corpus written out in another format."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from corpusdb.audio.decode import MAX_RATE, MIN_RATE
from corpusdb.audio.pcm import MAX_DATA_BYTES, Layout, to_samples
from corpusdb.errors import InputError, NotFoundError
from corpusdb.export.names import Names
from corpusdb.export.results import ExportFormat, ExportReport
from corpusdb.export.sound import write_wav
from corpusdb.export.staging import Staging, staged
from corpusdb.formats import eaf, slib, textgrid
from corpusdb.formats.annotation import Annotation
from corpusdb.formats.cutting import Excerpts, pieces
from corpusdb.formats.kaldi_writer import KaldiWriter
from corpusdb.formats.lhotse_writer import LhotseWriter
from corpusdb.formats.utterances import Take
from corpusdb.store import tables
from corpusdb.store.blobs import Blobs
from corpusdb.store.files import load_annotation, load_files
from corpusdb.store.labels import StoredFile
from corpusdb.store.recordings import open_recording
from corpusdb.store.store import Store

_SPEAKERS_FILE = "speakers.json"
_SHORTEST_CUT = 1.0
_NAMES_SHOWN = 3


@dataclass(frozen=True, slots=True)
class Options:
    to: ExportFormat
    audio: bool
    sample_rate: int | None
    cut: float | None
    as_of: datetime | None
    overwrite: bool

    def __post_init__(self) -> None:
        if self.sample_rate is not None and not MIN_RATE <= self.sample_rate <= MAX_RATE:
            raise InputError(f"cannot resample to {self.sample_rate} Hz; give {MIN_RATE} to {MAX_RATE}")
        if self.cut is not None and not self.cut >= _SHORTEST_CUT:
            raise InputError(f"cannot cut into pieces of {self.cut:g} s; give {_SHORTEST_CUT:g} or more")
        if self.as_of is not None and not 1970 <= self.as_of.year < 9999:
            raise InputError(f"cannot export as of the year {self.as_of.year}; check the date")


class _Part(NamedTuple):
    """What becomes one recording: a file, or a piece of it. Its edges are in samples."""

    suffix: str
    start: int
    end: int
    annotation: Annotation


def export(
    store: Store,
    folder: Path,
    ids: Collection[int] | None,
    options: Options,
    progress: Callable[[int, int], None] | None,
) -> ExportReport:
    """Export the files with these ids, or all, as they stand at one moment."""
    with store.keeping_blobs(), store.snapshot() as connection:
        every = load_files(connection)
        chosen = [file for file in every if ids is None or file.id in ids]
        if not chosen:
            remedy = "widen the expression" if every else "import some recordings first"
            raise NotFoundError(f"there is no file to export; {remedy}")
        with staged(folder.absolute(), overwrite=options.overwrite) as staging:
            exporter = _Exporter(connection, store.blobs, staging, options, every)
            for done, file in enumerate(chosen, 1):
                if loaded := load_annotation(connection, file, options.as_of):
                    exporter.add(*loaded)
                if progress:
                    progress(done, len(chosen))
            return exporter.finish()


class _Exporter:
    def __init__(
        self,
        connection: Connection,
        blobs: Blobs,
        staging: Staging,
        options: Options,
        every: list[StoredFile],
    ) -> None:
        self.blobs, self.staging, self.options = blobs, staging, options
        speaker = tables.Speaker
        rows = connection.execute(
            select(speaker.id, speaker.name, speaker.details).order_by(speaker.id)
        ).all()
        self.speakers: dict[str, dict[str, Any]] = {name: details for _, name, details in rows}
        # Names are shared out over the whole corpus, so that a file has the same one in every export.
        folders, keys = Names([_SPEAKERS_FILE]), Names(spaces=False)
        self.folders = {name: folders.claim(name) for name in self.speakers}
        self.stems: dict[str, Names] = defaultdict(Names)
        owners = {speaker_id: name for speaker_id, name, _ in rows}
        self.file_stems = {file.id: self.stems[owners[file.speaker_id]].claim(file.name) for file in every}
        self.take_ids = Names(spaces=False)
        self.file_take_ids = {file.id: self.take_ids.claim(file.name) for file in every}
        self.manifest: KaldiWriter | LhotseWriter | None = None
        if options.to is ExportFormat.kaldi:
            self.manifest = KaldiWriter({name: keys.claim(name) for name in self.speakers}, self.speakers)
        elif options.to is ExportFormat.lhotse:
            self.manifest = LhotseWriter(self.speakers)
        self.heard: set[str | None] = set()
        self.warned: dict[str, list[str]] = defaultdict(list)
        self.files = self.recordings = self.syllables = 0
        self.seconds = 0.0

    def add(self, file: StoredFile, annotation: Annotation) -> None:
        self.files += 1
        self.syllables += len(annotation.syllables)
        self.heard |= {annotation.speaker, *(syllable.speaker for syllable in annotation.syllables)}
        if self.file_stems[file.id] != file.name:
            self.warned["renamed, as the name is unsafe or taken"].append(file.name)
        for part in self._parts(file, annotation):
            speaker = part.annotation.speaker or ""
            stem, take_id = self.file_stems[file.id], self.file_take_ids[file.id]
            if part.suffix:
                stem = self.stems[speaker].claim(stem + part.suffix)
                take_id = self.take_ids.claim(take_id + part.suffix)
            folder = Path("wav" if self.manifest else "", self.folders[speaker])
            self._write(file, part, folder / f"{stem}.wav", take_id)

    def _parts(self, file: StoredFile, annotation: Annotation) -> Iterator[_Part]:
        longest, rate = self.options.cut, file.layout.sample_rate
        found = pieces(annotation, longest) if longest else []
        placed = all(piece.placed for piece in found)
        if longest and (max((p.end - p.start for p in found), default=file.layout.seconds) > longest + 1e-6):
            self.warned[f"longer than {longest:g} s in places that have no times to cut at"].append(file.name)
        if (
            not found
            or not placed
            or (len(found) == 1 and found[0].end - found[0].start == annotation.duration)
        ):
            yield _Part("", 0, file.layout.samples, annotation)
            return
        excerpts = Excerpts(annotation)
        for number, piece in enumerate(found, 1):
            start, end = to_samples(piece.start, rate), to_samples(piece.end, rate)
            excerpt = excerpts.of(replace(piece, start=start / rate, end=end / rate))
            excerpt.metadata = {**excerpt.metadata, "cut_from": file.name, "cut_at": f"{start / rate:.6f}"}
            yield _Part(f"-{number:04}", start, end, excerpt)

    def _layout(self, file: StoredFile, samples: int) -> Layout:
        rate = self.options.sample_rate or file.layout.sample_rate
        layout = file.layout._replace(
            sample_rate=rate, samples=max(to_samples(samples / file.layout.sample_rate, rate), 1)
        )
        if self.options.to is ExportFormat.kaldi:  # which reads nothing else
            layout = layout._replace(channels=1, sample_width=2)
        if layout.samples * layout.frame_bytes > MAX_DATA_BYTES:
            raise InputError(f"{file.name} would pass 4 GiB at {rate} Hz; choose a lower rate, or use --cut")
        return layout

    def _write(self, file: StoredFile, part: _Part, audio: Path, take_id: str) -> None:
        layout = self._layout(file, part.end - part.start)
        annotation = replace(part.annotation, sample_rate=layout.sample_rate)
        self.recordings += 1
        self.seconds += layout.seconds
        if self.options.audio:
            with self.staging.file(audio) as stream:
                write_wav(stream, open_recording(self.blobs, file), part.start, part.end, layout)
        if self.manifest:
            path = self.staging.folder / audio
            self.manifest.add(
                Take(take_id, path, layout.sample_rate, layout.channels, layout.samples, annotation)
            )
        elif self.options.to is ExportFormat.slib:
            self.staging.write(audio.with_suffix(".slib"), slib.write(annotation).encode())
        elif self.options.to is ExportFormat.textgrid:
            self.staging.write(audio.with_suffix(".TextGrid"), textgrid.write(annotation).encode())
        else:
            self.staging.write(audio.with_suffix(".eaf"), eaf.write(annotation, media=audio.name).encode())

    def finish(self) -> ExportReport:
        if not self.files:
            raise NotFoundError(f"no file had been imported by {self.options.as_of}; give a later time")
        for name, data in self.manifest.files() if self.manifest else ():
            self.staging.write(name, data)
        if facts := {name: facts for name, facts in self.speakers.items() if facts and name in self.heard}:
            self.staging.write(
                _SPEAKERS_FILE, (json.dumps(facts, ensure_ascii=False, indent=2) + "\n").encode()
            )
        warnings = tuple(_warning(what, names) for what, names in self.warned.items())
        return ExportReport(self.files, self.recordings, self.syllables, round(self.seconds, 3), warnings)


def _warning(what: str, names: list[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return f"{', '.join(names[:_NAMES_SHOWN])}{more}: {what}"
