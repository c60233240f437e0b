"""A transcript as untimed syllables: text, pinyin, or the two married."""

import heapq
import re
from collections.abc import Iterator
from functools import lru_cache

from corpusdb.formats.annotation import Remark, Syllable
from corpusdb.formats.romanised import (
    TOKEN,
    base_of,
    is_toned,
    is_word,
    looks_like_pinyin,
    read_pinyin,
    split_word,
)
from corpusdb.formats.written import has_script, is_foreign, is_tibetan, read_written
from corpusdb.mandarin.characters import is_hanzi, readings, simplify
from corpusdb.mandarin.normalise import normalise
from corpusdb.mandarin.pinyin import parse, respell

_Place = tuple[int, int]
"""How many written syllables, and how many of the pinyin, are used up."""

_IN_STEP = 4
"""After a fault, this many readings in a row must fit before text and pinyin count as back in step."""
_MOST_TRIED = 100_000
"""Places tried in one transcript: enough to bridge a missing paragraph, and a bound on unrelated texts."""
_LONGEST_RESPELT = 400
_NUMBER = re.compile(r"(?:(?<=#[0-4])|(?<![#0-9]))[0-9]{1,16}(?![0-9])")
_DIGIT_NAMES = str.maketrans("0123456789", "零一二三四五六七八九")
_OTHER_NUMERALS: dict[tuple[str | None, str | None], str] = {
    ("一", "yao"): "幺",
    ("幺", "yi"): "一",
    ("二", "liang"): "两",
    ("两", "er"): "二",
}
_BRACKETED = re.compile(rf"[(（\[]\s*({TOKEN.pattern})\s*[)）\]]|({TOKEN.pattern})")


def parse_transcript(
    text: str | None, pinyin: str | None = None, *, line: int | None = None, spaced_words: bool = True
) -> list[Syllable]:
    """The syllables of `text`, read as `pinyin` says. `text` may also be pinyin, or have pinyin mixed in.

    Without `spaced_words` a space never ends a word, as in subtitles, where it stands for a comma.
    """
    text, pinyin = (text or "").strip(), (pinyin or "").strip()
    if not pinyin:
        text, pinyin = _separate(text)
    if not text:
        syllables = _alone(read_pinyin(pinyin))
    elif pinyin and not is_tibetan(text):
        syllables = _as_said(text, read_pinyin(pinyin), spaced_words)
    else:
        syllables = read_written(text, spaced_words=spaced_words)
    for syllable in syllables:
        syllable.line = line
    return syllables


def _as_said(text: str, spoken: list[Syllable], spaced_words: bool) -> list[Syllable]:
    """A number can be read in several ways, and the pinyin tells which it was."""
    best = marry(read_written(text, spaced_words=spaced_words), spoken)
    numbers = list(_NUMBER.finditer(text)) if len(text) <= _LONGEST_RESPELT else []
    for number in reversed(numbers if _misfits(best) else []):
        for spelt in (number[0].translate(_DIGIT_NAMES), normalise(f"{int(number[0])}个").text[:-1]):
            respelt = text[: number.start()] + spelt + text[number.end() :]
            tried = marry(read_written(respelt, spaced_words=spaced_words), spoken)
            if _misfits(tried) < _misfits(best):
                best, text = tried, respelt
                break
    for syllable in best if numbers and _misfits(best) else ():
        other = _OTHER_NUMERALS.get((syllable.hanzi, base_of(syllable.pinyin or "")))
        syllable.hanzi = other or syllable.hanzi
    return best


def _misfits(syllables: list[Syllable]) -> int:
    return sum(
        bool(one.remarks or (one.pinyin and base_of(one.pinyin) not in _bases((one.hanzi or "")[:1])))
        for one in syllables
    )


def marry(written: list[Syllable], spoken: list[Syllable]) -> list[Syllable]:
    """The `written` syllables with the pinyin of the `spoken` ones."""
    return _Marriage(written, [syllable for syllable in spoken if syllable.pinyin]).syllables()


def agree(written: list[Syllable], spoken: list[Syllable]) -> bool:
    """Whether the pinyin of `spoken` is, in the main, a reading of `written`."""
    possible = {base for syllable in written for base in _bases(syllable.hanzi or "")}
    said = [base_of(syllable.pinyin) for syllable in spoken if syllable.pinyin]
    return bool(said) and 3 * sum(base in possible for base in said) >= 2 * len(said)


def _separate(text: str) -> tuple[str, str]:
    """Text and pinyin out of `你 ni3 好 hao3`, `你(nǐ)好(hǎo)` or `你好 ni3 hao3`."""
    if not has_script(text):
        return ("", text) if looks_like_pinyin(text) else (text, "")
    tokens = TOKEN.findall(text)
    toned = sum(len(split_word(token)) for token in tokens if is_toned(token) and is_word(token))
    if not toned or 2 * toned < sum(map(is_hanzi, text)):
        return text, ""
    found = []

    def lift(match: re.Match[str]) -> str:
        token = match[1] or match[2]
        if not is_word(token) and not (is_toned(token) and token.islower()):
            return match[0]
        found.append(token)
        return ""

    return _BRACKETED.sub(lift, text), " ".join(found)


def _alone(syllables: list[Syllable]) -> list[Syllable]:
    """Among bare pinyin, what has no tone and is no syllable is a foreign word."""
    for syllable in syllables:
        if syllable.pinyin and not is_toned(syllable.pinyin) and not base_of(syllable.pinyin):
            syllable.hanzi, syllable.pinyin = syllable.pinyin, None
    return syllables


@lru_cache(maxsize=16384)
def _bases(hanzi: str) -> frozenset[str | None]:
    if len(hanzi) > 1 or not is_hanzi(hanzi):
        return frozenset()
    return frozenset(base_of(reading) for form in {hanzi, simplify(hanzi)} for reading in readings(form)) - {
        None
    }


def _is_erhua(typed: str) -> bool:
    parts = parse(respell(typed))
    return parts is not None and parts.erhua


class _Marriage:
    """Pairs text with pinyin by the dictionary, so that a fault in one place shifts nothing after it."""

    def __init__(self, written: list[Syllable], spoken: list[Syllable]) -> None:
        self.written, self.spoken = written, spoken
        self.hanzi = [syllable.hanzi or "" for syllable in written]
        self.pinyin = [syllable.pinyin or "" for syllable in spoken]
        self.foreign = [is_foreign(syllable) for syllable in written]
        self.end = len(written), len(spoken)
        self.tries_left = _MOST_TRIED

    def _fit(self, place: _Place) -> _Place | None:
        """The next place, if text and pinyin agree at this one."""
        i, j = place
        if i == self.end[0]:
            return None
        typed = self.pinyin[j] if j < self.end[1] else ""
        if self.foreign[i]:
            return i + 1, j + (typed.lower() == self.hanzi[i].lower())
        if typed and (base_of(typed) in _bases(self.hanzi[i]) or self._is_suffix(i, typed)):
            return self._pair(i, j)
        return None

    def _is_suffix(self, i: int, typed: str) -> bool:
        """Some dictionaries write erhua apart: `zhe4 r5`."""
        return i > 0 and self.hanzi[i] in "儿兒" and typed.lower() in ("r", "r5", "r0")

    def _pair(self, i: int, j: int) -> _Place:
        merged = self.hanzi[i + 1 : i + 2] in (["儿"], ["兒"]) and _is_erhua(self.pinyin[j])
        return i + 1 + merged, j + 1

    def _moves(self, place: _Place) -> Iterator[tuple[int, _Place]]:
        """Each step with its cost. Two wrong readings cost less than a missing and a spare one."""
        i, j = place
        more_text, more_pinyin = i < self.end[0], j < self.end[1]
        if fit := self._fit(place):
            yield 0, fit
        elif more_text:
            yield 3, (i + 1, j)
            if more_pinyin:
                yield 2, self._pair(i, j)
        if more_pinyin:
            yield (1 if i and self.foreign[i - 1] else 3), (i, j + 1)

    def _in_step(self, place: _Place) -> bool:
        for _ in range(_IN_STEP):
            following = self._fit(place)
            if following is None:
                return place == self.end
            place = following
        return True

    def _bridge(self, start: _Place) -> list[_Place]:
        """The cheapest way from a fault to where the two are in step again."""
        came_from: dict[_Place, _Place] = {}
        queue = [(0, start, start)]
        while self.tries_left:
            cost, place, previous = heapq.heappop(queue)
            if place in came_from:
                continue
            came_from[place] = previous
            self.tries_left -= 1
            if self._in_step(place):
                path = [place]
                while came_from[path[-1]] != start:
                    path.append(came_from[path[-1]])
                return path[::-1]
            for price, following in self._moves(place):
                heapq.heappush(queue, (cost + price, following, place))
        return [min(self._moves(start))[1]]

    def syllables(self) -> list[Syllable]:
        result: list[Syllable] = []
        own_words = any(syllable.word_end for syllable in self.written)
        own_breaks = any(syllable.break_after for syllable in self.written)
        place = (0, 0)
        while place != self.end:
            fit = self._fit(place)
            for following in [fit] if fit else self._bridge(place):
                self._step(place, following, result)
                if following[1] > place[1] and following[0] > place[0]:
                    spoken = self.spoken[place[1]]
                    result[-1].word_end |= spoken.word_end and not own_words
                    result[-1].break_after |= 0 if own_breaks else spoken.break_after
                place = following
        return result

    def _step(self, place: _Place, following: _Place, result: list[Syllable]) -> None:
        i, j = place
        typed = self.pinyin[j] if following[1] > j else None
        if following[0] == i:
            if not (i and self.foreign[i - 1]):  # else it spells out the foreign word
                result.append(
                    Syllable(pinyin=typed, remarks=_mismatch(f"the pinyin {typed} has no character"))
                )
            return
        syllable = self.written[following[0] - 1]
        syllable.hanzi = "".join(self.hanzi[i : following[0]])
        if typed and self._is_suffix(i, typed) and result[-1].pinyin:
            host = result.pop()
            syllable.hanzi = f"{host.hanzi or ''}{syllable.hanzi}"
            typed = re.sub(r"(\d?)$", r"r\1", host.pinyin or "", count=1)
        if not self.foreign[i]:
            syllable.pinyin = typed
            if typed is None:
                syllable.remarks = _mismatch(f"the character {syllable.hanzi} has no pinyin")
        result.append(syllable)


def _mismatch(message: str) -> tuple[Remark, ...]:
    return (Remark("count-mismatch", message),)
