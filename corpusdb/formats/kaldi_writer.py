"""Writing a Kaldi data folder."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from corpusdb.formats.slib_rows import seconds
from corpusdb.formats.utterances import Take, segments

_TABLES = ("wav.scp", "reco2dur", "segments", "text", "utt2spk", "spk2utt", "utt2dur")
_OPTIONAL = ("utt2pinyin", "spk2gender", "words.ctm", "syllables.ctm", "phones.ctm")
_GENDERS = {"m": "m", "male": "m", "男": "m", "f": "f", "female": "f", "女": "f"}


class KaldiWriter:
    def __init__(self, speaker_ids: Mapping[str, str], speakers: Mapping[str, Mapping[str, Any]]) -> None:
        """Both are by name: an id without white space, and metadata."""
        self._speaker_ids = speaker_ids
        self._prefixes = _prefixes(sorted(speaker_ids.values()))
        self._genders = {
            speaker_ids[name]: _GENDERS.get(str(facts.get("gender")).lower())
            for name, facts in speakers.items()
        }
        self._tables: dict[str, dict[str, str]] = defaultdict(dict)

    def add(self, take: Take) -> None:
        """A recording in which nothing is said is left out, as Kaldi allows none."""
        tables = self._tables
        found = list(segments(take.annotation))
        for number, segment in enumerate(found, 1):
            speaker = self._speaker_ids[segment.speaker]
            key = f"{self._prefixes[speaker]}{take.id}" + f"-{number:04}" * (len(found) > 1)
            while key in tables["text"]:
                key += "_"
            tables["wav.scp"][take.id] = str(take.audio)
            tables["reco2dur"][take.id] = seconds(take.samples / take.sample_rate)
            tables["segments"][key] = f"{take.id} {seconds(segment.start)} {seconds(segment.end)}"
            tables["text"][key] = segment.text(punctuation=False)
            tables["utt2spk"][key] = speaker
            tables["utt2dur"][key] = seconds(segment.end - segment.start)
            if segment.pinyin:
                tables["utt2pinyin"][key] = " ".join(segment.pinyin.split())
            for kind, intervals in segment.alignments.items():
                tables[f"{kind}s.ctm"][key] = f"\n{key} ".join(
                    f"1 {seconds(start)} {seconds(round(end, 6) - round(start, 6))} {'_'.join(label.split())}"
                    for start, end, label, _ in intervals
                )

    def files(self) -> Iterator[tuple[str, bytes | None]]:
        """Each file's name and content; None for one that has no rows and must not be there."""
        tables = self._tables
        spoken = defaultdict(list)
        for key, speaker in sorted(tables["utt2spk"].items()):
            spoken[speaker].append(key)
        tables["spk2utt"] = {speaker: " ".join(keys) for speaker, keys in spoken.items()}
        genders = {speaker: gender for speaker in spoken if (gender := self._genders.get(speaker))}
        tables["spk2gender"] = genders if len(genders) == len(spoken) else {}
        for name in (*_TABLES, *_OPTIONAL):
            # Code points sort as their UTF-8 bytes do, which is Kaldi's order.
            text = "".join(f"{key} {row}\n" for key, row in sorted(tables[name].items()))
            yield name, text.encode(errors="surrogateescape") if text or name in _TABLES else None


def _prefixes(speakers: list[str]) -> dict[str, str]:
    """Kaldi needs utterances to sort as their speakers do, which `A-x` and `A-1-x` would not."""
    if all(f"{one}-" < f"{other}-" and not other.startswith(f"{one}-") for one, other in pairwise(speakers)):
        return {speaker: f"{speaker}-" for speaker in speakers}
    return {speaker: f"{number:06}-{speaker}-" for number, speaker in enumerate(speakers, 1)}
