"""The time from the command to the first painted window. Needs a display, or QT_QPA_PLATFORM=offscreen."""

import os
import subprocess
import sys
import tempfile

from timing import median_seconds, report

# The real entry point, ended as soon as its first page has been painted.
_PROGRAM = """
import os
from factorwise.__main__ import run
from factorwise.app.widgets.text import Label

Label.paintEvent = lambda self, event: os._exit(0)
run()
"""


def main() -> int:
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"FACTORWISE_HOME": home}
        command = [sys.executable, "-c", _PROGRAM]
        seconds = median_seconds(lambda: subprocess.run(command, env=environment, check=True, timeout=30))
    return not report("From the command to the window", seconds, 1.5)


if __name__ == "__main__":
    sys.exit(main())
