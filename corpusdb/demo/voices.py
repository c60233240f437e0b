"""Where the demo's isolated syllables come from: a recorded voice if one is installed, else eSpeak NG."""

import ctypes
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import soundfile
import soxr

from corpusdb.audio.pcm import Samples, mono, unpack
from corpusdb.errors import InputError, NotFoundError
from corpusdb.mandarin.pinyin import SYLLABLES, parse

RATE = 22_050

_GCIN_PLACES = [Path(prefix, "share/gcin-voice/ogg") for prefix in (sys.prefix, "/usr/local", "/usr")]
_GCIN_TONES = {1: "", 2: "2", 3: "3", 4: "4", 5: "1"}
_ESPEAK_SYNCHRONOUS, _ESPEAK_UTF8 = 2, 1


class Voice(NamedTuple):
    description: str
    syllables: dict[str, Samples]
    """By toned pinyin, at `RATE`, without silence."""


def load_voice(folder: Path | None) -> Voice:
    """`folder` is gcin-voice's `ogg` folder."""
    folder = folder or next(filter(Path.is_dir, _GCIN_PLACES), None)
    if folder is None:
        description = (
            "synthetic syllables from eSpeak NG, so the voice is robotic; gcin-voice gives a human one"
        )
        return Voice(description, dict(_espeak_syllables()))
    syllables = dict(_gcin_syllables(folder))
    if not syllables:
        raise InputError(
            "holds no syllables such as ㄇㄚ3/3.ogg; name the `ogg` folder of gcin-voice", folder
        )
    return Voice("human syllables from gcin-voice, by Edward Der-Hua Liu", syllables)


def _bases() -> list[str]:
    """Without the interjections that have no vowel."""
    return sorted(
        base for base in SYLLABLES if (parts := parse(base)) and parts.final not in ("m", "n", "ng")
    )


def _trimmed(samples: Samples, sample_rate: int) -> Samples:
    resampled: Samples = soxr.resample(samples, sample_rate, RATE)
    loud = np.flatnonzero(np.abs(resampled) >= 0.01 * np.abs(resampled).max())
    sound = resampled[loud[0] : loud[-1] + 1]
    edge = np.minimum(np.arange(len(sound)), np.arange(len(sound))[::-1]) / (0.004 * RATE)
    return (sound * np.minimum(edge, 1)).astype(np.float32)


def _gcin_syllables(folder: Path) -> Iterator[tuple[str, Samples]]:
    from pypinyin.style.bopomofo import converter

    for base in _bases():
        zhuyin = converter.to_bopomofo(base).rstrip("˙")
        for tone, digit in _GCIN_TONES.items():
            path = folder / f"{zhuyin}{digit}" / "3.ogg"
            if path.exists():
                with path.open("rb") as file:
                    frames, sample_rate = soundfile.read(file, dtype="float32", always_2d=True)
                yield f"{base}{tone}", _trimmed(mono(frames), sample_rate)


def _espeak_syllables() -> Iterator[tuple[str, Samples]]:
    try:
        import espeakng_loader
    except ImportError:
        raise NotFoundError(
            "the demo needs a voice; install Debian's gcin-voice, or the `demo` extra for a robotic one"
        ) from None
    library = ctypes.CDLL(espeakng_loader.get_library_path())
    sample_rate = library.espeak_Initialize(
        _ESPEAK_SYNCHRONOUS, 0, espeakng_loader.get_data_path().encode(), 0x8000
    )
    heard = bytearray()

    def collect(samples: Any, count: int, _events: Any) -> int:
        heard.extend(ctypes.string_at(samples, 2 * count) if count > 0 else b"")
        return 0

    callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)(collect)
    if sample_rate <= 0 or library.espeak_SetVoiceByName(b"cmn-latn-pinyin"):
        raise NotFoundError("eSpeak NG has no Mandarin voice here; install Debian's gcin-voice instead")
    library.espeak_SetSynthCallback(callback)
    for pinyin in (f"{base}{tone}" for base in _bases() for tone in range(1, 6)):
        heard.clear()
        text = pinyin.encode()
        library.espeak_Synth(text, ctypes.c_size_t(len(text) + 1), 0, 1, 0, _ESPEAK_UTF8, None, None)
        if any(heard):
            yield pinyin, _trimmed(unpack(bytes(heard), 2), sample_rate)
