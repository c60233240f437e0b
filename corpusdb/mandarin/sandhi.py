"""Tone sandhi: 一, 不, and runs of third tones."""

import re
from collections.abc import Container, Sequence

from corpusdb.mandarin.prosody import Word, feet, words_of
from corpusdb.mandarin.results import ReadSyllable

_DIGIT = "[零二三四五六七八九]"
# Where 一 is a name, an ordinal or one digit of several, and keeps its first tone. `|` is a word's end.
_LABEL_BEFORE = re.compile(
    rf"(?:第|星期|礼拜|[十零]|{_DIGIT}(?:点\|?一*)?|分之|[a-zA-Z])\|?$|[统唯惟独]$|(?:^|\|)[单之逐专一]$"
)
_LABEL_AFTER = re.compile(
    rf"\|?(?:{_DIGIT}|十|一(?!点|个|下)|月|号|楼|年级|季度|审|线(?!希望|生机|之)|级|期工程|等奖|班(?![人车])|中(?![一两])|"
    rf"是|比\|?[一零二三四五六七八九十]|点\|?(?:{_DIGIT}(?![十刻分])|一(?![点滴刻]))|战|把手|氧化|至|到\|?[二三四五六七八九十]\|?月)"
)
_CLOSES_WORD = "万不合归如纯均划初高大周其为老之单专逐一期拜五六七八九三二"
_ALWAYS_WEAK = "姐奶姥嫂婶宝子朵虎痒"
_REACH = 6


def apply(syllables: Sequence[ReadSyllable], given: Container[int]) -> None:
    """Set each spoken tone. The syllables whose indices are `given` keep their 一 and 不 as they are."""
    for index, syllable in enumerate(syllables[:-1]):
        if syllable.hanzi in "一不" and syllable.spoken in ("yi1", "bu4") and index not in given:
            _yi_or_bu(syllables, index)
    _third_tones(syllables)


def _retone(syllable: ReadSyllable, tone: str) -> None:
    syllable.spoken = syllable.spoken[:-1] + tone


def _yi_or_bu(syllables: Sequence[ReadSyllable], index: int) -> None:
    this, following = syllables[index], syllables[index + 1]
    if this.break_after >= 3 or (this.hanzi == "一" and _is_label(syllables, index)):
        return
    _retone(this, "2" if following.citation[-1] == "4" else "4")


def _written(syllables: Sequence[ReadSyllable]) -> str:
    return "".join(each.hanzi + each.punctuation + "|" * each.word_end for each in syllables)


def _is_label(syllables: Sequence[ReadSyllable], index: int) -> bool:
    this = syllables[index]
    before = _written(syllables[max(index - _REACH, 0) : index])
    after = _written(syllables[index + 1 : index + _REACH]).replace("|", "")
    if this.punctuation or (this.word_end and before and before[-1] in _CLOSES_WORD):
        return True
    if before.rstrip("|").endswith("一点"):
        return after[0] not in "滴点"
    if after[0] == "日":
        return before.rstrip("|").endswith(("月", "第", "十"))
    if after[0] in "百千" and not before.rstrip("|").endswith("第"):
        return False
    return bool(_LABEL_BEFORE.search(before) or _LABEL_AFTER.match(after))


def _third_tones(syllables: Sequence[ReadSyllable]) -> None:
    """Of two third tones the first rises. The tightest bonds go first, so 小老鼠 differs from 展览馆."""
    bonds = []
    index = 0
    for word in words_of(syllables):
        for place, syllable in enumerate(word, 1):
            index += 1
            if syllable.spoken[-1] != "3" or not _underlying_third(syllables, index):
                continue
            if not syllable.word_end:
                bonds.append((int(place in feet(word)), index))
            elif _runs_on(word, syllables[index]):
                bonds.append((2 + syllable.break_after, index))
    for _, index in sorted(bonds):
        if syllables[index].spoken[-1] != "2":
            _retone(syllables[index - 1], "2")


def _runs_on(word: Word, following: ReadSyllable) -> bool:
    """Sandhi stops at a pause, and at the break between a full noun and what is said of it."""
    last = word[-1]
    subject = len(word) > 1 and last.pos[0] == "n" and following.pos[0] != "n"
    return last.break_after < (1 if subject else 3)


def _underlying_third(syllables: Sequence[ReadSyllable], index: int) -> bool:
    """A weakened third tone still raises the one before it, as in 哪里, but not in 姐姐 or 椅子."""
    if index == len(syllables):
        return False
    this = syllables[index]
    return this.spoken[-1] == "3" or (this.citation[-1] == "3" and this.hanzi not in _ALWAYS_WEAK)
