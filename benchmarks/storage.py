"""What an hour of speech costs to store, and how long backup, restore and verify take.

Each time is compared with reading and hashing the same blobs, which is the least that any of them must do.
"""

import argparse
import tempfile
import time
from pathlib import Path

from sqlalchemy import text

from benchmarks.support import FILES, paper_corpus, work_folder
from corpusdb import Corpus, restore_backup
from corpusdb.store.blobs import file_digest

_EXTENT = """
    SELECT count(*), sum(CAST(samples AS float) / sample_rate) / 3600, (SELECT count(*) FROM syllables)
    FROM files
"""
_TABLES = """
    SELECT relname, pg_table_size(oid), pg_indexes_size(oid) FROM pg_class
    WHERE relnamespace = to_regnamespace('corpusdb') AND relkind = 'r'
    ORDER BY pg_total_relation_size(oid) DESC
"""


def print_sizes(corpus):
    with corpus._store.snapshot() as connection:
        files, hours, syllables = connection.execute(text(_EXTENT)).one()
        tables = connection.execute(text(_TABLES)).all()
    print(f"{files:,} files, {hours:.2f} hours, {syllables:,} syllables ({syllables / hours:,.0f} an hour)")
    print(f"{'MB an hour':16}{'rows':>8}{'indexes':>9}")
    rows, indexes = (sum(table[column] for table in tables) for column in (1, 2))
    for name, *sizes in (*tables[:5], ("all tables", rows, indexes)):
        print(f"{name:16}{sizes[0] / 1e6 / hours:8.2f}{sizes[1] / 1e6 / hours:9.2f}")
    print(f"{'blobs':16}{sum(corpus._store.blobs.sizes().values()) / 1e6 / hours:8.2f}")
    print(f"the database holds {(rows + indexes) / syllables:,.0f} bytes a syllable", flush=True)
    return hours


def print_times(corpus, hours, scratch):
    blobs, backup = corpus._store.blobs, scratch / "backup.zip"
    actions = {
        "hash the blobs": lambda: [file_digest(Path(blobs.path(name))) for name in blobs.sizes()],
        "backup": lambda: corpus.backup(backup),
        "restore": lambda: restore_backup(backup, scratch / "restored"),
        "verify": lambda: corpus.verify().ok,
        "verify --deep": lambda: corpus.verify(deep=True).ok,
    }
    print(f"{'':16}{'s':>8}{'s an hour':>11}{'own CPU s':>11}{'× hashing':>11}")
    actions["hash the blobs"]()  # So that every action finds them in the file cache.
    floor = None
    for name, action in actions.items():
        began, cpu = time.perf_counter(), time.process_time()
        note = "" if action() else "  found damage"
        took, cpu = time.perf_counter() - began, time.process_time() - cpu
        floor = floor or took
        print(f"{name:16}{took:8.1f}{took / hours:11.2f}{cpu:11.1f}{took / floor:11.1f}{note}", flush=True)
    print(f"the backup holds {backup.stat().st_size / 1e6 / hours:.1f} MB an hour")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=FILES, help="the size of the assembled corpus")
    parser.add_argument("--corpus", type=Path, help="measure this corpus, with blobs in a folder, instead")
    arguments = parser.parse_args()
    with (
        Corpus(arguments.corpus or paper_corpus(arguments.files)) as corpus,
        tempfile.TemporaryDirectory(dir=work_folder()) as scratch,
    ):
        print_times(corpus, print_sizes(corpus), Path(scratch))


if __name__ == "__main__":
    main()
