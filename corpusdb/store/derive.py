"""From labels to everything that follows from them: neighbours, words, terms and findings. No I/O."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from corpusdb.audio.acoustics import Acoustics
from corpusdb.mandarin.characters import is_hanzi
from corpusdb.mandarin.pinyin import PAUSE, Parts, parse
from corpusdb.store import checks
from corpusdb.store.labels import MAX_TEXT, Label, StoredFile

MIN_PAUSE_S = 0.0095
"""A shorter gap between two syllables is rounding, not a pause. An aligner's shortest pause is 10 ms."""
PHRASE_BREAK = 3

_PAUSING = frozenset("，。！？；：、…—,.!?;:།༎")


class Derived(NamedTuple):
    position: int
    sample_rate: int
    made: bool
    usable: bool
    """Timed, read, and free of open errors: synthesis may take it."""
    address: int | None
    initial: str | None
    final: str | None
    tone: int | None
    erhua: bool
    citation: str | None
    word: str | None
    position_in_word: int
    word_length: int
    position_in_phrase: int
    phrase_length: int
    prev_hanzi: str | None
    prev_pinyin: str | None
    prev_tone: int | None
    next_hanzi: str | None
    next_pinyin: str | None
    next_tone: int | None


class Row(NamedTuple):
    label: Label
    derived: Derived
    acoustics: Acoustics


class WordRow(NamedTuple):
    first_syllable: int
    position: int
    length: int
    speaker_id: int
    start_sample: int | None
    end_sample: int | None
    text: str
    pos: str | None
    pinyin: str | None


@dataclass(frozen=True)
class Span:
    """A run of a file's syllables that begins and ends where both a word and a phrase do."""

    file: StoredFile
    first: int = 1
    """The position of the first row."""
    first_word: int = 1
    rows: Sequence[Row] = ()
    before: Sequence[Label] = ()
    """Up to `checks.REACH` syllables to each side, as context."""
    after: Sequence[Label] = ()

    @property
    def labels(self) -> list[Label]:
        return [row.label for row in self.rows]


class Content(NamedTuple):
    rows: list[Row]
    words: list[WordRow]
    terms: Counter[tuple[str, str]]
    """Occurrences of each (kind, term)."""
    faults: list[tuple[int, checks.Fault]]
    """Each with its index in `rows`."""


def is_pause(left: Label, right: Label, sample_rate: int) -> bool:
    """Where there are times they decide; elsewhere breaks, punctuation and gaps between segments do."""
    if left.speaker_id != right.speaker_id:
        return True
    if left.end_sample is not None and right.start_sample is not None:
        return right.start_sample - left.end_sample >= MIN_PAUSE_S * sample_rate
    if (
        left.within_end is not None
        and right.within_start is not None
        and right.within_start > left.within_end
    ):
        return True
    return left.break_after >= PHRASE_BREAK or not _PAUSING.isdisjoint(left.punctuation)


def _runs(count: int, ends: Callable[[int], bool]) -> Iterator[range]:
    start = 0
    for index in range(count):
        if index == count - 1 or ends(index):
            yield range(start, index + 1)
            start = index + 1


def _word_text(labels: Sequence[Label], language: str) -> str:
    joint = "་" if language == "bod" else ""
    return joint.join(label.hanzi for label in labels if label.hanzi)[:MAX_TEXT]


def _parts(file: StoredFile, label: Label) -> Parts | None:
    return None if file.language == "bod" else parse(label.pinyin or "")


def _neighbour(file: StoredFile, label: Label | None) -> tuple[str | None, str | None, int | None]:
    if label is None:
        return PAUSE, PAUSE, None
    parts = _parts(file, label)
    return label.hanzi, label.pinyin, parts.tone if parts else None


def derive(span: Span, labels: Sequence[Label], acoustics: Sequence[Acoustics]) -> Content:
    """The content of a span that holds these labels."""
    file, count = span.file, len(labels)
    seen, lead = [*span.before, *labels, *span.after], len(span.before)
    pause_before = [
        not 0 < at < len(seen) or is_pause(seen[at - 1], seen[at], file.layout.sample_rate)
        for at in range(lead, lead + count + 1)
    ]
    phrases = _runs(count, lambda index: pause_before[index + 1] or labels[index].break_after >= PHRASE_BREAK)
    phrase_of = [phrase for phrase in phrases for _ in phrase]
    content = Content([], [], Counter(), [])
    for word in _runs(count, lambda index: labels[index].word_end):
        members = labels[word.start : word.stop]
        text = _word_text(members, file.language)
        if text and not file.made:
            position = span.first_word + len(content.words)
            content.words.append(_word_row(span.first + word.start, position, members, text))
        place = 0
        for index in word:
            label, phrase, at = labels[index], phrase_of[index], lead + index
            parts = _parts(file, label)
            verdict = checks.verdict(seen, at, text, place) if parts else None
            place += len(label.hanzi or "")
            faults = checks.faults(file, seen, at, verdict)
            if not file.made:
                content.faults.extend((index, fault) for fault in faults)
            measured = acoustics[index].energy is not None
            derived = Derived(
                span.first + index,
                file.layout.sample_rate,
                file.made,
                measured and bool(parts or file.language == "bod") and not _has_open_error(label, faults),
                parts.address if parts else None,
                parts.initial if parts else None,
                parts.final if parts else None,
                parts.tone if parts else None,
                parts.erhua if parts else False,
                verdict.citation if verdict else label.pinyin,
                text or None,
                index - word.start + 1,
                len(word),
                index - phrase.start + 1,
                len(phrase),
                *_neighbour(file, None if pause_before[index] else seen[at - 1]),
                *_neighbour(file, None if pause_before[index + 1] else seen[at + 1]),
            )
            content.rows.append(Row(label, derived, acoustics[index]))
    content.terms.update(terms(file, content.rows))
    return content


def _has_open_error(label: Label, faults: Sequence[checks.Fault]) -> bool:
    return any(fault.code in checks.ERRORS and fault.code not in dict(label.dismissed) for fault in faults)


def _word_row(first_syllable: int, position: int, members: Sequence[Label], text: str) -> WordRow:
    first, last = members[0], members[-1]
    start, end = first.start_sample, last.end_sample
    pinyin = " ".join(label.pinyin for label in members if label.pinyin) or None
    return WordRow(
        first_syllable, position, len(members), first.speaker_id, start, end, text, last.pos, pinyin
    )


def terms(file: StoredFile, rows: Sequence[Row]) -> Iterator[tuple[str, str]]:
    """Each occurrence of a word, character or toned syllable. A Tibetan syllable counts as a character."""
    if file.made:
        return
    for label, derived, _ in rows:
        if derived.word and derived.position_in_word == 1:
            yield "word", derived.word
        if label.pinyin:
            yield "pinyin", label.pinyin
        if label.hanzi and file.language == "bod":
            yield "char", label.hanzi
        elif label.hanzi:
            yield from (("char", char) for char in label.hanzi if is_hanzi(char))
