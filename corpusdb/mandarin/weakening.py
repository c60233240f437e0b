"""Neutral tones and erhua: syllables that lose their tone, and the 儿 that loses its syllable."""

from functools import cache

from corpusdb.mandarin.features import Passage
from corpusdb.mandarin.phrases import CEDICT
from corpusdb.mandarin.resources import DATA, rows

_CHILD_BEFORE = "子女童科歌媳孙郎"
_KIN = "爸妈哥姐弟妹爷奶叔婶舅姑姥伯嫂婆公娃宝太爹"
_DOUBLED_VERBS = "看想说听试走坐问谈聊找玩尝歇逛瞧猜摸闻查算写读学练洗擦转帮动笑讲比管教改换翻拍摇睡跑"
_RESULTS = "见到起了住出来去开上下动清懂完着及得掉透惯通过"
_RESULT_VERBS = "看听找想买吃做说走跑拿记忍受睡来赶跟放打站坐用办靠顾舍离分弄搞算比管挡抓猜认学写等进回起"


@cache
def _own() -> dict[str, str]:
    return {word: kind for kind, *words in rows(DATA / "tones.txt") for word in words}


@cache
def _may_weaken() -> frozenset[str]:
    return frozenset("一不过") | {word[-1] for word, kind in _own().items() if kind == "neutral"}


def _listed(passage: Passage, at: int) -> bool | None:
    """Whether our list, or else CC-CEDICT's longest entry, weakens the syllable; None if both are silent."""
    start = passage.starts[passage.word_at[at]]
    if at == start:
        return None
    votes = [vote for vote in passage.votes(at) if vote.book == CEDICT and vote.fit != "across"]
    longest = max(votes, key=lambda vote: vote.length, default=None)
    for begin in range(max(start, at - 2), at):
        kind = _own().get(passage.text[begin : at + 1])
        # The 西 of 东西 is weak, but not in 东西方.
        if kind and not (kind == "neutral" and longest and longest.length > at + 1 - begin):
            return kind in ("neutral", "suffix")
    return longest and longest.reading[-1] == "5"


def is_suffix(passage: Passage, at: int) -> bool:
    """Whether this 儿 only colours the syllable before it."""
    if at in passage.edges or (passage.char(at + 1) in _CHILD_BEFORE and at + 1 not in passage.edges):
        return False
    if (listed := _listed(passage, at)) is not None:
        return listed
    # 慢慢儿. In other words that no list has, 儿 is more often a name's syllable, or a poet's.
    return passage.char(at - 1) == passage.char(at - 2)


def is_neutral(passage: Passage, at: int) -> bool:
    """Whether a syllable with a full tone in the dictionary is said without it here."""
    char = passage.text[at]
    if at not in passage.weakened and char not in _may_weaken() and char != passage.text[at - 1]:
        return False
    before, after = passage.char(at - 1), passage.char(at + 1)
    if not before.isalpha() or char == "儿":
        return False
    index = passage.word_at[at]
    word, pos = passage.words[index]
    if char in "一不" and before == after and before not in "一不":
        # 看一看 and 好不好, but not 一步一步 or 不偏不倚.
        counted = (
            char == "一"
            and passage.words[passage.word_at[at - 1]][1][0] in "mqn"
            and before not in _DOUBLED_VERBS
        )
        return passage.char(at - 2) != char and not counted
    if (listed := _listed(passage, at)) is not None and (listed or char != before):
        return listed
    if char == before:
        return char in _KIN or (char in _DOUBLED_VERBS and len(word) < 4 and pos[0] not in "dz")
    if char == "不":
        return before in _RESULT_VERBS and after in _RESULTS and len(word) == 3 and word[1] == char
    return word == "过" and passage.word(index - 1)[1][0] == "v"
