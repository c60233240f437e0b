"""Changing pitch and length by pitch-synchronous overlap-add (Moulines and Charpentier 1990)."""

from bisect import bisect
from collections.abc import Sequence
from itertools import cycle, pairwise

import numpy as np

from corpusdb.audio.joins import fades
from corpusdb.audio.pcm import Samples
from corpusdb.audio.pitch import FRAME_RATE
from corpusdb.audio.sound import Sound, voiced_runs

_SEARCH = 0.2
"""How far from the tracked period the next pulse is sought, as a share of it."""
_NOISE_STEP_S = 0.004
_SHUFFLES_S = [0.016 * (step * step * 0.618034 % 1 - 0.5) for step in range(97)]
_HUMS = 0.8
_MARGIN_S = 0.05
"""More than any grain reaches."""


def pitch_marks(sound: Sound, first: int, last: int) -> list[int]:
    """One mark in each period of these voiced frames: at the highest peak, then where the waveform recurs."""
    hop = sound.sample_rate / FRAME_RATE
    start, end = round(first * hop), min(round(last * hop), len(sound.samples))
    if start >= end:
        return []
    periods = sound.sample_rate / sound.hertz[first:last]
    sizes = (periods[:, None] * (1, 0.5, _SEARCH) + 0.5).astype(int).tolist()
    sizes.append(sizes[-1])
    # Silence on both sides saves the loop from minding the ends.
    margin, size = 2 * int(periods.max()), end - start
    samples = np.zeros(size + 2 * margin, np.float32)
    samples[margin:-margin] = sound.samples[start:end]
    peak = int(np.abs(samples).argmax())
    marks = []
    for direction in (-1, 1):
        mark, owed = peak, 0.0
        while 0 <= mark - margin < size:
            marks.append(mark - margin + start)
            period, half, reach = sizes[int((mark - margin) / hop)]
            lowest = mark + direction * period - reach
            around = samples[lowest - half : lowest + 2 * reach + half]
            fit = np.correlate(around, samples[mark - half : mark + half])
            best = int(fit.argmax())
            # The fraction of a sample is carried on: dropped every time, it would bend the pitch.
            if 0 < best < 2 * reach:
                before, top, after = fit[best - 1 : best + 2].tolist()
                owed += (after - before) / (4 * top - 2 * (before + after) + 1e-12)
            paid = round(owed)
            mark, owed = lowest + best + paid, owed - paid
    return sorted(set(marks))


def _grains(
    sound: Sound, wanted: Samples, old: Sequence[int], new: Sequence[int]
) -> list[tuple[int, int, int]]:
    """Each grain's place in the output, its centre in the source, and how far it may reach to a side."""
    rate, hop = sound.sample_rate, sound.sample_rate / FRAME_RATE
    # The last entry is for what lies past the last frame.
    marks_of: list[list[int]] = [[]] * (len(sound.hertz) + 1)
    for first, last in voiced_runs(sound.hertz):
        marks_of[first:last] = [pitch_marks(sound, first, last)] * (last - first)
    old_pitch, new_pitch, grains, now = sound.hertz.tolist(), wanted.tolist(), [], 0.0
    shuffles = cycle(_SHUFFLES_S)
    for (old_start, old_end), (start, end) in zip(pairwise(old), pairwise(new), strict=True):
        pace = (old_end - old_start) / max(end - start, 1)
        while now < end:
            source = old_start + (now - start) * pace
            frame = int(source / hop)
            if marks := marks_of[frame]:
                at = bisect(marks, source + rate / old_pitch[frame] / 2)
                grains.append((int(now + 0.5), marks[at - 1 if at else 0], int(rate / old_pitch[frame])))
                now += rate / new_pitch[frame]
            else:
                # Noise that is stretched repeats itself and hums, unless its grains are shuffled a little.
                if pace < _HUMS:
                    source = min(abs(source + rate * next(shuffles)), old[-1])
                grains.append((int(now + 0.5), int(source + 0.5), rate))
                now += rate * _NOISE_STEP_S
    place, centre, reach = grains[-1]
    return [*grains, (int(now + 0.5), min(centre + int(now + 0.5) - place, old[-1]), reach)]


def reshape(sound: Sound, wanted: Samples, old_times: Sequence[int], new_times: Sequence[int]) -> Samples:
    """The sound with the pitch `wanted` in each of its voiced frames, and each old time moved to its new one.

    Both lists of times rise from 0, and the last of each is a length.
    """
    grains = _grains(sound, wanted, old_times, new_times)
    margin = round(_MARGIN_S * sound.sample_rate)
    silence = np.zeros(margin, np.float32)
    samples = np.concatenate([silence, sound.samples, silence])
    out = np.zeros(grains[-1][0], np.float32)
    # Between two places one grain fades out and the next in, neither for longer than its own period.
    for (start, left, left_reach), (end, right, right_reach) in pairwise(grains):
        step, left, right = end - start, left + margin, right + margin
        if right - left == step and step <= left_reach + 1:
            out[start:end] = samples[left:right]
            continue
        size = step if step < left_reach else left_reach
        out[start : start + size] = samples[left : left + size] * fades(size)[1]
        size = step if step < right_reach else right_reach
        out[end - size : end] += samples[right - size : right] * fades(size)[0]
    return out[: new_times[-1]]
