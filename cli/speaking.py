"""`say`, and the commands that tend its samples: `supplement`, `prune` and `conditions`."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, redirect_stdout
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from corpusdb import InputError, MadeSyllable, Pruning, SampleConditions, Speech, SpeechUnit, speech_writer
from corpusdb.synthesis.results import AudioFormat, SayMethod
from corpusdb_cli.options import FormatOption, InputOption, open_corpus, texts
from corpusdb_cli.output import (
    Format,
    counted,
    print_json,
    print_records,
    print_rows,
    progress_bar,
    tell,
    warn,
)

app = typer.Typer()

SpeakerOption = Annotated[
    str | None, typer.Option(help="Whose voice.", show_default="the one with most usable speech")
]
_Write = Callable[[Speech], None]

_EXPLAINED = ("text", "pinyin", "rule", "file", "start_s", "end_s", "syllable_ids", "note")
_TRIED_THRESHOLDS = (0.25, 0.5, 0.75, 1, 1.5, 2)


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
    speaker: SpeakerOption = None,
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
    lines = texts(text, input_file)
    if (
        input_file
        and lines[0].lstrip().startswith(("<?xml", "<speak"))
        and not lines[0].rstrip().endswith("</speak>")
    ):
        lines = ["\n".join(lines)]
    form = form or (Format.table if explain else None)
    if output is None and not play:
        output = Path("speech.wav" if input_file is None else "speech")
    piped = str(output) == "-"
    if piped and (sys.stdout.isatty() or form not in (None, Format.table)):
        raise typer.BadParameter(
            "-o - needs standard output for the audio alone; send it to a file or a player"
        )
    is_audio = output is not None and output.suffix[1:].lower() in get_args(AudioFormat)
    folder = output if input_file and not piped and not is_audio else None
    if output and output.suffix and not (is_audio or folder or audio_format):
        raise typer.BadParameter(f"{output} is not named as audio; end it in .wav, .flac, .mp3 or .ogg")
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
            sentences = _of_line(speak, line, input_file, number)
            with speech_writer((folder or Path()) / f"{number:04}.{audio_format or 'wav'}") as write:
                _send(sentences, [write, *writers] if folder else writers)
    if form:
        report.print(form, listed=input_file is not None, to_stderr=piped)
    if output and not piped:
        tell(f"wrote {report.seconds:.1f} s of speech to {output}")


def _extra(flag: str, path: Path | None, *kinds: str) -> tuple[Path, str] | None:
    if path is None:
        return None
    kind = path.suffix[1:].lower() if len(kinds) > 1 else kinds[0]
    if kind not in kinds:
        raise typer.BadParameter(f"end its name in .{' or .'.join(kinds)}", param_hint=flag)
    return path, kind


def _of_line(
    speak: Callable[[str], Iterator[Speech]], line: str, path: Path | None, number: int
) -> Iterator[Speech]:
    try:
        yield from speak(line)
    except InputError as error:
        if path is None:
            raise
        raise InputError(f"text {number} ({line.strip()[:20]}): {error}", path) from None


def _send(sentences: Iterable[Speech], writers: list[_Write]) -> None:
    for sentence in sentences:
        for write in writers:
            write(sentence)


class _Report:
    """Warns of each thing once, and keeps the units of each text, timed from the start of their audio file."""

    def __init__(self, keep_units: bool, restart: bool) -> None:
        self.seconds = self._origin = 0.0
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


@app.command()
def supplement(
    context: typer.Context,
    speaker: SpeakerOption = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="List them, and store nothing.")] = False,
    remove: Annotated[bool, typer.Option("--remove", help="Delete what was made before.")] = False,
    form: FormatOption = Format.table,
) -> None:
    """Make every toned syllable that a speaker lacks, from those that they have."""
    if remove and dry_run:
        raise typer.BadParameter("give either --remove or --dry-run")
    corpus = open_corpus(context)
    if remove:
        corpus.remove_supplement(speaker=speaker)
        tell("the made syllables are removed")
        return
    with progress_bar("Making") as progress:
        done = corpus.supplement(speaker=speaker, dry_run=dry_run, progress=progress)
    if form is Format.json:
        print_json(done)
    elif dry_run or form is not Format.table:
        print_records(MadeSyllable, done.made, form)
    spliced = sum(one.method == "spliced" for one in done.made)
    tell(
        f"{done.speaker} has said {counted(done.recorded, 'toned syllable')}; {'would make' if dry_run else 'made'} "
        f"{len(done.made) - spliced:,} by changing a tone and {spliced:,} by splicing"
    )
    if done.impossible:
        warn(f"cannot make {len(done.impossible):,}, which need recording: {' '.join(done.impossible)}")


@app.command()
def prune(
    context: typer.Context,
    threshold: Annotated[
        float | None,
        typer.Option(min=0, help="Keep no two samples nearer than this.", show_default="only compare some"),
    ] = None,
    speaker: SpeakerOption = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Report, and change nothing.")] = False,
    undo: Annotated[bool, typer.Option("--undo", help="Take every sample back.")] = False,
    form: FormatOption = Format.table,
) -> None:
    """Set near-duplicate samples aside for synthesis, and report size against quality."""
    if undo and (threshold is not None or dry_run):
        raise typer.BadParameter("--undo takes no threshold and no --dry-run")
    corpus = open_corpus(context)
    with progress_bar("Comparing") as progress:
        if undo or (threshold is not None and not dry_run):
            reports = [corpus.prune(threshold or 0, speaker=speaker, progress=progress)]
        else:
            tried = _TRIED_THRESHOLDS if threshold is None else [threshold]
            reports = corpus.try_pruning(tried, speaker=speaker, progress=progress)
    print_records(Pruning, reports, form)
    if not reports[0].applied:
        tell("nothing was changed; `corpusdb prune --threshold T` sets samples aside")
    elif aside := reports[0].samples - reports[0].kept:
        tell(f"set aside {counted(aside, 'sample')}; `corpusdb prune --undo` takes them back")


@app.command()
def conditions(
    context: typer.Context,
    syllable_id: Annotated[int | None, typer.Argument(metavar="ID", help="Without one, list all.")] = None,
    not_emphatic: Annotated[bool, typer.Option("--not-emphatic", help="Not in SSML's emphasis.")] = False,
    phrase_end: Annotated[bool, typer.Option("--phrase-end", help="Only before a pause.")] = False,
    changed_tone: Annotated[bool, typer.Option("--changed-tone", help="Only where a tone changes.")] = False,
    before: Annotated[str | None, typer.Option(metavar="WORD", help="Only just before this word.")] = None,
    after: Annotated[str | None, typer.Option(metavar="WORD", help="Only just after this word.")] = None,
    default: Annotated[
        bool, typer.Option("--default", help="Make it its syllable's default sample.")
    ] = False,
    clear: Annotated[bool, typer.Option("--clear", help="Let it be used anywhere again.")] = False,
    form: FormatOption = Format.table,
) -> None:
    """Say where a syllable may be used as a sample, or list what has been said."""
    setting = not_emphatic or phrase_end or changed_tone or default or before is not None or after is not None
    if (setting or clear) and (syllable_id is None or setting == clear):
        raise typer.BadParameter("give a syllable's ID, and either its conditions or --clear")
    corpus = open_corpus(context)
    if syllable_id is not None and (setting or clear):
        corpus.set_conditions(
            syllable_id,
            not_emphatic=not_emphatic,
            phrase_end=phrase_end,
            changed_tone=changed_tone,
            before_word=before,
            after_word=after,
            default=default,
        )
    print_records(
        SampleConditions, (one for one in corpus.conditions() if syllable_id in (None, one.syllable_id)), form
    )
