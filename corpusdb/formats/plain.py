"""A transcript beside its audio: text, pinyin, or lines of both. THCHS-30's `.trn` adds a line of phones."""

import re
from itertools import groupby
from pathlib import Path

from corpusdb.errors import InputError
from corpusdb.formats.annotation import Annotation
from corpusdb.formats.entries import Utterance, assemble, numbered_lines
from corpusdb.formats.romanised import looks_like_pinyin
from corpusdb.formats.written import has_script

_TIME = r"[\[(]?\d+(?:[.,:]\d+)+"
_TIMED_ROW = re.compile(rf"\s*(?:{_TIME}[\])\s,;]|\d+\s+\d+\s|\d+\s*$)")
_TWO_TIMES = re.compile(rf"\s*{_TIME}[\s,;]+{_TIME}")
_INITIAL = re.compile(r"(?<!\S)(?:[zcs]h|[bpmfdtnlgkhjqxrzcs]|aa|ee|ii|oo|uu|vv)(?!\S)")


def pointer(text: str) -> str | None:
    """THCHS-30's train, dev and test folders hold only the path of the real transcript."""
    match = re.fullmatch(r"\s*(\.\./[\w./-]+\.trn)\s*", text)
    return match[1] if match else None


def is_transcript(text: str) -> bool:
    """Not so if it is rows of times or numbers, which would otherwise be read out as speech."""
    lines = [line for _, line in numbered_lines(text)][:50]
    rows = sum(_TIMED_ROW.match(line) is not None for line in lines)
    return (rows < 2 and not any(map(_TWO_TIMES.match, lines))) or 2 * rows < len(lines)


def _kind(line: str) -> str:
    if has_script(line):
        return "text"
    if 3 * len(_INITIAL.findall(line)) > len(line.split()):
        return "phones"
    return "pinyin" if looks_like_pinyin(line) else "text"


def read(text: str, path: Path) -> Annotation:
    if not is_transcript(text):
        reason = "has rows of numbers in no layout that corpusdb knows; name its format with --from"
        raise InputError(reason, path)
    own_name = re.compile(rf"^\s*{re.escape(path.name.partition('.')[0])}(?:\.\w+)?[\s|]+(?=\S)")
    named = path.name.isascii() and not looks_like_pinyin(path.stem)
    lines = [
        (number, own_name.sub("", line) if named else line)
        for number, line in numbered_lines(text)
        if not re.match(r"\s*#(?![0-4])", line)
    ]
    utterances: list[Utterance] = []
    for kind, run in groupby(lines, key=lambda item: _kind(item[1])):
        block = list(run)
        if kind == "text":
            utterances += [Utterance(line, "", number) for number, line in block]
        elif kind == "pinyin":
            _add_pinyin(utterances, block)
        elif not utterances:
            raise InputError("holds phones without times; give the text or its pinyin", path, block[0][0])
    if len(utterances) == 2 and not utterances[0].text and not utterances[1].pinyin:
        utterances = [utterances[1]._replace(pinyin=utterances[0].pinyin)]
    return assemble(utterances, text)


def _add_pinyin(utterances: list[Utterance], block: list[tuple[int, str]]) -> None:
    """Lines of pinyin read the lines of text above them."""
    unread: list[Utterance] = []
    while utterances and not utterances[-1].pinyin:
        unread.insert(0, utterances.pop())
    if not unread:
        utterances += [Utterance("", line, number) for number, line in block]
    elif len(unread) == len(block):
        utterances += [above._replace(pinyin=line) for above, (_, line) in zip(unread, block, strict=True)]
    else:
        text = "\n".join(above.text for above in unread)
        utterances.append(Utterance(text, " ".join(line for _, line in block), unread[0].line))
