"""The Corpus class: its life cycle here, and the methods of each use from a module of its own."""

from pathlib import Path
from typing import Self

from corpusdb.api.aligning import AligningMethods
from corpusdb.api.base import StrPath
from corpusdb.api.correcting import CorrectingMethods
from corpusdb.api.covering import CoveringMethods
from corpusdb.api.exporting import ExportingMethods
from corpusdb.api.importing import ImportingMethods
from corpusdb.api.maintaining import MaintainingMethods, open_store
from corpusdb.api.querying import QueryingMethods
from corpusdb.api.reading import ReadingMethods
from corpusdb.api.scripts import ScriptsMethods
from corpusdb.api.speaking import SpeakingMethods
from corpusdb.api.team import TeamMethods
from corpusdb.api.viewing import ViewingMethods


class Corpus(
    ExportingMethods,
    CorrectingMethods,
    TeamMethods,
    ViewingMethods,
    MaintainingMethods,
    AligningMethods,
    ScriptsMethods,
    SpeakingMethods,
    CoveringMethods,
    ReadingMethods,
    ImportingMethods,
    QueryingMethods,
):
    """An open corpus folder. Threads may share it.

    Close it, or use it in a `with` block: the embedded server stops with its last user.
    """

    def __init__(self, folder: StrPath) -> None:
        self._store = open_store(Path(folder))

    @classmethod
    def create(
        cls, folder: StrPath, *, db: str | None = None, blobs: str | None = None, replica: str | None = None
    ) -> Self:
        """Make a corpus and open it.

        `db` is the URL of a PostgreSQL database to use instead of the embedded server; if it holds a corpus
        already, the folder joins that. `blobs` is a folder or an `s3://` URL in which to keep the audio.
        `replica` is the URL of a streaming replica of `db`, for queries and synthesis.
        """
        from corpusdb.store.settings import new_settings
        from corpusdb.store.store import Store

        corpus = cls.__new__(cls)
        corpus._store = Store.create(Path(folder), new_settings(db, blobs, replica))
        return corpus

    @property
    def folder(self) -> Path:
        return self._store.folder

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Corpus({str(self.folder)!r})"
