"""Time and memory of the automatic search at normal effort: python benchmarks/search_size.py

Each size runs in a process of its own. The memory is the peak of the main process plus, for each other
core, that of the largest worker. It is read with the `resource` module, which Windows lacks.
"""

import json
import resource
import subprocess
import sys
import time

from search_tables import log10_det, two_level_study
from timing import report

from factorwise.core.designs.build import build_design
from factorwise.core.search.workers import usable_cores

# Factors with all their interactions, runs, and the most seconds and megabytes.
TARGETS = ((20, 220, 10, 300), (30, 480, 60, 1000))
MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10


def measure(factors: int, runs: int) -> None:
    build_design(two_level_study(2, 4))
    study, began = two_level_study(factors, runs), time.perf_counter()
    design = build_design(study)
    seconds = time.perf_counter() - began
    own, worker = (
        resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    megabytes = (own + (min(usable_cores(), 4) - 1) * worker) / MEGABYTE
    print(json.dumps([seconds, megabytes, log10_det(study, design.runs)]))


def main() -> bool:
    met = []
    for factors, runs, most_seconds, most_megabytes in TARGETS:
        output = subprocess.check_output([sys.executable, __file__, str(factors), str(runs)])
        seconds, megabytes, value = json.loads(output)
        what = f"{factors} factors with interactions in {runs} runs"
        met.append(report(f"{what}, log10 det {value:.2f}", seconds, most_seconds))
        met.append(report(f"{what}, memory", megabytes, most_megabytes, "MB"))
    return all(met)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure(*map(int, sys.argv[1:]))
    else:
        sys.exit(not main())
