"""Normalisation rules for amounts, units, money, ranges, codes and the signs between numbers."""

import re

from corpusdb.mandarin.context import DASH, MEASURE, NUMBER, Found, Rule, after, before, governed_by, near
from corpusdb.mandarin.numerals import cardinal, dialled, digits, number

_UNITS = dict(
    pair.split("=")
    for pair in """
    km=公里 Km=公里 KM=公里 m=米 dm=分米 cm=厘米 CM=厘米 mm=毫米 μm=微米 um=微米 nm=纳米 ft=英尺 ha=公顷
    t=吨 kg=千克 Kg=千克 KG=千克 g=克 mg=毫克 μg=微克 ug=微克 lb=磅 oz=盎司 L=升 l=升 ml=毫升 mL=毫升 ML=毫升
    h=小时 min=分钟 s=秒 ms=毫秒 Hz=赫兹 kHz=千赫兹 KHz=千赫兹 MHz=兆赫兹 GHz=吉赫兹 dB=分贝 db=分贝
    W=瓦 kW=千瓦 KW=千瓦 kw=千瓦 MW=兆瓦 GW=吉瓦 kWh=千瓦时 kwh=千瓦时 V=伏 kV=千伏 KV=千伏 mA=毫安
    mAh=毫安时 Ω=欧姆 Pa=帕 hPa=百帕 kPa=千帕 MPa=兆帕 kJ=千焦 cal=卡 kcal=千卡 mol=摩尔 mmol=毫摩尔
    mmHg=毫米汞柱 Mbps=兆比特每秒 rpm=转每分钟 mph=英里每小时 °C=摄氏度 °F=华氏度 °=度 ′=分 ″=秒
    """.split()  # noqa: SIM905
)
_POWERS = {"2": "平方", "²": "平方", "3": "立方", "³": "立方"}
_UNIT = f"(?:[kcdm]?m[23²³](?![0-9])|{'|'.join(sorted(_UNITS, key=len, reverse=True))})(?![a-zA-Z])"
_CURRENCIES = {
    **dict.fromkeys(("¥", "RMB", "CNY"), "元"),
    **dict.fromkeys(("$", "US$", "USD"), "美元"),
    "HK$": "港元",
    "NT$": "新台币",
    "€": "欧元",
    "£": "英镑",
    "₩": "韩元",
    "₽": "卢布",
    "₹": "卢比",
}
CURRENCY = "|".join(map(re.escape, _CURRENCIES))
_SHARES = {"%": "百分之", "‰": "千分之", "‱": "万分之"}
_SCALE = "[十百千]?[万亿]+|[百千](?![米克瓦卡帕])"
_PER = (
    "[年月日天周人次个件台只张份户亩吨斤克米升度秒桶股瓶盒箱晚间]|"
    "小时|分钟|公[斤里顷]|千[克米瓦]|[平立]方|毫[升克]|盎司"
)

_ORDINAL_BEFORE = "第|星期|礼拜|(?<![每这那上下一两])周|[初高大](?= ?[1-4](?![0-9.]))|No\\.|NO\\."
_ORDINAL_AFTER = (
    "年级|年[0-9]+班|季度|号|月|两|(?:点|[分成])[0-9]{3}|比|次[方元]|米线|代目|分之|点[0-9]+[万亿倍米元]"
)
_PHONE = "电话|手机号?|热线|专线|座机|固话|传真|号码|拨打?|致电|呼叫|客服|分机|[Tt][Ee][Ll]"
_CODE = (
    "[编代型序学工账帐卡证单牌批文房尾]号|[邮编代密条]码|邮编|验证码|身份证|护照|车牌|车次|航班|房间|"
    "称[为作]|分辨率|波音|空客|QQ|ID|ISBN"
)
_LINK = "号?码?[是为]?[:：]?"
_SERVICES = "1(?:10|1[249]|2[02]|2[13][0-9]{2}|00[0-9]{2})|9[56][0-9]{3}|999|911"
_AMOUNT_BEFORE = "[达到至约近过了有共计于加减乘除以值价额数量口×÷+=*]|[值价额数量口计入出][是为]"
_MODELS = "[a-zA-Z]|[歼运轰直苏米图安卡]|伊尔|米格|东风|红旗|长征|鹰击|空警|[铀钚碳碘铯钴氦]"


def _trimmed(written: str) -> str:
    return written.rstrip("0").rstrip(".") if "." in written[1:] else written


def _count(written: str) -> str:
    return "两" if written == "2" else number(written)


def _unit(symbol: str) -> str:
    return _POWERS[symbol[-1]] + _UNITS[symbol[:-1]] if symbol[-1] in _POWERS else _UNITS[symbol]


def _phone(found: Found) -> str | None:
    counted = governed_by(found, f"(?!对|[人名]工|行|回|发|来|周|天气)(?:{MEASURE})")
    return None if counted else dialled(re.sub("[^0-9]", "", found[0]))


def _cued_phone(found: Found) -> str | None:
    service = re.fullmatch(_SERVICES, found[0]) and (
        before(found, "打|报警|急救")
        or after(found, '[”"]?(?:[报火接民]警|急救|指挥|[一-鿿]{0,4}热线|电话|客服)')
    )
    if service and not after(found, "[个名人次]"):
        return dialled(found[0].replace("-", "").replace(" ", ""))
    return _phone(found) if before(found, f'(?:{_PHONE}){_LINK}[“"]?') else None


def _code(found: Found) -> str | None:
    """A number that names and does not count."""
    written = found[0]
    named = (
        after(found, '[”"]?(?:房间|室(?![内外])|[国省]道|部队|医院|航班|次(?:列车|航班|[高动火]))|[”"]号')
        or (written in ("985", "211", "863", "973") and after(found, '[”"]?(?:工程|高校|[大院名]|计划|、)'))
        or (before(found, "[A-Za-z]-?") and found.string[found.start() - 1] != " ")
    )
    if written[0] == "0" or (named and not written.endswith("000") and not before(found, "第")):
        return digits(written)
    if governed_by(found, f"{MEASURE}|[%‰]|{_UNIT}"):
        return None
    if before(found, f"(?:{_CODE}){_LINK}"):
        return digits(written)
    if before(found, f"{_AMOUNT_BEFORE}|第") or after(found, "[加减乘除×÷+=*/]"):
        return None
    yearlike = len(written) == 4 and "1900" < written < "2100" and written != "2000"
    bare = len(written) > 6 or (len(written) > 4 and written == found.string.strip())
    return digits(written) if yearlike or (bare and not written.endswith("00")) else None


def _money(found: Found) -> str:
    sign, low, high, scale = found.groups()
    said = "到".join(_count(_trimmed(amount)) for amount in (low, high) if amount) + (scale or "")
    return said if after(found, "[美欧日港韩]?元|块|英镑|人民币") else said + _CURRENCIES[sign]


def _share(found: Found) -> str:
    low, high, sign = found.groups()
    amounts = [number(_trimmed(amount), counting=False) for amount in (low, high) if amount]
    return "到".join(_SHARES[sign] + amount for amount in amounts)


def _fraction(found: Found) -> str:
    return f"{cardinal(found[2], counting=False)}分之{cardinal(found[1], counting=False)}"


def _measured(found: Found) -> str | None:
    amount, scale, unit = found.groups()
    if before(found, "[a-zA-Z]") and found.string[found.start() - 1] != " " and not before(found, "[0-9]x"):
        return None
    if unit == "g" and amount in "2345" and after(found, "网|手机|信号|时代|基站|流量|套餐"):
        return None
    degrees = unit[0] == "°" and before(found, "-|零下")
    return (number(amount) if degrees else _count(amount)) + (scale or "") + _unit(unit)


def _plain(found: Found) -> str:
    written = found[0]
    if before(found, _ORDINAL_BEFORE) and not (before(found, "周|[初高大]") and after(found, MEASURE)):
        return number(written, counting=False)
    if written == "2":
        floor = after(found, "层") and before(found, "[在住楼座]|地[下上]|负")
        counts = governed_by(found, f"{MEASURE}|{_UNIT}") and not governed_by(found, _ORDINAL_AFTER)
        remainder = before(
            found, "[0-9][块毛米斤万千比点时]|零下|(?<![0-9])-|[0-9]分之|第[0-9]+(?:[-~—到至、和或])"
        )
        return "两" if counts and not floor and not remainder else "二"
    if len(written) == 2 and before(found, "(?<![0-9])[12]米") and not after(found, MEASURE):
        return digits(written)
    if after(found, "[万亿]?[美欧日港韩]?元"):
        written = _trimmed(written)
    return number(written, counting=not after(found, "号|路"))


def _dash(found: Found) -> str | None:
    """A range, a minus, or the hyphen in a name."""
    if not after(found, f"-?[0-9]|{CURRENCY}"):
        weekdays = before(found, "(?:周|星期)[一二三四五六]") and after(found, "周|星期")
        return "到" if weekdays else None
    if before(found, "[0-9)]") and found[0] == "-" and after(found, r"[-0-9.+×÷*/() ]{1,40}="):
        return "减"
    if before(found, f"[0-9] ?(?:[%‰]|{_UNIT}|[万亿]?(?:{MEASURE}|[月日号时级]|世纪|年代))?"):
        spaced = found.string[found.start() - 1] == " " and found.string[found.end()] != " "
        if not (spaced and found[0] == "-") or after(found, "[0-9]+年"):
            return "到"
    if found[0] == "—" and before(found, "[a-zA-Z]"):
        return ""
    if found[0] != "-" or found.string[found.end()] == " ":
        return None
    if before(found, _MODELS) and not after(found, f"{NUMBER}[°%度]"):
        return ""
    return (
        "零下" if after(found, f"{NUMBER} ?(?:(?:{DASH}|[到至]) ?-?{NUMBER})?(?:°[CF]|度|[摄华]氏)") else "负"
    )


def _operator(found: Found) -> str | None:
    sign = found[0]
    left, right = before(found, f"[0-9)%²³]|[0-9]{_UNIT}"), after(found, "[-(]?[0-9]")
    if sign in "xX*":
        return "乘" if left and right else None
    if sign in "<>":
        return {"<": "小于", ">": "大于"}[sign] if right else None
    if sign == "+":
        return "正" if right and not left and not before(found, "[a-zA-Z]") and near(found, "[°%]") else "加"
    return "等于" if before(found, "[^=]") and after(found, "[^=]") else None


def _per(found: Found) -> str | None:
    if not before(found, f"[0-9两] ?[一-鿿]{{1,5}}|[0-9]{_UNIT}|[0-9]"):
        return None
    return "每" + (_unit(found[1]) if found[1] else "")


def _power(found: Found) -> str | None:
    exponent = found[1] or found[0].translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-"))
    if not before(found, "[0-9a-zA-Z)]") or not re.fullmatch("-?[0-9]+", exponent):
        return None
    said = "负" * exponent.startswith("-") + cardinal(exponent.lstrip("-"), counting=False)
    return f"的{_POWERS[exponent]}" if exponent in _POWERS else f"的{said}次方"


def _spaced(found: Found) -> str | None:
    """Blanks between thousands, or else between separate numbers."""
    return cardinal(found[0].replace(" ", "")) if " 0" in found[0] or after(found, MEASURE) else None


def _dotted(found: Found) -> str:
    """A version, a section or a network address."""
    parts = found[0].split(".")
    return "点".join(cardinal(part) if len(part) < 3 and part[0] != "0" else digits(part) for part in parts)


_WHOLE = r"(?![0-9]|[.,][0-9])"
_COUNTRY = r"(?:\+[0-9]{1,3}[- ]?|\(\+?86\) ?)"

TELEPHONES: list[Rule] = [
    (rf"{_COUNTRY}?1[3-9][0-9](?:[- ]?[0-9]{{4}}){{2}}{_WHOLE}", _phone),
    (
        rf"{_COUNTRY}?(?:0[0-9]{{2,3}}[-— ]|[(（]0[0-9]{{2,3}}[)）] ?)[0-9]{{3,4}}[- ]?[0-9]{{4}}{_WHOLE}",
        _phone,
    ),
    (rf"[48]00(?:-[0-9]{{3,4}}){{2}}{_WHOLE}|\+[0-9]{{1,3}}(?:[- ][0-9]{{2,8}}){{2,4}}", _phone),
    (rf"[0-9]{{3,12}}(?:[- ][0-9]{{3,8}}){{0,3}}{_WHOLE}", _cued_phone),
]
RULES: list[Rule] = [
    (rf"({CURRENCY}) ?({NUMBER})(?:{DASH}({NUMBER}))?([多余]?(?:{_SCALE}))?", _money),
    (rf"({NUMBER})(?:(?:{DASH}|[到至])({NUMBER}))? ?([%‰‱])", _share),
    (r"[0-9]+(?:\.[0-9]+){2,}", _dotted),
    (r"[0-9]+·[0-9]+(?![0-9·])", lambda found: number(found[0].replace("·", "."))),
    (r"[1-9][0-9]{0,2}(?: [0-9]{3})+(?![0-9])", _spaced),
    (r"[0-9]+(?:-[0-9]+){2,}(?![0-9]| ?=)", lambda found: "杠".join(map(digits, found[0].split("-")))),
    (rf"([0-9]{{1,9}})/([0-9]{{1,9}}){_WHOLE}", _fraction),
    (rf"({NUMBER})([多余]?(?:{_SCALE})?[多余]?) ?({_UNIT})", _measured),
    (rf"(?:0[0-9]+|[0-9]{{3,}}){_WHOLE}", _code),
    (NUMBER, _plain),
    (r"(?<=[a-zA-Z])\.(?=com|cn|net|org|gov|edu)|(?<=www)\.", lambda _: "点"),
    (r"(?<=[支把为是了约到: =])\.[0-9]+", lambda found: number(found[0])),
    (r"N[oO]\. ?(?=[0-9])", lambda _: "第"),
    (DASH, _dash),
    (rf"/(?:({_UNIT})|(?={_PER}))", _per),
    (r"\^(-?[0-9]+)|[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]{1,9}", _power),
    (r"[+=<>xX*]", _operator),
    (r"°[CF]?", lambda found: _UNITS[found[0]]),
    (r"#(?=[号键])|(?<=按)#", lambda found: "井" if after(found, "号") else "井号"),
    (r"\*(?=[号键])|(?<=按)\*", lambda found: "星" if after(found, "号") else "星号"),
    (r"(?<=[0-9])#", lambda _: "号"),
    (r"(?<=[0-9a-zA-Z])@|@(?=[0-9a-zA-Z一-鿿])", lambda _: "艾特"),
]
