"""The faults that are open. They are found as syllables are written, so listing them is one query."""

from corpusdb.ingest.results import Finding
from corpusdb.store.database import statement
from corpusdb.store.files import find_file
from corpusdb.store.speakers import find_speaker
from corpusdb.store.store import Store


def open_findings(store: Store, speaker: str | None, file: str | None) -> list[Finding]:
    with store.snapshot() as connection:
        chosen = {
            "speaker_id": None if speaker is None else find_speaker(connection, speaker).id,
            "file_id": None if file is None else find_file(connection, file, speaker).id,
        }
        return [Finding(*row) for row in connection.execute(statement(__package__, "open_findings"), chosen)]
