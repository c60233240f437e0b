"""How much a corpus holds, and how much of the language."""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import Connection

from corpusdb.query.inventories import Inventory, inventories
from corpusdb.query.results import CompanionSpread, CorpusStats, InventoryCoverage, SpeakerStats
from corpusdb.store.database import statement
from corpusdb.store.speakers import find_speaker

Companions = dict[str, dict[str, int]]
"""For each kind, how many files hold each term."""

_KINDS = ("word", "char", "pinyin")


def stats(connection: Connection, speaker: str | None) -> CorpusStats:
    chosen = {"speaker": None if speaker is None else find_speaker(connection, speaker).id}
    rows = connection.execute(statement(__package__, "speaker_totals"), chosen).all()
    speakers = tuple(
        SpeakerStats(
            row.name,
            row.language,
            row.files,
            _hours(row.seconds),
            _hours(row.speech_seconds),
            row.syllables,
            row.words,
            row.f0_median and round(row.f0_median, 1),
        )
        for row in rows
    )
    companions = companion_sizes(connection, chosen["speaker"])
    return CorpusStats(
        speakers=len(rows),
        files=sum(row.files for row in rows),
        hours=_hours(sum(row.seconds for row in rows)),
        speech_hours=_hours(sum(row.speech_seconds for row in rows)),
        syllables=sum(row.syllables for row in rows),
        untimed_syllables=sum(row.untimed for row in rows),
        words=sum(row.words for row in rows),
        errors=sum(row.errors for row in rows),
        warnings=sum(row.warnings for row in rows),
        by_speaker=speakers,
        coverage=coverage_of(companions, [row.language for row in rows]),
        companion_sets=tuple(_spread(kind, companions[kind]) for kind in _KINDS if companions[kind]),
    )


def _hours(seconds: float) -> float:
    return round(seconds / 3600, 6)


def companion_sizes(connection: Connection, speaker_id: int | None) -> Companions:
    name = "companion_sizes" if speaker_id is None else "speaker_companion_sizes"
    companions: Companions = defaultdict(dict)
    for kind, term, files in connection.execute(statement(__package__, name), {"speaker": speaker_id}):
        companions[kind][term] = files
    return companions


def coverage_of(companions: Companions, languages: Sequence[str]) -> tuple[InventoryCoverage, ...]:
    """Nothing if the speakers' languages are all Tibetan."""
    if all(language == "bod" for language in languages):
        return ()
    return tuple(_coverage(each, companions.get(each.kind, {})) for each in inventories())


def _coverage(inventory: Inventory, held: dict[str, int]) -> InventoryCoverage:
    missing = tuple(unit for unit in inventory.units if unit not in held)
    total = len(inventory.units)
    covered = total - len(missing)
    return InventoryCoverage(inventory.name, covered, total, round(covered / total, 4), missing)


def _spread(kind: str, held: dict[str, int]) -> CompanionSpread:
    sizes = sorted(held.values())
    return CompanionSpread(
        kind,
        terms=len(sizes),
        in_one_file=sizes.count(1),
        under_ten_files=sum(size < 10 for size in sizes),
        median=sizes[(len(sizes) - 1) // 2],
        percentile_90=sizes[(9 * len(sizes) - 1) // 10],
        largest=sizes[-1],
        commonest=min(term for term, size in held.items() if size == sizes[-1]),
    )
