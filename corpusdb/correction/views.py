"""Ranged reads of a file's annotation. The cost follows the range, not the recording."""

from typing import Any

from sqlalchemy import Connection, text

from corpusdb.correction import review, typed
from corpusdb.correction.history import records
from corpusdb.correction.steps import Step
from corpusdb.correction.view_results import (
    FileState,
    FileWindow,
    FindingQueue,
    QueuedFinding,
    SyllableFinding,
    SyllableView,
    TierView,
)
from corpusdb.errors import InputError, NotFoundError
from corpusdb.store.database import statement
from corpusdb.store.files import load_files
from corpusdb.store.labels import StoredFile

MAX_SYLLABLES = 2000
MAX_WINDOW_S = 120
_MAX_INTERVALS = 20_000
_LONGEST_SYLLABLE_S = 30
_RECENT_STEPS = 30
_WORST_FIRST = [
    *(
        "time-reversed",
        "time-past-end",
        "time-overlap",
        "count-mismatch",
        "pinyin-illegal",
        "syllable-illegal",
    ),
    *("tone-missing", "quality-range", "reading-missing", "reading-mismatch", "alignment-doubtful"),
    "duration-outlier",
]


def stored_file(connection: Connection, file_id: int) -> StoredFile:
    files = load_files(connection, [typed.row_id(file_id, "file")])
    if not files:
        raise NotFoundError(f"there is no file with id {file_id}; it may have been removed")
    return files[0]


def sample_range(file: StoredFile, start: float, end: float) -> tuple[int, int]:
    """Cut to the part that exists."""
    rate, length = file.layout.sample_rate, file.layout.samples
    first, last = (min(max(typed.samples(time, rate), 0), length) for time in (start, end))
    if first >= last:
        raise InputError(
            f"{file.name} has no audio from {start:g} to {end:g} s; it lasts {length / rate:.3f} s"
        )
    if last - first > MAX_WINDOW_S * rate + 1:
        raise InputError(f"a stretch may last at most {MAX_WINDOW_S} s; ask for it in parts")
    return first, last


def _syllables(connection: Connection, condition: str, **parameters: Any) -> list[SyllableView]:
    query = text(statement(__package__, "syllable_views").text.format(condition=condition))
    found = []
    for row in connection.execute(query, parameters | {"most": MAX_SYLLABLES}).mappings():
        findings = [SyllableFinding(**finding) for finding in row["findings"]]
        within = row["within_s"] and tuple(row["within_s"])
        found.append(SyllableView(**{**row, "findings": findings, "within_s": within}))
    return found


def syllable(connection: Connection, syllable_id: int) -> SyllableView:
    found = _syllables(connection, "id = :id", id=typed.row_id(syllable_id, "syllable"))
    if not found:
        raise NotFoundError(f"there is no syllable {syllable_id}; take ids from the view `syllables`")
    return found[0]


def syllables(connection: Connection, file_id: int, first: int, count: int) -> list[SyllableView]:
    if not (1 <= first < 2**30 and 1 <= count <= MAX_SYLLABLES):
        raise InputError(f"ask for 1 to {MAX_SYLLABLES} syllables, from a position of 1 or more")
    condition = "file_id = :file_id AND position BETWEEN :first AND :last"
    file = stored_file(connection, file_id)
    return _syllables(connection, condition, file_id=file.id, first=first, last=first + count - 1)


def window(connection: Connection, file_id: int, start: float, end: float) -> FileWindow:
    file = stored_file(connection, file_id)
    first, last = sample_range(file, start, end)
    rate = file.layout.sample_rate
    place = {"file_id": file.id, "first": first, "last": last}
    condition = "file_id = :file_id AND start_sample BETWEEN :earliest AND :last AND end_sample >= :first"
    found = _syllables(connection, condition, earliest=first - _LONGEST_SYLLABLE_S * rate, **place)
    heads = text("SELECT position, name, points FROM tiers WHERE file_id = :file_id ORDER BY position")
    tiers = {
        position: TierView(name, points, []) for position, name, points in connection.execute(heads, place)
    }
    if tiers:
        for tier, low, high, label in connection.execute(
            statement(__package__, "window_intervals"), place | {"most": _MAX_INTERVALS}
        ):
            tiers[tier].intervals.append((low / rate, high / rate, label))
    return FileWindow(found, list(tiers.values()))


def file_state(connection: Connection, file_id: int, since: int) -> FileState:
    file = stored_file(connection, file_id)
    if file.made:
        raise NotFoundError(f"{file.name} is made, not recorded; open a recording instead")
    key = {"file_id": file.id, "since": typed.row_id(since, "revision"), "most": _RECENT_STEPS}
    count = connection.scalar(
        text("SELECT coalesce(max(position), 0) FROM syllables WHERE file_id = :file_id"), key
    )
    steps = [Step.from_row(row) for row in connection.execute(statement(__package__, "recent_steps"), key)]
    return FileState(
        review.reviews(connection, [file.id])[0],
        file.language,
        file.layout.sample_rate,
        count,
        records(connection, steps),
    )


def queue(
    connection: Connection,
    code: str | None,
    file_id: int | None,
    assignee: str | None,
    limit: int,
    offset: int,
) -> FindingQueue:
    if not (1 <= limit <= MAX_SYLLABLES and 0 <= offset < 2**31):
        raise InputError(f"ask for 1 to {MAX_SYLLABLES} findings, from an offset of 0 or more")
    wanted = {
        "code": code and typed.line(code, "code"),
        "file_id": file_id and typed.row_id(file_id, "file"),
        "assignee": assignee and typed.line(assignee, "assignee"),
        "worst_first": _WORST_FIRST,
        "limit": limit,
        "offset": offset,
    }
    source = statement(__package__, "open_findings").text
    counting = "SELECT code, count(*) FROM open GROUP BY code ORDER BY min(severity), min(rank)"
    counts: dict[str, int] = dict(connection.execute(text(source + counting), wanted).all())
    rows = connection.execute(text(source + statement(__package__, "queue_page").text), wanted).all()
    ids = [row.syllable_id for row in rows]
    views = {view.id: view for view in _syllables(connection, "id = ANY(CAST(:ids AS bigint[]))", ids=ids)}
    findings = []
    for file, syllable_id, found, left, right, start, end in rows:
        view = views[syllable_id]
        finding = next(one for one in view.findings if one.code == found)
        heard = start is not None and 0 < end - start <= MAX_WINDOW_S
        findings.append(QueuedFinding(file, view, finding, left, right, (start, end) if heard else None))
    return FindingQueue(findings, counts)
