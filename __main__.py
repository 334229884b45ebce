"""Entry point of `factorwise`, `python -m factorwise` and the standalone program."""

import multiprocessing
import sys


def run() -> None:
    multiprocessing.freeze_support()
    from factorwise.app.cli.main import main

    sys.exit(main())


if __name__ == "__main__":
    run()
