"""Digits as Mandarin numerals, whatever their context."""

MAX_CARDINAL_DIGITS = 16
"""Past 万亿 Mandarin has no everyday names, and a number is read digit by digit."""

_DIGITS = str.maketrans("0123456789.", "零一二三四五六七八九点")
_PLACES = ((10**8, "亿"), (10**4, "万"), (1000, "千"), (100, "百"), (10, "十"))


def digits(written: str) -> str:
    return written.translate(_DIGITS)


def dialled(written: str) -> str:
    """A telephone number, in which 1 is 幺 so that it is not heard as 七."""
    return digits(written).replace("一", "幺")


def cardinal(written: str, *, counting: bool = True) -> str:
    """A whole number. Counting gives 两百 and 两万; labels and ordinals keep 二 throughout."""
    if len(written) > MAX_CARDINAL_DIGITS:
        return digits(written)
    spoken = _whole(int(written), counting, leading=True)
    return spoken[1:] if spoken.startswith("一十") else spoken


def _whole(value: int, counting: bool, leading: bool) -> str:
    for size, name in _PLACES:
        if value >= size:
            count, rest = divmod(value, size)
            pair = counting and count == 2 and (size > 100 or (size == 100 and leading))
            head = "两" if pair else _whole(count, counting, leading)
            gap = "零" * (rest < size // 10)
            return head + name + (gap + _whole(rest, counting, leading=False) if rest else "")
    return digits(str(value))


def number(written: str, *, counting: bool = True) -> str:
    """A whole or decimal number, perhaps with commas between its thousands."""
    whole, _, fraction = written.replace(",", "").partition(".")
    return cardinal(whole or "0", counting=counting) + (digits(f".{fraction}") if fraction else "")
