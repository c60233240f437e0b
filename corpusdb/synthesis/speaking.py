"""`say`: choosing the speaker and the language, and gathering sentences into one speech."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import get_args

import numpy as np

from corpusdb.errors import InputError
from corpusdb.store.store import Store
from corpusdb.synthesis import mandarin
from corpusdb.synthesis.markup import checked
from corpusdb.synthesis.results import SayMethod, Speech, SpeechSpan
from corpusdb.synthesis.rules import parse_rules
from corpusdb.synthesis.selection import Options
from corpusdb.synthesis.slots import Style
from corpusdb.synthesis.statements import probing
from corpusdb.synthesis.voice import TIBETAN, choose_speaker, load_voice
from corpusdb.tibetan.text import is_tibetan

MAX_TEXT = 20_000_000

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def speak(
    store: Store,
    text: str,
    speaker: str | None,
    method: SayMethod | None,
    pinyin: str | None,
    rules: str | None,
    style: Style,
    plain: bool,
) -> Iterator[Speech]:
    """A speech for each sentence. The options are checked at once, and the text as it is reached."""
    if method is None:
        method = "viterbi" if rules is None else "rules"
    if method not in get_args(SayMethod):
        raise InputError(f"there is no method {method!r}; choose from {', '.join(get_args(SayMethod))}")
    if rules is not None and method != "rules":
        raise InputError(f"the method {method} takes no subset of the rules; use the method `rules`")
    if not text.strip():
        raise InputError("the text is empty; give something to say")
    if len(text) > MAX_TEXT:
        raise InputError(f"the text has more than {MAX_TEXT:,} characters; split it")
    options, style = Options(method, parse_rules(rules), plain), checked(style)
    text, name = _UNSTORABLE.sub(" ", text), speaker and _UNSTORABLE.sub("\ufffd", speaker)
    with probing(store) as connection:
        language = TIBETAN if is_tibetan(text) and not re.search("[一-鿿]", text) else "cmn"
        chosen, notes = choose_speaker(connection, name, language)
        if chosen.language != TIBETAN:
            voice = load_voice(store, connection, chosen)
            return _noted(mandarin.speak(store, connection, voice, text, pinyin, style, options), notes)
    if pinyin is not None or rules is not None:
        raise InputError(f"{chosen.name} speaks Tibetan; pinyin and the twelve rules are for Mandarin")
    from corpusdb.synthesis import tibetan

    return _noted(tibetan.speak(store, chosen, text, style, plain), notes)


def _noted(sentences: Iterator[Speech], notes: list[str]) -> Iterator[Speech]:
    first = next(sentences)
    yield replace(first, warnings=notes + first.warnings)
    yield from sentences


def delayed(speech: Speech, seconds: float) -> Speech:
    """The same with its times counted from this much earlier."""

    def later(spans: list[SpeechSpan]) -> list[SpeechSpan]:
        return [SpeechSpan(one.text, one.pinyin, one.start_s + seconds, one.end_s + seconds) for one in spans]

    units = [
        replace(unit, output_start_s=unit.output_start_s + seconds, output_end_s=unit.output_end_s + seconds)
        for unit in speech.units
    ]
    return replace(
        speech,
        units=units,
        syllables=later(speech.syllables),
        words=later(speech.words),
        sentences=later(speech.sentences),
    )


def gathered(sentences: Iterable[Speech]) -> Speech:
    parts: list[Speech] = []
    length = 0
    for sentence in sentences:
        parts.append(delayed(sentence, length / sentence.sample_rate) if length else sentence)
        length += len(sentence.samples)
    if len(parts) == 1:
        return parts[0]
    return Speech(
        np.concatenate([part.samples for part in parts]),
        parts[0].sample_rate,
        parts[0].speaker,
        [unit for part in parts for unit in part.units],
        [span for part in parts for span in part.syllables],
        [span for part in parts for span in part.words],
        [span for part in parts for span in part.sentences],
        list(dict.fromkeys(warning for part in parts for warning in part.warnings)),
    )
