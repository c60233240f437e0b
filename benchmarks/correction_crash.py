"""Twenty clients make overlapping edits over HTTP while the servers are killed, and nothing may be lost.

The audio is synthetic. It fails unless every acknowledged edit is in the history, no stale one won, the
history replays to the present state, and everything derived equals a rebuild.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.web.storm import CLIENTS, storm

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edits", type=int, default=2000, help=f"a multiple of {CLIENTS}")
    with TemporaryDirectory() as folder:
        for name, count in storm(Path(folder), parser.parse_args().edits).items():
            print(f"{name:18}{count:6}")
    print("nothing was lost")
