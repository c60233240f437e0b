"""Mandarin in IPA phones, as the Montreal Forced Aligner writes it, spelt as pinyin."""

import math
import re
import unicodedata
from functools import lru_cache

from corpusdb.mandarin import pinyin

IMPOSSIBLE = math.inf
"""The cost of phones that cannot be one syllable."""


def _table(pairs: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in pairs.split())


_CONSONANTS = _table("""
    p=b pʰ=p m=m f=f t=d tʰ=t n=n ɲ=n l=l ʎ=l k=g kʰ=k x=h h=h tɕ=j tɕʰ=q ɕ=x ts=z tsʰ=c s=s
    ʈʂ=zh tʂ=zh ʈʂʰ=ch tʂʰ=ch ʂ=sh ʐ=r ɻ=r ʔ=
""")
_GLIDES = _table("j=i w=u ɥ=v")
_CODAS = _table("n=n ŋ=ng ɻ=r")
_VOWEL_LETTERS = str.maketrans(
    _table("ɑ=a æ=a ɐ=a ə=e ɤ=e ɛ=e ɔ=o ʊ=u ɪ=i ɨ=i ɯ=i ɿ=i ʅ=i y=v j=i w=u ɥ=v ɚ=er ˞=r ŋ=ng")
)
_SYLLABIC = {"z̩": "i", "ʐ̩": "i", "ɹ̩": "i", "ɻ̩": "i", "n̩": "n", "m̩": "m", "ŋ̍": "ng"}
# Pinyin's spelling of the rimes that it does not write as they sound. MFA writes ɤ as o.
_RIMES = _table("""
    au=ao iau=iao ien=ian ven=van ung=ong iung=iong vng=iong o=e on=en ong=eng uon=uen uong=ueng ue=uo
    ieng=ing uung=ueng
""")
_TONES = _table("˥=1 ˥˥=1 55=1 ˧˥=2 35=2 ˨˩˦=3 ˧˩˧=3 ˨˩=3 214=3 21=3 ˥˩=4 51=4")
_PHONE = re.compile(r"(.*?)([˥-˩]*|\d{2,3})", re.DOTALL)
_TELLTALE = re.compile("[˥-˩ʰɕʂʐɻŋʔɥ]")


def is_telltale(phone: str) -> bool:
    """Whether no pinyin phone set has it."""
    return bool(_TELLTALE.search(phone))


def is_consonant(phone: str) -> bool:
    return not phone.isascii() and _split(phone)[0].rstrip("ʲʷ") in _CONSONANTS


def is_phone(phone: str) -> bool:
    return len(phone) < 8 and any("\u0250" <= char <= "\u02e9" or char in "ŋθðæœ" for char in phone)


def _split(phone: str) -> tuple[str, str]:
    match = _PHONE.fullmatch(re.sub("[\u0361\u032fː]", "", unicodedata.normalize("NFD", phone)))
    assert match, "both groups may be empty"
    return match[1], match[2]


@lru_cache(maxsize=65536)
def spell(phones: tuple[str, ...]) -> tuple[str, float]:
    """The pinyin and its cost, as `phones.Reading`."""
    sounds, tones = (list(column) for column in zip(*map(_split, phones), strict=True))
    onset = sounds.pop(0) if sounds[0].replace("ʲ", "").replace("ʷ", "") in _CONSONANTS else ""
    initial = _CONSONANTS.get(onset.replace("ʲ", "").replace("ʷ", ""), "")
    glide = "u" if "ʷ" in onset else "i" if "ʲ" in onset or onset in ("ɲ", "ʎ") else ""
    if sounds and sounds[0] in _GLIDES:
        glide = _GLIDES[sounds.pop(0)]
    vowel = _vowel(sounds.pop(0)) if sounds else None
    if vowel is None or not all(sound in _CODAS for sound in sounds):
        return (phones[0], 3) if len(phones) == 1 else ("", IMPOSSIBLE)
    tone = next((_TONES.get(tone, "5") for tone in tones if tone), "5")
    rime = vowel + "".join(_CODAS[sound] for sound in sounds)
    base = _base(initial, glide, rime)
    # A syllable without an initial opens with ʔ or a glide, so a bare vowel more likely lost its onset.
    cost = 0.0 if onset or glide else 0.5
    return (base + tone, cost) if base else (initial + glide + rime + tone, 2.5)


def _vowel(sound: str) -> str | None:
    if sound in _GLIDES:
        return None
    letters = _SYLLABIC.get(sound) or sound.translate(_VOWEL_LETTERS)
    return letters if sound in _SYLLABIC or re.fullmatch(r"[aeiouv]+(?:n|ng)?r?", letters) else None


def _base(initial: str, glide: str, rime: str) -> str | None:
    if initial in ("j", "q", "x"):
        glide = "v" if glide in ("u", "v") or rime[0] == "v" else "i"
    erhua = "r" if rime.endswith("r") else ""
    final = rime.removesuffix("r") if rime[0] == glide else glide + rime.removesuffix("r")
    if erhua and not initial and final in ("a", "e", "o"):
        return "er"
    if initial in ("b", "p", "m", "f") and final in ("uo", "o"):
        final = "o"
    elif final == "vung":
        final = "iong"
    else:
        final = _RIMES.get(final, final)
    base = pinyin.compose(initial, final) or pinyin.compose(initial, final.replace("i", "", 1))
    return base + erhua if base else None
