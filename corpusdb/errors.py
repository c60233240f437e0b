"""The errors that corpusdb raises on purpose. Each message is one line: the cause, then the remedy."""

from os import PathLike


class CorpusError(Exception):
    """Base of every error that is the data's or the operation's fault rather than a bug."""


class InputError(CorpusError):
    """A text, an option or a file cannot be used as given."""

    def __init__(self, reason: str, path: str | PathLike[str] | None = None, line: int | None = None) -> None:
        super().__init__(reason, path, line)
        self.reason = reason
        self.path = None if path is None else str(path)
        self.line = line

    def __str__(self) -> str:
        place = [part for part in (self.path, self.line and f"line {self.line}") if part]
        return f"{', '.join(place)}: {self.reason}" if place else self.reason


class NotFoundError(CorpusError):
    """The corpus, speaker, file, syllable or change that was named does not exist."""


class QueryError(CorpusError):
    """A query is malformed, forbidden, or past a limit."""


class ConflictError(CorpusError):
    """The operation would overwrite work that its author has not seen."""


class StoreError(CorpusError):
    """The database or the blob store is unreachable, damaged, full, or of another version."""
