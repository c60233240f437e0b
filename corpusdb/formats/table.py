"""A table with a header, or JSON objects with the same names: a row a recording, utterance or syllable."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from corpusdb.errors import InputError
from corpusdb.formats import sheets
from corpusdb.formats.annotation import Annotation
from corpusdb.formats.entries import Entry, Timing, Utterance, assemble, refusal, time_at
from corpusdb.formats.labels import is_pause

# Where a table has several columns for one role, the name that comes first here is taken.
_NAMES = {
    "file": "path filepath audiofilepath audiopath wavpath wavfilename audiofile wavfile filename file wav "
    "audio recording recordingid clip 路径 音频路径 文件名 文件名称 音频文件 音频名称 音频名 文件 音频 录音 "
    "录音文件 檔名 utteranceid uttid utt audioid fileid promptid sentenceid id key name number no "
    "编号 編號 序号 序號",
    "text": "hanzi text sentence transcript transcription txt prompt content chinese tibetan characters "
    "character 汉字 漢字 文本 句子 转写 转写文本 标注文本 内容 內容 文字 中文 藏文 "
    "utterance word label 词语 词 字",
    "pinyin": "pinyin py spoken reading pronunciation 拼音 读音 注音 syllable 音节",
    "speaker": "speaker speakerid speakername spk spkid clientid talker 说话人 說話人 发音人 發音人 播音员",
    "start": "start starts starttime begin begintime onset xmin tmin startms 开始 开始时间 起始时间 開始",
    "end": "end ends endtime stop xmax tmax endms 结束 结束时间 终止时间 终点 結束 offset",
    "duration": "duration durations dur durationms 时长",
    "quality": "quality 质量 音质",
    "break": "breakafter break 韵律 停顿",
}
_ROLES = {role: names.split() for role, names in _NAMES.items()}
_ROW_NUMBERS = ("id", "no", "number", "序号", "序號", "编号", "編號")


@dataclass(slots=True)
class _Recording:
    utterances: list[Utterance] = field(default_factory=list)
    marks: dict[int | None, tuple[str, str]] = field(default_factory=dict)
    """Quality and break, by line."""
    original: list[str] = field(default_factory=list)
    metadata: dict[str, str] = field(default_factory=dict)


def _columns(header: Iterable[str]) -> dict[str, str]:
    """Each role's column."""
    cells = {sheets.column_name(cell): cell for cell in header}
    found = {role: next((cells[n] for n in names if n in cells), None) for role, names in _ROLES.items()}
    columns = {role: cell for role, cell in found.items() if cell is not None}
    if "start" not in columns:
        columns.pop("duration", None)
        if "duration" in cells and "offset" in cells:  # NeMo's manifests
            columns |= {"start": cells["offset"], "duration": cells["duration"]}
        columns.pop("end", None)
    return columns


def is_header(cells: Iterable[str]) -> bool:
    roles = _columns(cells).keys()
    return bool(roles & {"text", "pinyin"}) and bool(roles & {"file", "start"})


def recognise(head: str) -> bool:
    if head.lstrip().startswith(("{", "[")):
        return is_header(re.findall(r'"([^"\\]{1,30})"\s*:', head))
    return sheets.find_header(head, is_header) is not None


def _seconds(row: dict[str, str], column: str, path: Path, line: int | None) -> float:
    milliseconds = re.search(r"(?i)(?:[\W_]|start|end)ms\W*$|毫秒", column) is not None
    return time_at(row[column], path, line) / (1000 if milliseconds else 1)


def _span(
    row: dict[str, str], columns: dict[str, str], path: Path, line: int | None
) -> tuple[float, float] | None:
    if not row.get(columns.get("start", "\0")):
        return None
    start = _seconds(row, columns["start"], path, line)
    if row.get(columns.get("end", "\0")):
        return start, _seconds(row, columns["end"], path, line)
    if row.get(columns.get("duration", "\0")):
        return start, round(start + _seconds(row, columns["duration"], path, line), 7)
    raise InputError("has a start but no end or duration; add one", path, line)


def _load(recording: _Recording) -> Annotation:
    """A table of single syllables times them; one of longer utterances only says where they lie."""
    utterances = recording.utterances
    metadata = recording.metadata if len(utterances) == 1 else {}
    annotation = assemble(utterances, "".join(recording.original), metadata)
    last = {syllable.line: syllable for syllable in annotation.syllables}
    by_syllable = len(last) == len(annotation.syllables)
    spans = {utterance.line: utterance.span for utterance in utterances}
    for syllable in annotation.syllables:
        quality, rank = recording.marks.get(syllable.line, ("", ""))
        if re.fullmatch(r"-?\d{1,4}", quality):
            syllable.quality = int(quality)
        if re.fullmatch(r"[#＃]?[0-4０-４]", rank) and last[syllable.line] is syllable:
            syllable.break_after = int(rank[-1])
        if by_syllable and (span := spans[syllable.line]):
            (syllable.start, syllable.end), syllable.within = span, None
            syllable.remarks = tuple(remark for remark in syllable.remarks if remark.code != "time-reversed")
    return annotation


def _key(cell: str, columns: dict[str, str], path: Path, line: int | None) -> str:
    """With times and no more than a row number, a table is about the recording that it is named after."""
    if "file" not in columns:
        return path.stem
    if not cell:
        raise InputError(f"has no {columns['file']}; name the row's recording", path, line)
    is_counter = sheets.column_name(columns["file"]) in _ROW_NUMBERS and re.fullmatch(r"0|[1-9]\d*", cell)
    return path.stem if is_counter and "start" in columns else cell


def _entries(rows: Iterable[tuple[int | None, dict[str, str], str]], path: Path) -> list[Entry]:
    recordings: dict[tuple[str, str], _Recording] = {}
    columns: dict[str, str] = {}
    names: tuple[str, ...] = ()
    for line, row, original in rows:
        if names != (names := tuple(row)):
            columns = _columns(names)
        cell = {role: row[columns[role]] if role in columns else "" for role in _ROLES}
        if is_pause(cell["pinyin"] or cell["text"]):
            continue
        span = _span(row, columns, path, line)
        key = _key(cell["file"], columns, path, line)
        recording = recordings.setdefault((key, "" if span else cell["speaker"]), _Recording())
        recording.utterances.append(
            Utterance(cell["text"], cell["pinyin"], line, span, cell["speaker"] or None)
        )
        recording.original.append(original + "\n")
        if cell["quality"] or cell["break"]:
            recording.marks[line] = cell["quality"], cell["break"]
        recording.metadata = {k: v for k, v in row.items() if k and v and k not in columns.values()}
    return [_entry(key, recording, path) for (key, _), recording in recordings.items()]


def _is_one_syllable(utterance: Utterance) -> bool:
    return len(utterance.text.removesuffix("儿")) <= 1 and " " not in utterance.pinyin


def _entry(key: str, recording: _Recording, path: Path) -> Entry:
    first, *others = recording.utterances
    timed = any(utterance.span for utterance in recording.utterances)
    load = partial(_load, recording)
    if others and not timed and not all(map(_is_one_syllable, recording.utterances)):
        if any(other[:2] != first[:2] for other in others):
            reason = f"{key} is also on line {first.line}; remove one, or add start and end columns"
            return Entry(key, refusal(InputError(reason, path, others[0].line)), first.line)
        del recording.utterances[1:]
    return Entry(key, load, first.line, speaker=first.speaker, timing=Timing(timed))


def _named(rows: list[sheets.Row], path: Path) -> Iterator[tuple[int | None, dict[str, str], str]]:
    (_, header), *body = rows
    for line, cells in body:
        if any(cells[len(header) :]):
            raise InputError("has more cells than the header; put text with a comma in quotes", path, line)
        if cells != header and not (cells[0].startswith("#") and not any(cells[1:])):
            padded = cells + [""] * len(header)
            yield line, dict(zip(header, padded, strict=False)), "\t".join(cells)


def _objects(text: str, path: Path) -> Iterator[tuple[int | None, dict[str, str], str]]:
    objects = list(sheets.json_objects(text, path))
    # Whisper writes one object for a recording, with its utterances under `segments`.
    if len(objects) == 1 and isinstance(segments := objects[0][1].get("segments"), list):
        objects = [(None, segment) for segment in segments if isinstance(segment, dict)]
    for place, (line, item) in enumerate(objects, 1):
        row = {name: str(value) for name, value in item.items() if isinstance(value, str | int | float)}
        yield line or place, row, json.dumps(item, ensure_ascii=False)


def read(text: str, path: Path) -> list[Entry]:
    if text.lstrip().startswith(("{", "[")):
        return _entries(_objects(text, path), path)
    if rows := sheets.delimited_rows(text, path, is_header):
        return _entries(_named(rows, path), path)
    raise InputError("has no header; name one column `file` and one `text` or `pinyin`", path)


def read_workbook(path: Path) -> list[Entry]:
    return [
        entry
        for rows in sheets.workbook_rows(path, is_header)
        for entry in _entries(_named(rows, path), path)
    ]
