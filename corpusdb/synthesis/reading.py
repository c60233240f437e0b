"""From Mandarin text, its markup and the user's own readings to sentences of slots."""

import re
from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from corpusdb.errors import InputError
from corpusdb.mandarin.characters import simplify
from corpusdb.mandarin.frontend import Reader, sentences
from corpusdb.mandarin.pinyin import parse, respell
from corpusdb.store.derive import PHRASE_BREAK
from corpusdb.synthesis.markup import Marked
from corpusdb.synthesis.slots import Sentence, Slot, link, pause_after

_KEEP = ("_", "*")
_SEPARATORS = re.compile(r"[\s,，/'’;；。.、-]+|(?<=[0-6])(?=[^r]|r[aeiou])")


def typed_readings(typed: str) -> deque[str]:
    """Syllables in the stored spelling. A mark that keeps our own reading stays as it is."""
    readings: deque[str] = deque()
    for token in filter(None, _SEPARATORS.split(typed)):
        spelt = respell(token)
        if parse(spelt) and not spelt[-1].isdigit() and not typed.isascii() and not re.search(r"\d", typed):
            spelt += "5"  # Among tone marks, no mark is the neutral tone.
        parts = parse(spelt)
        if token not in _KEEP and not (parts and parts.tone):
            raise InputError(
                f"{token[:20]!r} is not a toned syllable; write pinyin such as `hang2` or `háng`"
            )
        readings.append(spelt)
    return readings


def _overridden(slots: list[Slot], readings: deque[str]) -> tuple[list[Slot], int]:
    """The slots with readings taken from the queue, and how many it lacked. The readings decide on erhua."""
    waiting, done = deque(slots), []
    while waiting and readings:
        slot, reading = waiting.popleft(), readings.popleft()
        if parts := parse(reading):
            if parts.erhua and len(slot.hanzi) == 1 and waiting and waiting[0].hanzi == "儿":
                slot = replace(waiting.popleft(), hanzi=slot.hanzi + "儿", offset=slot.offset)
            elif not parts.erhua and slot.hanzi[1:] == "儿" and readings and readings[0][:-1] == "er":
                waiting.appendleft(replace(slot, hanzi="儿", citation="er2"))
                slot = replace(slot, hanzi=slot.hanzi[0], word_end=False, break_after=0, pause_s=0)
            slot = replace(slot, pinyin=reading, given=True)
        done.append(slot)
    return done + list(waiting), len(waiting)


def _override_span(slots: list[Slot], first: int, last: int, typed: str) -> None:
    readings = typed_readings(typed)
    count, hanzi = len(readings), "".join(slot.hanzi for slot in slots[first:last])
    slots[first:last], lacking = _overridden(slots[first:last], readings)
    if lacking or readings:
        raise InputError(f"{hanzi!r} is not {count} syllables long; give one reading for each character")


def _word_readings(pinyin: str) -> dict[str, str]:
    """`银行=yin2 hang2, 长=zhang3` as a mapping."""
    lead, *pairs = re.split(r"([^\x00-\u2fff，；、＝]+)\s*[=＝]", pinyin)
    if lead.strip() or not pairs:
        raise InputError("the readings are not of the form `银行=yin2 hang2, 长=zhang3`")
    return {simplify(word): typed for word, typed in zip(pairs[::2], pairs[1::2], strict=True)}


def _override_words(slots: list[Slot], readings: dict[str, str]) -> Iterator[str]:
    """Gives each word that it finds. Longer words come last, and so win."""
    for word in sorted(readings, key=len):
        for first in reversed(range(len(slots))):
            for last in range(first + 1, min(first + len(word), len(slots)) + 1):
                if "".join(slot.hanzi for slot in slots[first:last]) == word:
                    _override_span(slots, first, last, readings[word])
                    yield word
                    break


def _apply_markup(slots: list[Slot], marked: Marked, start: int, end: int) -> None:
    """`start` and `end` bound the sentence in the text."""

    def before(offset: int) -> int:
        return bisect_left(slots, offset, key=lambda slot: slot.offset)

    for first, last, typed in marked.readings_in(start, end):
        _override_span(slots, before(first), before(last), typed)
    for offset, seconds in marked.breaks_in(start, end):
        if index := before(offset):
            slot = slots[index - 1]
            slot.pause_s, slot.pause_given = seconds + slot.pause_s * slot.pause_given, True
            if seconds:
                slot.word_end, slot.break_after = True, max(slot.break_after, PHRASE_BREAK)
    for slot in slots:
        slot.style = marked.style_at(slot.offset)


def _plain_sentences(reader: Reader, text: str) -> Iterator[tuple[int, Sentence]]:
    """Each sentence that has something to say, with its offset. Others hand their warnings on."""
    warnings: list[str] = []
    held: tuple[int, Sentence] | None = None
    for start, written in sentences(text):
        reading = reader.read(written)
        warnings += reading.warnings
        slots = []
        for one in reading.syllables:
            if (parts := parse(one.spoken)) and parts.tone:
                slot = Slot(one.hanzi, one.spoken, one.citation, one.word_end, one.break_after)
                slot.offset, slot.pause_s = start + one.offset, pause_after(one.break_after, one.punctuation)
                slots.append(slot)
            else:
                warnings.append(f"cannot speak {one.hanzi}: {one.spoken!r} is not a Mandarin syllable")
        if slots:
            if held:
                yield held
            held, warnings = (start, Sentence(written.strip(), slots, warnings)), []
    if not held:
        cause = f" ({warnings[0]})" if warnings else ""
        raise InputError(f"the text holds nothing to say{cause}; give some Chinese text")
    held[1].warnings.extend(warnings)
    yield held


def _marked_sentences(reader: Reader, marked: Marked) -> Iterator[Sentence]:
    """A break belongs to the sentence before it, so each sentence waits for the next one's start."""
    found = _plain_sentences(reader, marked.text)
    start, sentence = 0, next(found)[1]
    lead = sum(seconds for _, seconds in marked.breaks_in(-1, sentence.slots[0].offset))
    sentence = sentence._replace(lead_s=lead)
    for _, following in found:
        end = following.slots[0].offset
        _apply_markup(sentence.slots, marked, start, end)
        yield sentence
        start, sentence = end, following
    _apply_markup(sentence.slots, marked, start, len(marked.text))
    yield sentence


def _with_readings(found: list[Sentence], pinyin: str) -> None:
    if "=" in pinyin or "＝" in pinyin:
        by_word = _word_readings(pinyin)
        used = {word for sentence in found for word in _override_words(sentence.slots, by_word)}
        found[0].warnings.extend(f"the text has no {word} to read as given" for word in by_word.keys() - used)
        return
    readings = typed_readings(pinyin)
    given, lacking = len(readings), 0
    for sentence in found:
        sentence.slots[:], short = _overridden(sentence.slots, readings)
        lacking += short
    if lacking or readings:
        raise InputError(
            f"the pinyin has {given} syllables and the text {given + lacking - len(readings)}; give one for "
            "each (`_` keeps ours), or name words, as in `银行=yin2 hang2`"
        )


def read_sentences(reader: Reader, marked: Marked, pinyin: str | None) -> Iterator[Sentence]:
    found = _marked_sentences(reader, marked)
    if pinyin is not None:
        # All of the text is read first, so that a miscount is refused before anything is spoken.
        _with_readings(whole := list(found), pinyin)
        found = iter(whole)
    for sentence in found:
        link(sentence.slots)
        yield sentence
