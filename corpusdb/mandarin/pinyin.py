"""Pinyin: its spellings, its parts, and the integer address of a toned syllable.

The stored spelling is lower case, with `v` for ü and a tone digit, 5 for neutral: `lve4`, `zher4`, `ma5`.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_INVENTORY = """
    a ai an ang ao ba bai ban bang bao bei ben beng bi bian biang biao bie bin bing bo bu ca cai can cang
    cao ce cei cen ceng cha chai chan chang chao che chen cheng chi chong chou chu chua chuai chuan chuang
    chui chun chuo ci cong cou cu cuan cui cun cuo da dai dan dang dao de dei den deng di dia dian diao die
    ding diu dong dou du duan duang dui dun duo e ei en eng er fa fan fang fei fen feng fiao fo fou fu ga
    gai gan gang gao ge gei gen geng gong gou gu gua guai guan guang gui gun guo ha hai han hang hao he hei
    hen heng hm hng hong hou hu hua huai huan huang hui hun huo ji jia jian jiang jiao jie jin jing jiong
    jiu ju juan jue jun ka kai kan kang kao ke kei ken keng kong kou ku kua kuai kuan kuang kui kun kuo la
    lai lan lang lao le lei leng li lia lian liang liao lie lin ling liu lo long lou lu luan lun luo lv lvan
    lve m ma mai man mang mao me mei men meng mi mian miao mie min ming miu mo mou mu n na nai nan nang nao
    ne nei nen neng ng ni nia nian niang niao nie nin ning niu nong nou nu nuan nun nuo nv nve o ou pa pai
    pan pang pao pei pen peng pi pian piao pie pin ping po pou pu qi qia qian qiang qiao qie qin qing qiong
    qiu qu quan que qun ran rang rao re ren reng ri rong rou ru rua ruan rui run ruo sa sai san sang sao se
    sen seng sha shai shan shang shao she shei shen sheng shi shou shu shua shuai shuan shuang shui shun
    shuo si song sou su suan sui sun suo ta tai tan tang tao te tei teng ti tian tiao tie ting tong tou tu
    tuan tui tun tuo wa wai wan wang wei wen weng wo wu xi xia xian xiang xiao xie xin xing xiong xiu xu
    xuan xue xun ya yan yang yao ye yi yin ying yo yong you yu yuan yue yun za zai zan zang zao ze zei zen
    zeng zha zhai zhan zhang zhao zhe zhei zhen zheng zhi zhong zhou zhu zhua zhuai zhuan zhuang zhui zhun
    zhuo zi zong zou zu zuan zui zun zuo
"""
SYLLABLES = frozenset(_INVENTORY.split())
"""Every legal syllable without its tone, interjections included."""

# Sound codes are stored, and are made of places in these two lists: append, never reorder.
_INITIALS = "- b p m f d t n l g k h j q x zh ch sh r z c s"
_FINALS = """
    a o e i u v er ai ei ao ou an en ang eng ong ia ie iao iou ian in iang ing iong
    ua uo uai uei uan uen uang ueng ve van vn io m n ng
"""
INITIALS = tuple(name.strip("-") for name in _INITIALS.split())
FINALS = tuple(_FINALS.split())
_FINALS_ROOM = 64
NEUTRAL = 5
PAUSE = "sil"
"""What stands for a neighbour across a pause or the edge of a file."""

_TONE_MARKS = {"\u0304": "1", "\u0301": "2", "\u030c": "3", "\u0306": "3", "\u0300": "4"}
_TONE_DIGITS = {"0": "5", "6": "2"}  # 6 marks a third tone that sandhi made a second
_CONTRACTED = {"iu": "iou", "ui": "uei", "un": "uen"}


class Parts(NamedTuple):
    """A legal syllable taken apart. Finals have their full form: `you` is `iou`, `ju` is `j` and `v`."""

    base: str
    """The spelling without tone or erhua."""
    initial: str
    """Empty for a syllable that begins with a vowel, y or w."""
    final: str
    erhua: bool
    tone: int | None

    @property
    def code(self) -> int:
        """The sound code, which all tones of a syllable share."""
        return (INITIALS.index(self.initial) * _FINALS_ROOM + FINALS.index(self.final)) * 2 + self.erhua

    @property
    def address(self) -> int:
        """Sound code × 8 + tone, with 0 for a missing tone."""
        return self.code * 8 + (self.tone or 0)

    def spell(self, tone: int | None = None) -> str:
        """The stored spelling, in another tone if one is given."""
        return f"{self.base}{'r' * self.erhua}{tone or self.tone or ''}"


def _split(base: str) -> tuple[str, str]:
    if base in ("m", "n", "ng"):
        return "", base
    if base[0] == "y":
        rest = base[1:]
        return "", "v" + rest[1:] if rest[0] == "u" else rest if rest[0] == "i" else "i" + rest
    if base[0] == "w":
        return "", "u" if base == "wu" else "u" + base[1:]
    initial = next((head for head in (base[:2], base[0]) if head in INITIALS), "")
    final = base[len(initial) :]
    if initial in ("j", "q", "x") and final[0] == "u":
        final = "v" + final[1:]
    return initial, _CONTRACTED.get(final, final)


_PARTS = {base: _split(base) for base in SYLLABLES}
_BASES = {parts: base for base, parts in _PARTS.items()}


@lru_cache(maxsize=8192)
def parse(pinyin: str) -> Parts | None:
    """Take a syllable in the stored spelling apart; None if it is not Mandarin. The tone may be missing."""
    tone = int(pinyin[-1]) if pinyin.endswith(("1", "2", "3", "4", "5")) else None
    base = pinyin[:-1] if tone else pinyin
    erhua = base not in SYLLABLES and base.endswith("r")
    if erhua:
        base = base[:-1]
    return Parts(base, *_PARTS[base], erhua, tone) if base in SYLLABLES else None


def compose(initial: str, final: str) -> str | None:
    """The toneless spelling of an initial and a full final; None if Mandarin has no such syllable."""
    return _BASES.get((initial, final))


@lru_cache(maxsize=8192)
def respell(typed: str) -> str:
    """One syllable as people type it (`Lüè`, `lu:e4`, `ma0`, `ke6`, `zhe4r`) in the stored spelling.

    A missing tone stays missing. What is not pinyin comes back in lower case, otherwise as it was.
    """
    plain = typed.strip().lower()
    text = unicodedata.normalize("NFKD", plain).replace("ɑ", "a").replace("ɡ", "g")
    tones = [_TONE_MARKS[char] for char in text if char in _TONE_MARKS]
    text = "".join(char for char in text if char not in _TONE_MARKS)
    text = text.replace("u\u0308", "v").replace("u:", "v")
    match = re.fullmatch(r"·?([a-z]+)([0-6]?)(r?)", text)
    if not match or len(tones) + len(match[2]) > 1:
        return plain
    base = re.sub(r"^([jqxy])v", r"\1u", match[1] + match[3])
    base = re.sub(r"^([nl])ue", r"\1ve", base)
    tone = match[2] or "".join(tones)
    return base + _TONE_DIGITS.get(tone, tone)


def respell_final(typed: str) -> str:
    """A final as people type it (`ui`, `ün`, `ue`) in its stored, full form."""
    final = unicodedata.normalize("NFC", typed).lower().replace("ü", "v").replace("u:", "v")
    return "ve" if final == "ue" else _CONTRACTED.get(final, final)


def has_tone_mark(typed: str) -> bool:
    return any(char in _TONE_MARKS for char in unicodedata.normalize("NFD", typed))
