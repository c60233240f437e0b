"""The user's lexicon: a word a line, with its pinyin or with the text to say in its place."""

import re
from collections.abc import Iterator
from pathlib import Path

from corpusdb import textfiles
from corpusdb.errors import InputError
from corpusdb.mandarin import pinyin
from corpusdb.mandarin.characters import is_hanzi
from corpusdb.mandarin.normalise import Edit, fold, normalise

MAX_WORD = 100
MAX_ENTRIES = 500_000

Said = tuple[tuple[str, str], ...]
"""Each syllable's characters and pinyin. A syllable without characters shares those of the one before."""

_SEPARATORS = re.compile(r"""[\s,;，；、|"]+""")
_HEADINGS = {"word", "hanzi", "text", "词", "词语", "词条", "汉字"}


class Lexicon:
    def __init__(self) -> None:
        self._said: dict[str, Said] = {}
        self._rewritten: dict[str, str] = {}
        self._lengths: dict[str, set[int]] = {}

    @classmethod
    def load(cls, *paths: Path) -> "Lexicon":
        """The entries of some files. Of two for one word, the later counts."""
        lexicon = cls()
        for path in paths:
            lines = textfiles.read_text(path).split("\n", MAX_ENTRIES)
            if len(lines) > MAX_ENTRIES:
                raise InputError(f"has more than {MAX_ENTRIES:,} lines; keep the words read wrongly", path)
            for number, line in enumerate(lines, 1):
                try:
                    lexicon._add_line(line)
                except InputError as error:
                    raise InputError(error.reason, path, number) from None
        return lexicon

    def _add_line(self, line: str) -> None:
        fields = [field for field in _SEPARATORS.split(re.sub(r'(^"?|\s)#.*', "", line)) if field]
        if not fields or (
            fields[0].lower() in _HEADINGS and fields[-1].lower() in ("pinyin", "reading", "拼音")
        ):
            return
        word = fold(fields[0].rstrip(":：=")[: MAX_WORD + 1]).text
        given = [field for field in fields[1:] if field not in "=:："]
        if not given or not 0 < len(word) <= MAX_WORD:
            raise InputError(
                f"write a word of up to {MAX_WORD} characters, then its pinyin: 行长 hang2 zhang3"
            )
        self._rewritten.pop(word, None)
        self._said.pop(word, None)
        if any(map(is_hanzi, "".join(given))):
            if any((parts := pinyin.parse(pinyin.respell(field))) and parts.tone for field in fields):
                raise InputError("write the word first, then only its pinyin; put # before a remark")
            self._rewritten[word] = normalise("".join(given)).text
        else:
            self._said[word] = _matched(word, [sound for field in given for sound in _sounds(field)])
        self._lengths.setdefault(word[0], set()).add(len(word))

    def _entries_at(self, text: str, start: int) -> Iterator[str]:
        """The words that the text goes on with, longest first. None cuts a number or a Latin word."""
        for size in sorted(self._lengths[text[start]], reverse=True):
            word = text[start : start + size]
            listed = word in self._said or word in self._rewritten
            if listed and not (_joined(text, start) or _joined(text, start + len(word))):
                yield word

    def _found(self, text: str) -> Iterator[tuple[int, str]]:
        for start, char in enumerate(text if self._lengths else ""):
            if char in self._lengths:
                yield from ((start, word) for word in self._entries_at(text, start))

    def edits(self, text: str) -> Iterator[Edit]:
        """What stands for each entry in folded text, in place of whatever normalisation would say."""
        done = 0
        for start, word in self._found(text):
            if start >= done:
                done = start + len(word)
                yield start, done, self._rewritten.get(word, word)

    def matches(self, text: str) -> list[tuple[int, int, Said]]:
        """Every span of normalised text that has pinyin here, longest first. They may overlap."""
        found = [(start, start + len(word), self._said.get(word)) for start, word in self._found(text)]
        return sorted(
            ((start, end, said) for start, end, said in found if said), key=lambda span: span[0] - span[1]
        )


def _joined(text: str, edge: int) -> bool:
    pair = text[edge - 1 : edge + 1] if edge else ""
    return len(pair) == 2 and pair.isascii() and (pair.isalpha() or pair.isdigit())


def _sounds(field: str) -> Iterator[str]:
    for typed in re.findall(r"\D+\d(?:r$)?|\D+|\d", field):
        sound = pinyin.respell(typed)
        if sound in ("r", "r5"):
            sound = "er5"
        parts = pinyin.parse(sound)
        if parts is None:
            raise InputError(f"{typed[:20]!r} is not a pinyin syllable; write them apart, as in hang2 zhang3")
        yield sound


def _matched(word: str, sounds: list[str]) -> Said:
    if not any(sound[-1].isdigit() for sound in sounds):
        raise InputError(f"the pinyin of {word} has no tones; add digits, 5 for the neutral tone")
    sounds = [sound if sound[-1].isdigit() else f"{sound}{pinyin.NEUTRAL}" for sound in sounds]
    units = list(word) if len(sounds) == len(word) else re.findall(".儿?", word)
    if len(units) == len(sounds):
        return tuple(zip(units, sounds, strict=True))
    if all(map(is_hanzi, word)):
        raise InputError(f"{word} has {len(word)} characters but {len(sounds)} syllables; give one for each")
    return tuple((word * (index == 0), sound) for index, sound in enumerate(sounds))
