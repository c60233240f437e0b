"""Twenty clients in four processes edit three files at once, while the servers are killed."""

import json
import os
import signal
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

from corpusdb import Corpus
from corpusdb.correction.steps import load_steps
from corpusdb.store.content import load_rows
from tests.correction.looking import SENTENCE, assert_equals_a_rebuild
from tests.support import write_recordings
from tests.web.serving import serve_command

PROCESSES, CLIENTS = 4, 20


def _labels(corpus):
    with corpus._store.snapshot() as connection:
        return {id_: [row.label for row in load_rows(connection, id_)] for id_ in (1, 2, 3)}


def _kill_postgres(folder):
    os.kill(int(next(folder.rglob("postmaster.pid")).read_text().split()[0]), signal.SIGKILL)


def _run(folder, token, edits):
    """Every answer. PostgreSQL alone is killed after a third of the edits, and both servers after half."""
    answers, acknowledged = [], 0
    with ExitStack() as stack:
        server, url, _ = stack.enter_context(serve_command(folder))
        reading, writing = os.pipe()
        each = CLIENTS // PROCESSES
        for seed in range(0, CLIENTS, each):
            words = [sys.executable, "-m", "tests.web.storm_client", url, token, seed, each, edits // CLIENTS]
            process = subprocess.Popen(list(map(str, words)), stdout=writing, cwd=Path(__file__).parents[2])
            stack.enter_context(process)
            stack.callback(process.kill)
        os.close(writing)
        for line in stack.enter_context(os.fdopen(reading)):
            answers.append(json.loads(line))
            if answers[-1][1] is None:
                continue
            acknowledged += 1
            if acknowledged in (edits // 3, edits // 2):
                _kill_postgres(folder)
            if acknowledged == edits // 2:
                server.kill()
                server.wait()
                stack.enter_context(serve_command(folder, url.rpartition(":")[2]))
    return answers


def storm(root, edits):
    """Asserts that nothing was lost, and gives the counts."""
    folder = root / "corpus"
    with Corpus.create(folder) as corpus:
        corpus.import_paths(
            write_recordings(root, "F01", dict.fromkeys("abc", f"{SENTENCE} | , | {SENTENCE}"))
        )
        token, replayed = corpus.create_token(corpus.add_user("ann").name), _labels(corpus)
    answers = _run(folder, token, edits)
    with Corpus(folder) as corpus:
        reasons = {change.change: change.reason for change in corpus.history()}
        acknowledged = {change: reason for _, change, reason in answers if change}
        assert len(acknowledged) == edits
        assert acknowledged.items() <= reasons.items(), "an acknowledged edit is not in the history"
        refused = {reason for status, _, reason in answers if 400 <= status < 500}
        assert refused.isdisjoint(reasons.values()), "a refused edit is in the history"
        with corpus._store.snapshot() as connection:
            steps = load_steps(connection, "true")
        for step in steps:
            labels, seen = replayed[step.file_id], tuple(map(int, reasons[step.change_id].split()[:2]))
            assert seen in [(label.id, label.version) for label in labels], "a stale edit won"
            run = slice(step.position - 1, step.position - 1 + len(step.before))
            assert labels[run] == step.before, "a step does not follow from the one before"
            labels[run] = step.after
        assert replayed == _labels(corpus), "the history does not give the present state"
        assert_equals_a_rebuild(corpus)
    statuses = Counter(status for status, _, _ in answers)
    assert statuses.keys() <= {200, 409, 422, 503}
    return {"acknowledged": edits, "in the history": len(reasons), "refused as stale": statuses[409]}
