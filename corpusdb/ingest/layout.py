"""What the names of folders say about a corpus's layout."""

import re
from functools import lru_cache

_ROLES = (
    r"wave?s?|wave?files?|wav(?:16|22|24|44|48)|audios?|sounds?|clips?|recordings?|recs?|media|videos?|flacs?"
    r"|mp3s?|ogg|opus|m4a|pcm|text ?grids?|tgs?|grids?|intervals?|eafs?|elan|praat|slibs?|labs?|labels?|mono"
    r"|full|align(?:ed|ments?)?|annotations?|annotated|trans|transcripts?|transcriptions?|texts?|txts?|trn"
    r"|prompts?|scripts?|pinyin|subtitles?|subs|srt|vtt|ctm|mlf|hts|htk|kaldi|lhotse|manifests?|prosody"
    r"|(?:prosody|phone) ?labell?ing|音频|音頻|录音|錄音|语音|語音|声音|视频|标注|標註|文本|转写|字幕"
)
_GROUPS = (
    r"speech|data|dataset|corpus|corpora|raw|src|source|original|in|input|out|output|files|all|other|misc"
    r"|resources?|train(?:ing)?|dev|test(?:ing)?|valid(?:ation|ated)?|val|eval|session|sess|take|day|part"
    r"|batch|disc|disk|cd|vol|chapter|clean|trimmed|silence|resampled|norm|normali[sz]ed|processed|final|new"
    r"|old|mic|neutral|happy|angry|sad|surprised?|数据|语料|训练集|测试集"
)
_RATE = r"\d+(?:\.\d+)?k(?:hz)?|\d+(?:hz|bit)|8000|16000|22050|24000|32000|44100|48000"
# With a number, a role is a group: rec1 and rec2 hold different recordings, where wav and mp3 hold the same.
_WORD = re.compile(rf"(?P<role>(?:{_ROLES})(?:{_RATE})?|{_RATE})|(?:{_ROLES}|{_GROUPS})\d*")
_DATE = re.compile(r"(?:19|20)\d\d(?:[-_.]?[01]\d[-_.]?[0-3]\d|[-_.][01]\d)")


@lru_cache(maxsize=4096)
def _words(name: str) -> tuple[re.Match[str], ...]:
    """The name's words if all of them are generic, as in `wav48_silence_trimmed`; else nothing."""
    name = re.sub(r"[\s_-]+", " ", name.lower()).strip()
    if whole := _WORD.fullmatch(name):
        return (whole,)
    found = [_WORD.fullmatch(word) for word in name.split() if not word.isdigit()]
    return tuple(filter(None, found)) if all(found) else ()


@lru_cache(maxsize=4096)
def is_role(name: str) -> bool:
    """Whether the folder is named for the kind of file in it: Wave, TextGrid, wav_16k."""
    return any(word["role"] for word in _words(name)) and not re.search(r"[\s_-]\d{1,2}$", name)


def is_generic(name: str) -> bool:
    """Whether the name says nothing of who speaks: a role, or train, session2, 2008-03-01."""
    return bool(_words(name)) or _DATE.fullmatch(name) is not None
