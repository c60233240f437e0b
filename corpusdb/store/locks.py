"""Advisory locks, which order work across processes and machines."""

from enum import IntEnum

from sqlalchemy import Connection, text

_OURS = 0x636F7270


class Lock(IntEnum):
    MIGRATION = 1
    BLOBS = 2
    """Shared from before a blob is written until a row names it; exclusive while blobs are deleted."""
    STATISTICS = 3


def hold(connection: Connection, lock: Lock, *, shared: bool = False) -> None:
    """Wait for a lock, and keep it until the transaction ends."""
    function = "pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock"
    connection.execute(text(f"SELECT {function}(:ours, :lock)"), {"ours": _OURS, "lock": int(lock)})
