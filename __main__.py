"""Entry point of `factorwise`, `python -m factorwise` and the standalone program."""

import multiprocessing
import sys


def run() -> None:
    multiprocessing.freeze_support()
    # The standalone program has no other interpreter to start its search processes with.
    if sys.argv[1:] == ["--search-worker"]:
        from factorwise.core.search.workers import serve

        serve()
        return

    from factorwise.app.cli.main import main

    sys.exit(main())


if __name__ == "__main__":
    run()
