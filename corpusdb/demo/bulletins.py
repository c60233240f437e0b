"""Assembling annotated recordings from a voice's syllables."""

from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

import numpy as np

from corpusdb.audio.pcm import wav_bytes
from corpusdb.demo.voices import RATE, Voice
from corpusdb.formats import slib
from corpusdb.formats.annotation import Annotation, Syllable
from corpusdb.mandarin.frontend import Reader

SPEAKER = "demo"

_PAUSE = np.zeros(RATE // 4, np.float32)


def write_recordings(folder: Path, voice: Voice) -> None:
    """A recording of each bulletin that the voice can say, and one of all its syllables."""
    reader = Reader()
    lines = (files(__package__) / "data/bulletins.txt").read_text(encoding="utf-8").split()
    for number, line in enumerate(lines, 1):
        syllables = list(_syllables(line, reader, voice))
        if all(syllable.pinyin for syllable in syllables):
            _write(folder / f"bulletin{number:02}", syllables, voice)
    every = [Syllable(pinyin=pinyin, break_after=4, word_end=True) for pinyin in voice.syllables]
    _write(folder / "syllables", every, voice)


def _syllables(line: str, reader: Reader, voice: Voice) -> Iterator[Syllable]:
    for said in reader.read(line).syllables:
        # The label says what is heard, which is the citation tone where the voice lacks the spoken one.
        pinyin = next((one for one in (said.spoken, said.citation) if one in voice.syllables), None)
        yield Syllable(
            said.hanzi,
            pinyin,
            break_after=said.break_after,
            punctuation=said.punctuation,
            word_end=said.word_end,
            pos=said.pos if said.word_end else None,
        )


def _write(stem: Path, syllables: list[Syllable], voice: Voice) -> None:
    parts, now = [_PAUSE], len(_PAUSE)
    for syllable in syllables:
        sound = voice.syllables[syllable.pinyin or ""]
        syllable.start, syllable.end = now / RATE, (now + len(sound)) / RATE
        pause = _PAUSE if syllable.punctuation or not syllable.hanzi else _PAUSE[:0]
        parts += [sound, pause]
        now += len(sound) + len(pause)
    annotation = Annotation(syllables, speaker=SPEAKER, sample_rate=RATE, metadata={"assembled": "yes"})
    stem.with_suffix(".wav").write_bytes(wav_bytes(np.concatenate(parts), RATE))
    stem.with_suffix(".slib").write_text(slib.write(annotation), encoding="utf-8")
