"""The fewest files that hold some units."""

from collections.abc import Sequence
from typing import Any, get_args

from sqlalchemy import Row

from corpusdb.errors import QueryError
from corpusdb.mandarin.frontend import Reader
from corpusdb.query import cover_units
from corpusdb.query.cover_results import Cover, CoverFile, CoverMethod
from corpusdb.setcover.counting import count_minimum_covers
from corpusdb.setcover.fewest import greedy_ratio, minimum_cover, quick_bound
from corpusdb.setcover.greedy import greedy_cover
from corpusdb.store.database import statement
from corpusdb.store.speakers import find_speaker
from corpusdb.store.store import Store

# Most readers of JSON take a number as a double.
_LARGEST_COUNT = 10**300


def cover(
    store: Store,
    units: Sequence[str],
    text: str | None,
    speaker: str | None,
    method: CoverMethod,
    count: bool,
    time_limit: float,
) -> Cover:
    if units and text is not None:
        raise QueryError("give units or a text, not both")
    if method not in get_args(CoverMethod):
        raise QueryError(f"there is no method {method!r}; use greedy or exact")
    if not time_limit > 0:
        raise QueryError("give a time limit above 0 seconds")
    with store.snapshot() as connection:
        speaker_id = None if speaker is None else find_speaker(connection, speaker).id
        if text is None:
            wanted = cover_units.named(connection, units, speaker_id)
        else:
            wanted = cover_units.of_text(connection, text, Reader.for_folder(store.folder), speaker_id)
        candidates = {"ids": list(set[int]().union(*wanted.companions.values()))}
        files = {row.id: row for row in connection.execute(statement(__package__, "cover_files"), candidates)}
    return _solve(wanted, files, method, count, time_limit)


def _solve(
    wanted: cover_units.Wanted,
    files: dict[int, Row[Any]],
    method: CoverMethod,
    count: bool,
    time_limit: float,
) -> Cover:
    held = {str(term): ids for term, ids in wanted.companions.items() if ids}
    companions = list(held.values())
    merit = {file.id: file.quality for file in files.values()}
    chosen = best = greedy_cover(companions, merit)
    bound = quick_bound(companions, len(chosen))
    if method == "exact":
        best, bound = minimum_cover(companions, merit, time_limit)
        chosen = sorted(best, key=lambda file: (files[file].name, files[file].speaker))
    elif count:
        best, bound = minimum_cover(companions, {}, time_limit)
    number = exact = None
    warnings = wanted.warnings
    if count and len(best) == bound:
        number, exact = count_minimum_covers(companions, best, time_limit)
        number, exact = min(number, _LARGEST_COUNT), exact and number <= _LARGEST_COUNT
    elif count:
        warnings = [
            *warnings,
            "nothing was counted, as the minimum was not proved in time; raise the time limit",
        ]
    return Cover(
        files=[files[file].name for file in chosen],
        size=len(chosen),
        lower_bound=bound,
        optimal=len(chosen) == bound,
        count=number,
        count_exact=exact,
        missing=[str(term) for term, ids in wanted.companions.items() if not ids],
        units=list(held),
        ratio_bound=greedy_ratio(len(held)) if method == "greedy" else None,
        holdings=[
            CoverFile(file.name, file.speaker, file.quality, [unit for unit in held if file.id in held[unit]])
            for file in map(files.__getitem__, chosen)
        ],
        warnings=warnings,
    )
