"""Replacing a file with a new version of its source."""

from dataclasses import replace
from difflib import SequenceMatcher
from itertools import pairwise

from sqlalchemy import Connection, select, text, update

from corpusdb.audio.pcm import to_samples
from corpusdb.formats.annotation import Tier
from corpusdb.store import tables
from corpusdb.store.adding import NewFile, add_tracks_and_tiers
from corpusdb.store.content import commit, load_span, versioned
from corpusdb.store.derive import Span, derive
from corpusdb.store.files import load_tiers
from corpusdb.store.history import Change
from corpusdb.store.labels import Label, StoredFile
from corpusdb.store.speakers import mark_stale


class Replacement:
    """A locked file beside its new version. Syllables whose text stays keep their ids."""

    def __init__(self, connection: Connection, locked: StoredFile, bound: NewFile) -> None:
        self._connection, self._old = connection, locked
        self._new = replace(bound, file=bound.file._replace(id=locked.id))
        self._span = load_span(connection, locked)
        self._labels = versioned(
            self._span, _matched(self._span.labels, [row.label for row in bound.content.rows])
        )

    def touched(self) -> set[int | None]:
        """The ids of syllables that would change, go, or get a new one after them; None is the start."""
        versions = {label.id: label.version for label in self._labels}
        ids = {label.id for label in self._span.labels if versions.get(label.id) != label.version}
        order = [None, *(label.id or 0 for label in self._labels)]
        return ids | {earlier for earlier, later in pairwise(order) if not later}

    def changes_nothing(self) -> bool:
        """True of an export that comes back as it left."""
        old, new, file = self._old, self._new, tables.File
        if self.touched() or (old.audio, old.language) != (new.file.audio, new.file.language):
            return False
        header = self._connection.execute(
            select(file.recorded_at, file.details).where(file.id == old.id)
        ).one()
        columns, rate = new.columns(), old.layout.sample_rate
        same_tiers = _in_samples(load_tiers(self._connection, old), rate) == _in_samples(
            list(new.tiers), rate
        )
        return same_tiers and tuple(header) == (columns["recorded_at"], columns["details"])

    def write(self, change: Change) -> None:
        """The history keeps what the file held."""
        connection, old, new = self._connection, self._old, self._new
        key = {"file_id": old.id}
        original = connection.scalar(text("SELECT original FROM files WHERE id = :file_id"), key)
        connection.execute(update(tables.File).where(tables.File.id == old.id), new.columns())
        for table in ("pitch_tracks", "tiers"):
            connection.execute(text(f"DELETE FROM {table} WHERE file_id = :file_id"), key)
        add_tracks_and_tiers(connection, [new])
        content = derive(Span(new.file), self._labels, [row.acoustics for row in new.content.rows])
        commit(
            connection,
            self._span,
            content,
            change,
            {"audio": old.audio, "layout": old.layout, "original": original},
        )
        mark_stale(connection, {label.speaker_id for label in (*self._span.labels, *self._labels)})


def _matched(old: list[Label], new: list[Label]) -> list[Label]:
    before, after = ([label.hanzi or label.pinyin for label in labels] for labels in (old, new))
    for _, old_start, old_end, start, end in SequenceMatcher(None, before, after).get_opcodes():
        if old_end - old_start == end - start:
            for index, label in enumerate(old[old_start:old_end], start):
                # What no annotation file can say stays with a syllable that is otherwise the same.
                unsaid = {
                    name: getattr(label, name) for name in ("id", "version", "reading_guessed", "dismissed")
                }
                same = new[index]._replace(**unsaid)
                new[index] = same if same.says_the_same(label) else new[index]._replace(id=label.id)
    return new


def _in_samples(tiers: list[Tier], rate: int) -> list[object]:
    return [
        (
            replace(tier, intervals=[]),
            [(to_samples(one.start, rate), to_samples(one.end, rate), one.label) for one in tier.intervals],
        )
        for tier in tiers
    ]
