"""Cutting a syllable between its initial and its final, and putting the halves of two together."""

import numpy as np

from corpusdb.audio.joins import Clip, join
from corpusdb.audio.levels import decibels
from corpusdb.audio.pitch import FRAME_RATE, frame_range
from corpusdb.audio.sound import Sound

_VOWEL_DB = 12
_MATCHED_FRAMES = 3
_MOST_GAIN = 2.5


def final_start(sound: Sound, sonorant: bool) -> int:
    """The sample at which a syllable's final begins, after a voiced or a voiceless initial."""
    levels = decibels(sound.frame_powers())
    voiced = sound.hertz[: len(levels)] > 0
    if len(levels) < 8 or not voiced.any():
        return len(sound.samples) // 3
    if sonorant:
        # The release of m, n or l is the steepest rise in the upper part of the spectrum.
        bright = decibels(
            sound._replace(samples=np.diff(sound.samples, prepend=np.float32(0))).frame_powers()
        )
        frame = 3 + int((bright[3:] - bright[1:-2])[: max(len(levels) * 2 // 5 - 2, 1)].argmax()) - 1
    else:
        # The first frames may still hold the vowel before, so the vowel is traced back from its peak.
        early = len(levels) // 4
        frame = early + int(np.where(voiced, levels, -200)[early:].argmax())
        floor = levels[frame] - _VOWEL_DB
        while frame > 1 and voiced[frame - 1] and levels[frame - 1] > floor:
            frame -= 1
    return min(frame, len(levels) * 7 // 10) * sound.sample_rate // FRAME_RATE


def _level(powers: np.ndarray) -> float:
    return float(np.sqrt(powers.mean() + 1e-10)) if len(powers) else 1e-5


def splice(head: Sound, head_end: int, tail: Sound, tail_start: int) -> Sound:
    """The head up to one sample and the tail from another, with the head's vowel as loud as the tail's."""
    rate = tail.sample_rate
    around = (sound.cut(at, len(sound.samples)) for sound, at in ((head, head_end), (tail, tail_start)))
    ours, theirs = (_level(sound.frame_powers()[:_MATCHED_FRAMES]) for sound in around)
    gain = np.float32(np.clip(theirs / ours, 1 / _MOST_GAIN, _MOST_GAIN))
    head, tail = head.cut(0, head_end), tail.cut(tail_start, len(tail.samples))
    edges = float(head.hertz[-1:].sum()), float(tail.hertz[:1].sum())
    samples, (_, seam) = join(
        [Clip(head.samples * gain, 0, edges[0]), Clip(tail.samples, edges[1])], rate, fade=False
    )
    hertz = np.zeros(frame_range(0, len(samples), rate)[1], np.float32)
    frame = max(round(seam * FRAME_RATE / rate), 0)
    for first, track in ((frame, tail.hertz), (0, head.hertz[: len(head.hertz) - 1])):
        hertz[first : first + len(track)] = track[: max(len(hertz) - first, 0)]
    return Sound(samples, rate, hertz)
