"""A speaker as a voice: who speaks, at what sample rate, and the model of their prosody."""

from collections import Counter
from statistics import median
from typing import NamedTuple
from weakref import WeakKeyDictionary

from sqlalchemy import Connection

from corpusdb.errors import InputError, NotFoundError
from corpusdb.store.speakers import find_speaker
from corpusdb.store.store import Store
from corpusdb.synthesis.phones import Phones, phones
from corpusdb.synthesis.samples import fetch
from corpusdb.synthesis.slots import parts_of
from corpusdb.synthesis.statements import run, run_sql
from corpusdb.synthesis.targets import Model

TIBETAN = "bod"
ANY_HZ = 180.0


class Speaker(NamedTuple):
    id: int
    name: str
    language: str
    f0_median: float | None
    state: str
    timed: bool | None


Inventory = dict[Phones, list[str]]
"""The toned syllables that a speaker has said, by their sounds."""


class Voice(NamedTuple):
    speaker: Speaker
    sample_rate: int
    model: Model
    inventories: dict[str, Inventory]
    """The last one read, by the snapshot that it was read in."""


_VOICES: WeakKeyDictionary[Store, dict[int, Voice]] = WeakKeyDictionary()


def choose_speaker(connection: Connection, name: str | None, language: str) -> tuple[Speaker, list[str]]:
    """The one named, or else the one with most usable speech, in this language if anybody has any."""
    speakers = [Speaker(*row) for row in run(connection, "speakers", name=name)]
    if name is not None and not speakers:
        find_speaker(connection, name)
    able = [speaker for speaker in speakers if speaker.timed or speaker.language == TIBETAN]
    if not speakers:
        raise NotFoundError("the corpus has no speech; import some recordings first")
    if not able:
        raise _no_speech(name or "the corpus")
    able = [speaker for speaker in able if speaker.language == language] or able
    if len(able) == 1:
        return able[0], []
    return able[0], [f"speaking as {able[0].name}, who has the most usable speech; choose with --speaker"]


def _no_speech(owner: str) -> NotFoundError:
    return NotFoundError(
        f"{owner} has no syllable with times, pinyin and no error; run `corpusdb align` or `corpusdb check`"
    )


def said_by(connection: Connection, speaker_id: int) -> list[str]:
    """Each toned syllable of which the speaker has a usable recording."""
    found = run(connection, "addresses", speaker_id=speaker_id)
    return [pinyin for (pinyin,) in found if pinyin[-1].isdigit()]


def inventory(connection: Connection, voice: Voice) -> Inventory:
    """Kept only while the server's snapshot is the same, which means that nothing at all has been written."""
    ((snapshot,),) = run_sql(connection, "SELECT CAST(pg_current_snapshot() AS text)", {})
    said = voice.inventories.get(snapshot)
    if said is None:
        said = {}
        for pinyin in said_by(connection, voice.speaker.id):
            said.setdefault(phones(pinyin), []).append(pinyin)
        voice.inventories.clear()
        voice.inventories[snapshot] = said
    if not said:
        raise _no_speech(voice.speaker.name)
    return said


def load_voice(store: Store, connection: Connection, speaker: Speaker) -> Voice:
    """Fitting takes a moment, so the voice is kept until the next import or edit."""
    if speaker.language == TIBETAN:
        raise InputError(f"{speaker.name} speaks Tibetan, and this is for Mandarin; choose with --speaker")
    known = _VOICES.setdefault(store, {})
    voice = known.get(speaker.id)
    if voice is None or voice.speaker != speaker:
        addresses = [parts_of(pinyin).address for pinyin in said_by(connection, speaker.id)]
        found = fetch(connection, "voice_sample", {"speaker_id": speaker.id, "addresses": addresses})
        samples = [sample for _, sample in found]
        if not samples:
            raise _no_speech(speaker.name)
        pitches = [median(sample.f0_contour) for sample in samples if sample.f0_contour]
        sample_rate = max(
            Counter(sample.sample_rate for sample in samples).items(), key=lambda pair: pair[::-1]
        )[0]
        model = Model.fit(samples, median(pitches or [ANY_HZ]))
        voice = known[speaker.id] = Voice(speaker, sample_rate, model, {})
    return voice
