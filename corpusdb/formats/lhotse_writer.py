"""Writing Lhotse's manifests of recordings and supervisions."""

import gzip
import json
from collections.abc import Iterator, Mapping
from typing import Any

from corpusdb.formats.utterances import Segment, Take, segments

_LANGUAGES = {"cmn": "Chinese", "bod": "Tibetan"}


class LhotseWriter:
    def __init__(self, speakers: Mapping[str, Mapping[str, Any]]) -> None:
        """`speakers` is metadata by name."""
        self._speakers = speakers
        self._recordings: list[str] = []
        self._supervisions: list[str] = []

    def add(self, take: Take) -> None:
        channels = list(range(take.channels))
        recording = {
            "id": take.id,
            "sources": [{"type": "file", "channels": channels, "source": str(take.audio)}],
            "sampling_rate": take.sample_rate,
            "num_samples": take.samples,
            "duration": take.samples / take.sample_rate,
            "channel_ids": channels,
        }
        self._recordings.append(_line(recording))
        for number, segment in enumerate(segments(take.annotation), 1):
            head = {"id": f"{take.id}-{number:04}", "recording_id": take.id}
            self._supervisions.append(_line(head | self._supervision(take, segment)))

    def _supervision(self, take: Take, segment: Segment) -> dict[str, Any]:
        gender = self._speakers[segment.speaker].get("gender")
        custom = {"pinyin": segment.pinyin, "prosody": segment.prosody}
        # Lhotse counts an alignment's times from the start of the recording.
        alignment = {
            kind: [
                [label, round(segment.start + start, 7), round(end - start, 7)]
                for start, end, label, _ in items
            ]
            for kind, items in segment.alignments.items()
        }
        fields = {
            "start": round(segment.start, 7),
            "duration": round(segment.end - segment.start, 7),
            "channel": list(range(take.channels)) if take.channels > 1 else 0,
            "text": segment.text(punctuation=True),
            "language": _LANGUAGES.get(take.annotation.language or ""),
            "speaker": segment.speaker,
            "gender": str(gender) if gender else None,
            "custom": {name: value for name, value in custom.items() if value} or None,
            "alignment": alignment or None,
        }
        return {name: value for name, value in fields.items() if value is not None}

    def files(self) -> Iterator[tuple[str, bytes | None]]:
        for name, lines in (("recordings", self._recordings), ("supervisions", self._supervisions)):
            yield (
                f"{name}.jsonl.gz",
                gzip.compress("".join(lines).encode(errors="surrogateescape"), 6, mtime=0),
            )


def _line(item: dict[str, Any]) -> str:
    return json.dumps(item, ensure_ascii=False) + "\n"
