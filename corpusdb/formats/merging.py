"""Two accounts of the same syllables made into one: the finer gives the times, the other the text."""

from dataclasses import replace
from itertools import groupby

from corpusdb.formats.annotation import Remark, Syllable
from corpusdb.formats.labels import sound
from corpusdb.formats.matching import align, is_blank, span

TRANSCRIPT = "the transcript"
UNTIMED = "cannot be timed"
"""In the remark on a syllable that lacks only times; aligning removes such remarks."""

_SUFFIXES = ("儿", "兒")
_SLACK = 0.011

_Couple = tuple[Syllable | None, Syllable | None]


def merge(timed: list[Syllable], text: list[Syllable], source: str, *, words: bool = True) -> list[Syllable]:
    """`source` names `text` in messages. Its word edges, if it has any, replace the others' if `words`."""
    if not timed or not text:
        return timed or text
    pairs = align(timed, text)
    wins = any(s.word_end for s in text) and (words or not any(s.word_end for s in timed))
    for syllable in timed if wins else text:
        syllable.word_end = False
    couples = [(None if i is None else timed[i], None if j is None else text[j]) for i, j in pairs]
    return _Merger(text, source).run(_mend_erhua(couples))


def _mend_erhua(couples: list[_Couple]) -> list[_Couple]:
    """One account may have 哪儿 as one syllable where the other has two."""
    mended: list[_Couple] = []
    for timed, text in couples:
        host, host_text = mended[-1] if mended else (None, None)
        lone = timed or text
        if not (host and host_text and lone and not (timed and text) and _is_suffix(lone)):
            mended.append((timed, text))
        elif text and _is_erhua(host):
            host_text.hanzi = host_text.hanzi and host_text.hanzi + (text.hanzi or "")
            host_text.pinyin = None if host.pinyin else host_text.pinyin
            _take_marks(host_text, text)
        elif timed and _is_erhua(host_text):
            mended[-1:] = _join_or_split(host, host_text, timed)
        else:
            mended.append((timed, text))
    return mended


def _is_suffix(syllable: Syllable) -> bool:
    parts = sound(syllable.pinyin)
    return syllable.hanzi in _SUFFIXES or (
        parts.base == "er" if parts else syllable.pinyin in ("r", "r5", "rr")
    )


def _is_erhua(syllable: Syllable) -> bool:
    parts = sound(syllable.pinyin)
    return parts.erhua if parts else (syllable.hanzi or "")[1:] in _SUFFIXES


def _join_or_split(host: Syllable, text: Syllable, suffix: Syllable) -> list[_Couple]:
    """An `er` that is timed apart stays a syllable, unless the text's own pinyin says erhua."""
    if text.pinyin or not text.hanzi:
        host.end, host.word_end = suffix.end, suffix.word_end
        host.hanzi = host.hanzi and host.hanzi + (suffix.hanzi or "")
        return [(host, text)]
    stem = Syllable(text.hanzi[0], within=span(text), speaker=text.speaker, line=text.line)
    return [(host, stem), (suffix, replace(text, hanzi=text.hanzi[1:]))]


def _take_marks(syllable: Syllable, other: Syllable) -> None:
    syllable.break_after = other.break_after or syllable.break_after
    syllable.punctuation = other.punctuation or syllable.punctuation
    syllable.word_end |= other.word_end
    syllable.pos = other.pos or syllable.pos


class _Merger:
    def __init__(self, text: list[Syllable], source: str) -> None:
        self.source = source
        self.has_hanzi = any(syllable.hanzi for syllable in text)
        self.has_tones = any(parts and parts.tone for parts in (sound(syllable.pinyin) for syllable in text))

    def run(self, couples: list[_Couple]) -> list[Syllable]:
        result: list[Syllable] = []
        # Between two syllables that both accounts know lies a stretch where they disagree.
        stretches = [(agree, list(members)) for agree, members in groupby(couples, _both_known)]
        for index, (agree, stretch) in enumerate(stretches):
            if agree:
                result += (self._unite(timed, text) for timed, text in stretch if timed and text)
            else:
                following = stretches[index + 1][1][0][0] if index + 1 < len(stretches) else None
                result += self._strays(stretch, result[-1] if result else None, following)
        return result

    def _unite(self, syllable: Syllable, text: Syllable) -> Syllable:
        if syllable.start is None and text.start is not None:
            syllable.start, syllable.end, syllable.within = text.start, text.end, None
        elif syllable.start is None:
            syllable.within = syllable.within or text.within
        elif text.hanzi and not syllable.hanzi:  # a tier that lacked its character no longer matters
            syllable.remarks = tuple(remark for remark in syllable.remarks if remark.code != "count-mismatch")
        syllable.hanzi = text.hanzi or syllable.hanzi
        syllable.remarks += text.remarks
        if text.pinyin and (self.has_tones or not syllable.pinyin):
            if syllable.pinyin and _differ(syllable.pinyin, text.pinyin):
                message = f"{self.source} says {text.pinyin}, but the times are labelled {syllable.pinyin}"
                syllable.remarks += (Remark("reading-mismatch", message),)
            syllable.pinyin = text.pinyin
        syllable.quality = syllable.quality if text.quality is None else text.quality
        syllable.speaker = syllable.speaker or text.speaker
        syllable.line = syllable.line or text.line
        _take_marks(syllable, text)
        return syllable

    def _strays(
        self, stretch: list[_Couple], before: Syllable | None, after: Syllable | None
    ) -> list[Syllable]:
        blanks = [timed for timed, _ in stretch if timed and is_blank(timed)]
        spans = [bounds for blank in blanks if (bounds := span(blank))]
        gap = (before.end if before else 0.0), (after.start if after else None)
        room = (spans[0][0], spans[-1][1]) if spans else gap
        strays: list[Syllable] = []
        for timed, text in stretch:
            if timed and not is_blank(timed):
                strays.append(self._unwritten(timed, text))
            elif text and not is_blank(text):
                strays.append(self._unheard(text, room, blanks[0] if blanks else None))
            elif (timed or text) and not any(other and not is_blank(other) for _, other in stretch):
                strays.append(timed or text or Syllable())
        if strays and blanks and blanks[-1].word_end:
            strays[-1].word_end = True
        return strays

    def _unwritten(self, syllable: Syllable, blank: Syllable | None) -> Syllable:
        if self.has_hanzi and not syllable.hanzi and not blank:
            return _flagged(syllable, f"{syllable.pinyin} has no character in {self.source}")
        if syllable.start is not None and not blank and self.source == TRANSCRIPT:
            return _flagged(syllable, f"{syllable.hanzi or syllable.pinyin} is not in {self.source}")
        return syllable

    def _unheard(
        self, text: Syllable, room: tuple[float | None, float | None], blank: Syllable | None
    ) -> Syllable:
        start, end = room
        if text.start is not None and text.end is not None:
            if text.start >= (start or 0.0) - _SLACK and (end is None or text.end <= end + _SLACK):
                return text
            text.within = text.start, text.end
            text.start = text.end = None
        if blank and start is not None and end is not None and start < end:
            low, high = text.within or (start, end)
            text.within = (max(low, start), min(high, end)) if low < end and start < high else (low, high)
            text.line, text.speaker = blank.line or text.line, text.speaker or blank.speaker
        cause = "the alignment does not spell it out" if blank else "the timed tiers lack it"
        return _flagged(text, f"{text.hanzi or text.pinyin} in {self.source} {UNTIMED}: {cause}")


def _both_known(couple: _Couple) -> bool:
    return all(syllable and not is_blank(syllable) for syllable in couple)


def _flagged(syllable: Syllable, message: str) -> Syllable:
    if not any(remark.code == "count-mismatch" for remark in syllable.remarks):
        syllable.remarks += (Remark("count-mismatch", message),)
    return syllable


def _differ(timed: str, written: str) -> bool:
    """Whether two spellings differ by more than sandhi, a neutral tone or erhua."""
    one, other = sound(timed), sound(written)
    if other is None:
        return False  # it will be found illegal
    if one is None or one.base != other.base:
        return True
    tones = {one.tone, other.tone}
    return len(tones) > 1 and not tones & {None, 5} and tones != {2, 3} and one.base not in ("yi", "bu")
