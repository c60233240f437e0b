"""A search pattern, parsed and multiplied out into plain sequences, any of which is a match."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import chain, pairwise

from corpusdb.query import plain
from corpusdb.query.conditions import Condition, ConditionParser, is_of_word, is_plain, joined, to_sql
from corpusdb.query.scanning import Scanner

MAX_SEQUENCES = 64
MAX_TOKENS = 100
MAX_REPEATS = 100
OPEN_SYLLABLES, OPEN_GROUPS = 30, 5
"""How far `*`, `+` and `{2,}` go: after one syllable, and after a word or a group."""

_MAX_SQL = 200_000
_UNIT = "(word|phrase)"
_TEXT = r'(?:[^\s\[\]()<>|{}?*+"]|(?<=[a-zA-Z])\+(?=[a-zA-Z]))+'
_WITHIN = r"within\b"
_END = rf"[|)]|{_WITHIN}|\Z"


# Compared by identity, which is quick however large the test.
@dataclass(frozen=True, eq=False)
class Token:
    """One word, or from `least` to `most` syllables, that pass a test."""

    condition: Condition | None
    is_word: bool = False
    least: int = 1
    most: int = 1


@dataclass(frozen=True, eq=False)
class Edge:
    unit: str
    opens: bool


Sequence = tuple[Token | Edge, ...]


@dataclass(frozen=True)
class Pattern:
    sequences: list[Sequence]
    within: str | None
    regexes: dict[str, int]


def parse_pattern(text: str, is_label: Callable[[str], bool]) -> Pattern:
    return _Parser(Scanner(text, "pattern"), is_label).parse()


def _lone_syllable(sequences: list[Sequence]) -> Token | None:
    match sequences:
        case [(Token(_, False, 1, 1) as token,)]:
            return token
    return None


def _as_spoken(sequence: Sequence) -> Sequence:
    spoken = [
        replace(part, condition=plain.with_sandhi(part.condition, following.condition))
        if isinstance(part, Token) and isinstance(following, Token)
        else part
        for part, following in pairwise(sequence)
    ]
    return (*spoken, sequence[-1])


class _Parser:
    def __init__(self, scanner: Scanner, is_label: Callable[[str], bool]) -> None:
        self._scanner, self._is_label = scanner, is_label
        self._conditions = ConditionParser(scanner)

    def parse(self) -> Pattern:
        scanner, within = self._scanner, None
        sequences = self._alternatives()
        if scanner.take(_WITHIN):
            within = scanner.need(rf"<?\s*{_UNIT}\s*/?>?", "word or phrase")[1]
        if not scanner.done:
            raise scanner.error("this ) closes nothing" if scanner.sees(r"\)") else "expected the end")
        sequences = [_as_spoken(each) for each in sequences if any(isinstance(part, Token) for part in each)]
        if not sequences:
            raise scanner.error("the pattern holds no syllable; add some hanzi, pinyin or []", 0)
        size = 0
        for part in chain.from_iterable(sequences):
            size += len(to_sql(part.condition, "s")) if isinstance(part, Token) and part.condition else 0
            if size > _MAX_SQL:
                raise scanner.error("options and repeats multiply these tests too often; use fewer", 0)
        return Pattern(sequences, within, self._conditions.regexes)

    def _alternatives(self) -> list[Sequence]:
        options = [self._sequence()]
        while self._scanner.take(r"\|"):
            options.append(self._sequence())
        # A choice between single syllables is one test, however long the list.
        tests = [token.condition for token in map(_lone_syllable, options) if token and token.condition]
        if len(tests) == len(options):
            return [(Token(joined("OR", tests)),)]
        return self._limited([sequence for option in options for sequence in option], self._scanner.at)

    def _sequence(self) -> list[Sequence]:
        sequences = self._repeated()
        while not self._scanner.sees(_END):
            at = self._scanner.at
            sequences = self._product(sequences, self._repeated(), at)
        return sequences

    def _product(self, heads: list[Sequence], tails: list[Sequence], at: int) -> list[Sequence]:
        return self._limited([head + tail for head in heads for tail in tails], at)

    def _limited(self, sequences: list[Sequence], at: int) -> list[Sequence]:
        sequences = list(dict.fromkeys(sequences))
        if len(sequences) > MAX_SEQUENCES:
            raise self._scanner.error(
                f"options and repeats make over {MAX_SEQUENCES} sequences; use fewer", at
            )
        if max(map(len, sequences)) > MAX_TOKENS:
            raise self._scanner.error(f"the pattern has over {MAX_TOKENS} parts; shorten it", at)
        return sequences

    def _repeated(self) -> list[Sequence]:
        body, at = self._item(), self._scanner.at
        token = _lone_syllable(body)
        counts = self._counts(OPEN_SYLLABLES if token else OPEN_GROUPS)
        if counts is None:
            return body
        least, most = counts
        sequences: list[Sequence] = [] if least else [()]
        if token:
            return sequences + [(replace(token, least=max(least, 1), most=most),)] * bool(most)
        power: list[Sequence] = [()]
        for count in range(1, most + 1):
            power = self._product(power, body, at)
            if count >= least:
                sequences = self._limited(sequences + power, at)
        return sequences

    def _counts(self, open_end: int) -> tuple[int, int] | None:
        scanner, at = self._scanner, self._scanner.at
        if sign := scanner.take(r"[?*+]"):
            return int(sign[0] == "+"), 1 if sign[0] == "?" else open_end
        if not scanner.sees(r"\{"):
            return None
        counts = scanner.need(
            r"\{\s*(?=[0-9,])([0-9]{0,9})\s*(,?)\s*([0-9]{0,9})\s*\}", "a count such as {2} or {0,3}"
        )
        least = int(counts[1] or 0)
        most = int(counts[3]) if counts[3] else max(open_end, least) if counts[2] else least
        if not least <= most <= MAX_REPEATS:
            raise scanner.error(f"give the smaller count first, and neither above {MAX_REPEATS}", at)
        return least, most

    def _item(self) -> list[Sequence]:
        scanner, at = self._scanner, self._scanner.at
        if scanner.take(r"\["):
            condition = None if scanner.sees(r"\]") else self._conditions.parse()
            scanner.need(r"\]", "&, | or a closing ]")
            return [(Token(condition, is_word=condition is not None and is_of_word(condition)),)]
        if scanner.take(r"\("):
            with scanner.nested():
                inside = self._alternatives()
            scanner.need(r"\)", "a closing )")
            return inside
        if scanner.sees("<"):
            edge = scanner.need(rf"<(/?){_UNIT}>", "<word>, </word>, <phrase> or </phrase>")
            return [(Edge(edge[2], opens=not edge[1]),)]
        if (quoted := scanner.quoted()) is None:
            text = scanner.need(_TEXT, 'hanzi, pinyin, or a test such as [tone="3"]')
            return self._text(scanner.typed[at : text.end()], at)
        if is_plain(quoted):
            return self._text(quoted, at + 1)
        tests = (self._conditions.regex(column, quoted, at) for column in ("hanzi", "pinyin"))
        return [(Token(joined("OR", tests)),)]

    def _text(self, text: str, at: int) -> list[Sequence]:
        if (place := plain.misfit(text)) is not None:
            hint = 'a test goes in brackets, as in [word="北.*"], and [] is any syllable'
            raise self._scanner.error(f"cannot search for {text[place]!r}; {hint}", at + place)
        sequences: list[Sequence] = [()]
        for choice in plain.choices(text, self._is_label):
            sequences = self._product(sequences, [tuple(map(Token, run)) for run in choice], at)
        return sequences
