"""The entry point. It imports nothing at the top, so that Ctrl-C is quiet even while the command loads."""

import sys


def start() -> None:
    try:
        from corpusdb_cli.main import main

        main()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    start()
