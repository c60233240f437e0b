"""The demo corpus."""

from contextlib import closing
from pathlib import Path

from corpusdb.api.base import StrPath
from corpusdb.api.importing import import_into
from corpusdb.api.maintaining import open_store
from corpusdb.errors import ConflictError, InputError

__all__ = ["build_demo"]


def build_demo(folder: StrPath, *, voice: StrPath | None = None) -> str:
    """Fill a corpus, which may be missing, with assembled bulletins. Gives a description of their voice.

    `voice` is the `ogg` folder of gcin-voice, if it is not installed in a usual place.
    """
    import tempfile

    from corpusdb.demo.bulletins import SPEAKER, write_recordings
    from corpusdb.demo.voices import load_voice
    from corpusdb.store.speakers import all_speakers

    with closing(open_store(Path(folder), create=True)) as store:
        with store.transaction() as connection:
            if any(speaker.name != SPEAKER for speaker in all_speakers(connection)):
                raise ConflictError(f"{folder} holds other recordings; give the demo its own folder with -C")
        chosen = load_voice(None if voice is None else Path(voice))
        with tempfile.TemporaryDirectory() as recordings:
            write_recordings(Path(recordings), chosen)
            report = import_into(folder, recordings, update=True)
    if report.refused:
        raise InputError(report.refused[0].reason, Path(report.refused[0].path).name)
    return chosen.description
