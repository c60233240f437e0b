"""The units to cover, named or taken from a text, with their companion sets."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from sqlalchemy import Connection

from corpusdb.errors import QueryError
from corpusdb.mandarin.frontend import Reader, ReadSyllable
from corpusdb.query.terms import Term, alternatives
from corpusdb.store.database import statement
from corpusdb.tibetan import text as tibetan

MAX_UNITS = 5000


@dataclass
class Wanted:
    companions: dict[Term, set[int]]
    """Empty for a unit that no file holds."""
    warnings: list[str] = field(default_factory=list)


def _check_size(size: int, what: str) -> None:
    if not size:
        raise QueryError("there is nothing to cover; give units such as word:北京, or a text in hanzi")
    if size > MAX_UNITS:
        raise QueryError(f"{size:,} {what} are too many to cover at once; give at most {MAX_UNITS:,}")


def _look_up(
    connection: Connection, terms: Collection[Term], speaker: int | None, runs: Iterable[str] = ()
) -> defaultdict[Term, set[int]]:
    values = {
        "kinds": [term.kind for term in terms],
        "terms": [term.term for term in terms],
        "runs": list(runs),
        "speaker": speaker,
    }
    names = ["cover_companions" if speaker is None else "cover_speaker_companions"]
    companions: defaultdict[Term, set[int]] = defaultdict(set)
    for name in [*names, "cover_runs"] if values["runs"] else names:
        for kind, term, files in connection.execute(statement(__package__, name), values):
            companions[Term(kind, term)].update(files)
    return companions


def named(connection: Connection, units: Sequence[str], speaker: int | None) -> Wanted:
    meanings = dict.fromkeys(map(alternatives, units))
    _check_size(len(meanings), "units")
    companions = _look_up(connection, set[Term]().union(*meanings), speaker)
    wanted = Wanted({})
    for terms in meanings:
        # Bare letters are shown as pinyin, unless the corpus has them as a foreign word.
        name = next((term for term in terms if companions[term] or term.kind == "pinyin"), terms[0])
        wanted.companions[name] = set[int]().union(*(companions[term] for term in terms))
    return wanted


def of_text(connection: Connection, text: str, reader: Reader, speaker: int | None) -> Wanted:
    """The text's words. One that no file holds gives way to its characters, and those to their pinyin."""
    _check_size(len(text), "characters")
    if tibetan.is_tibetan(text):
        syllables = tibetan.split_syllables(tibetan.normalise(text))
        return named(connection, [f"char:{syllable}" for syllable, _ in syllables], speaker)
    reading = reader.read(text)
    _check_size(len(reading.syllables), "syllables")
    words = _words(reading.syllables)
    runs = {_whole(word): " ".join(syllable.hanzi for syllable in word) for word in words if len(word) > 1}
    terms = {*map(_whole, words), *(term for syllable in reading.syllables for term in _ways(syllable))}
    companions = _look_up(connection, terms, speaker, runs.values())
    wanted = Wanted({}, list(reading.warnings))
    stand_ins = {}
    for word in words:
        if companions[_whole(word)]:
            wanted.companions[_whole(word)] = companions[_whole(word)]
            continue
        for character, sound in map(_ways, word):
            term = sound if companions[sound] and not companions[character] else character
            wanted.companions[term] = companions[term]
            if term is sound:
                stand_ins[character] = f"{sound} for {character}"
    if stand_ins:
        wanted.warnings.append(
            f"characters that no file holds are covered by sound: {', '.join(stand_ins.values())}"
        )
    return wanted


def _words(syllables: list[ReadSyllable]) -> list[list[ReadSyllable]]:
    words: list[list[ReadSyllable]] = [[]]
    for syllable in syllables:
        words[-1].append(syllable)
        if syllable.word_end:
            words.append([])
    return list(filter(None, words))


def _whole(word: list[ReadSyllable]) -> Term:
    text = "".join(syllable.hanzi for syllable in word)
    return Term("word" if len(text) > 1 else "char", text)


def _ways(syllable: ReadSyllable) -> tuple[Term, Term]:
    return Term("char", syllable.hanzi[0]), Term("pinyin", syllable.spoken)
