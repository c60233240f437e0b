"""Rewriting a span must leave exactly the rows that writing the whole file afresh would."""

import random
from collections import Counter

import pytest
from sqlalchemy import text

from corpusdb.audio.acoustics import measure
from corpusdb.store.content import commit, load_rows, load_span, preview
from corpusdb.store.derive import Span, derive
from corpusdb.store.files import load_annotation, load_files, lock_files
from corpusdb.store.history import Change
from corpusdb.store.recordings import open_recording, pitch_reader
from tests.support import select

CLAUSES = ["语音/yu3 yin1 | 处理/chu2 li3", "会议/hui4 yi4 | 在/zai4 | 沪/hu4 | 召开/zhao4 kai1", "好/hao3"]
SOUNDS = [("马", "ma3"), ("马", "ma2"), ("马", "mo1"), ("好", "hao"), (None, "xyz1"), ("VIP", None)]


def mutate(labels, at, chance):
    label = labels[at]
    hanzi, pinyin = chance.choice(SOUNDS)
    start = (label.start_sample or 0) + chance.choice([-900, 0, 900])
    labels[at : at + 1] = chance.choice(
        [
            [],
            [label, label._replace(id=None, hanzi=hanzi, pinyin=pinyin)],
            [label._replace(hanzi=hanzi, pinyin=pinyin)],
            [label._replace(word_end=not label.word_end)],
            [label._replace(break_after=chance.randrange(5))],
            [label._replace(start_sample=start, end_sample=start + chance.choice([-5, 300, 4000, 20000]))],
            [label._replace(start_sample=None, end_sample=None)],
        ]
    )


def assert_equals_a_rebuild(connection, blobs, file):
    rows = load_rows(connection, file.id)
    labels = [row.label for row in rows]
    pitch = pitch_reader(connection, file.id, whole=True)
    acoustics = measure(open_recording(blobs, file), pitch, [label.times for label in labels])
    fresh = derive(Span(file), labels, acoustics)

    def stored(query):
        return [tuple(row) for row in connection.execute(text(query))]

    assert [row.derived for row in rows] == [row.derived for row in fresh.rows]
    assert [row.acoustics[:3] + row.acoustics[5:] for row in rows] == [one[:3] + one[5:] for one in acoustics]
    assert stored(f"SELECT {', '.join(fresh.words[0]._fields)} FROM words ORDER BY position") == fresh.words
    postings = stored("SELECT kind, term, occurrences FROM corpus.postings")
    assert Counter({(kind, term): count for kind, term, count in postings}).items() == fresh.terms.items()
    findings = sorted((labels[index].id, fault.code, fault.message) for index, fault in fresh.faults)
    assert sorted(stored("SELECT syllable_id, code, message FROM findings")) == findings


@pytest.mark.parametrize("seed", range(3))
def test_random_edits_equal_a_rebuild_and_can_be_read_back_in_time(corpus, fill, seed):
    chance = random.Random(seed)
    fill(long=" | , | ".join(chance.choices(CLAUSES, k=12)))
    store, past = corpus._store, []
    for _ in range(40):
        with store.transaction() as connection:
            (file,) = lock_files(connection, [load_files(connection)[0].id])
            now = connection.scalar(text("SELECT clock_timestamp()"))
            past.append((now, load_annotation(connection, file)))
            position = chance.randint(1, connection.scalar(text("SELECT count(*) FROM syllables")))
            span = load_span(connection, file, position, position)
            labels = span.labels
            mutate(labels, position - span.first, chance)
            commit(connection, span, preview(connection, store.blobs, span, labels), Change("ann", "edit"))
            assert_equals_a_rebuild(connection, store.blobs, file)
    with store.snapshot() as connection:
        assert [load_annotation(connection, file, moment) for moment, _ in past] == [then for _, then in past]


def test_only_the_edited_syllable_gets_a_new_version(corpus, fill):
    fill(long=" | , | ".join(CLAUSES * 20))
    with corpus._store.transaction() as connection:
        span = load_span(connection, load_files(connection)[0], 100, 100)
        labels = span.labels
        labels[100 - span.first] = labels[100 - span.first]._replace(pinyin="yu4")
        commit(
            connection, span, preview(connection, corpus._store.blobs, span, labels), Change("ann", "edit")
        )
    assert len(labels) < 30
    assert select(corpus, "SELECT position, version FROM syllables WHERE version > 1") == [(100, 2)]
    assert select(corpus, "SELECT position, jsonb_array_length(after) FROM change_steps") == [(100, 1)]


def test_a_change_that_changes_nothing_leaves_no_history(corpus, fill):
    fill(short=CLAUSES[0])
    change = Change("ann", "edit")
    with corpus._store.transaction() as connection:
        span = load_span(connection, load_files(connection)[0])
        commit(connection, span, preview(connection, corpus._store.blobs, span, span.labels), change)
    assert change.id is None
    assert select(corpus, "TABLE changes") == []
