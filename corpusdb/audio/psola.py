"""Changing pitch and length by pitch-synchronous overlap-add (Moulines and Charpentier 1990)."""

from bisect import bisect
from collections.abc import Sequence

import numpy as np

from corpusdb.audio.pcm import Samples
from corpusdb.audio.pitch import FRAME_RATE
from corpusdb.audio.sound import Sound, voiced_runs

_SEARCH = 0.2
"""How far from the tracked period the next pulse is sought, as a share of it."""
# Noise that is repeated at even steps hums, so its grains are of uneven lengths.
_NOISE_STEPS_S = (0.0043, 0.0071, 0.0052, 0.0089, 0.0037, 0.0064, 0.0079)
_FADE_STEPS = 256
_FADE = (np.cos(np.linspace(0, np.pi / 2, _FADE_STEPS + 1)) ** 2).astype(np.float32)


def pitch_marks(sound: Sound, first: int, last: int) -> list[int]:
    """One mark in each period of these voiced frames: at the highest peak, then where the waveform recurs."""
    samples, hop = sound.samples, sound.sample_rate / FRAME_RATE
    periods = (sound.sample_rate / sound.hertz[first:last]).tolist()
    start, end = round(first * hop), min(round(last * hop), len(samples))
    if start >= end:
        return []
    peak = start + int(np.abs(samples[start:end]).argmax())
    marks = [peak]
    for direction in (-1, 1):
        mark = peak
        while True:
            period = periods[min(int((mark - start) / hop), len(periods) - 1)]
            half, reach = int(period / 2), int(period * _SEARCH)
            aim = mark + direction * round(period)
            if min(mark, aim - reach) >= half and max(mark, aim + reach) + half <= len(samples):
                around = samples[aim - reach - half : aim + reach + half]
                aim += int(np.correlate(around, samples[mark - half : mark + half]).argmax()) - reach
            if not start <= aim < end:
                break
            marks.append(mark := aim)
    return sorted(marks)


def reshape(sound: Sound, wanted: Samples, old_times: Sequence[int], new_times: Sequence[int]) -> Samples:
    """The sound with the pitch `wanted` in each of its voiced frames, and each old time moved to its new one.

    Both lists of times rise from 0, and the last of each is a length.
    """
    rate, size = sound.sample_rate, new_times[-1]
    hop = rate / FRAME_RATE
    marks_of: list[list[int]] = [[]] * len(sound.hertz)
    for first, last in voiced_runs(sound.hertz):
        marks_of[first:last] = [pitch_marks(sound, first, last)] * (last - first)
    old_pitch, new_pitch = sound.hertz.tolist(), wanted.tolist()
    grains: list[tuple[int, int, float]] = []
    now = 0.0
    while not grains or grains[-1][0] < size:
        part = min(bisect(new_times, now), len(new_times) - 1)
        pace = (old_times[part] - old_times[part - 1]) / max(new_times[part] - new_times[part - 1], 1)
        source = old_times[part - 1] + (now - new_times[part - 1]) * pace
        frame = int(source / hop)
        if frame < len(marks_of) and (marks := marks_of[frame]):
            after = bisect(marks, source)
            nearer_before = after == len(marks) or (after and 2 * source < marks[after - 1] + marks[after])
            grains.append((round(now), marks[after - 1 if nearer_before else after], rate / old_pitch[frame]))
            now += rate / new_pitch[frame]
        else:
            grains.append((round(now), round(source), rate))
            now += rate * _NOISE_STEPS_S[len(grains) % len(_NOISE_STEPS_S)]
    return _overlap_add(sound.samples, *np.array(grains).T)[:size]


def _overlap_add(samples: Samples, places: np.ndarray, sources: np.ndarray, periods: np.ndarray) -> Samples:
    """Between two places one grain fades out and the next in, neither for longer than its own period."""
    steps = np.diff(places).astype(np.intp)
    since = np.arange(steps.sum()) - np.repeat(places[:-1].astype(np.intp), steps)
    until = np.repeat(steps, steps) - since
    out = np.zeros(len(since), np.float32)
    for side, distance, sign in ((slice(None, -1), since, 1), (slice(1, None), until, -1)):
        speeds = np.repeat((_FADE_STEPS / np.minimum(steps, periods[side])).astype(np.float32), steps)
        fade = _FADE.take((distance.astype(np.float32) * speeds).astype(np.intp), mode="clip")
        centres = np.repeat(sources[side].astype(np.intp), steps)
        out += samples.take(centres + sign * distance, mode="clip") * fade
    return out
