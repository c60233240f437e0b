"""`say`."""

import sys
from collections.abc import Callable, Iterable
from contextlib import ExitStack, redirect_stdout
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from corpusdb import InputError, Speech, SpeechUnit, speech_writer
from corpusdb.synthesis.results import AudioFormat, SayMethod
from corpusdb_cli import samples
from corpusdb_cli.options import InputOption, open_corpus, texts
from corpusdb_cli.output import (
    Format,
    print_json,
    print_rows,
    tell,
    warn,
)

app = typer.Typer()

_Write = Callable[[Speech], None]

_EXPLAINED = ("text", "pinyin", "rule", "file", "start_s", "end_s", "syllable_ids", "note")


@app.command()
def say(
    context: typer.Context,
    text: Annotated[str | None, typer.Argument(metavar="TEXT", help="Plain text or SSML.")] = None,
    input_file: InputOption = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o",
            "--output",
            help="A .wav, .flac, .mp3 or .ogg file, or - for standard output. With --input, also a folder.",
            show_default="speech.wav",
        ),
    ] = None,
    speaker: samples.SpeakerOption = None,
    method: Annotated[
        SayMethod | None, typer.Option(help="How to choose samples.", show_default="viterbi")
    ] = None,
    pinyin: Annotated[
        str | None, typer.Option(help="A reading for every syllable (_ keeps ours), or 银行=yin2 hang2.")
    ] = None,
    rules: Annotated[str | None, typer.Option(help="Speak by these rules only, such as h-l.")] = None,
    rate: Annotated[float, typer.Option(min=0.25, max=4, help="Speed, as a factor.")] = 1,
    pitch: Annotated[float, typer.Option(min=-12, max=12, help="Semitones up or down.")] = 0,
    plain: Annotated[bool, typer.Option("--plain", help="Join samples as they are, and make none.")] = False,
    explain: Annotated[bool, typer.Option("--explain", help="Show each unit's rule and source.")] = False,
    play: Annotated[bool, typer.Option("--play", help="Play it.")] = False,
    audio_format: Annotated[
        AudioFormat | None, typer.Option(help="For a folder or standard output.", show_default="wav")
    ] = None,
    textgrid: Annotated[Path | None, typer.Option(metavar="FILE", help="Write its TextGrid.")] = None,
    subtitles: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write .srt or .vtt subtitles.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw it, as .png, .svg or .pdf.")] = None,
    form: Annotated[Format | None, typer.Option("--format", help="Print the units in this form.")] = None,
) -> None:
    """Speak a text from the corpus's recordings."""
    lines = _texts(text, input_file)
    form = form or (Format.table if explain else None)
    if output is None and not play:
        output = Path("speech.wav" if input_file is None else "speech")
    piped = str(output) == "-"
    if piped and (sys.stdout.isatty() or form not in (None, Format.table)):
        raise typer.BadParameter(
            "-o - needs standard output for the audio alone; send it to a file or a player"
        )
    folder = None if piped else _folder(output, many=input_file is not None, named=audio_format is not None)
    extras = [
        _extra("--textgrid", textgrid, "textgrid"),
        _extra("--subtitles", subtitles, "srt", "vtt"),
        _extra("--plot", plot, "png", "svg", "pdf"),
    ]
    speak = partial(
        open_corpus(context).say_sentences,
        speaker=speaker,
        method=method,
        pinyin=pinyin,
        rules=rules,
        rate=rate,
        pitch=pitch,
        plain=plain,
    )
    report = _Report(keep_units=form is not None, restart=folder is not None)
    with ExitStack() as stack:
        writers = [stack.enter_context(speech_writer(path, kind=kind)) for path, kind in filter(None, extras)]
        if output and not folder:
            writers.append(
                stack.enter_context(speech_writer(sys.stdout.buffer if piped else output, kind=audio_format))
            )
        writers += [report.add, Speech.play] if play else [report.add]
        for number, line in enumerate(lines, 1):
            report.begin()
            own_file = folder and folder / f"{number:04}.{audio_format or 'wav'}"
            try:
                _send(speak(line), writers, own_file)
            except InputError as error:
                if len(lines) == 1:
                    raise
                # One line of asterisks must not cost the rest of a book.
                tell(f"error: {input_file}: text {number} ({line.strip()[:20]}): {error}")
                report.failed = True
    if form:
        report.print(form, listed=input_file is not None, to_stderr=piped)
    if output and report.seconds and not piped:
        tell(f"wrote {report.seconds:.1f} s of speech to {output}")
    if report.failed:
        raise typer.Exit(1)


def _texts(text: str | None, input_file: Path | None) -> list[str]:
    """An SSML document is one text, however many lines it has."""
    lines = texts(text, input_file)
    first = lines[0].strip()
    is_document = first.startswith(("<?xml", "<speak")) and not first.endswith("</speak>")
    return ["\n".join(lines)] if is_document else lines


def _folder(output: Path | None, many: bool, named: bool) -> Path | None:
    """The output, if it is to be a folder. `named` says that an option has named the audio's format."""
    if output is None or output.suffix[1:].lower() in get_args(AudioFormat):
        return None
    if output.suffix and not many and not named:
        raise typer.BadParameter(f"{output} is not named as audio; end it in .wav, .flac, .mp3 or .ogg")
    return output if many else None


def _extra(flag: str, path: Path | None, *kinds: str) -> tuple[Path, str] | None:
    if path is None:
        return None
    kind = path.suffix[1:].lower() if len(kinds) > 1 else kinds[0]
    if kind not in kinds:
        raise typer.BadParameter(f"end its name in .{' or .'.join(kinds)}", param_hint=flag)
    return path, kind


def _send(sentences: Iterable[Speech], writers: list[_Write], own_file: Path | None) -> None:
    with ExitStack() as stack:
        if own_file:
            writers = [stack.enter_context(speech_writer(own_file)), *writers]
        for sentence in sentences:
            for write in writers:
                write(sentence)


class _Report:
    """Warns of each thing once, and keeps each text's units, timed from the start of their audio file."""

    def __init__(self, keep_units: bool, restart: bool) -> None:
        self.seconds = self._origin = 0.0
        self.failed = False
        self._keep_units, self._restart = keep_units, restart
        self._texts: list[dict[str, Any]] = []
        self._warned: set[str] = set()

    def begin(self) -> None:
        self._origin = self.seconds if self._restart else 0
        if self._keep_units:
            self._texts.append({"units": [], "warnings": []})

    def add(self, speech: Speech) -> None:
        for message in speech.warnings:
            if message not in self._warned:
                warn(message)
        self._warned.update(speech.warnings)
        if self._keep_units:
            entry, at = self._texts[-1], self.seconds - self._origin
            entry["units"] += [
                replace(unit, output_start_s=unit.output_start_s + at, output_end_s=unit.output_end_s + at)
                for unit in speech.units
            ]
            entry["warnings"] += speech.warnings
            entry.update(speaker=speech.speaker, sample_rate=speech.sample_rate)
            entry["duration_s"] = entry.get("duration_s", 0) + speech.duration_s
        self.seconds += speech.duration_s

    def print(self, form: Format, listed: bool, to_stderr: bool) -> None:
        if form is Format.json:
            print_json(self._texts if listed else self._texts[0])
            return
        columns = _EXPLAINED if form is Format.table else tuple(SpeechUnit.__dataclass_fields__)
        rows = (
            [number] * listed + [getattr(unit, name) for name in columns]
            for number, entry in enumerate(self._texts, 1)
            for unit in entry["units"]
        )
        with redirect_stdout(sys.stderr if to_stderr else sys.stdout):
            print_rows(("number",) * listed + columns, rows, form)


app.add_typer(samples.app)
