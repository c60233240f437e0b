"""Joining clips without clicks: voiced edges overlap where their periods agree, and others fade."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from corpusdb.audio.pcm import Samples

_OVERLAP_S = 0.004
_FADE_IN_S, _FADE_OUT_S = 0.006, 0.02


class Clip(NamedTuple):
    samples: Samples
    start_hz: float = 0
    """The pitch at its start; 0 if it is unvoiced there."""
    end_hz: float = 0
    pause: int = 0
    """Samples of silence to follow."""


@lru_cache(maxsize=1024)
def fades(size: int) -> tuple[Samples, Samples]:
    """A fade in and a fade out that add up to 1."""
    rise = (np.sin((np.arange(size) + 0.5) * (np.pi / 2 / max(size, 1))) ** 2).astype(np.float32)
    return rise, 1 - rise


def _meeting(left: Clip, right: Clip, sample_rate: int) -> tuple[int, int]:
    """How many samples of the right clip to skip, and how many then overlap the end of the left."""
    room = min(len(left.samples), len(right.samples)) // 4
    if left.end_hz and right.start_hz:
        size, period = round(sample_rate / left.end_hz), round(sample_rate / right.start_hz)
        if max(size, period) <= room:
            agreement = np.correlate(right.samples[: period + size], left.samples[-size:])
            return int(agreement.argmax()), size
    return 0, min(round(_OVERLAP_S * sample_rate), room)


def join(clips: Sequence[Clip], sample_rate: int, *, fade: bool = True) -> tuple[Samples, list[int]]:
    """The clips one after another, and where the first sample of each falls, or would if it were kept.

    `fade` softens the edges that meet silence.
    """
    out = np.zeros(sum(len(clip.samples) + clip.pause for clip in clips), np.float32)
    starts, now = [], 0
    for index, clip in enumerate(clips):
        if index and not clips[index - 1].pause:
            skip, overlap = _meeting(clips[index - 1], clip, sample_rate)
            out[now - overlap : now] *= fades(overlap)[1]
            now, rise = now - overlap, overlap
        else:
            skip, rise = 0, min(round(_FADE_IN_S * sample_rate), len(clip.samples) // 4) * fade
        kept = clip.samples[skip:]
        out[now : now + rise] += kept[:rise] * fades(rise)[0]
        out[now + rise : now + len(kept)] = kept[rise:]
        starts.append(now - skip)
        now += len(kept)
        if fade and (clip.pause or index == len(clips) - 1):
            fall = min(round(_FADE_OUT_S * sample_rate), len(clip.samples) // 4)
            out[now - fall : now] *= fades(fall)[1]
        now += clip.pause
    return out[:now], starts
