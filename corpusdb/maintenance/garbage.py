"""Deleting the blobs, scratch files and terms that nothing needs."""

import logging
import time

import psycopg
from sqlalchemy import text

from corpusdb.errors import ConflictError, StoreError
from corpusdb.maintenance.catalogue import named_blobs
from corpusdb.maintenance.results import Garbage
from corpusdb.store.blobs import blob_key
from corpusdb.store.locks import LongLock
from corpusdb.store.store import Store

_UNUSED_TERMS = "FROM terms WHERE NOT EXISTS (SELECT FROM postings WHERE term_id = terms.id)"

_log = logging.getLogger("corpusdb")


def collect(store: Store, *, dry_run: bool, forget_others: bool, wait: float | None) -> Garbage:
    blobs = store.blobs
    with store.blob_lock() as lock:
        _take(lock, wait)
        sizes = blobs.sizes()
        # After the listing, as a corpus signs in before it writes.
        others = store.tenant().others()
        if others and not forget_others:
            raise ConflictError(
                f"the blob store {blobs.place} is also used by {', '.join(sorted(others.values()))}, so "
                "nothing was deleted; if that corpus is gone, or is this one from before a move, "
                "add --forget-others"
            )
        with store.snapshot(primary=True) as connection:
            unused = sizes.keys() - named_blobs(connection).keys()
        if not dry_run:
            store.tenant().sign_in()
            for key in (*others, *map(blob_key, unused)):
                lock.check()
                blobs.delete_key(key)
        lock.check()
        scratch = blobs.clear_scratch(dry_run=dry_run)
        size = sum(sizes[name] for name in unused) + sum(scratch)
        return Garbage(len(unused), len(scratch), size, _clear_terms(store, dry_run))


def _take(lock: LongLock, wait: float | None) -> None:
    began, told = time.monotonic(), False
    while not lock.try_alone():
        waited = time.monotonic() - began
        if wait is not None and waited >= wait:
            raise ConflictError("an import, export, backup or verify is running; run gc when it has ended")
        if waited > 1 and not told:
            told = True
            _log.warning("waiting for a running import, export, backup or verify to end")
        time.sleep(0.1)


def _clear_terms(store: Store, dry_run: bool) -> int:
    try:
        with store.transaction() as connection:
            if dry_run:
                return int(connection.scalar(text(f"SELECT count(*) {_UNUSED_TERMS}")))
            # A writer holds a conflicting lock from adding its terms until its postings are committed.
            connection.execute(text("SET LOCAL lock_timeout = '500ms'"))
            connection.execute(text("LOCK TABLE terms IN SHARE ROW EXCLUSIVE MODE"))
            return connection.execute(text(f"DELETE {_UNUSED_TERMS}")).rowcount
    except StoreError as error:
        if isinstance(error.__cause__, psycopg.errors.LockNotAvailable):
            return 0  # They cost next to nothing, and can wait for the next time.
        raise
