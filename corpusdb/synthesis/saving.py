"""Writing speech as it comes: audio, a TextGrid, subtitles or a plot."""

import html
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from os import PathLike
from pathlib import Path
from typing import BinaryIO, get_args

from corpusdb.audio.encode import encoder
from corpusdb.errors import InputError
from corpusdb.formats.annotation import Annotation, Syllable
from corpusdb.store.durable import replacing
from corpusdb.synthesis.results import AudioFormat, Speech
from corpusdb.synthesis.speaking import delayed, gathered

Write = Callable[[Speech], None]
_Sink = Callable[[Speech, float], None]
"""Takes a speech and the time at which it starts."""

_PLOTTED_S = 30


@contextmanager
def _audio(stream: BinaryIO, kind: str, first: Speech) -> Iterator[_Sink]:
    with encoder(stream, kind, first.sample_rate) as write:
        yield lambda speech, _: write(speech.samples)


def _clock(seconds: float, point: str) -> str:
    minutes, milliseconds = divmod(round(seconds * 1000), 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{milliseconds // 1000:02}{point}{milliseconds % 1000:03}"


@contextmanager
def _subtitles(stream: BinaryIO, kind: str, _: Speech) -> Iterator[_Sink]:
    count = 0

    def write(speech: Speech, start: float) -> None:
        nonlocal count
        for cue in speech.sentences:
            count += 1
            times = (_clock(start + time, "," if kind == "srt" else ".") for time in (cue.start_s, cue.end_s))
            text = " ".join(cue.text.split())
            # SubRip has no escapes, and its players take < for a tag.
            text = html.escape(text, False) if kind == "vtt" else text.replace("<", "＜").replace(">", "＞")
            stream.write(f"{count}\n{' --> '.join(times)}\n{text}\n\n".encode())

    stream.write(b"WEBVTT\n\n" if kind == "vtt" else b"")
    yield write


@contextmanager
def _textgrid(stream: BinaryIO, _: str, first: Speech) -> Iterator[_Sink]:
    from corpusdb.formats import textgrid
    from corpusdb.formats.annotation import Interval, Tier

    units = Tier("units")
    annotation = Annotation(tiers=[units], speaker=first.speaker, sample_rate=first.sample_rate)

    def write(speech: Speech, start: float) -> None:
        speech = delayed(speech, start)
        ends = {word.end_s for word in speech.words}
        annotation.syllables += [
            Syllable(one.text, one.pinyin, one.start_s, one.end_s, word_end=one.end_s in ends)
            for one in speech.syllables
        ]
        units.intervals += [
            Interval(unit.output_start_s, unit.output_end_s, f"{unit.rule} {unit.file}")
            for unit in speech.units
        ]
        annotation.duration = start + speech.duration_s

    yield write
    stream.write(textgrid.write(annotation).encode())


@contextmanager
def _plot(stream: BinaryIO, kind: str, _: Speech) -> Iterator[_Sink]:
    from corpusdb.synthesis.plot import draw

    kept: list[Speech] = []
    yield lambda speech, start: kept.append(speech) if start < _PLOTTED_S else None
    draw(gathered(kept), _PLOTTED_S, stream, kind)


_SINKS = {
    **dict.fromkeys(get_args(AudioFormat), _audio),
    **dict.fromkeys(("srt", "vtt"), _subtitles),
    "textgrid": _textgrid,
    **dict.fromkeys(("png", "svg", "pdf"), _plot),
}


def _opened(target: str | PathLike[str] | BinaryIO) -> AbstractContextManager[BinaryIO]:
    if not isinstance(target, str | PathLike):
        return nullcontext(target)
    path = Path(target)
    if path.exists() and not path.is_file():  # A pipe or a device is written into, never replaced.
        return path.open("wb")
    path.parent.mkdir(parents=True, exist_ok=True)
    return replacing(path.resolve())


@contextmanager
def speech_writer(target: str | PathLike[str] | BinaryIO, kind: str | None = None) -> Iterator[Write]:
    suffix = Path(target).suffix[1:] if isinstance(target, str | PathLike) else ""
    chosen = (kind or suffix or "wav").lower()
    if chosen not in _SINKS:
        raise InputError(f"cannot write speech as {chosen[:20]!r}; choose from {', '.join(_SINKS)}")
    sink: _Sink | None = None
    length = sample_rate = 0
    with ExitStack() as stack:

        def write(speech: Speech) -> None:
            nonlocal sink, length, sample_rate
            if sink is None:
                stream = stack.enter_context(_opened(target))
                sink, sample_rate = (
                    stack.enter_context(_SINKS[chosen](stream, chosen, speech)),
                    speech.sample_rate,
                )
            if speech.sample_rate != sample_rate:
                raise InputError(
                    f"speech at {speech.sample_rate} Hz cannot follow {sample_rate} Hz; write it apart"
                )
            sink(speech, length / sample_rate)
            length += len(speech.samples)

        yield write
