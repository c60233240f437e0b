"""An alignment: get a model, time each file without holding its lock, and write what still applies."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from corpusdb.alignment import keeping
from corpusdb.alignment.features import listen
from corpusdb.alignment.model import Model
from corpusdb.alignment.results import AlignmentReport, SkippedFile
from corpusdb.alignment.survey import Entry, sample, survey
from corpusdb.alignment.timing import DOUBTFUL, align_recording
from corpusdb.alignment.training import ROUNDS, Lesson, train
from corpusdb.alignment.transcript import Transcript
from corpusdb.audio.pcm import Recording
from corpusdb.audio.pitch import FRAME_RATE
from corpusdb.errors import CorpusError, InputError, NotFoundError, StoreError
from corpusdb.store import history
from corpusdb.store.content import commit, load_rows, load_span, preview
from corpusdb.store.database import statement
from corpusdb.store.files import find_file, load_files, lock_files
from corpusdb.store.labels import Label, StoredFile
from corpusdb.store.recordings import open_recording
from corpusdb.store.speakers import find_speaker, mark_stale, refresh_statistics
from corpusdb.store.store import Store
from corpusdb.workers import cores, outcomes

_ATTEMPTS = 3
# A worker takes about as long to start as this much audio takes to align.
_SECONDS_A_WORKER = 600
# More would wait for this process, which does all the writing.
_MAX_WORKERS = 4
_LITTLE_SECONDS = 60


@dataclass(frozen=True)
class Options:
    author: str
    speaker: str | None = None
    file: str | None = None
    realign: bool = False
    imported: bool = False
    retrain: bool = False


class _Job(NamedTuple):
    entry: Entry
    file: StoredFile
    transcript: Transcript


class Aligner:
    def __init__(self, store: Store, options: Options, progress: Callable[[int, int], None]) -> None:
        if options.imported and not (options.realign and options.speaker):
            raise InputError("--imported needs --realign, and --speaker to say whose times an aligner made")
        self._store, self._options, self._progress = store, options, progress
        self._counts: Counter[str] = Counter()
        self._skipped: list[SkippedFile] = []
        self._notes: list[str] = []
        self._done = self._total = 0
        self._trained_s = 0.0
        with store.snapshot() as connection:
            self._speaker_id = (
                None if options.speaker is None else find_speaker(connection, options.speaker).id
            )
            self._file_id = (
                None if options.file is None else find_file(connection, options.file, options.speaker).id
            )
            self._entries = survey(connection, self._speaker_id)

    def run(self) -> AlignmentReport:
        chosen = self._chosen()
        wanted = [entry for entry in chosen if self._has_work(entry)]
        if wanted or (chosen and self._options.retrain):
            self._total = len(wanted)
            self._align(self._model(wanted or chosen), wanted)
        if chosen and not wanted:
            self._notes.append(self._why_nothing(chosen))
        with self._store.transaction() as connection:
            refreshed = refresh_statistics(connection)
        if refreshed:
            self._store.analyse()
        counts = self._counts
        return AlignmentReport(
            counts["files"],
            counts["syllables"],
            counts["doubtful"],
            counts["untimed"],
            round(self._trained_s, 1),
            self._skipped,
            self._notes,
        )

    def _chosen(self) -> list[Entry]:
        """The Mandarin files that the options name."""
        named = [
            entry
            for entry in self._entries
            if self._file_id in (None, entry.id) and self._speaker_id in (None, *entry.voices)
        ]
        if not named:
            raise NotFoundError("there are no recordings to align; import some first")
        tibetan = [entry for entry in named if entry.language == "bod"]
        if len(tibetan) == len(named) or any(map(self._has_work, tibetan)):
            self._notes.append(
                f"Tibetan is not aligned, so {len(tibetan):,} Tibetan file(s) stay as they are"
            )
        return [entry for entry in named if entry.language != "bod"]

    def _has_work(self, entry: Entry) -> bool:
        options = self._options
        return bool(
            entry.untimed or (options.realign and entry.automatic) or (options.imported and entry.stated)
        )

    def _why_nothing(self, chosen: Sequence[Entry]) -> str:
        if any(entry.automatic for entry in chosen):
            return "every syllable has times; --realign replaces those that an aligner made"
        return "every syllable has a person's times; if an aligner made them, add --realign --imported"

    def _advance(self) -> None:
        self._done += 1
        self._progress(self._done, self._total)

    def _model(self, wanted: Sequence[Entry]) -> Model:
        entries = [entry for entry in self._entries if entry.language != "bod"]
        # A kept model took the imported times for a person's, and learnt their faults.
        kept = None if self._options.retrain or self._options.imported else keeping.load(self._store)
        if kept and kept.serves(entries, wanted):
            return kept.model
        self._total += ROUNDS + 1
        self._progress(self._done, self._total)
        chosen = sample(entries, wanted)
        lessons = self._lessons(chosen)
        self._advance()
        model = train(lessons, self._advance)
        if model is None:
            raise InputError("none of the text could be found in the audio; check that they belong together")
        if self._trained_s < _LITTLE_SECONDS:
            self._notes.append(
                f"{self._trained_s:.0f} s of speech is little to learn from, so times are rough and "
                "mistakes in the text may go unflagged; after importing more, run `corpusdb align --realign`"
            )
        heard = frozenset(
            voice for entry in (*wanted, *(entry for entry, _ in chosen)) for voice in entry.voices
        )
        keeping.keep(self._store, keeping.Kept(model, heard, keeping.heard_seconds(entries, heard)))
        return model

    def _lessons(self, chosen: Sequence[tuple[Entry, float]]) -> list[Lesson]:
        lessons, failure = [], None
        for entry, seconds in chosen:
            if job := self._job(entry, training=True):
                try:
                    lessons.append(
                        (job.transcript, listen(self._recording(job), round(seconds * FRAME_RATE) + 1))
                    )
                    self._trained_s += seconds
                except StoreError as error:  # If the file is wanted, aligning it will report this.
                    failure = error
        if failure and not lessons:
            raise failure
        return lessons

    def _job(self, entry: Entry, *, training: bool = False) -> _Job | None:
        """The file as it is now; None if it has been removed."""
        with self._store.snapshot() as connection:
            files = load_files(connection, [entry.id])
            labels = [row.label for row in load_rows(connection, entry.id)]
            corrected = None
            if self._options.imported:
                asked = {"file_id": entry.id, "automatic": [history.ALIGN, history.UPDATE]}
                corrected = set(connection.scalars(statement(__package__, "corrected"), asked))
        if not labels:
            return None
        trusted = [self._trusts(label, corrected, training) for label in labels]
        return _Job(entry, files[0], Transcript(labels, files[0].layout, trusted))

    def _trusts(self, label: Label, corrected: set[int] | None, training: bool) -> bool:
        if label.start_sample is None:
            return False
        chosen = self._speaker_id in (None, label.speaker_id)
        if label.automatic:
            return not (training or (self._options.realign and chosen))
        return corrected is None or not chosen or label.id in corrected

    def _recording(self, job: _Job) -> Recording:
        return open_recording(self._store.blobs, job.file)

    def _align(self, model: Model, wanted: Sequence[Entry]) -> None:
        seconds = sum(entry.seconds for entry in wanted)
        workers = min(cores(), _MAX_WORKERS, len(wanted), int(seconds // _SECONDS_A_WORKER))
        for _ in range(_ATTEMPTS):
            wanted, workers = list(self._attempt(model, wanted, workers)), 1
        for entry in wanted:
            self._skip(entry, "it kept being edited while it was aligned; run `corpusdb align` again")

    def _attempt(self, model: Model, wanted: Sequence[Entry], workers: int) -> Iterator[Entry]:
        """Gives the files that changed while they were being aligned."""
        jobs: deque[_Job] = deque()

        def tasks() -> Iterator[tuple[Transcript, Recording]]:
            for entry in wanted:
                if job := self._job(entry):
                    jobs.append(job)
                    yield job.transcript, self._recording(job)
                else:
                    self._advance()

        with closing(outcomes(partial(align_recording, model), tasks(), workers)) as results:
            for result in results:
                job = jobs.popleft()
                if isinstance(result, CorpusError):
                    self._skip(job.entry, str(result))
                elif self._write(job, result):
                    self._count(job, result)
                else:
                    yield job.entry

    def _write(self, job: _Job, labels: list[Label]) -> bool:
        """False, and nothing written, unless the file is still as it was aligned."""
        with self._store.transaction() as connection:
            try:
                (file,) = lock_files(connection, [job.file.id])
            except NotFoundError:
                return False
            span = load_span(connection, file)
            if file != job.file or span.labels != job.transcript.labels:
                return False
            if labels != span.labels:
                change = history.Change(self._options.author, history.ALIGN)
                commit(connection, span, preview(connection, self._store.blobs, span, labels), change)
                mark_stale(connection, {label.speaker_id for label in labels})
        return True

    def _count(self, job: _Job, labels: list[Label]) -> None:
        opened = [label for label, trusted in zip(labels, job.transcript.trusted, strict=True) if not trusted]
        timed = [label for label in opened if label.start_sample is not None]
        doubtful = sum(
            DOUBTFUL in dict(label.remarks) and DOUBTFUL not in dict(label.dismissed) for label in timed
        )
        self._counts.update(
            files=bool(timed), syllables=len(timed), doubtful=doubtful, untimed=len(opened) - len(timed)
        )
        self._advance()

    def _skip(self, entry: Entry, reason: str) -> None:
        self._skipped.append(SkippedFile(entry.name, entry.speaker, reason))
        self._advance()
