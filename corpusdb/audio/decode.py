"""Any audio file to stored audio, block by block, keeping its rate, channels and depth."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
import soundfile

from corpusdb.audio.pcm import FLOAT_WIDTH, HEADER_BYTES, MAX_DATA_BYTES, Layout, Samples, pack
from corpusdb.errors import InputError

MIN_RATE, MAX_RATE = 4_000, 384_000
MAX_CHANNELS = 32

_BLOCK = 2**18
_WIDTHS = {"PCM_24": 3, "ALAC_24": 3, "PCM_32": FLOAT_WIDTH, "FLOAT": FLOAT_WIDTH, "DOUBLE": FLOAT_WIDTH}
# A recorder that wrote to a pipe leaves a huge placeholder where the size belongs.
_PLACEHOLDER_SIZE = 0x7FFF0000
_CUT_SHORT = "is cut short: it holds less audio than its header says; copy it again"


class _Stream(NamedTuple):
    layout: Layout
    """With the length that the file promises, or 0 if it promises none."""
    blocks: Iterator[Samples]


def transcode(path: Path, target: BinaryIO) -> Layout:
    """Write the audio of `path` to `target` as a WAV file that `Recording` can read."""
    with _open(path) as (promised, blocks):
        if not MIN_RATE <= promised.sample_rate <= MAX_RATE or promised.channels > MAX_CHANNELS:
            raise InputError(
                f"has {promised.channels} channels at {promised.sample_rate} Hz; convert it to at most "
                f"{MAX_CHANNELS} channels at {MIN_RATE} to {MAX_RATE} Hz",
                path,
            )
        target.seek(HEADER_BYTES)
        samples = 0
        for block in blocks:
            samples += len(block)
            if max(samples, promised.samples) * promised.frame_bytes > MAX_DATA_BYTES:
                raise InputError("decodes to more than 4 GiB; split it or lower its sample rate", path)
            if promised.sample_width == FLOAT_WIDTH and not np.isfinite(block).all():
                raise InputError("holds samples that are not numbers; export it again", path)
            target.write(pack(block, promised.sample_width))
    if samples < promised.samples:
        raise InputError(_CUT_SHORT, path)
    if not samples:
        raise InputError("holds no audio; copy or record it again", path)
    layout = promised._replace(samples=samples)
    target.seek(0)
    target.write(layout.header())
    target.flush()
    return layout


@contextmanager
def _open(path: Path) -> Iterator[_Stream]:
    try:
        sound = soundfile.SoundFile(os.fsencode(path))
    except (soundfile.SoundFileError, TypeError):  # TypeError: a .raw file, which has no header
        with _open_container(path) as stream:
            yield stream
        return
    with sound:
        sizes = re.search(r"^\s*(?:data|SSND) : (\d+) \(should be (\d+)\)", sound.extra_info, re.MULTILINE)
        if sizes and int(sizes[2]) + 1 < int(sizes[1]) < _PLACEHOLDER_SIZE:
            raise InputError(_CUT_SHORT, path)
        if sound.format == "OGG" and not _has_last_page(path):
            raise InputError("is cut short: its stream has no end; copy it again, or convert it to WAV", path)
        promised = sound.frames if _states_length(sound, path) else 0
        layout = Layout(sound.samplerate, sound.channels, _WIDTHS.get(sound.subtype, 2), promised)
        yield _Stream(layout, _blocks(sound, path))


def _states_length(sound: soundfile.SoundFile, path: Path) -> bool:
    if sound.format != "MP3":
        return bool(sound.frames < 2**62)
    with path.open("rb") as file:  # Without this frame the length of an MP3 is only an estimate.
        return re.search(rb"\0\0(Xing|Info)\0\0\0", file.read(2**14)) is not None


def _has_last_page(path: Path) -> bool:
    """Whether an Ogg file holds the page that is flagged as the end of its stream."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 2**17, 0))
        return re.search(rb"OggS\0[\4-\7]", file.read()) is not None


def _blocks(sound: soundfile.SoundFile, path: Path) -> Iterator[Samples]:
    try:
        while len(block := sound.read(_BLOCK, dtype="float32", always_2d=True)):
            yield block
    except soundfile.SoundFileError as error:
        raise InputError("is damaged or cut short; copy it again", path) from error


@contextmanager
def _open_container(path: Path) -> Iterator[_Stream]:
    try:
        import av
    except ImportError:
        raise InputError(
            "is not readable as WAV, FLAC, MP3 or Ogg; copy it again, or install corpusdb's `media` extra "
            "if it is m4a, mp4 or another container",
            path,
        ) from None
    # A playlist under an audio file's name must not make FFmpeg open other files or addresses.
    options = {"protocol_whitelist": "none"}
    try:
        with path.open("rb") as file, av.open(file, "r", options=options) as container:
            if not container.streams.audio:
                raise InputError("has no audio track; check that it is the right file", path)
            track = container.streams.audio[0]
            if not track.rate:
                raise InputError("is not readable audio; copy it again or convert it to WAV", path)
            resampler = av.AudioResampler("flt", track.layout, track.rate)

            def blocks() -> Iterator[Samples]:
                for frame in container.decode(track):
                    for part in resampler.resample(frame):
                        yield part.to_ndarray().astype(np.float32).reshape(-1, part.layout.nb_channels)

            width = 3 if track.format.name.startswith("s32") else 2
            yield _Stream(Layout(track.rate, track.channels, width, 0), blocks())
    except av.FFmpegError as error:
        raise InputError("is not readable audio; copy it again or convert it to WAV", path) from error
