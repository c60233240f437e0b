"""Timing transcripts that have no times."""

from corpusdb.alignment.results import AlignmentReport, SkippedFile
from corpusdb.api.base import CorpusPart, Progress

__all__ = ["AlignmentReport", "SkippedFile"]


class AligningMethods(CorpusPart):
    def align(
        self,
        *,
        speaker: str | None = None,
        file: str | None = None,
        realign: bool = False,
        imported: bool = False,
        retrain: bool = False,
        user: str | None = None,
        progress: Progress | None = None,
    ) -> AlignmentReport:
        """Time the Mandarin syllables that have no times, with a model learnt from the corpus and kept in it.

        `realign` also replaces times that an aligner made. With it, `imported` says that the times imported
        for `speaker` were an aligner's, though their files did not say so. A person's times are never
        replaced. `retrain` trains a new model even if the kept one would serve. Each file is one change in
        the history; a file that cannot be aligned is listed in the report, and does not stop the rest.
        """
        from corpusdb.alignment.aligner import Aligner, Options
        from corpusdb.store.history import login_name

        options = Options(user or login_name(), speaker, file, realign, imported, retrain)
        return Aligner(self._store, options, progress or (lambda *_: None)).run()
