"""Writing mono audio as it comes, as WAV, FLAC, MP3 or Ogg Vorbis, to a file or down a pipe."""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import BinaryIO

import numpy as np

from corpusdb.audio.pcm import MAX_DATA_BYTES, Layout, Samples, pack
from corpusdb.errors import InputError

Write = Callable[[Samples], None]

_MP3_RATES = (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000)
_HELD_SECONDS = 30
# What recorders write into a pipe for "not known yet".
_UNKNOWN_BYTES = 0x7FFFF000
# libsndfile's Vorbis encoder overflows its stack on a long block.
_BLOCK = 2**15


def encoder(stream: BinaryIO, kind: str, sample_rate: int) -> AbstractContextManager[Write]:
    """Gives a function that takes the next samples. `kind` is wav, flac, mp3 or ogg."""
    return _wav(stream, sample_rate) if kind == "wav" else _compressed(stream, kind, sample_rate)


@contextmanager
def _wav(stream: BinaryIO, sample_rate: int) -> Iterator[Write]:
    """A header in a pipe cannot be mended afterwards, so short audio is held back to give it its length."""
    held: list[bytes] = []
    length, begun = 0, False
    origin = stream.tell() if stream.seekable() else None

    def write(samples: Samples) -> None:
        nonlocal length, begun
        length += len(samples)
        if origin is not None and 2 * length > MAX_DATA_BYTES:
            raise InputError("the speech is past the 4 GiB that WAV can hold; write FLAC, MP3 or Ogg")
        held.append(pack(samples, 2))
        if length > _HELD_SECONDS * sample_rate:
            if not begun:
                stream.write(Layout(sample_rate, 1, 2, _UNKNOWN_BYTES // 2).header())
            begun = True
            stream.writelines(held)
            stream.flush()
            held.clear()

    yield write
    if not begun:
        stream.writelines([Layout(sample_rate, 1, 2, length).header(), *held])
    elif origin is not None:
        stream.seek(origin)
        stream.write(Layout(sample_rate, 1, 2, length).header())
    stream.flush()


@contextmanager
def _compressed(stream: BinaryIO, kind: str, sample_rate: int) -> Iterator[Write]:
    """These encoders go back to their headers, so they write to a temporary file."""
    import soundfile
    import soxr

    rate = sample_rate
    if kind != "flac" and (kind == "mp3" or rate > _MP3_RATES[-1]):
        rate = next((allowed for allowed in _MP3_RATES if allowed >= sample_rate), _MP3_RATES[-1])
    resampler = soxr.ResampleStream(sample_rate, rate, 1) if rate != sample_rate else None
    with tempfile.TemporaryFile() as spool:
        with soundfile.SoundFile(spool.fileno(), "w", rate, 1, format=kind.upper(), closefd=False) as sound:

            def write(samples: Samples, last: bool = False) -> None:
                samples = resampler.resample_chunk(samples, last) if resampler else samples
                for start in range(0, len(samples), _BLOCK):
                    sound.write(samples[start : start + _BLOCK])

            yield write
            write(np.zeros(0, np.float32), last=True)
        spool.seek(0)
        shutil.copyfileobj(spool, stream)
    stream.flush()
