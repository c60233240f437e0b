"""The sentences that a script may be chosen from, with their pinyin."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path

from corpusdb import textfiles
from corpusdb.errors import InputError
from corpusdb.mandarin.frontend import Reader, Reading
from corpusdb.mandarin.pinyin import PAUSE
from corpusdb.script.plan import ScriptPlan
from corpusdb.script.sentences import PAUSES, Sentence, key, keys, sentences
from corpusdb.script.sheets import read_list
from corpusdb.script.speech import Speech

MAX_SENTENCES = 5_000_000
_LONGEST_LISTED = 1000
_TEXT_SUFFIXES = (".txt", ".gz", ".xz", ".bz2")


class Pool:
    """Distinct sentences, numbered in the order read. Those of `files` come first; listed ones may follow."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self.texts: list[str] = []
        self.speech = Speech()
        self.files: list[tuple[Path, range]] = []
        self.skipped: Counter[str] = Counter()

    @property
    def size(self) -> int:
        """How many sentences came from the files."""
        return self.files[-1][1].stop if self.files else 0

    def read(
        self,
        paths: Sequence[Path],
        plan: ScriptPlan,
        recorded: Collection[str] = (),
        progress: Callable[[int, int], None] | None = None,
    ) -> None:
        """Read files and folders of text, less what the plan filters or bans and the `recorded` keys."""
        unwanted = dict.fromkeys(recorded, "already recorded") | dict.fromkeys(_banned(plan), "banned")
        seen: set[str] = set()
        files = _text_files(paths)
        for number, path in enumerate(files):
            text, first, done = textfiles.read_text(path), len(self.texts), 0
            for sentence in sentences(text):
                fault = _fault(sentence, plan, seen) or (unwanted and unwanted.get(key(sentence.hanzi)))
                if fault := fault or self._add_plain(sentence):
                    self.skipped[fault] += 1
                else:
                    seen.add(sentence.hanzi)
                if len(self.texts) > MAX_SENTENCES:
                    raise InputError(f"takes the pool past {MAX_SENTENCES:,} sentences; give less text", path)
                done += len(sentence.text) + 4 * len(sentence.words or ())
                if progress and len(self.texts) % 256 == 0:
                    progress(100 * number + min(99, 100 * done // len(text)), 100 * len(files))
            self.files.append((path, range(first, len(self.texts))))
        if not self.texts and not self.skipped["already recorded"]:
            reasons = ", ".join(f"{count:,} {reason}" for reason, count in self.skipped.items())
            raise InputError(
                f"no sentence of {plan.shortest} to {plan.longest} hanzi can be used "
                f"({reasons or 'there are no hanzi'}); give other text, or change --shortest and --longest",
                files[0] if len(files) == 1 else None,
            )

    def listed(self, path: Path) -> list[int]:
        """The numbers of the sentences in a list or an earlier script; those not in the pool are added."""
        numbers = {key(text): number for number, text in enumerate(self.texts)}
        found = []
        for line, text in read_list(path):
            reading = self._read_listed(text, path, line)
            spoken = key(reading.normalised)
            if spoken not in numbers:
                numbers[spoken] = len(self.texts)
                # Numbers are written out, so that the prompt says how to read them.
                self._add("".join((text if key(text) == spoken else reading.normalised).split()), reading)
            found.append(numbers[spoken])
        return found

    def _read_listed(self, text: str, path: Path, line: int) -> Reading:
        if len(text) > _LONGEST_LISTED:
            raise InputError(f"has over {_LONGEST_LISTED} characters; write one sentence a line", path, line)
        reading = self._reader.read(text)
        if reading.warnings:
            cause = reading.warnings[0].partition(";")[0]
        elif not "".join(text.split()).isprintable():
            cause = "has a control character"
        elif not key(text) or any(syllable.hanzi.isascii() for syllable in reading.syllables):
            cause = "is not all Mandarin"
        else:
            return reading
        raise InputError(f"{cause}; write the sentence in hanzi", path, line)

    def _add_plain(self, sentence: Sentence) -> str | None:
        """Add the sentence, or say why not."""
        words = sentence.words
        reading = self._reader.read_words(words) if words else self._reader.read(sentence.text)
        if sum(len(syllable.hanzi) for syllable in reading.syllables) != len(sentence.hanzi):
            return "with an unknown character"
        self._add(sentence.text, reading)
        return None

    def _add(self, text: str, reading: Reading) -> None:
        self.texts.append(text)
        self.speech.add(_spoken(reading))


def _spoken(reading: Reading) -> Iterator[str]:
    for syllable in reading.syllables:
        yield syllable.spoken
        if syllable.punctuation and not PAUSES.isdisjoint(syllable.punctuation):
            yield PAUSE


def _fault(sentence: Sentence, plan: ScriptPlan, seen: set[str]) -> str | None:
    if len(sentence.hanzi) < plan.shortest:
        return "too short"
    if len(sentence.hanzi) > plan.longest:
        return "too long"
    if not sentence.plain:
        return "with letters, digits or symbols"
    return "repeated" if sentence.hanzi in seen else None


def _banned(plan: ScriptPlan) -> Iterator[str]:
    for _, text in read_list(Path(plan.ban)) if plan.ban else ():
        yield from keys(text)


def _text_files(paths: Sequence[Path]) -> list[Path]:
    if not paths:
        raise InputError("there is no text to choose from; name a file")
    files = []
    for path in paths:
        inside = [file for file in sorted(path.rglob("[!.]*")) if file.suffix.lower() in _TEXT_SUFFIXES]
        if path.is_dir() and not inside:
            raise InputError(
                f"holds no {', '.join(_TEXT_SUFFIXES)} file; name the text files themselves", path
            )
        files += inside or [path]
    return files
