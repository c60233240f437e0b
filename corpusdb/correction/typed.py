"""Values as people type them, checked and spelt as import stores them."""

import math
import unicodedata

from corpusdb.audio.pcm import to_samples
from corpusdb.correction.results import RefusedError
from corpusdb.errors import NotFoundError
from corpusdb.mandarin import characters, pinyin
from corpusdb.store.history import login_name
from corpusdb.store.labels import MAX_TEXT, Label
from corpusdb.tibetan import text as tibetan

MAX_NOTE = 2000
_MAX_SECONDS = 10**7


def line(value: str, name: str, limit: int = MAX_TEXT) -> str:
    """Text that is not blank, and that every format can hold on one line."""
    value = value.strip()
    if not value:
        raise RefusedError(f"the {name} is blank; give a value", "blank")
    if len(value) > limit:
        raise RefusedError(f"the {name} has more than {limit} characters; shorten it", "too-long")
    if any(unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp") for char in value):
        raise RefusedError(f"the {name} holds a control character; remove it", "control-character")
    return value


def note(value: str | None, name: str = "reason") -> str | None:
    return line(" ".join(value.split()), name, MAX_NOTE) if value and value.strip() else None


def author(user: str | None) -> str:
    return login_name() if user is None else line(user, "user's name")


def row_id(value: int, noun: str) -> int:
    """PostgreSQL fails on a number too large for its column, rather than finding nothing."""
    if not 0 <= value < (2**31 if noun in ("file", "token") else 2**63):
        raise NotFoundError(f"there is no {noun} with id {value}; check the number")
    return value


def samples(seconds: float, sample_rate: int) -> int:
    if not math.isfinite(seconds) or abs(seconds) > _MAX_SECONDS:
        raise RefusedError(f"{seconds:g} is not a time in the recording; write seconds", "time-past-end")
    return to_samples(seconds, sample_rate)


def relabel(label: Label, language: str, hanzi: str | None, reading: str | None) -> Label:
    """The label with the texts that are given. A reading that nobody stated follows the hanzi."""
    hanzi, reading = (
        None if text is None else line(text, name) for text, name in ((hanzi, "hanzi"), (reading, "pinyin"))
    )
    if hanzi and hanzi != label.hanzi and not any(c.isalnum() or characters.is_hanzi(c) for c in hanzi):
        raise RefusedError(f"the hanzi {hanzi} has no letter or digit; write what is spoken", "no-letter")
    if language == "bod":
        return _tibetan(label, hanzi, reading)
    if hanzi and hanzi != label.hanzi:
        label = label._replace(hanzi=characters.simplify(hanzi))
        if label.reading_guessed or not label.pinyin:
            guess = _usual_reading(label.hanzi or "")
            label = label._replace(pinyin=guess, reading_guessed=guess is not None)
    return label._replace(pinyin=pinyin.respell(reading), reading_guessed=False) if reading else label


def _usual_reading(hanzi: str) -> str | None:
    if not characters.is_hanzi(hanzi[0]) or hanzi[1:] not in ("", "儿"):
        return None
    parts = pinyin.parse(next(iter(characters.readings(hanzi[0])), ""))
    return parts._replace(erhua=len(hanzi) > 1).spell() if parts else None


def _tibetan(label: Label, script: str | None, wylie: str | None) -> Label:
    """Either gives the other. Of both, the one that was changed counts, and then the script."""
    if not script or (wylie and script == label.hanzi):
        script = wylie and (wylie if tibetan.is_tibetan(wylie) else tibetan.from_wylie(wylie))
    if not script:
        return label
    script = line(tibetan.normalise(script).strip(tibetan.TSHEG), "syllable")
    return label._replace(
        hanzi=script, pinyin=tibetan.to_wylie(script) if tibetan.is_tibetan(script) else None
    )
