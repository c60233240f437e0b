"""`--method rules`: each unit's best matches, a cover of their files, and the best instance within it."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from sqlalchemy import Connection

from corpusdb.setcover.greedy import greedy_cover
from corpusdb.synthesis.conditions import Ruling
from corpusdb.synthesis.costs import flaw
from corpusdb.synthesis.rules import Rule, syllable_rank, word_pieces
from corpusdb.synthesis.samples import USUAL_QUALITY, Sample, load_samples, slot_arrays
from corpusdb.synthesis.slots import Slot, text_of, words
from corpusdb.synthesis.statements import run_sql, sql_text

MAX_MATCHES = 250
"""The most instances of one unit that the cover considers."""
_COMPARED = 12
_POOR_QUALITY = 3


class _Match(NamedTuple):
    file_id: int
    position: int
    quality: int
    rereads: int
    """1 if its reading is not the one that we guessed."""


def _fits(rule: Rule, row: str, slot: str) -> str:
    reading = f"{row}.address = t.address[{slot}]"
    terms = [f"({reading} OR NOT t.given[{slot}] AND {row}.tone > 0)" if rule.overrules else reading]
    if rule.unit != "PY":
        terms.append(f"{row}.hanzi = t.hanzi[{slot}]")
    return " AND ".join([*terms, f"({slot}, {row}.id) NOT IN (TABLE barred)"])


def _probe(rule: Rule, long: bool) -> str:
    """The rule's matches as an array. Row `s` is the unit's end whose neighbours narrow the search most."""
    anchor = "piece.last" if rule.right and not rule.left else "piece.first"
    origin, column = f"s.position + piece.first - {anchor}", "pinyin" if rule.unit == "PY" else "hanzi"
    terms = [_fits(rule, "s", anchor)]
    if rule.left or (long and rule.right):
        terms.append(f"s.prev_{column} = t.prev_{column}[{anchor}]")
    if rule.right or long:
        terms.append(f"s.next_{column} = t.next_{column}[{anchor}]")
    if rule.unit == "WD":
        terms.append("s.word = piece.word AND s.word_length = piece.last - piece.first + 1")
        terms.append(f"s.position_in_word = {anchor} - piece.first + 1")
    slot = f"{anchor} + r.position - s.position"
    ending = f" AND ({slot} < piece.last OR r.next_hanzi = t.next_hanzi[piece.last])" * rule.right
    whole = f"""(
        SELECT count(*) AS size, min(coalesce(r.quality, {USUAL_QUALITY})) AS quality,
            bool_or(r.address <> t.address[{slot}]) AS rereads
        FROM kept r
        WHERE r.file_id = s.file_id AND r.position BETWEEN {origin} AND {origin} + s.word_length - 1
            AND {_fits(rule, "r", slot)}{ending}
    ) unit WHERE unit.size = s.word_length AND"""
    single = f"""(
        SELECT coalesce(s.quality, {USUAL_QUALITY}) AS quality, s.address <> t.address[{anchor}] AS rereads
    ) unit WHERE"""
    return f"""(SELECT array_agg(found) FROM (
        SELECT ARRAY[s.file_id, {origin}, unit.quality, CAST(unit.rereads AS integer)] AS found
        FROM kept s, LATERAL {whole if long else single} {" AND ".join(terms)} LIMIT {MAX_MATCHES}
    ) matches)"""


@cache
def _statement(rules: tuple[Rule, ...]) -> str:
    def probes(of_words: bool, long: bool) -> str:
        chosen = [_probe(rule, long) for rule in rules if (rule.unit == "WD") == of_words]
        return ", ".join(chosen) or "CAST(NULL AS integer[])"

    kinds = {"syllable": (False, False), "short_word": (True, False), "long_word": (True, True)}
    return sql_text("rule_matches").format(**{name: probes(*kind) for name, kind in kinds.items()})


def _units(
    connection: Connection,
    speaker_id: int,
    slots: Sequence[Slot],
    rulings: Sequence[Ruling],
    rules: Sequence[Rule],
) -> list[tuple[range, list[_Match]]]:
    """The sentence as units, with the back-off from a word to its beginning and then to a character."""
    pieces: list[tuple[range, str | None]] = [(range(index, index + 1), None) for index in range(len(slots))]
    for word in words(slots):
        pieces += [(piece, text_of(slots, piece)) for start in word for piece in word_pieces(word, start)]
    barred = [(number, id_) for number, ruling in enumerate(rulings, 1) for id_ in ruling.barred]
    parameters = slot_arrays(slots) | {
        "speaker_id": speaker_id,
        "firsts": [piece.start + 1 for piece, _ in pieces],
        "lasts": [piece.stop for piece, _ in pieces],
        "words": [word for _, word in pieces],
        "barred_slots": [number for number, _ in barred],
        "barred_ids": [id_ for _, id_ in barred],
    }
    found = [matches for (matches,) in run_sql(connection, _statement(tuple(rules)), parameters)]
    best: dict[int, tuple[range, list[_Match]]] = {}
    # Shortest first, and a word after its character, so that the last one written is the one to take.
    for (piece, word_text), matches in sorted(
        zip(pieces, found, strict=True), key=lambda pair: len(pair[0][0])
    ):
        if matches or word_text is None:
            best[piece.start] = piece, [_Match(*match) for match in matches or ()]
    units = [best[0]]
    while units[-1][0].stop < len(slots):
        units.append(best[units[-1][0].stop])
    return units


def _soundest(matches: list[_Match]) -> list[_Match]:
    """Fewer files are not worth a poor sample, or another reading, where the same rule offers better."""
    matches = [match for match in matches if match.quality > _POOR_QUALITY] or matches
    return [match for match in matches if not match.rereads] or matches


def _within_cover(companions: Sequence[list[_Match]]) -> list[list[_Match]]:
    qualities = defaultdict(list)
    for match in (match for matches in companions for match in matches):
        qualities[match.file_id].append(match.quality)
    merit = {file: sum(rated) / len(rated) for file, rated in qualities.items()}
    cover = set(greedy_cover([{match.file_id for match in matches} for matches in companions], merit))
    return [
        sorted((match for match in matches if match.file_id in cover), key=lambda match: -match.quality)
        for matches in companions
    ]


def choose(
    connection: Connection,
    speaker_id: int,
    slots: Sequence[Slot],
    rulings: Sequence[Ruling],
    rules: Sequence[Rule],
) -> list[Sample | None]:
    """A sample for each slot; None where the speaker never said the syllable."""
    units = _units(connection, speaker_id, slots, rulings, rules)
    companions = _within_cover([_soundest(matches) for _, matches in units])
    starts = [{match[:2] for match in matches} for matches in companions]
    shortlists = []
    for number, ((piece, _), matches) in enumerate(zip(units, companions, strict=True)):
        onward = starts[number + 1] if number + 1 < len(units) else set()
        before = starts[number - 1] if number else set()
        links = {
            match: ((match.file_id, match.position + len(piece)) in onward)
            + ((match.file_id, match.position - len(units[number - 1][0])) in before)
            for match in matches
        }
        shortlists.append(
            {match: links[match] for match in sorted(matches, key=lambda m: -links[m])[:_COMPARED]}
        )
    places = [
        (match.file_id, match.position + step)
        for (piece, _), matches in zip(units, shortlists, strict=True)
        for match in matches
        for step in range(len(piece))
    ]
    samples = load_samples(connection, places)
    chosen: list[Sample | None] = []
    for (piece, _), links in zip(units, shortlists, strict=True):
        runs = [
            ([samples[match.file_id, match.position + step] for step in range(len(piece))], count)
            for match, count in links.items()
        ]
        wanted, last = slots[piece.start : piece.stop], chosen[-1] if chosen else None
        chosen += min(runs, key=lambda run: _demerit(run[0], run[1], wanted, last))[0] if runs else [None]
    return chosen


def _demerit(run: list[Sample], links: int, slots: Sequence[Slot], last: Sample | None) -> float:
    """Quality first, then running on from or into a neighbouring unit, then the nearer context."""
    context = sum(syllable_rank(slot, sample) for slot, sample in zip(slots, run, strict=True)) / 100
    return max(map(flaw, run)) - 0.1 * links - 0.1 * bool(last and run[0].follows(last)) + context
