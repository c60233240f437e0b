"""Neutral tones and erhua: syllables that lose their tone, and the 儿 that loses its syllable."""

from corpusdb.mandarin.features import Passage, Vote
from corpusdb.mandarin.phrases import CEDICT, OWN

_CHILD_AFTER = "女婴幼孤胎男健少宠弃患孙妻育生托侄乳养血产形运生爱娇吾我你他她的个之是有和大小"
_CHILD_BEFORE = "子女童科歌媳孙郎"
_KIN = "爸妈哥姐弟妹爷奶叔婶舅姑姥伯嫂婆公娃宝太爹"
_DOUBLED_VERBS = "看想说听试走坐问谈聊找等玩尝歇逛瞧猜摸闻查算写读学练洗擦转帮动笑讲数比管教改换翻拍摇点睡跑"
_RESULTS = "见到起了住出来去开上下动清懂完着及得掉透惯通过"
_RESULT_VERBS = "看听找想买吃做说走跑拿记忍受睡来赶跟放打站坐用办靠顾舍离分弄搞算比管挡抓猜认学写等进回起"


def _listed(passage: Passage, at: int) -> Vote | None:
    """The entry that settles the matter: ours before the others', and then the longest."""
    votes = [vote for vote in passage.votes(at) if vote.book in (OWN, CEDICT) and vote.fit != "across"]
    return max(votes, key=lambda vote: (vote.book == OWN, vote.length), default=None)


def is_suffix(passage: Passage, at: int) -> bool:
    """Whether this 儿 only colours the syllable before it."""
    if at in passage.edges:
        return False
    if listed := _listed(passage, at):
        return listed.reading[-1] == "5"
    named = passage.words[passage.word_at[at]][1] in ("nr", "nrt", "nrfg", "ns", "nz")
    plain = passage.text[at - 1] not in _CHILD_AFTER and passage.char(at + 1) not in _CHILD_BEFORE
    return plain and not named


def is_neutral(passage: Passage, at: int) -> bool:
    """Whether a syllable with a full tone in the dictionary is said without it here."""
    char, before, after = passage.text[at], passage.char(at - 1), passage.char(at + 1)
    if not before.isalpha():
        return False
    if char in "一不" and before == after and before not in "一不":
        earlier = passage.char(at - 2)
        return earlier != char and (char == "不" or passage.words[passage.word_at[at - 1]][1][0] not in "mq")
    if listed := _listed(passage, at):
        if listed.reading[-1] == "5" or listed.book == OWN:
            return listed.reading[-1] == "5" and listed.fit != "words"
    word, pos = passage.words[passage.word_at[at]]
    if char == before:
        return char in _KIN or (char in _DOUBLED_VERBS and len(word) < 4 and pos[0] not in "ndz")
    if char == "不":
        return before in _RESULT_VERBS and after in _RESULTS and len(word) == 3 and word[1] == char
    return word == "过" and passage.word(passage.word_at[at] - 1)[1][0] == "v"
