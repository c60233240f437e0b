"""Speaking from the corpus, and tending the samples that it speaks from."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from typing import BinaryIO

from corpusdb.api.base import CorpusPart, Progress, StrPath
from corpusdb.errors import InputError
from corpusdb.synthesis.results import (
    MadeSyllable,
    Pruning,
    SampleConditions,
    SayMethod,
    Speech,
    SpeechSpan,
    SpeechUnit,
    Supplement,
)

__all__ = [
    "MadeSyllable",
    "Pruning",
    "SampleConditions",
    "Speech",
    "SpeechSpan",
    "SpeechUnit",
    "Supplement",
    "speech_writer",
]

_MAX_WHOLE_TEXT = 50_000
"""The most characters that are spoken into memory at once: about four hours."""


def speech_writer(
    target: StrPath | BinaryIO, *, kind: str | None = None
) -> AbstractContextManager[Callable[[Speech], None]]:
    """In a `with` block, a function that adds a speech to one file or stream.

    `kind` is any suffix that `Speech.save` takes; by default the file's own, or `wav`. A file appears only
    when the block ends well.
    """
    from corpusdb.synthesis import saving

    return saving.speech_writer(target, kind)


class SpeakingMethods(CorpusPart):
    def say(
        self,
        text: str,
        *,
        speaker: str | None = None,
        method: SayMethod | None = None,
        pinyin: str | None = None,
        rules: str | None = None,
        rate: float = 1,
        pitch: float = 0,
        plain: bool = False,
    ) -> Speech:
        """Speak text or SSML, by default as the speaker with most usable speech.

        `method` is `viterbi` by default, or `rules` if `rules` names a subset of them, such as `h-l`.
        `pinyin` gives a reading for every syllable (`_` keeps ours), or for some words: `银行=yin2 hang2`.
        `rate` is a factor and `pitch` is in semitones. With `plain`, samples are joined as they are, and a
        missing syllable is replaced by the nearest instead of being made.
        """
        from corpusdb.synthesis.slots import Style
        from corpusdb.synthesis.speaking import gathered, speak

        if len(text) > _MAX_WHOLE_TEXT:
            raise InputError(f"the text has more than {_MAX_WHOLE_TEXT:,} characters; use say_sentences")
        return gathered(speak(self._store, text, speaker, method, pinyin, rules, Style(rate, pitch), plain))

    def say_sentences(
        self,
        text: str,
        *,
        speaker: str | None = None,
        method: SayMethod | None = None,
        pinyin: str | None = None,
        rules: str | None = None,
        rate: float = 1,
        pitch: float = 0,
        plain: bool = False,
    ) -> Iterator[Speech]:
        """As `say`, but a sentence at a time, for text of any length. Each has its own times from 0."""
        from corpusdb.synthesis.slots import Style
        from corpusdb.synthesis.speaking import speak

        return speak(self._store, text, speaker, method, pinyin, rules, Style(rate, pitch), plain)

    def supplement(
        self, *, speaker: str | None = None, dry_run: bool = False, progress: Progress | None = None
    ) -> Supplement:
        """Make every toned syllable that a speaker lacks, and store them in place of any made before."""
        from corpusdb.synthesis.supplement import supplement

        return supplement(self._store, speaker, dry_run, progress)

    def remove_supplement(self, *, speaker: str | None = None) -> None:
        """Delete what `supplement` stored, so that `say` makes missing syllables as it goes."""
        from corpusdb.synthesis.supplement import remove_supplement

        remove_supplement(self._store, speaker)

    def prune(
        self, threshold: float, *, speaker: str | None = None, progress: Progress | None = None
    ) -> Pruning:
        """Set aside each sample that is nearer than `threshold` to a kept one. 0 takes them all back."""
        from corpusdb.synthesis.pruning import prune

        return prune(self._store, [threshold], speaker, True, progress)[0]

    def try_pruning(
        self, thresholds: Iterable[float], *, speaker: str | None = None, progress: Progress | None = None
    ) -> list[Pruning]:
        """What `prune` would keep at each threshold. Changes nothing."""
        from corpusdb.synthesis.pruning import prune

        return prune(self._store, list(thresholds), speaker, False, progress)

    def set_conditions(
        self,
        syllable_id: int,
        *,
        not_emphatic: bool = False,
        phrase_end: bool = False,
        changed_tone: bool = False,
        before_word: str | None = None,
        after_word: str | None = None,
        default: bool = False,
    ) -> None:
        """Say where a syllable may be used (with nothing set, anywhere), or make it the default sample."""
        from corpusdb.synthesis.conditions import set_conditions

        flags = {"not_emphatic": not_emphatic, "phrase_end": phrase_end, "changed_tone": changed_tone}
        words = {"before_word": before_word, "after_word": after_word}
        set_conditions(self._store, syllable_id, {**flags, **words, "is_default": default})

    def conditions(self) -> list[SampleConditions]:
        """Every sample that has conditions or is a default."""
        from corpusdb.synthesis.conditions import all_conditions

        return all_conditions(self._store)
