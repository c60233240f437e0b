"""Normalisation rules for dates, years, clock times, and the scores that look like them."""

from corpusdb.mandarin.context import DASH, MEASURE, NUMBER, Found, Rule, after, before, governed_by, near
from corpusdb.mandarin.numerals import cardinal, digits, number

_MONTH = "(1[0-2]|0?[1-9])"
_DAY = "(3[01]|[12][0-9]|0?[1-9])"
_YEAR = "((?:1[0-9]|2[01])[0-9]{2})"
_END = r"(?![0-9]|\.[0-9])"
_CONTEST = (
    "比分|比数|局分|得分|战胜|击败|打败|不敌|力克|险胜|大胜|完胜|小胜|获胜|取胜|胜出|告负|惜败|惨败|负于|输给|"
    "战平|打平|逼平|踢平|扳平|战成|打成|领先|落后|横扫|逆转|绝杀|淘汰|拿下|[0-9] ?[胜负平赢输]"
)
_LASTING = "距今|[历经][经时过历]|[持延]续|[有了近约达共]|上下"
_LASTED = "年(?:的?历史(?![上性])|之久)"
_TIME_OF_DAY = (
    "[上中下]午|[凌早清]晨|[早晚]上?|傍晚|[夜晚]间|深夜|夜里|时间[是为:：]?|[今明昨当]天|[0-9][日号]"
)


def _month_day(month: str, day: str, found: Found) -> str:
    return f"{cardinal(month)}月{cardinal(day)}" + "日" * (not after(found, "[日号]"))


def _date(found: Found) -> str:
    return f"{digits(found[1])}年{_month_day(found[3], found[4], found)}"


def _date_year_last(found: Found) -> str | None:
    month, day = (found[1], found[3]) if int(found[1]) <= 12 else (found[3], found[1])
    return f"{digits(found[4])}年{_month_day(month, day, found)}" if int(month) <= 12 else None


def _year_month(found: Found) -> str | None:
    if after(found, f"{MEASURE}|赛季|[学财]年|[%a-zA-Z]"):
        return None
    return f"{digits(found[1])}年{cardinal(found[2])}" + "月" * (not after(found, "月"))


def _season(found: Found) -> str | None:
    """2019/20赛季, 1937-45年"""
    if not after(found, "赛季|[学财]?年") or (len(found[1]) == 2 and not after(found, "赛季|[学财]年|年度")):
        return None
    return f"{digits(found[1])}到{digits(found[2])}"


def _named_day(found: Found) -> str | None:
    """A day that names an event: 9·11事件, 3.15晚会, 5·12地震."""
    event = "事[件变故]|晚会|惨案|[专大]案|运动|讲话|[一-鿿]{0,4}(?:地震|事故|爆炸|火灾)|消费者|国际|纪念"
    quoted = before(found, '[“"「]') and after(found, '[”"」]') and found[2] == "·"
    if not (quoted or after(found, f'[”"」]?(?:{event})')) or after(found, f"(?!晚会|国际)(?:{MEASURE})"):
        return None
    said = digits(found[1] + found[3])
    return said.replace("一", "幺") if found[3] == "11" else said


def _year(found: Found) -> str | None:
    """A year is read digit by digit, and a number of years is not."""
    written = found[0]
    if not governed_by(found, "年(?![级薪龄])|[学财]年|赛季|届|级|款|版"):
        return None
    if before(found, "第"):
        return None
    dated = before(found, "公元前?|西元前?") or after(found, "年 ?[0-9一二三四五六七八九十]{1,2} ?月")
    if dated and len(written) == 4 and written.endswith("00") and before(found, "前"):
        return None
    if len(written) == 4:
        lasting = before(found, _LASTING)
        lasting = (lasting and written.endswith("0")) or after(found, _LASTED)
        lasting = lasting or (written.endswith("00") and written != "2000" and after(found, "年以?[前来]"))
        return digits(written) if dated or (int(written) < 2200 and not lasting) else None
    if not after(found, "年"):
        return None
    if len(written) == 3 and written[-1] != "0" and not before(found, _LASTING) and not after(found, _LASTED):
        return digits(written)
    born = before(found, "[生始建]于") or after(found, "年(?:出生|生人|[春夏秋冬底初末])")
    return digits(written) if written[0] == "0" or ((dated or born) and int(written) > 40) else None


def _sixtieths(written: str, name: str) -> str:
    return "零" * (0 < int(written) < 10) + cardinal(written) + name


def _clock(found: Found) -> str | None:
    hour, minute, second, half = found.groups()
    if int(hour) > 24 and second is None:
        return None
    timed = before(found, _TIME_OF_DAY) or hour[0] == "0" or second or half
    if not timed and (near(found, f"{_CONTEST}|比例|比率") or before(found, "(?<![可所])以")):
        return None
    said = {"a": "上午", "p": "下午"}[half[0].lower()] if half else ""
    elapsed = second and (int(hour) > 24 or before(found, "成绩[是为]?|[用耗]时"))
    said += ("两" if int(hour) == 2 else cardinal(hour)) + ("小时" if elapsed else "点")
    if second and int(second):
        return said + _sixtieths(minute, "分") + _sixtieths(second, "秒")
    return said + _sixtieths(minute, "分") if int(minute) else said


def _ratio(found: Found) -> str:
    return "比".join(number(part.strip(), counting=False) for part in found[0].split(":"))


def _score(found: Found) -> str | None:
    if after(found, f"(?![胜负平])(?:{MEASURE})|[%°a-zA-Z月日号时]") or near(found, "="):
        return None
    falling = int(found[1]) >= int(found[2]) and len(found[1]) <= len(found[2]) + 1
    if near(found, _CONTEST) or (falling and not before(found, "[a-zA-Z-]")):
        return f"{cardinal(found[1], counting=False)}比{cardinal(found[2], counting=False)}"
    return None


def _generation(found: Found) -> str | None:
    """Those born in a decade: 90后."""
    return (
        digits(found[0]) if after(found, "后(?![面边的来])") and not before(found, "[到至过于在]") else None
    )


def _padded(found: Found) -> str | None:
    """05月, 08时, 3点05分"""
    if after(found, "[分秒]") and before(found, "[点时分]"):
        return digits(found[0])
    if after(found, "[月日时点]") or (after(found, "号") and before(found, "月")):
        return "两" if found[0] == "02" and after(found, "点") else cardinal(found[0])
    return None


RULES: list[Rule] = [
    (rf"{_YEAR}([-/.]){_MONTH}\2{_DAY}{_END}", _date),
    (rf"{_DAY}([-/.]){_DAY}\2{_YEAR}{_END}", _date_year_last),
    (rf"([12][0-9]{{3}}|[0-9]{{2}})(?:/|{DASH})([12][0-9]{{3}}|[0-9]{{2}}){_END}", _season),
    (rf"((?:19|20)[0-9]{{2}})(?:[-/]|\.(?=0[1-9])){_MONTH}{_END}", _year_month),
    (rf"{_MONTH}([·.]){_DAY}{_END}", _named_day),
    (rf"[0-9]{{2,4}}{_END}", _year),
    (r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?(?![0-9]|[:.][0-9])(?:分| ?([aApP][mM])\b)?", _clock),
    (rf"{NUMBER}(?: ?: ?{NUMBER})+", _ratio),
    (r"([0-9]{1,3})[-—]([0-9]{1,3})(?![0-9]|[-.:][0-9])", _score),
    (rf"0[0-9]{_END}", _padded),
    (rf"[5-9][05]{_END}", _generation),
]
