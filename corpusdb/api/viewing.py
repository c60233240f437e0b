"""What an editor shows, in stretches whose cost does not grow with the recording's length."""

from datetime import datetime
from pathlib import Path
from typing import Literal

from corpusdb.api.base import CorpusPart
from corpusdb.correction.view_results import (
    FileState,
    FileWindow,
    FindingQueue,
    QueuedFinding,
    SignalView,
    SyllableFinding,
    SyllableView,
    TierView,
)

__all__ = [
    "FileState",
    "FileWindow",
    "FindingQueue",
    "QueuedFinding",
    "SignalView",
    "SyllableFinding",
    "SyllableView",
    "TierView",
]


class ViewingMethods(CorpusPart):
    def file_id(self, name: str, *, speaker: str | None = None) -> int:
        """The id of a recorded file. It needs the speaker only if several have a file of that name."""
        from corpusdb.store.files import find_file

        with self._store.snapshot() as connection:
            return find_file(connection, name, speaker).id

    def speakers(self) -> list[str]:
        from corpusdb.store.speakers import all_speakers

        with self._store.snapshot() as connection:
            return [speaker.name for speaker in all_speakers(connection)]

    def file_state(self, file_id: int, *, since: int = 0) -> FileState:
        """A recorded file's review and size, and its newest changes after the revision `since`."""
        from corpusdb.correction import views

        with self._store.snapshot() as connection:
            return views.file_state(connection, file_id, since)

    def syllable(self, syllable: int) -> SyllableView:
        from corpusdb.correction import views

        with self._store.snapshot() as connection:
            return views.syllable(connection, syllable)

    def syllables(self, file_id: int, *, first: int = 1, count: int = 200) -> list[SyllableView]:
        """Up to 2,000 syllables of a file, timed or not, from the position `first`."""
        from corpusdb.correction import views

        with self._store.snapshot() as connection:
            return views.syllables(connection, file_id, first, count)

    def window(self, file_id: int, start: float, end: float) -> FileWindow:
        """The syllables and the other tiers' intervals in a stretch of up to 120 s."""
        from corpusdb.correction import views

        with self._store.snapshot() as connection:
            return views.window(connection, file_id, start, end)

    def signal(self, file_id: int, start: float, end: float, *, columns: int = 1000) -> SignalView:
        """The waveform, spectrogram and pitch of a stretch of up to 120 s."""
        from corpusdb.correction.signal import signal

        with self._store.snapshot() as connection:
            return signal(connection, self._store.blobs, file_id, start, end, columns)

    def clip(self, file_id: int, start: float, end: float) -> bytes:
        """A stretch of up to 120 s as a 16-bit mono WAV file."""
        from corpusdb.correction.signal import clip

        with self._store.snapshot() as connection:
            return clip(connection, self._store.blobs, file_id, start, end)

    def export_file(
        self, file_id: int, *, to: Literal["slib", "textgrid", "eaf"] = "slib", as_of: datetime | None = None
    ) -> tuple[str, bytes]:
        """The name and content of what `export` would write of one file's annotation."""
        from tempfile import TemporaryDirectory

        from corpusdb.export.exporter import Options, export
        from corpusdb.export.results import ExportFormat

        options = Options(
            ExportFormat(to), audio=False, sample_rate=None, cut=None, as_of=as_of, overwrite=False
        )
        with TemporaryDirectory() as folder:
            export(self._store, Path(folder), {file_id}, options, None)
            (path,) = (
                path for path in Path(folder).rglob("*") if path.suffix.lower() == f".{to}" and path.is_file()
            )
            return path.name, path.read_bytes()

    def finding_queue(
        self,
        *,
        code: str | None = None,
        file_id: int | None = None,
        assignee: str | None = None,
        limit: int = 50,
        offset: int = 0,
    ) -> FindingQueue:
        """A page of the open findings, worst first."""
        from corpusdb.correction import views

        with self._store.snapshot() as connection:
            return views.queue(connection, code, file_id, assignee, limit, offset)
