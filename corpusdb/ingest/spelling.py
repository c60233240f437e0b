"""Labels as they were typed, to labels as they are stored: spelling, missing readings, and words."""

from collections.abc import Iterator
from itertools import groupby

from corpusdb.formats.annotation import Syllable
from corpusdb.mandarin import pinyin
from corpusdb.mandarin.agreement import may_be_neutral
from corpusdb.mandarin.characters import is_hanzi, readings, simplify
from corpusdb.mandarin.frontend import Reader, ReadSyllable
from corpusdb.mandarin.words import segment
from corpusdb.tibetan import text as tibetan

_PARTICLES = frozenset({"a", "ba", "de", "ge", "la", "le", "ma", "me", "men", "ne", "ya", "zhe", "zi"})
_WORD_GAP_S = 0.3
_LONGEST_CLAUSE = 200


def complete_mandarin(syllables: list[Syllable], reader: Reader) -> tuple[list[Syllable], list[bool]]:
    """The syllables, with erhua merged, and for each whether its reading was guessed."""
    typed = [syllable.pinyin for syllable in syllables if syllable.pinyin]
    for syllable in syllables:
        syllable.pinyin = pinyin.respell(syllable.pinyin) if syllable.pinyin else None
    _simplify(syllables)
    segmented = any(syllable.word_end for syllable in syllables)
    read = _readings(syllables, reader, segmented)
    _settle_bare_tones(syllables, read, typed)
    kept: list[Syllable] = []
    guessed: list[bool] = []
    for syllable in syllables:
        if kept and _is_erhua_tail(kept[-1], syllable, read):
            _absorb(kept[-1], syllable)
            continue
        kept.append(syllable)
        guessed.append(not syllable.pinyin and id(syllable) in read)
        if guessed[-1]:
            parts = pinyin.parse(read[id(syllable)].spoken)
            # Erhua is added when the 儿 is merged, which its times or its own pinyin may rule out.
            syllable.pinyin = parts._replace(erhua=len(syllable.hanzi or "") > 1).spell() if parts else None
    if not segmented:
        _find_words(kept)
    return kept, guessed


def complete_tibetan(syllables: list[Syllable]) -> tuple[list[Syllable], list[bool]]:
    """Tibetan script goes in `hanzi` and Wylie in `pinyin`; either gives the other."""
    segmented = any(syllable.word_end for syllable in syllables)
    for syllable in syllables:
        written = syllable.hanzi or syllable.pinyin or ""
        script = tibetan.normalise(
            written if syllable.hanzi or tibetan.is_tibetan(written) else tibetan.from_wylie(written)
        )
        syllable.hanzi = script.strip(tibetan.TSHEG) or None
        syllable.pinyin = (
            tibetan.to_wylie(syllable.hanzi) if syllable.hanzi and tibetan.is_tibetan(script) else None
        )
        syllable.word_end |= not segmented
    return syllables, [False] * len(syllables)


def _simplify(syllables: list[Syllable]) -> None:
    """As one text, because some characters are simplified only in some words."""
    simplified = simplify("".join(syllable.hanzi or "" for syllable in syllables))
    at = 0
    for syllable in syllables:
        size = len(syllable.hanzi or "")
        syllable.hanzi = simplified[at : at + size] or None
        at += size


def _is_chinese(syllable: Syllable) -> bool:
    return bool(syllable.hanzi and all(map(is_hanzi, syllable.hanzi)))


def _runs(syllables: list[Syllable], least_break: int) -> Iterator[list[Syllable]]:
    """Stretches of hanzi that no punctuation, break, long pause or change of speaker divides."""
    for (chinese, _), group in groupby(syllables, lambda one: (_is_chinese(one), one.speaker)):
        run: list[Syllable] = []
        for syllable in group if chinese else ():
            if run and (_divides(run[-1], syllable, least_break) or len(run) >= _LONGEST_CLAUSE):
                yield run
                run = []
            run.append(syllable)
        if run:
            yield run


def _divides(left: Syllable, right: Syllable, least_break: int) -> bool:
    end = left.within[1] if left.end is None and left.within else left.end
    start = right.within[0] if right.start is None and right.within else right.start
    paused = start is not None and end is not None and start - end >= _WORD_GAP_S
    return paused or bool(left.punctuation) or left.break_after >= least_break


def _lacks_tone(syllable: Syllable) -> bool:
    parts = pinyin.parse(syllable.pinyin or "")
    return not syllable.pinyin or (parts is not None and parts.tone is None)


def _readings(syllables: list[Syllable], reader: Reader, segmented: bool) -> dict[int, ReadSyllable]:
    """The front end's reading, by `id` of the syllable, wherever a clause lacks a reading or a tone."""
    read = {}
    for clause in _runs(syllables, least_break=3) if any(map(_lacks_tone, syllables)) else ():
        if not any(map(_lacks_tone, clause)):
            continue
        pieces = [(syllable.hanzi or "") + " " * syllable.word_end for syllable in clause]
        text = "".join(pieces)
        reading = reader.read_words(text.split()) if segmented else reader.read(text)
        by_offset = {said.offset: said for said in reading.syllables}
        at = 0
        for syllable in clause:
            hanzi = syllable.hanzi or ""
            if at in by_offset and hanzi[1:] in ("", "儿"):
                read[id(syllable)] = by_offset[at]
            at += len(hanzi)
    return read


def _settle_bare_tones(syllables: list[Syllable], read: dict[int, ReadSyllable], typed: list[str]) -> None:
    """Pinyin without a tone is neutral, or a fault.

    Beside tone marks it is always neutral. Beside digits it is neutral only if the file never writes 0 or
    5, and the syllable is neutral in its context, or can be and another shows the habit.
    In a file with no tones at all, all are missing.
    """
    bare = [syllable for syllable in syllables if syllable.pinyin and _lacks_tone(syllable)]
    if not bare or any(text.strip().endswith(("0", "5")) for text in typed):
        return
    marked = any(map(pinyin.has_tone_mark, typed))
    if not marked and len(bare) == len(typed) > 1:
        return
    shown = any(_is_surely_neutral(syllable, read.get(id(syllable))) for syllable in bare)
    for syllable in bare:
        parts = pinyin.parse(syllable.pinyin or "")
        assert parts
        possible = shown and may_be_neutral((syllable.hanzi or " ")[0], parts.base)
        if marked or possible or _is_surely_neutral(syllable, read.get(id(syllable))):
            syllable.pinyin = parts.spell(pinyin.NEUTRAL)


def _is_surely_neutral(syllable: Syllable, said: ReadSyllable | None) -> bool:
    if not syllable.hanzi:
        return syllable.pinyin in _PARTICLES
    usual = readings(syllable.hanzi[0])[:1]
    return f"{syllable.pinyin}5" in (*usual, said.spoken if said else None)


def _is_erhua_tail(host: Syllable, tail: Syllable, read: dict[int, ReadSyllable]) -> bool:
    parts = pinyin.parse(host.pinyin or "")
    if (
        not parts
        or host.speaker != tail.speaker
        or len(host.hanzi or "") > 1
        or tail.hanzi not in ("儿", None)
    ):
        return False
    if tail.pinyin:
        return tail.pinyin in ("r", "r5")
    said = read.get(id(host))
    return tail.hanzi == "儿" and (parts.erhua or bool(said and len(said.hanzi) > 1 and id(tail) not in read))


def _absorb(host: Syllable, tail: Syllable) -> None:
    parts = pinyin.parse(host.pinyin or "")
    assert parts
    host.pinyin = parts._replace(erhua=True).spell()
    host.hanzi = host.hanzi and host.hanzi + "儿"
    if host.start is not None and tail.start is not None:
        host.end = tail.end
    if host.within and tail.within:
        host.within = (host.within[0], tail.within[1])
    host.word_end, host.pos = tail.word_end, tail.pos or host.pos
    host.break_after, host.punctuation = tail.break_after, host.punctuation + tail.punctuation


def _find_words(syllables: list[Syllable]) -> None:
    for syllable in syllables:
        syllable.word_end = not _is_chinese(syllable)
    for run in _runs(syllables, least_break=1):
        ends, at = {}, 0
        for word, pos in segment("".join(syllable.hanzi or "" for syllable in run)):
            at += len(word)
            ends[at] = pos
        at = 0
        for syllable in run:
            at += len(syllable.hanzi or "")
            syllable.word_end, syllable.pos = at in ends, ends.get(at)
