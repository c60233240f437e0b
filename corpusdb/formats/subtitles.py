"""SRT and WebVTT. A cue's syllables are untimed, and known to lie within it."""

import html
import re
from dataclasses import dataclass, field
from pathlib import Path

from corpusdb.errors import InputError
from corpusdb.formats.annotation import Annotation
from corpusdb.formats.entries import CUT_SHORT, Utterance, assemble, time_at
from corpusdb.formats.romanised import looks_like_pinyin
from corpusdb.formats.written import has_script

_STAMP = r"\d+(?:[:：]\d+){1,2}(?:[.,，]\d+)?"
_TIMES = re.compile(rf"^[^\S\n]*({_STAMP})\s*--?>\s*({_STAMP})(?!\S)", re.MULTILINE)
_VOICE = re.compile(r"<v(?:\.[^\s>]*)?\s+([^<>]{1,80})>")
_MARKUP = re.compile(r"<rt>[^<]*(?:</rt>)?|</?[A-Za-z0-9][^<>]{0,200}>|\{\\[^{}]{0,200}\}")
_UNSPOKEN = re.compile(r"[(（\[【][^()（）\[\]【】]{0,80}[)）\]】]|[♪♫]")
_SOUND = r"(?i:music|applause|laugh|noise)|音[乐樂]|[掌笑歌][声聲]"
_NAME = rf"(?!{_SOUND})(?:[A-Za-z][\w .-]{{0,23}}|[^\W\d_a-zA-Z][\w·\u0f00-\u0fff]{{0,11}})"
_LABEL = re.compile(
    rf"[-\s]*(?:[\[【]({_NAME})[\]】]\s*[:：]?|({_NAME})(?<![说說道问問是])\s*[:：])\s*(?=\S)"
)


@dataclass(slots=True)
class _Cue:
    line: int
    span: tuple[float, float]
    lines: list[str] = field(default_factory=list)


def recognise(head: str) -> bool:
    return head.lstrip().startswith("WEBVTT") or _TIMES.search(head) is not None


def _cues(text: str, path: Path) -> list[_Cue]:
    cues: list[_Cue] = []
    lines = [line.strip() for line in text.rstrip().split("\n")]
    aside = False
    for number, line in enumerate(lines, 1):
        after_blank = number == 1 or not lines[number - 2]
        following = lines[number] if number < len(lines) else ""
        if times := _TIMES.match(line):
            cues.append(_Cue(number, (time_at(times[1], path, number), time_at(times[2], path, number))))
            aside = False
        elif "-->" in line or re.match(r"\d\d:\d\d:\d\d[,.]", line):
            raise InputError("a cue's times are damaged; write 00:00:01,000 --> 00:00:02,500", path, number)
        elif after_blank and re.match(r"(?:NOTE|STYLE|REGION)\b", line):
            aside = True
        elif line and cues and not aside:
            if number == len(lines) and after_blank and cues[-1].lines and re.fullmatch(r"[\d:]+", line):
                raise InputError(f"the last cue is unfinished: {CUT_SHORT}", path, number)
            is_cue_id = line.isdigit() or (after_blank and bool(cues[-1].lines))
            following = following or (lines[number + 1] if line.isdigit() and number + 1 < len(lines) else "")
            if not (is_cue_id and _TIMES.match(following)) and not (after_blank and line.isdigit()):
                cues[-1].lines.append(line)
    if not cues:
        raise InputError("has no subtitle cues; check the file", path)
    if not cues[-1].lines and not text.endswith("\n\n"):
        raise InputError(f"the last cue has no text: {CUT_SHORT}", path, cues[-1].line)
    return cues


def _labels_name_speakers(cues: list[_Cue]) -> bool:
    """A colon after a word or two is also ordinary text: it names speakers if it does so from the start."""
    firsts = [_MARKUP.sub("", cue.lines[0]) for cue in cues if cue.lines]
    spoken = [line for line in firsts if _UNSPOKEN.sub("", line).strip()]
    labelled = [_LABEL.match(line) is not None for line in spoken]
    return bool(labelled) and labelled[0] and sum(labelled) > 1


def _turns(cue: _Cue, speaker: str | None, labelled: bool) -> list[tuple[str | None, list[str]]]:
    turns: list[tuple[str | None, list[str]]] = [(speaker, [])]
    for line in cue.lines:
        for index, piece in enumerate(_VOICE.split(line)):
            if index % 2:
                turns.append((html.unescape(piece).strip(), []))
                continue
            piece = html.unescape(_MARKUP.sub("", piece)).replace("\\N", " ")
            if labelled and (label := _LABEL.match(piece)):
                turns.append(((label[1] or label[2]).strip(), []))
                piece = piece[label.end() :]
            if piece := _UNSPOKEN.sub(" ", piece).strip(" -"):
                turns[-1][1].append(piece)
    return [turn for turn in turns if turn[1]]


def read(text: str, path: Path) -> Annotation:
    cues = _cues(text, path)
    labelled = not _VOICE.search(text) and _labels_name_speakers(cues)
    utterances = []
    speaker = None
    for cue in cues:
        turns = _turns(cue, speaker, labelled)
        for speaker, lines in turns:
            # Beside Chinese or Tibetan, a line in Latin letters is its pinyin or a translation.
            written = [line for line in lines if has_script(line)]
            pinyin = [line for line in lines if written and not has_script(line) and looks_like_pinyin(line)]
            utterance = Utterance(
                "\n".join(written or lines), " ".join(pinyin), cue.line + 1, cue.span, speaker
            )
            utterances.append(utterance)
    return assemble(utterances, text, spaced_words=False)
