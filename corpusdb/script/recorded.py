"""Reading from the corpus what a speaker has recorded."""

import re

from corpusdb.script.design import Recorded
from corpusdb.script.sentences import keys
from corpusdb.store.database import statement
from corpusdb.store.speakers import find_speaker
from corpusdb.store.store import Store


def recorded_by(store: Store, speaker: str) -> Recorded:
    """Syllables made by signal processing do not count: a top-up is the chance to record them."""
    recorded = Recorded()
    with store.snapshot() as connection:
        chosen = {"speaker": find_speaker(connection, speaker).id}
        for name, pinyin, text in connection.execute(statement(__package__, "recorded"), chosen):
            recorded.speech.add(pinyin.split())
            recorded.sentences.update(keys(text))
            if re.fullmatch("[0-9]{1,14}", name):
                recorded.last_number = max(recorded.last_number, int(name))
    return recorded
