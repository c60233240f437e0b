"""What each operation does to a run of labels. No I/O."""

import re
from collections.abc import Callable, Collection, Sequence
from typing import Any, get_args

from corpusdb.audio.acoustics import Acoustics
from corpusdb.correction import operations as ops
from corpusdb.correction import typed
from corpusdb.correction.results import RefusedError
from corpusdb.mandarin import pinyin
from corpusdb.store.checks import Fault
from corpusdb.store.derive import MIN_PAUSE_S, Span, derive
from corpusdb.store.labels import MAX_TEXT, Label

# The finding codes that are about each part of a label.
_TEXT = frozenset(
    {
        "count-mismatch",
        "reading-mismatch",
        "reading-missing",
        "pinyin-illegal",
        "tone-missing",
        "syllable-illegal",
    }
)
_TIMES = frozenset(
    {"time-reversed", "time-overlap", "time-past-end", "duration-outlier", "alignment-doubtful"}
)
_QUALITY = frozenset({"quality-range"})
_COUNT = frozenset({"count-mismatch"})

_NO_ENDING: dict[str, Any] = {"word_end": False, "pos": None, "break_after": 0, "punctuation": ""}


def _addressed(old: Label, new: Label, codes: Collection[str]) -> Label:
    """A person has stated this part: remarks on it are settled, and if it changed, its dismissals lapse."""
    return new._replace(
        remarks=tuple(remark for remark in new.remarks if remark.code not in codes),
        dismissed=tuple(pair for pair in new.dismissed if new == old or pair[0] not in codes),
    )


def _retimed(label: Label, start: int | None, end: int | None) -> Label:
    if (start is None) != (end is None):
        raise RefusedError("the syllable has no times yet; give both its start and its end", "times-in-pairs")
    moved = _addressed(label, label._replace(start_sample=start, end_sample=end), _TIMES)
    return moved._replace(automatic=False)


def _halves(text: str, name: str) -> list[str]:
    parts = text.replace("་", " ").split()
    if len(parts) == 1 and name == "hanzi" and len(parts[0]) == 2:
        parts = list(parts[0])
    if len(parts) != 2:
        raise RefusedError(f"give the {name} of both syllables, with a space between", "two-labels")
    return parts


def _own_halves(label: Label, language: str) -> tuple[Sequence[str | None], Sequence[str | None]]:
    """The hanzi and pinyin of two syllables, where the one label shows how it divides."""
    hanzi, said = label.hanzi or "", label.pinyin or ""
    if language == "bod":
        first, _, rest = hanzi.partition("་")
        return (first or None, rest or None), (None, None)
    spoken = pinyin.parse(said)
    two = re.fullmatch(r"(\D+\d)\s*(\D+\d)", said)
    readings: Sequence[str | None] = two.groups() if two else (label.pinyin, None)
    if spoken and spoken.erhua:
        readings = spoken._replace(erhua=False).spell(), "er5"
    return (hanzi[:1] or None, hanzi[1:] or None), readings


def faults_of(span: Span, labels: Sequence[Label]) -> list[tuple[Label, Fault]]:
    faults = derive(span, labels, [Acoustics()] * len(labels)).faults
    return [(labels[index], fault) for index, fault in faults]


class Draft:
    """The labels of a span, as the operations so far leave them."""

    def __init__(self, span: Span, speaker_id: Callable[[str, bool], int]) -> None:
        self.span, self.file, self.labels = span, span.file, span.labels
        self._speaker_id = speaker_id
        self._stated: set[tuple[int | None, int]] = set()
        """The edges that were set outright, by syllable and side. A neighbour does not drag these along."""
        self._reassigned: set[int | None] = set()

    def apply(self, operation: ops.Operation) -> None:
        at = self._index(operation.id)
        match operation:
            case ops.EditSyllable():
                self._edit(at, operation)
            case ops.InsertSyllable():
                self._insert(at, operation)
            case ops.DeleteSyllable():
                self._delete(at)
            case ops.SplitSyllable():
                self._split(at, operation)
            case ops.MergeSyllables():
                self._merge(at, operation)
            case ops.SplitWord():
                self.labels[at] = self.labels[at]._replace(word_end=True)
            case ops.MergeWords():
                self._next_of_same_speaker(at)
                self.labels[at] = self.labels[at]._replace(word_end=False, pos=None)
            case ops.DismissFinding():
                self._dismiss(at, operation)

    def finish(self) -> list[Label]:
        """No word has two speakers. Done last, so that a whole word can be given to another."""
        for at, (left, right) in enumerate(zip(self.labels, self.labels[1:], strict=False)):
            if left.speaker_id != right.speaker_id and self._reassigned & {left.id, right.id}:
                self.labels[at] = left._replace(word_end=True)
        return self.labels

    def _index(self, syllable_id: int) -> int:
        for at, label in enumerate(self.labels):
            if label.id == syllable_id:
                return at
        raise RefusedError("an earlier operation of this change removes it; drop one of the two", "removed")

    def _near(self, at: int) -> Label | None:
        return self.labels[at] if 0 <= at < len(self.labels) else None

    def _samples(self, seconds: float | None, otherwise: int | None) -> int | None:
        return otherwise if seconds is None else typed.samples(seconds, self.file.layout.sample_rate)

    def _relabelled(self, label: Label, hanzi: str | None, reading: str | None) -> Label:
        if hanzi is None and reading is None:
            return label
        return _addressed(label, typed.relabel(label, self.file.language, hanzi, reading), _TEXT)

    def _edit(self, at: int, edit: ops.EditSyllable) -> None:
        label = self._relabelled(self._cleared(self.labels[at], edit.clear), edit.hanzi, edit.pinyin)
        if edit.quality is not None:
            if edit.quality not in range(1, 10):
                raise RefusedError(f"the quality is {edit.quality}; give one from 1 to 9", "quality-range")
            label = _addressed(label, label._replace(quality=edit.quality), _QUALITY)
        if edit.break_after is not None:
            if edit.break_after not in range(5):
                raise RefusedError(f"the break is {edit.break_after}; give one from 0 to 4", "break-range")
            label = label._replace(break_after=edit.break_after)
        if edit.pos is not None:
            if not label.word_end:
                raise RefusedError("it does not end a word; tag the word's last syllable", "not-word-end")
            label = label._replace(pos=typed.line(edit.pos, "part of speech"))
        if edit.speaker is not None:
            label = label._replace(speaker_id=self._speaker_id(edit.speaker, edit.add_speaker))
            if label.speaker_id != self.labels[at].speaker_id:
                self._reassigned.add(label.id)
        self.labels[at] = label
        if edit.start is not None or edit.end is not None:
            self._move(at, edit)

    def _cleared(self, label: Label, fields: Collection[str]) -> Label:
        for field in fields:
            if field == "times":
                label = _retimed(label, None, None)
            elif field == "quality":
                label = _addressed(label, label._replace(quality=None), _QUALITY)
            elif field == "pos":
                label = label._replace(pos=None)
            elif field == "hanzi":
                label = _addressed(label, label._replace(hanzi=None), _TEXT)
            elif field == "pinyin":
                label = _addressed(label, label._replace(pinyin=None, reading_guessed=False), _TEXT)
            else:
                choices = ", ".join(get_args(ops.Clearable))
                raise RefusedError(f"cannot clear {field!r}; choose from {choices}", "not-clearable")
        return label

    def _move(self, at: int, edit: ops.EditSyllable) -> None:
        old = self.labels[at]
        times = self._samples(edit.start, old.start_sample), self._samples(edit.end, old.end_sample)
        self.labels[at] = _retimed(old, *times)
        for side, given in enumerate((edit.start, edit.end)):
            if given is None:
                continue
            self._stated.add((old.id, side))
            beside, facing = at + 2 * side - 1, 1 - side
            neighbour = self._near(beside)
            if edit.alone or not neighbour or (neighbour.id, facing) in self._stated:
                continue
            if times[side] != old.times[side] and self._touch(old.times[side], neighbour.times[facing]):
                edges = list(neighbour.times)
                edges[facing] = times[side]
                self.labels[beside] = _retimed(neighbour, *edges)

    def _touch(self, one: int | None, other: int | None) -> bool:
        limit = MIN_PAUSE_S * self.file.layout.sample_rate
        return one is not None and other is not None and abs(one - other) < limit

    def _insert(self, at: int, insert: ops.InsertSyllable) -> None:
        if insert.hanzi is None and insert.pinyin is None:
            raise RefusedError("give the new syllable's hanzi or pinyin", "blank")
        host, place = self.labels[at], at + (not insert.before)
        left, right = self._near(place - 1), self._near(place)
        pause: tuple[int | None, int | None] = None, None
        if host.start_sample is not None:
            pause = left.end_sample if left else 0, right.start_sample if right else self.file.layout.samples
        if insert.start is None and insert.end is None:
            if self._touch(*pause):
                raise RefusedError("there is no pause there to fill; split a syllable instead", "no-room")
            if None in pause:
                pause = None, None
        new = Label(host.speaker_id, within_start=host.within_start, within_end=host.within_end)
        new = _retimed(new, self._samples(insert.start, pause[0]), self._samples(insert.end, pause[1]))
        new = new._replace(word_end=left is None or right is None or left.word_end)
        self.labels[at] = _addressed(host, host, _COUNT)
        self.labels.insert(place, self._relabelled(new, insert.hanzi, insert.pinyin))

    def _delete(self, at: int) -> None:
        if len(self.labels) == 1:
            raise RefusedError("it is the file's only syllable; edit it, or remove the file", "only-syllable")
        gone, left = self.labels.pop(at), self._near(at - 1)
        if left and left.speaker_id == gone.speaker_id:
            if gone.word_end and not left.word_end:
                left = left._replace(word_end=True, pos=gone.pos)
            self.labels[at - 1] = left._replace(
                break_after=max(left.break_after, gone.break_after),
                punctuation=left.punctuation or gone.punctuation,
            )

    def _split(self, at: int, split: ops.SplitSyllable) -> None:
        whole = self.labels[at]
        hanzi, readings = _own_halves(whole, self.file.language)
        if split.hanzi is not None:
            hanzi = _halves(split.hanzi, "hanzi")
        if split.pinyin is not None:
            readings = _halves(split.pinyin, "pinyin")
        elif whole.reading_guessed or (hanzi[0] and hanzi[0] != (whole.hanzi or hanzi[0])[:1]):
            readings = None, None
        blank = _addressed(whole, whole._replace(hanzi=None, pinyin=None, reading_guessed=False), _TEXT)
        first = self._relabelled(blank._replace(**_NO_ENDING), hanzi[0], readings[0])
        second = blank._replace(id=None, version=0, remarks=(), dismissed=())
        second = self._relabelled(second, hanzi[1], readings[1])
        start, end = whole.times
        if start is not None and end is not None:
            cut = self._samples(split.at, None) if split.at is not None else (start + end) // 2
            if cut is None or not start < cut < end:
                raise RefusedError("the cut is not inside the syllable; choose a time that is", "cut-outside")
            first, second = _retimed(first, start, cut), _retimed(second, cut, end)
        elif split.at is not None:
            raise RefusedError("the syllable has no times; split it without one", "cut-outside")
        self.labels[at : at + 1] = first, second

    def _next_of_same_speaker(self, at: int) -> Label:
        following = self._near(at + 1)
        if not following or following.speaker_id != self.labels[at].speaker_id:
            raise RefusedError(
                "no syllable of the same speaker follows it; choose another", "nothing-follows"
            )
        return following

    def _merge(self, at: int, merge: ops.MergeSyllables) -> None:
        first, second = self.labels[at], self._next_of_same_speaker(at)
        if second.id != merge.next_id:
            raise RefusedError(
                f"syllable {merge.next_id} is not the next; merge neighbours", "not-neighbours"
            )
        hanzi = first.hanzi if first.hanzi == second.hanzi else (first.hanzi or "") + (second.hanzi or "")
        reading = first.pinyin or second.pinyin
        spoken, tail = pinyin.parse(first.pinyin or ""), second.hanzi or second.pinyin
        if spoken and tail in ("儿", "er2", "er5", "r5") and first.hanzi != "儿":
            reading = spoken._replace(erhua=True).spell()
        ending = {name: getattr(second, name) for name in _NO_ENDING}
        merged = first._replace(hanzi=(hanzi or "")[:MAX_TEXT] or None, pinyin=reading, **ending)
        merged = merged._replace(within_end=first.within_end and (second.within_end or first.within_end))
        if self.file.language == "bod":
            merged = self._relabelled(merged._replace(hanzi=None), merged.hanzi, None)
        merged = self._relabelled(_addressed(first, merged, _TEXT), merge.hanzi, merge.pinyin)
        if times := [time for time in (*first.times, *second.times) if time is not None]:
            merged = _retimed(merged, times[0], times[-1])
        self.labels[at : at + 2] = [merged]

    def _dismiss(self, at: int, dismiss: ops.DismissFinding) -> None:
        label, reason = self.labels[at], typed.note(dismiss.reason)
        if reason is None:
            raise RefusedError("say why the finding is dismissed", "reason-needed")
        if (label, dismiss.code) not in [
            (one, fault.code) for one, fault in faults_of(self.span, self.labels)
        ]:
            raise RefusedError(f"it has no finding {dismiss.code!r}; see `corpusdb check`", "no-finding")
        dismissed = dict(label.dismissed) | {dismiss.code: reason}
        self.labels[at] = label._replace(dismissed=tuple(dismissed.items()))
