"""An annotation, as its reader gave it, to the labels of one recording."""

import math
from dataclasses import replace
from pathlib import Path

from corpusdb.audio.pcm import Layout, to_samples
from corpusdb.errors import InputError
from corpusdb.formats.annotation import Annotation, Remark
from corpusdb.ingest.spelling import complete_mandarin, complete_tibetan
from corpusdb.mandarin.frontend import Reader
from corpusdb.store.labels import MAX_TEXT, Label

MAX_SYLLABLES = 500_000
MAX_SECONDS = 10**7
OVERHANG_S = 0.02
"""An end this little past the audio is an aligner's last frame, and is trimmed."""


def refuse_past_limits(annotation: Annotation, path: Path) -> None:
    if not annotation.syllables:
        raise InputError(
            "holds no syllables; check its text, or name the tier that has them with --tier", path
        )
    if len(annotation.syllables) > MAX_SYLLABLES:
        raise InputError(f"holds more than {MAX_SYLLABLES:,} syllables; split the recording", path)
    for syllable in annotation.syllables:
        for text in filter(None, (syllable.hanzi, syllable.pinyin, syllable.pos, syllable.speaker)):
            if len(text) > MAX_TEXT:
                raise InputError(
                    f"has a label of more than {MAX_TEXT} characters; shorten it", path, syllable.line
                )
        _refuse_odd_times((syllable.start, syllable.end, *(syllable.within or ())), path, syllable.line)
    for tier in annotation.tiers:
        for interval in tier.intervals:
            _refuse_odd_times(interval[:2], path, interval.line)


def _refuse_odd_times(times: tuple[float | None, ...], path: Path, line: int | None) -> None:
    for time in times:
        if time is not None and (math.isnan(time) or abs(time) > MAX_SECONDS):
            raise InputError(f"has the time {time:g}; write times in seconds", path, line)


def make_labels(
    annotation: Annotation,
    speakers: list[str],
    language: str,
    layout: Layout,
    sound: tuple[int, int],
    reader: Reader,
) -> list[Label]:
    """Each `speaker_id` is an index into `speakers`. `sound` is the recording without its outer silence."""
    typed = [replace(syllable) for syllable in annotation.syllables]
    syllables, guessed = complete_tibetan(typed) if language == "bod" else complete_mandarin(typed, reader)
    indexes = {name: index for index, name in enumerate(speakers)}
    labels = []
    for syllable, following, guess in zip(syllables, [*syllables[1:], None], guessed, strict=True):
        if following is None or (following.speaker or speakers[0]) != (syllable.speaker or speakers[0]):
            syllable.word_end = True
        syllable.punctuation = syllable.punctuation[:MAX_TEXT]
        label = Label.from_syllable(syllable, indexes[syllable.speaker or speakers[0]], layout.sample_rate)
        labels.append(_storable(label._replace(reading_guessed=True) if guess else label, layout))
    untimed = all(label.start_sample is None and label.within_start is None for label in labels)
    # Tibetan has no aligner, so an untimed recording is a unit to be spoken whole.
    if untimed and (annotation.trim or language == "bod"):
        if len(labels) == 1:
            return [labels[0]._replace(start_sample=sound[0], end_sample=sound[1], automatic=True)]
        return [label._replace(within_start=sound[0], within_end=sound[1]) for label in labels]
    return labels


def _storable(label: Label, layout: Layout) -> Label:
    start, end = label.times
    if start is None:
        end = None
    elif end is None:
        end = max(layout.samples, start + 1)
    elif start < layout.samples < end <= layout.samples + to_samples(OVERHANG_S, layout.sample_rate):
        end = layout.samples
    if end != label.end_sample:
        label = label._replace(end_sample=end)
    if label.quality is not None and not 1 <= label.quality <= 9:
        remark = Remark("quality-range", f"the quality {label.quality} is not from 1 to 9")
        label = label._replace(quality=None, remarks=(*label.remarks, remark))
    if not 0 <= label.break_after <= 4:
        label = label._replace(break_after=min(max(label.break_after, 0), 4))
    return label
