"""What a look through the user's folders gives the importer."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from corpusdb.errors import InputError
from corpusdb.formats.annotation import Annotation


@dataclass(frozen=True, slots=True)
class Source:
    """One recording paired with its annotation."""

    name: str
    """The file's name in the corpus: no extension, unique for its speaker."""
    speaker: str
    """The speaker to assume if the annotation names none."""
    audio: Path
    path: Path
    """The annotation file that messages and line numbers refer to."""
    load: Callable[[], Annotation]
    """Picklable, as it may run in another process. Raises InputError."""


@dataclass(slots=True)
class Discovery:
    sources: list[Source] = field(default_factory=list)
    refused: list[InputError] = field(default_factory=list)
    """Files that are meant as annotation but cannot be read. Each error has its path."""
    unpaired: list[tuple[Path, str]] = field(default_factory=list)
    """Audio without annotation and annotation without audio, each with its reason."""
    speakers: dict[str, dict[str, Any]] = field(default_factory=dict)
    """Metadata by speaker name."""
    notes: list[str] = field(default_factory=list)
