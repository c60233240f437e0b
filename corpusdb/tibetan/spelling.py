"""The rules of Tibetan spelling, and the seven positions of a syllable."""

import re
from functools import lru_cache
from typing import NamedTuple

from corpusdb.tibetan.text import LETTERS, PLACE, SIGNS, SUBJOINED, is_tibetan

CONSONANTS = "ཀཁགངཅཆཇཉཏཐདནཔཕབམཙཚཛཝཞཟའཡརལཤསཧཨ"
VOWELS = "ིེོུ"
SUFFIXES = "གངདནབམའརལས"
POST_SUFFIX_AFTER = {"ས": "གངབམ", "ད": "ནརལ"}
SUPERSCRIPT_OVER = {"ར": "ཀགངཇཉཏདནབམཙཛ", "ལ": "ཀགངཅཇཏདཔབཧ", "ས": "ཀགངཉཏདནཔབམཙ"}
SUBSCRIPT_UNDER = {"ྱ": "ཀཁགཔཕབམ", "ྲ": "ཀཁགཏཐདཔཕབསཧ", "ླ": "ཀགབཟརས", "ྭ": "ཀཁགཉདཚཞཟརལཤཧ"}
WAZUR = "ྭ"
PARTICLES = ("འི", "འུ", "འོ", "འང", "འམ")
"""Particles written into an open syllable. ས and ར are too, but they look like suffixes."""

MAX_LETTERS = 64
"""A longer run without a tsheg is not searched for syllables."""

_SUBJOIN = 0x50
_THREE_HIGH = "རྐྱ རྒྱ རྨྱ སྐྱ སྒྱ སྤྱ སྦྱ སྨྱ སྐྲ སྒྲ སྣྲ སྤྲ སྦྲ སྨྲ"
_RARE_STACKS = "མྲ ཧྱ"
_AFTER_PREFIX = {
    "ག": "ཅ ཉ ཏ ད ན ཙ ཞ ཟ ཡ ཤ ས ཏྲ",
    "ད": "ཀ ག ང པ བ མ ཀྱ གྱ པྱ བྱ མྱ ཀྲ གྲ པྲ བྲ མྲ ཀླ",
    "བ": "ཀ ག ཅ ཏ ད ཙ ཞ ཟ ཤ ས ཀྱ གྱ ཀྲ གྲ ཏྲ སྲ ཀླ གླ ཟླ རླ སླ རྐ རྒ རྔ རྗ རྙ རྟ རྡ རྣ རྩ རྫ ལྟ ལྡ སྐ སྒ སྔ སྙ སྟ སྡ སྣ སྩ རྐྱ རྒྱ སྐྱ སྒྱ སྐྲ སྒྲ",
    "མ": "ཁ ག ང ཆ ཇ ཉ ཐ ད ན ཚ ཛ ཁྱ གྱ ཁྲ གྲ དྲ",
    "འ": "ཁ ག ཆ ཇ ཐ ད ཕ བ ཚ ཛ ཁྱ གྱ ཕྱ བྱ ཁྲ གྲ དྲ ཕྲ བྲ",
}
PREFIX_BEFORE = {prefix: frozenset(stacks.split()) for prefix, stacks in _AFTER_PREFIX.items()}
# Three bare letters that fit both ways have their root in the middle, but for these.
_ROOT_FIRST = ("བགས", "མགས", "མངས", "དངས")

_STACK = re.compile(f"[{LETTERS}][{SUBJOINED}]*[{SIGNS}]*|.", re.DOTALL)
_STACK_PARTS = re.compile(f"([{LETTERS}])([{SUBJOINED}]*)([{SIGNS}]*)")
_ENDING = re.compile(
    "(?P<suffix>[གངབམ](?=ས$)|[ནརལ](?=ད$)|[གངདནབམའརལས]$)(?P<post_suffix>.?)"
    # The diminutive makes a new open syllable, which can take a particle in its turn.
    "|(?P<affix>འུ[སར]|(?:འུ)?(?:འི(?:འོ|འང|འམ)?|འོ|འང|འམ)|འུ)|"
)
# An open letter written together with a cluster that it cannot be the prefix of: ཀརྨ, ཙཀྲ, ཀིརྟི.
_SANSKRIT_CLUSTER = re.compile(f"[^གདབམའ](?=.[{SUBJOINED}])|(?:མ|.[{VOWELS}])(?=[རལ][{SUBJOINED}])")
_MALFORMED = re.compile(f"^[{SUBJOINED}{SIGNS}]|[{VOWELS}ཻཽ]{{2}}|{PLACE}")


def subjoined(letter: str) -> str:
    return chr(ord(letter) + _SUBJOIN)


def standing(letter: str) -> str:
    """The letter as written at the top of a stack."""
    return chr(ord(letter) - _SUBJOIN) if "\u0f90" <= letter <= "\u0fb9" else letter


ROOTS_WITH_SUBSCRIPT = tuple(root + below for below, roots in SUBSCRIPT_UNDER.items() for root in roots)
_NATIVE_STACKS = frozenset(
    [*CONSONANTS, *ROOTS_WITH_SUBSCRIPT, *_THREE_HIGH.split(), *_RARE_STACKS.split()]
    + [above + subjoined(root) for above, roots in SUPERSCRIPT_OVER.items() for root in roots]
)

COMPONENTS: dict[str, str] = {
    **dict.fromkeys(CONSONANTS, "consonant"),
    **{PLACE + vowel: "vowel" for vowel in VOWELS},
    **{letter + PLACE: "superscript" for letter in SUPERSCRIPT_OVER},
    **{PLACE + letter: "subscript" for letter in SUBSCRIPT_UNDER},
    **{letter + PLACE: "prefix" for letter in PREFIX_BEFORE},
    **{PLACE + letter: "suffix" for letter in SUFFIXES},
    **{PLACE * 2 + letter: "post-suffix" for letter in POST_SUFFIX_AFTER},
    **dict.fromkeys(ROOTS_WITH_SUBSCRIPT, "root with subscript"),
    PLACE + "ཱ": "long vowel",
    PLACE + "ཾ": "nasal",
}
"""The 96 fixed units, by their text, with the role of each."""


class Spelling(NamedTuple):
    """A syllable's positions, as written: in order they spell it, but for a restored འ."""

    prefix: str = ""
    superscript: str = ""
    root: str = ""
    subscript: str = ""
    vowel: str = ""
    suffix: str = ""
    post_suffix: str = ""
    affix: str = ""
    rest: str = ""

    @property
    def stack(self) -> str:
        return self.superscript + self.root + self.subscript + self.vowel

    @property
    def host(self) -> str:
        """The syllable without its affixed particle."""
        return self.prefix + self.stack + self.suffix + self.post_suffix + self.rest

    def with_affix(self, affix: str) -> "Spelling":
        """This syllable as the open host of a particle."""
        # A prefix and a bare root need འ to show which is the root; a particle takes its place.
        dropped = bool(self.prefix) and len(self.stack) == 1
        return self._replace(suffix="འ" if dropped else "", affix=affix)


def stacks(syllable: str) -> list[str]:
    """The syllable's columns: each a letter with all that is written above and below it."""
    return _STACK.findall(syllable)


def _stack_spelling(stack: str) -> Spelling | None:
    parts = _STACK_PARTS.fullmatch(stack)
    if not parts:
        return None
    top, below, vowel = parts.groups()
    if below and standing(below[0]) in SUPERSCRIPT_OVER.get(top, ""):
        return Spelling(superscript=top, root=below[0], subscript=below[1:], vowel=vowel)
    return Spelling(root=top, subscript=below, vowel=vowel)


def _letters(spelling: Spelling) -> str:
    # Any stack may take a wa-zur: loans and names use it freely.
    return spelling.superscript + spelling.root + spelling.subscript.removesuffix(WAZUR)


def _is_native(spelling: Spelling) -> bool:
    return _letters(spelling) in _NATIVE_STACKS and spelling.vowel in ("", *VOWELS)


def _rooted_at(columns: list[str], index: int) -> Spelling | None:
    """The spelling with its root in that column; what is no ending is left in `rest`."""
    spelling = _stack_spelling(columns[index]) if index < len(columns) else None
    if spelling is None or (index and _letters(spelling) not in PREFIX_BEFORE.get(columns[0], ())):
        return None
    spelling = spelling._replace(prefix="".join(columns[:index]))
    tail = "".join(columns[index + 1 :])
    ending = _ENDING.fullmatch(tail)
    if not ending:
        return spelling._replace(rest=tail)
    if ending["affix"]:
        return spelling.with_affix(ending["affix"])
    return spelling._replace(suffix=ending["suffix"] or "", post_suffix=ending["post_suffix"] or "")


def _readings(syllable: str) -> list[Spelling]:
    """The ways to place the root, the likelier first."""
    columns = stacks(syllable)
    two_bare_letters = len(columns) == len(syllable) == 2
    order = (0,) if two_bare_letters or syllable in _ROOT_FIRST else (1, 0)
    return [spelling for index in order if (spelling := _rooted_at(columns, index))]


@lru_cache(maxsize=2**16)
def regular(syllable: str) -> Spelling | None:
    """The spelling of a syllable that keeps the rules."""
    return next((each for each in _readings(syllable) if not each.rest and _is_native(each)), None)


def is_numeral(syllable: str) -> bool:
    return re.match("[0-9\u0f20-\u0f33]", syllable) is not None


def _is_sanskrit(syllable: str) -> bool:
    if _MALFORMED.search(syllable) or len(syllable) > MAX_LETTERS:
        return False
    columns = [_stack_spelling(stack) for stack in stacks(syllable)]
    if not all(column and _is_native(column) for column in columns):
        return all(columns)
    cluster = _SANSKRIT_CLUSTER.match(syllable)
    return bool(cluster and regular(syllable[cluster.end() :]))


def _is_loan(syllable: str) -> bool:
    """Whether it ends in the diphthong of Chinese and English names, as ཐའེ does."""
    return "འེ" in syllable[1:] and regular(syllable.replace("འེ", "འུ")) is not None


@lru_cache(maxsize=2**16)
def kind_of(syllable: str) -> str:
    """regular, sanskrit, loan, numeral, component, irregular (a slip) or foreign (another script)."""
    if is_numeral(syllable):
        return "numeral"
    if not is_tibetan(syllable):
        return "foreign"
    if regular(syllable):
        return "regular"
    if syllable in COMPONENTS:
        return "component"
    if _is_sanskrit(syllable):
        return "sanskrit"
    return "loan" if _is_loan(syllable) else "irregular"


def spell(syllable: str) -> Spelling:
    """The positions of any syllable. What fits none of them is kept in `rest`."""
    fitting = min(_readings(syllable), key=lambda each: len(each.rest), default=Spelling(rest=syllable))
    return regular(syllable) or fitting


@lru_cache(maxsize=2**16)
def run_together(syllable: str) -> tuple[str, ...]:
    """Cut an irregular syllable into the fewest that each have one root, regular ones where it can."""
    if len(syllable) > MAX_LETTERS:
        return tuple(stacks(syllable))
    columns = stacks(syllable)
    best: list[tuple[tuple[int, int], tuple[str, ...]]] = [((0, 0), ())]
    for end in range(1, len(columns) + 1):
        options = []
        # Longest first part first, so that a letter between two roots is a suffix before it is a prefix.
        for start in range(end - 1, -1, -1):
            part = "".join(columns[start:end])
            if start == end - 1 or not spell(part).rest:
                (count, odd), parts = best[start]
                options.append(((count + 1, odd + (not regular(part))), (*parts, part)))
        best.append(min(options, key=lambda option: option[0]))
    return best[-1][1]


def is_sound(syllable: str) -> bool:
    """Whether it is fit to be recorded: a slip would be refused when its clip is imported."""
    return kind_of(syllable) in ("regular", "sanskrit", "loan")
