"""Importers and editors for the crash tests to kill. Each is forked from this process, which has warmed up.

A line on standard input starts one. It prints `pid N`, then a line for each piece of work that it has
finished, and `stopped` if it met a StoreError. This process prints `ended` when it is gone.
"""

import json
import os
import sys
import tempfile
import traceback
from pathlib import Path

from corpusdb import Corpus, EditSyllable, StoreError, import_into
from tests.support import select, write_recording

FIRST = {"a": "语音/yu3 yin1 | 处理/chu2 li3", "b": "北京/bei3 jing1", "c": "会议/hui4 yi4 | 好/hao3"}
UPDATED = {"a": "语言/yu3 yan2 | 处理/chu2 li3 | 好/hao3", "b": "南京/nan2 jing1", "c": FIRST["c"]}
EDITED = (
    "SELECT id, version, pinyin FROM corpus.syllables WHERE speaker = 'edited' AND position = 1 ORDER BY id"
)
_MOST_ROUNDS = 50


def tell(*words):
    os.write(1, " ".join(map(str, words)).encode() + b"\n")


def recordings(folder, sentences, rate):
    for name, sentence in sentences.items():
        write_recording(folder / name, sentence, rate)
    return folder


def importer(corpus, number):
    for round_ in range(_MOST_ROUNDS):
        folder = corpus.folder.parent / "sources" / f"S{number}-{round_}"
        rate = 8000 + number * _MOST_ROUNDS + round_  # So that no two rounds have the same audio.
        for done, sentences in (("imported", FIRST), ("updated", UPDATED)):
            assert not corpus.import_paths(recordings(folder, sentences, rate), update=True).refused
            tell(done, folder.name)


def editor(corpus, _):
    """Each change sets the first syllable of three files to one tone."""
    for _ in range(20 * _MOST_ROUNDS):
        rows = select(corpus, EDITED)
        edits = [
            EditSyllable(id_, version=version, pinyin=f"{said[:-1]}{1 + version % 4}")
            for id_, version, said in rows
        ]
        tell("changed", corpus.correct(edits).change)


def run(role, folder, number):
    try:
        with Corpus(folder) as corpus:
            tell("pid", os.getpid())
            {"importer": importer, "editor": editor}[role](corpus, number)
    except StoreError:
        tell("stopped")
    except BaseException:
        tell("crashed", json.dumps(traceback.format_exc()))
    finally:
        os._exit(0)


def main():
    import corpusdb.correction.applying  # noqa: F401

    with tempfile.TemporaryDirectory() as scratch:
        import_into(Path(scratch, "none"), recordings(Path(scratch, "F01"), FIRST, 8000), dry_run=True)
    for line in sys.stdin:
        if not (pid := os.fork()):
            run(*json.loads(line))
        # Not reaped, so that its id goes to no other process while the test may still signal it.
        os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
        tell("ended")


if __name__ == "__main__":
    main()
