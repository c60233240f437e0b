"""Choosing a plot, and checking that the options suit it."""

from pathlib import Path

from corpusdb.errors import InputError
from corpusdb.query import plots, recording_plot
from corpusdb.query.figures import drawing
from corpusdb.store.files import find_file
from corpusdb.store.speakers import find_speaker
from corpusdb.store.store import Store

_OF_THE_CORPUS = {"tones": plots.tones, "durations": plots.durations, "coverage": plots.coverage}


def plot(
    store: Store,
    kind: str,
    output: Path,
    speaker: str | None,
    file: str | None,
    start: float | None,
    end: float | None,
) -> None:
    if kind != "recording" and kind not in _OF_THE_CORPUS:
        raise InputError(f"there is no plot {kind!r}; choose one of {', '.join(_OF_THE_CORPUS)}, recording")
    if kind == "recording" and file is None:
        raise InputError("a plot of a recording needs a file; give its name")
    if kind != "recording" and (file, start, end) != (None, None, None):
        raise InputError(f"a plot of {kind} takes no file, start or end; those are for a recording")
    with drawing(output) as figure, store.snapshot() as connection:
        if file is None:
            _OF_THE_CORPUS[kind](
                figure, connection, None if speaker is None else find_speaker(connection, speaker)
            )
        else:
            recording_plot.draw(
                figure, connection, store.blobs, find_file(connection, file, speaker), start or 0, end
            )
