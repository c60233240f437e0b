"""Giving a corpus back as files."""

from datetime import datetime
from pathlib import Path

from corpusdb.api.base import Progress, StrPath
from corpusdb.api.querying import QueryingMethods
from corpusdb.errors import InputError
from corpusdb.export.results import ExportFormat, ExportReport

__all__ = ["ExportFormat", "ExportReport"]


class ExportingMethods(QueryingMethods):
    def export(
        self,
        folder: StrPath,
        *,
        to: ExportFormat | str = ExportFormat.slib,
        find: str | None = None,
        audio: bool = True,
        sample_rate: int | None = None,
        cut: float | None = None,
        as_of: datetime | None = None,
        overwrite: bool = False,
        progress: Progress | None = None,
    ) -> ExportReport:
        """Write the corpus, or the files that the `find` expression matches now, to `folder`.

        `sample_rate` resamples the audio. `cut` cuts recordings at pauses and changes of speaker into pieces
        of at most that many seconds. `as_of` gives the annotation as it was then; without a zone it is local
        time. If a file in `folder` would change, raises ConflictError and writes nothing, unless `overwrite`.
        """
        from corpusdb.export.exporter import Options, export

        if to.lower() not in list(ExportFormat):
            raise InputError(f"cannot export to {to!r}; choose one of {', '.join(ExportFormat)}")
        options = Options(ExportFormat(to.lower()), audio, sample_rate, cut, as_of, overwrite)
        ids = None if find is None else {match.file_id for match in self.find(find)}
        return export(self._store, Path(folder), ids, options, progress)
