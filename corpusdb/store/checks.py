"""The faults of one syllable. They depend on its word and near neighbours only."""

from collections.abc import Iterator, Sequence
from statistics import median
from typing import Any, NamedTuple

from corpusdb.mandarin import agreement
from corpusdb.mandarin.characters import is_hanzi
from corpusdb.mandarin.pinyin import parse
from corpusdb.store.labels import Label, StoredFile
from corpusdb.tibetan.checks import fault as tibetan_fault

REACH = 3
"""How many syllables to each side a check, or a derived column, may look."""

ERRORS = frozenset(
    {
        "time-reversed",
        "time-overlap",
        "time-past-end",
        "pinyin-illegal",
        "tone-missing",
        "quality-range",
        "count-mismatch",
        "syllable-illegal",
    }
)
"""Every other code is a warning."""

_SHORTEST_S, _LONGEST_S = 0.035, 2.0
_LONG_S, _LONG_RATIO = 0.9, 3.0


class Fault(NamedTuple):
    code: str
    message: str
    suggestion: str | None = None
    fix: dict[str, Any] | None = None

    @property
    def severity(self) -> str:
        return "error" if self.code in ERRORS else "warning"


def verdict(labels: Sequence[Label], index: int, word: str, place: int) -> agreement.Verdict | None:
    """How a legal Mandarin syllable agrees with its character, which stands at `place` in `word`."""
    label = labels[index]
    spoken = parse(label.pinyin or "")
    if not spoken or not label.hanzi or not is_hanzi(label.hanzi[0]):
        return None
    before_third = False
    if spoken.tone == 2 and index + 1 < len(labels):
        following = parse(labels[index + 1].pinyin or "")
        before_third = not following or agreement.may_be_third(labels[index + 1].hanzi, following)
    if place >= len(word):  # The word was cut at the limit of length.
        word, place = label.hanzi, 0
    return agreement.judge(word, place, spoken, before_third)


def faults(
    file: StoredFile, labels: Sequence[Label], index: int, judged: agreement.Verdict | None
) -> list[Fault]:
    """At most one of each code."""
    label = labels[index]
    found = [Fault(*remark) for remark in label.remarks]
    found += _time_faults(file, labels, index)
    if file.language != "bod":
        found += _reading_faults(label, judged)
    elif label.hanzi and (message := tibetan_fault(label.hanzi)):
        found.append(Fault("syllable-illegal", message))
    return list({fault.code: fault for fault in found}.values())


def _retime(code: str, message: str, **seconds: float) -> Fault:
    return Fault(
        code,
        message,
        ", ".join(f"{edge} {time:.3f}" for edge, time in seconds.items()) or None,
        seconds or None,
    )


def _time_faults(file: StoredFile, labels: Sequence[Label], index: int) -> Iterator[Fault]:
    label = labels[index]
    if label.start_sample is None or label.end_sample is None:
        return
    rate, length = file.layout.sample_rate, file.layout.seconds
    start, end = label.start_sample / rate, label.end_sample / rate
    if start < 0:
        fix = {"start": 0.0} if end > 0 else {}
        yield _retime("time-reversed", f"starts at {start:.3f} s, before the audio does", **fix)
    elif end <= start:
        fix = {"start": end, "end": start} if 0 <= end < start <= min(end + _LONG_S, length) else {}
        yield _retime("time-reversed", f"ends at {end:.3f} s, not after its start at {start:.3f} s", **fix)
    elif end > length:
        fix = {"end": length} if start < length else {}
        yield _retime("time-past-end", f"ends at {end:.3f} s, but the audio lasts {length:.3f} s", **fix)
    elif message := _odd_duration(labels, index, end - start, rate):
        yield Fault("duration-outlier", message)
    for earlier in reversed(labels[max(index - REACH, 0) : index]):
        if earlier.end_sample is not None and earlier.speaker_id == label.speaker_id:
            taken = earlier.end_sample / rate
            if start < taken:
                fix = {"start": taken} if taken < end else {}
                message = f"starts at {start:.3f} s, before the previous syllable ends at {taken:.3f} s"
                yield _retime("time-overlap", message, **fix)
            break


def _odd_duration(labels: Sequence[Label], index: int, seconds: float, rate: int) -> str | None:
    if seconds < _SHORTEST_S:
        return f"lasts only {seconds * 1000:.0f} ms; check its boundaries"
    if seconds <= _LONG_S or not labels[index].pinyin:
        return None
    around = (*labels[max(index - REACH, 0) : index], *labels[index + 1 : index + 1 + REACH])
    lengths = [label.length / rate for label in around if label.length and label.length > 0]
    if seconds > _LONGEST_S or (lengths and seconds > _LONG_RATIO * median(lengths)):
        return f"lasts {seconds:.2f} s; it may hold a pause or another syllable"
    return None


def _reread(code: str, message: str, pinyin: str | None) -> Fault:
    return Fault(code, message, pinyin, {"pinyin": pinyin} if pinyin else None)


def _reading_faults(label: Label, judged: agreement.Verdict | None) -> Iterator[Fault]:
    hanzi, pinyin = label.hanzi or "", label.pinyin
    if not pinyin:
        yield Fault("reading-missing", f"{hanzi or 'the syllable'} has no pinyin, so synthesis cannot use it")
        return
    spoken = parse(pinyin)
    if not spoken:
        usual = agreement.usual_reading(hanzi[0], pinyin) if hanzi else None
        yield _reread("pinyin-illegal", f"{pinyin} is not a Mandarin syllable", usual)
        return
    suggestion = judged.suggestion if judged else None
    if not spoken.tone:
        yield _reread("tone-missing", f"{pinyin} has no tone; the neutral tone is 5", suggestion)
    elif judged and len(hanzi) > 1 + hanzi.endswith("儿"):
        yield Fault("count-mismatch", f"{hanzi} is {len(hanzi)} characters, but {pinyin} is one syllable")
    elif suggestion:
        yield _reread("reading-mismatch", f"{pinyin} is not a reading of {hanzi} here", suggestion)
