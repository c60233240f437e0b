"""Designing recording scripts."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from corpusdb.api.base import CorpusPart, Progress, StrPath
from corpusdb.script.plan import ScoreWeights, ScriptPlan
from corpusdb.script.results import Prompt, Script, ScriptReport, ScriptStatistics

__all__ = [
    "Prompt",
    "ScoreWeights",
    "Script",
    "ScriptPlan",
    "ScriptReport",
    "ScriptStatistics",
    "report_script",
    "select_script",
]

_FULL_COVER = ScriptPlan()


def _paths(files: StrPath | Sequence[StrPath]) -> list[Path]:
    return [Path(files)] if isinstance(files, str | PathLike) else [Path(file) for file in files]


def select_script(
    files: StrPath | Sequence[StrPath],
    plan: ScriptPlan = _FULL_COVER,
    *,
    folder: StrPath | None = None,
    progress: Progress | None = None,
) -> Script:
    """Choose sentences to record from files or folders of Mandarin text, raw or `word/tag`.

    `folder` is a corpus folder, whose lexicon and trained model give the pinyin if it has them.
    """
    from corpusdb.mandarin.frontend import Reader
    from corpusdb.script.design import Recorded, design

    return design(
        _paths(files), plan, Reader.for_folder(Path(folder) if folder else None), Recorded(), progress
    )


def report_script(
    files: StrPath | Sequence[StrPath],
    plan: ScriptPlan = _FULL_COVER,
    *,
    script: StrPath | None = None,
    folder: StrPath | None = None,
    progress: Progress | None = None,
) -> ScriptReport:
    """Measure the pool of text in `files`, and beside an equidistant sample of it, the script in a file.

    Without a `script`, a plan with a budget has both methods choose one. `folder` is as in `select_script`.
    """
    from corpusdb.mandarin.frontend import Reader
    from corpusdb.script.pool import Pool
    from corpusdb.script.report import report

    pool = Pool(Reader.for_folder(Path(folder) if folder else None))
    pool.read(_paths(files), plan, progress=progress)
    return report(pool, plan, None if script is None else Path(script))


class ScriptsMethods(CorpusPart):
    def top_up_script(
        self,
        speaker: str,
        files: StrPath | Sequence[StrPath],
        plan: ScriptPlan = _FULL_COVER,
        *,
        progress: Progress | None = None,
    ) -> Script:
        """Like `select_script`, but starting from the units and sentences that a speaker has recorded."""
        from corpusdb.mandarin.frontend import Reader
        from corpusdb.script.design import design
        from corpusdb.script.recorded import recorded_by

        recorded = recorded_by(self._store, speaker)
        return design(_paths(files), plan, Reader.for_folder(self._store.folder), recorded, progress)
