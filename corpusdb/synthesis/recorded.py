"""A sentence that a recording holds whole is read as that recording has it: its readings and its pauses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby

from sqlalchemy import Connection

from corpusdb.mandarin.pinyin import PAUSE
from corpusdb.store.derive import PHRASE_BREAK
from corpusdb.synthesis.costs import flaw
from corpusdb.synthesis.samples import Sample, fetch
from corpusdb.synthesis.slots import CLAUSE_PAUSE_S, SENTENCE_PAUSE_S, Slot, link, parts_of

_LONG = 5
"""From this many syllables on, a text counts as held even if the recording runs on before or after it."""


def _stretches(connection: Connection, speaker_id: int, slots: Sequence[Slot]) -> Iterator[list[Sample]]:
    hanzi = [slot.hanzi for slot in slots]
    text = "".join(hanzi)
    wanted = {"hanzi": hanzi, "prev_hanzi": [PAUSE, *hanzi[:-1]], "next_hanzi": [*hanzi[1:], PAUSE]}
    sizes = {"speaker_id": speaker_id, "text": text, "length": len(slots), "slack": text.count("儿")}
    for _, rows in groupby(fetch(connection, "recorded", wanted | sizes), key=lambda row: row[0]):
        samples = [sample for _, sample in rows]
        held = "".join(sample.hanzi or " " for sample in samples)
        edges = list(accumulate((len(sample.hanzi or " ") for sample in samples), initial=0))
        for first, edge in enumerate(edges):
            if held.startswith(text, edge) and edge + len(text) in edges:
                yield samples[first : edges.index(edge + len(text))]


def _is_whole(run: Sequence[Sample], speaker_id: int) -> bool:
    first, last = run[0], run[-1]
    bounded = first.position_in_phrase == 1 and last.position_in_phrase == last.phrase_length
    return (
        (bounded or len(run) >= _LONG)
        and last.position - first.position == len(run) - 1
        and all(one.speaker_id == speaker_id and not one.aside and parts_of(one.pinyin).tone for one in run)
    )


def _as_recorded(slots: Sequence[Slot], run: Sequence[Sample], overrule: bool) -> list[Slot] | None:
    """A slot for each sample; None if the user has asked for something else."""
    owners = [slot for slot in slots for _ in slot.hanzi]
    adopted, at = [], 0
    for sample, following in zip(run, [*run[1:], None], strict=True):
        hanzi = sample.hanzi or ""
        head, tail = owners[at], owners[at + len(hanzi) - 1]
        at += len(hanzi)
        if head.pinyin != sample.pinyin and (head.given or not overrule):
            return None
        slot = replace(tail, hanzi=hanzi, pinyin=sample.pinyin, citation=head.citation, given=True)
        slot.guess = head.pinyin if head.pinyin != sample.pinyin else ""
        if following and owners[at] is tail:
            slot.word_end, slot.break_after, slot.pause_s, slot.pause_given = False, 0, 0, False
        if following and sample.next_hanzi != PAUSE:
            slot.runs_on = True
        elif following and not slot.pause_given:
            gap = (following.start_sample - sample.end_sample) / sample.sample_rate
            slot.pause_s = min(gap, SENTENCE_PAUSE_S if slot.break_after >= PHRASE_BREAK else CLAUSE_PAUSE_S)
        adopted.append(slot)
    link(adopted)
    return adopted


def find_recorded(
    connection: Connection, speaker_id: int, slots: list[Slot], *, overrule: bool
) -> tuple[list[Slot], list[Sample] | None]:
    """The slots as the best such recording has them, and its samples; or the slots as they are."""
    options = [
        (adopted, run)
        for run in _stretches(connection, speaker_id, slots)
        if _is_whole(run, speaker_id) and (adopted := _as_recorded(slots, run, overrule))
    ]

    def demerit(option: tuple[list[Slot], list[Sample]]) -> float:
        adopted, run = option
        cut = (run[0].prev_hanzi != PAUSE) + (run[-1].next_hanzi != PAUSE)
        return sum(map(flaw, run)) + sum(bool(slot.guess) for slot in adopted) + cut

    return min(options, key=demerit) if options else (slots, None)
