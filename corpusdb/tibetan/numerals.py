"""Numbers in digits, read as Tibetan words."""

import unicodedata

from corpusdb.tibetan.text import TSHEG

_DIGITS = ("ཀླད་ཀོར", "གཅིག", "གཉིས", "གསུམ", "བཞི", "ལྔ", "དྲུག", "བདུན", "བརྒྱད", "དགུ")
_TENS = ("", "བཅུ", "ཉི་ཤུ", "སུམ་ཅུ", "བཞི་བཅུ", "ལྔ་བཅུ", "དྲུག་ཅུ", "བདུན་ཅུ", "བརྒྱད་ཅུ", "དགུ་བཅུ")
# Each decade from twenty on has its own syllable before the units.
_LINKS = ("", "", "རྩ", "སོ", "ཞེ", "ང", "རེ", "དོན", "གྱ", "གོ")
_POWERS = {2: "བརྒྱ", 3: "སྟོང", 4: "ཁྲི", 5: "འབུམ", 6: "ས་ཡ", 7: "བྱེ་བ", 8: "དུང་ཕྱུར"}
_AND, _POINT = "དང", "ཚེག"


def _below_hundred(number: int) -> list[str]:
    tens, ones = divmod(number, 10)
    ten = "བཅོ" if number in (15, 18) else _TENS[tens]
    words = [ten, _LINKS[tens], _DIGITS[ones]] if ones else [ten]
    return [word for word in words if word]


def _multiple(digit: int, power: int) -> list[str]:
    if power > 3:
        return [_POWERS[power], _DIGITS[digit]]
    if digit == 1:
        return ["ཆིག", _POWERS[power]] if power == 3 else [_POWERS[power]]
    return [_DIGITS[digit], _POWERS[power]]


def _cardinal(number: int) -> list[str]:
    if number < 100:
        return _below_hundred(number)
    power = len(str(number)) - 1
    digit, rest = divmod(number, 10**power)
    skips_a_place = 0 < rest < 10 ** (power - 1)
    return _multiple(digit, power) + [_AND] * skips_a_place + _cardinal(rest)


def _one_by_one(digits: str) -> list[str]:
    return [_DIGITS[int(digit)] for digit in digits]


def read_number(numeral: str) -> list[str]:
    """The syllables of a numeral. A leading zero or ten digits mark a code, which is read digit by digit."""
    if "\u0f2a" <= numeral[0] <= "\u0f33":
        # The half digits stand for a half less than the digit that they strike through.
        whole = int(unicodedata.numeric(numeral[0]))
        words = [_DIGITS[whole], _AND, "ཕྱེད་ཀ"] if whole else ["ཕྱེད་ཀ"]
    else:
        digits, _, fraction = numeral.replace(",", "").partition(".")
        is_code = int(digits[0]) == 0 or len(digits) > max(_POWERS) + 1
        words = _one_by_one(digits) if is_code else _cardinal(int(digits))
        words += [_POINT, *_one_by_one(fraction)] if fraction else []
    return TSHEG.join(words).split(TSHEG)
