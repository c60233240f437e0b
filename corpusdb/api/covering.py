"""The fewest files that hold some units."""

from collections.abc import Iterable

from corpusdb.api.base import CorpusPart
from corpusdb.query.cover_results import Cover, CoverFile, CoverMethod

__all__ = ["Cover", "CoverFile"]


class CoveringMethods(CorpusPart):
    def cover(
        self,
        units: str | Iterable[str] = (),
        *,
        text: str | None = None,
        speaker: str | None = None,
        method: CoverMethod = "exact",
        count: bool = False,
        time_limit: float = 10,
    ) -> Cover:
        """The fewest files that hold the `units` (`word:北京`, `char:会`, `pinyin:hui4`) or a text's words.

        Ties go to better quality. With `count`, the minimum covers are counted too. The search and the count
        each stop after about `time_limit` seconds, and the result says what was proved.
        """
        from corpusdb.query.cover import cover

        listed = [unit for each in ([units] if isinstance(units, str) else units) for unit in each.split()]
        return cover(self._store, listed, text, speaker, method, count, time_limit)
