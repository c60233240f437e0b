"""The entry point. It imports little at the top, so that Ctrl-C is quiet even while the command loads."""

import gc
import sys


def start() -> None:
    # Loading makes many objects and no garbage: searching them for cycles slows every command by a tenth.
    gc.set_threshold(200_000)
    try:
        from corpusdb_cli.main import main

        main()
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()  # Likewise on the way out.


if __name__ == "__main__":
    start()
