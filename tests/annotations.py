"""Annotations of every shape, sound or faulty, for round trips through the formats that we write."""

from dataclasses import replace
from datetime import datetime

from hypothesis import strategies as st

from corpusdb.formats.annotation import Annotation, Interval, Remark, Syllable, Tier

_NAMES = st.sampled_from(
    [
        *[("语", "yu3"), ("音", "yin1"), ("这儿", "zher4"), ("的", "de5"), ("行", "xing2"), ("啊", "a1")],
        *[("会", "hiu4"), ("你", "wo3"), (None, "ni3"), ("好", None), ("Loft", None), ("sil", None)],
        *[("New York", None), ("3", "san1"), ('a"/#', "-"), ("བོད", None), ("马", "ma")],
    ]
)
_SPEAKERS = st.sampled_from([None, None, None, "王 芳", "B - 2"])
_LABELS = st.sampled_from(["k", "a2", "sil", 'say "hi"', "two\nlines", "<&>", "-", "#4", "a\x1bb", "注"])
_TIER_NAMES = st.sampled_from(["phones", "notes", "", "hanzi", "corpusdb", 'a "b"', "notes (2)", "by"])
_REMARKS = st.sampled_from([(), (), (), (Remark("count-mismatch", 'no "time": here'),)])


@st.composite
def _syllables(draw, rate, samples):
    syllables, now = [], 0
    step = st.integers(1, samples // 16)
    for _ in range(draw(st.integers(1, 8))):
        start = now + draw(st.just(0) | step)
        now = end = start + draw(step)
        fault = draw(
            st.sampled_from([None] * 6 + ["reversed", "overlap", "late", "empty", "untimed", "within"])
        )
        faulty = {
            "reversed": (end, start),
            "overlap": (start - samples // 20, end),
            "late": (start, end + samples * 2),
            "empty": (start, start),
        }
        start, end = (time / rate for time in faulty.get(fault, (start, end)))
        word_end = draw(st.booleans())
        syllables.append(
            Syllable(
                *draw(_NAMES),
                *((None, None) if fault in ("untimed", "within") else (start, end)),
                within=(start, end) if fault == "within" else None,
                speaker=draw(_SPEAKERS),
                quality=draw(st.sampled_from([None, None, 1, 9, 12])),
                break_after=draw(st.sampled_from([0, 0, 1, 4])),
                punctuation=draw(st.sampled_from(["", "", "，", '"。', "-", "#"])),
                word_end=word_end,
                pos=draw(st.sampled_from([None, "n", "a/b"])) if word_end else None,
                automatic=draw(st.booleans()) and fault not in ("untimed", "within"),
                remarks=draw(_REMARKS),
            )
        )
    return syllables


@st.composite
def _tier(draw, rate, samples):
    points = draw(st.booleans())
    time = st.integers(-10, samples).map(lambda sample: sample / rate)
    spans = sorted(draw(st.lists(st.tuples(time, time), max_size=4, unique_by=lambda span: span[0])))
    intervals = [Interval(start, start if points else end, draw(_LABELS)) for start, end in spans]
    return Tier(
        draw(_TIER_NAMES), intervals, points, draw(st.sampled_from(["phones", "other"])), draw(_SPEAKERS)
    )


@st.composite
def annotations(draw):
    """Of one second of audio. Every time falls on a sample."""
    rate = draw(st.sampled_from([8000, 22050, 44100]))
    return Annotation(
        syllables=draw(_syllables(rate, rate)),
        tiers=draw(st.lists(_tier(rate, rate), max_size=3)),
        speaker=draw(st.sampled_from(["F01", "李/明"])),
        language="cmn",
        recorded_at=draw(st.sampled_from([None, datetime(2008, 3, 1, 19, 0, 5)])),
        sample_rate=rate,
        duration=1.0,
        metadata=draw(st.sampled_from([{}, {"channel": "CNR 1"}, {"times": "x", "take": 2, "a b": ["c"]}])),
    )


def in_samples(annotation):
    """What a round trip must keep, with times in samples."""

    def samples(*times):
        return tuple(None if time is None else round(time * annotation.sample_rate) for time in times)

    syllables = [
        (samples(s.start, s.end, *s.within or ()), replace(s, start=None, end=None, within=None, line=None))
        for s in annotation.syllables
    ]
    tiers = [
        (replace(tier, intervals=[]), [(*samples(i.start, i.end), i.label) for i in tier.intervals])
        for tier in annotation.tiers
    ]
    return replace(annotation, syllables=[], tiers=[], duration=None, notes=[]), syllables, tiers
