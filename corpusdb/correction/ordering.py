"""Where a deleted syllable belongs, whatever has been inserted, deleted or restored around it since."""

from collections.abc import Sequence

from sqlalchemy import Connection, text

from corpusdb.correction.steps import Step, load_steps
from corpusdb.store.labels import Label

_PRESENT = text("SELECT id FROM syllables WHERE file_id = :file_id ORDER BY position")
_ADDS_OR_DELETES = (
    "file_id = :file_id "
    "AND jsonb_path_query_array(before, '$[*].id') <> jsonb_path_query_array(after, '$[*].id')"
)


class Ordering:
    """One order of every syllable that a file has ever had, from replaying its history without deleting."""

    def __init__(self, connection: Connection, file_id: int) -> None:
        self._ids: list[int | None] = list(connection.scalars(_PRESENT, {"file_id": file_id}))
        self._gone: dict[int | None, Label] = {}
        steps = load_steps(connection, _ADDS_OR_DELETES, file_id=file_id)
        for step in reversed(steps):
            self._ids[step.position - 1 : step.position - 1 + len(step.after)] = [
                one.id for one in step.before
            ]
        for step in steps:
            self._replay(step)
        self._rank = {id_: rank for rank, id_ in enumerate(self._ids)}

    def _replay(self, step: Step) -> None:
        known = {label.id for label in step.before} | self._gone.keys()
        self._gone |= {label.id: label for label in step.before}
        previous = step.anchor
        for label in step.after:
            self._gone.pop(label.id, None)
            if label.id not in known:
                at = 0 if previous is None else self._ids.index(previous) + 1
                while at < len(self._ids) and _is_earlier(self._gone.get(self._ids[at]), label):
                    at += 1
                self._ids.insert(at, label.id)
            previous = label.id

    def preceding(self, syllable_id: int | None) -> int | None:
        """The nearest syllable before this one that was present when the order was made."""
        earlier = (self._ids[rank] for rank in range(self._rank[syllable_id] - 1, -1, -1))
        return next((id_ for id_ in earlier if id_ not in self._gone), None)

    def sort(self, labels: Sequence[Label]) -> list[Label]:
        return sorted(labels, key=lambda label: self._rank[label.id])


def _is_earlier(gone: Label | None, new: Label) -> bool:
    if gone is None or gone.start_sample is None or new.start_sample is None:
        return False
    return gone.start_sample < new.start_sample
