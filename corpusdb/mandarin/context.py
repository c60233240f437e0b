"""What the normalisation rules share: their type, and the words around a number that decide its reading."""

import re
from collections.abc import Callable
from functools import cache

Found = re.Match[str]
Rule = tuple[str, Callable[[Found], str | None]]
"""A pattern, and what is said for its match; None leaves the place to the next rule."""

NUMBER = r"(?:[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])|[0-9]+)(?:\.[0-9]+)?"
DASH = "(?:[-~]|—{1,2})"

MEASURE = (
    "[个位名人只条张本件台辆架艘家所座栋幢间套户口头匹棵株朵颗粒枚块片根支枝把顶双对副份封篇首部集册卷页行句字段"
    "章节项种类样批组队群次回遍趟场轮局盘届起例宗笔门道题顿餐杯瓶碗盒箱袋包桶罐勺盆盏扇面堵幅尊款处站步圈声票"
    "球胜负平金银铜枪发拳层排列串堆束捆滴代任倍成折岁天周年秒分点元角毛米里尺寸丈亩顷吨斤克磅升度瓦伏卡股手"
    "万亿千百多余几来国省市县镇村校室厅卫居孩胎夜晚宿针剂码两]"
    "|小时|钟头|星期|礼拜|刻钟|公[里斤分顷升尺]|[厘毫微纳][米克升秒安]|[英海华][里寸尺镑]|平方|立方|摄氏|华氏|"
    "[美欧日韩港澳加][元币分金]|人民币|法郎|马克|卢[布比]|盎司|加仑|兆|赫兹|像素|左右|以[上下内]|日[内游]|"
    "大(?!学|道|街|楼|厦|队)"
)
"""What may follow a count."""

_REACH = 16


@cache
def compiled(pattern: str) -> re.Pattern[str]:
    """Patterns are compiled when first needed, so that text without numbers does not wait for them."""
    return re.compile(pattern)


def before(found: Found, pattern: str) -> bool:
    """Whether the text up to the match ends with the pattern, blanks aside."""
    start = found.start()
    return compiled(f"(?:{pattern}) ?$").search(found.string, max(start - _REACH, 0), start) is not None


def after(found: Found, pattern: str) -> bool:
    """Whether the text goes on with the pattern, blanks aside."""
    return compiled(f" ?(?:{pattern})").match(found.string, found.end()) is not None


def governed_by(found: Found, pattern: str) -> bool:
    """Whether the pattern follows the number, or the range that the number opens."""
    return after(found, f"(?:(?:{DASH}|[到至或]) ?-?{NUMBER} ?)?(?:{pattern})")


def near(found: Found, pattern: str) -> bool:
    start = max(found.start() - _REACH, 0)
    return compiled(pattern).search(found.string, start, found.end() + _REACH) is not None
