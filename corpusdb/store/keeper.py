"""The parent process of the embedded server, and the locks through which users share that server.

The kernel drops a lock when its holder dies, so the three lock files tell the truth after any crash:

    control.lock  exclusive, held by whoever is starting, joining, leaving or stopping
    users.lock    shared by every open corpus
    server.lock   inherited by the keeper and every PostgreSQL process, so held while any of them lives

The last user stops the server as it leaves; the keeper does so for a user that was killed. This file runs as
a script with the standard library alone, so that it starts in a few milliseconds.
"""

import fcntl
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

CONTROL, USERS, SERVER = "control.lock", "users.lock", "server.lock"
PINNED = "pinned"
"""While this file exists, the server stays up without users."""
STOP_SECONDS = 30
"""How long an orderly stop may take. Asked for one while it recovers from a crash, PostgreSQL can wait for
ever. It is then stopped at once, which loses nothing: the next start replays its log."""


def lock(path: Path, mode: int) -> int | None:
    """A descriptor that holds the lock until closed; None if it is taken and `mode` says not to wait."""
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    try:
        fcntl.flock(descriptor, mode)
    except BaseException as error:
        os.close(descriptor)
        if isinstance(error, BlockingIOError):
            return None
        raise
    return descriptor


def unlock(descriptor: int | None) -> None:
    if descriptor is not None:
        fcntl.flock(descriptor, fcntl.LOCK_UN)  # A forked child may hold a copy of the descriptor.
        os.close(descriptor)


def is_held(path: Path) -> bool:
    descriptor = lock(path, fcntl.LOCK_EX | fcntl.LOCK_NB)
    unlock(descriptor)
    return descriptor is None


def is_wanted(home: Path) -> bool:
    """Whether the server should stay up. Call with the control lock."""
    return (home / PINNED).exists() or is_held(home / USERS)


def _stop_when_unwanted(server: "subprocess.Popen[bytes]") -> None:
    here = Path()  # The working folder follows the corpus if that is moved.
    try:
        while True:
            time.sleep(0.5)
            control = lock(here / CONTROL, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if control is not None and not is_wanted(here):
                return  # The control lock is kept until this process ends, so nobody joins meanwhile.
            unlock(control)
    except OSError:
        return  # The corpus was deleted.
    finally:
        server.send_signal(signal.SIGINT)
        time.sleep(STOP_SECONDS)
        server.send_signal(signal.SIGQUIT)


def _keep(server_lock: int, owner: int, socket_folder: str, command: list[str]) -> None:
    if os.fork():
        return
    user = None if owner == os.geteuid() else owner
    with subprocess.Popen(command, pass_fds=[server_lock], user=user) as server:
        threading.Thread(target=_stop_when_unwanted, args=[server], daemon=True).start()
    shutil.rmtree(socket_folder, ignore_errors=True)


if __name__ == "__main__":
    _keep(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3], sys.argv[4:])
