"""Synthetic speech with known times: a buzz through formants, with hisses, closures and nasals before it."""

import random
from typing import NamedTuple

import numpy as np
import soundfile

from corpusdb.mandarin.pinyin import parse
from tests.support import RATE

SYLLABLES = dict(
    zip(
        "妈咪木沙西书八比不他梯兔撒苏",
        ["ma1", "mi1", "mu4", "sha1", "xi1", "shu1", "ba1", "bi3", "bu4", "ta1", "ti1", "tu4", "sa1", "su1"],
        strict=True,
    )
)
_FORMANTS = {"a": (850, 1250, 2700), "i": (300, 2400, 3200), "u": (330, 700), "m": (250,)}
_NOISE_HZ = {"s": 6500, "sh": 3500, "x": 5000, "t": 2000, "b": 800}


class Spoken(NamedTuple):
    samples: np.ndarray
    text: str
    times: np.ndarray
    """A row of seconds for each character."""


def _shaped(source, peaks, width, level):
    hertz = np.fft.rfftfreq(len(source), 1 / RATE)
    gain = sum(1 / (1 + ((hertz - peak) / width) ** 2) for peak in peaks)
    wave = np.fft.irfft(np.fft.rfft(source) * gain, len(source))
    return level * wave / wave.std()


def _syllable(pinyin, draw):
    def buzz(sound, seconds, level):
        pulses = np.arange(round(seconds * RATE)) % draw.integers(70, 100) == 0
        return _shaped(
            pulses - pulses.mean(), np.multiply(_FORMANTS[sound], draw.uniform(0.93, 1.07)), 90, level
        )

    parts, seconds = parse(pinyin), draw.uniform(0.07, 0.1)
    if parts.initial == "m":
        head = [buzz("m", seconds, 0.05)]
    else:
        closure, noise = {"b": (0.05, 0.015), "t": (0.04, 0.05)}.get(parts.initial, (0, seconds))
        hiss = _shaped(draw.normal(size=round(noise * RATE)), [_NOISE_HZ[parts.initial]], 600, 0.03)
        head = [np.zeros(round(closure * RATE)), hiss]
    return np.concatenate([*head, buzz(parts.final, draw.uniform(0.1, 0.2), 0.1)])


def speak(text, seed=0):
    """A mark of punctuation is a pause, and so is each end."""
    draw = np.random.default_rng(seed)
    parts = [
        _syllable(SYLLABLES[char], draw) if char in SYLLABLES else np.zeros(RATE // 3)
        for char in f"，{text}，"
    ]
    edges = np.cumsum([0, *map(len, parts)]) / RATE
    times = [edges[at : at + 2] for at, char in enumerate(text, 1) if char in SYLLABLES]
    samples = np.concatenate(parts)
    return Spoken((samples + draw.normal(0, 3e-4, len(samples))).astype(np.float32), text, np.array(times))


def sentence(seed):
    draw = random.Random(seed)
    return "，".join("".join(draw.sample(sorted(SYLLABLES), size)) for size in (5, 4)) + "。"


def write(folder, name, spoken, annotation=None, suffix="txt"):
    folder.mkdir(parents=True, exist_ok=True)
    soundfile.write(folder / f"{name}.wav", spoken.samples, RATE, "PCM_16")
    (folder / f"{name}.{suffix}").write_text(annotation or spoken.text, encoding="utf-8")


def write_many(folder, seeds):
    """Untimed sentences, each named by its seed."""
    made = {f"{seed:03}": speak(sentence(seed), seed) for seed in seeds}
    for name, spoken in made.items():
        write(folder, name, spoken)
    return made


def slib(spoken, late=0.0, header=""):
    chars = [char for char in spoken.text if char in SYLLABLES]
    rows = zip(spoken.times + late, chars, strict=True)
    return header + "".join(
        f"{start:.3f} {end:.3f} {SYLLABLES[char]} {char}\n" for (start, end), char in rows
    )
