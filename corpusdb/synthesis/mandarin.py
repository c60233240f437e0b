"""Speaking Mandarin: a sentence is selected, assembled, rendered and explained."""

from collections.abc import Iterator, Sequence
from itertools import chain

from sqlalchemy import Connection

from corpusdb.mandarin.frontend import Reader
from corpusdb.store.store import Store
from corpusdb.synthesis.assembly import assemble
from corpusdb.synthesis.making import Take
from corpusdb.synthesis.markup import read_markup
from corpusdb.synthesis.reading import read_sentences
from corpusdb.synthesis.rendering import render
from corpusdb.synthesis.results import Speech, SpeechSpan, SpeechUnit
from corpusdb.synthesis.rules import units_of
from corpusdb.synthesis.selection import Options, Selection, select
from corpusdb.synthesis.slots import Sentence, Slot, Style, text_of, words
from corpusdb.synthesis.statements import probing
from corpusdb.synthesis.voice import Voice

Times = Sequence[tuple[float, float]]


def _recipe(take: Take) -> str:
    if take.how == "retoned":
        return f"made from {take.sample.pinyin} by changing its pitch"
    if take.head:
        return f"made from the start of {take.head.pinyin} and the end of {take.sample.pinyin}"
    return f"made from the end of {take.sample.pinyin}"


def _note(slot: Slot, take: Take) -> str:
    if take.made:
        return _recipe(take) + ("" if take.lacking else ", as its own samples look misaligned")
    if take.how == "nearest":
        return f"{take.sample.pinyin} stands in for {slot.pinyin}"
    if take.sample.made:
        return "made by `corpusdb supplement`"
    guess = slot.guess or slot.pinyin
    return (
        f"the recording's {take.sample.pinyin} overrules our {guess}" if guess != take.sample.pinyin else ""
    )


def _units(
    selection: Selection, options: Options, heard: list[str], names: dict[int, str], times: Times
) -> list[SpeechUnit]:
    slots, takes = selection.slots, selection.takes
    # A stand-in is no word of the corpus, whatever its source is.
    samples = [
        take.sample if take.how == "as recorded" else take.sample._replace(word=None, position=-2)
        for take in takes
    ]
    units = []
    for span, rule in units_of(slots, samples, options.rules):
        take, last = takes[span.start], takes[span[-1]].sample
        made = take.made or take.sample.made
        units.append(
            SpeechUnit(
                text_of(slots, span),
                " ".join(heard[span.start : span.stop]),
                "made" if made else rule.letter if rule and take.how == "as recorded" else "nearest",
                names[last.file_id],
                take.sample.start_sample / last.sample_rate,
                last.end_sample / last.sample_rate,
                times[span.start][0],
                times[span[-1]][1],
                last.file_id,
                tuple(source.id for index in span for source in takes[index].sources),
                "; ".join(filter(None, (_note(slots[index], takes[index]) for index in span))),
            )
        )
    return units


def _speak(
    store: Store, connection: Connection, voice: Voice, sentence: Sentence, options: Options
) -> Speech:
    selection = select(connection, voice, sentence.slots, options)
    pieces, names = assemble(connection, store.blobs, voice, selection, options)
    samples, times = render(pieces, voice.sample_rate, sentence.lead_s)
    slots, name = selection.slots, voice.speaker.name
    pairs = list(zip(slots, selection.takes, strict=True))
    heard = [slot.pinyin if take.made else take.sample.pinyin for slot, take in pairs]

    def span(text: str, run: range) -> SpeechSpan:
        return SpeechSpan(text, " ".join(heard[run.start : run.stop]), times[run.start][0], times[run[-1]][1])

    lacking = [
        f"{name} has no usable {slot.pinyin} ({slot.hanzi}): {_note(slot, take)}"
        for slot, take in pairs
        if take.lacking
    ]
    return Speech(
        samples,
        voice.sample_rate,
        name,
        _units(selection, options, heard, names, times),
        [span(slot.hanzi, range(index, index + 1)) for index, slot in enumerate(slots)],
        [span(text_of(slots, word), word) for word in words(slots)],
        [span(sentence.text, range(len(slots)))],
        list(dict.fromkeys(sentence.warnings + lacking)),
    )


def speak(
    store: Store,
    connection: Connection,
    voice: Voice,
    text: str,
    pinyin: str | None,
    style: Style,
    options: Options,
) -> Iterator[Speech]:
    """The first sentence is spoken at once, on this connection. Later ones see the corpus as it is then."""
    marked = read_markup(text, style, voice.model.usual_hz)
    sentences = read_sentences(Reader.for_folder(store.folder), marked, pinyin)
    first = next(sentences)
    first.warnings[:0] = marked.warnings

    def later(sentence: Sentence) -> Speech:
        with probing(store) as connection:
            return _speak(store, connection, voice, sentence, options)

    return chain([_speak(store, connection, voice, first, options)], map(later, sentences))
