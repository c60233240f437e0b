"""Ways to look at a corpus that is being corrected."""

from collections import Counter

from corpusdb.audio.acoustics import measure
from corpusdb.store.content import load_rows
from corpusdb.store.derive import Span, derive
from corpusdb.store.files import load_files
from corpusdb.store.recordings import open_recording, pitch_reader
from tests.support import select

SENTENCE = "我们/wo3 men5 | 去/qu4 | 银行/yin2 hang2 | , | 这/zhe4 | 儿/er2 | 很/hen3 | 大/da4"
POSTINGS = "SELECT kind, term, occurrences FROM corpus.postings WHERE file_id = :id"


def said(corpus, file="a"):
    """The file's text, with a bar after each word."""
    return "".join(
        f"{one.hanzi or '?'}{'|' * one.word_end}" for one in corpus.syllables(corpus.file_id(file))
    )


def find(corpus, hanzi, file="a"):
    return next(one for one in corpus.syllables(corpus.file_id(file)) if one.hanzi == hanzi)


def do(corpus, kind, target, file="a", user="ann", **fields):
    """Apply one operation to the first syllable with this hanzi, at its present version."""
    one = find(corpus, target, file)
    return corpus.correct([kind(one.id, version=one.version, **fields)], user=user)


def rows(corpus):
    """Everything that an edit may write, but for the versions."""
    syllables = "SELECT to_jsonb(s) - 'version' FROM syllables s ORDER BY file_id, position"
    others = [f"SELECT * FROM {table} ORDER BY 1, 2, 3" for table in ("words", "postings", "findings")]
    return [select(corpus, query) for query in (syllables, *others)]


def assert_equals_a_rebuild(corpus):
    store = corpus._store
    with store.snapshot() as connection:
        for file in load_files(connection):
            stored = load_rows(connection, file.id)
            labels = [row.label for row in stored]
            pitch = pitch_reader(connection, file.id, whole=True)
            acoustics = measure(open_recording(store.blobs, file), pitch, [label.times for label in labels])
            rebuilt = derive(Span(file), labels, acoustics)
            assert stored == rebuilt.rows
            postings = select(corpus, POSTINGS, id=file.id)
            assert Counter({(kind, term): count for kind, term, count in postings}) == rebuilt.terms
            words = "SELECT first_syllable, position, length, text FROM words WHERE file_id = :id ORDER BY 1"
            assert select(corpus, words, id=file.id) == [(*word[:3], word.text) for word in rebuilt.words]
            findings = select(
                corpus, "SELECT syllable_id, code FROM findings WHERE file_id = :id", id=file.id
            )
            assert set(findings) == {(labels[index].id, fault.code) for index, fault in rebuilt.faults}
