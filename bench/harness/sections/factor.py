"""One dense factorisation of 46,500 unknowns, past int indexing. It needs 10 GB and minutes."""

import json

from harness.places import BenchmarkError
from harness.report import Report, Table, figure
from harness.settings import Settings

TITLE = "A dense factor past 46,341 unknowns"

UNKNOWNS = 46_500
# The matrix is float32, and its condition number is about 2.
LARGEST_ERROR = 1e-3


def run(settings: Settings) -> Report:
    command = settings.java("org.incnewton.bench.LargeFactor", UNKNOWNS, settings.threads)
    found = json.loads(settings.output_of(command).splitlines()[-1])
    seconds, error = found["seconds"], found["error"]
    if not error <= LARGEST_ERROR:
        raise BenchmarkError(f"the solution is wrong by {error:.1e}")
    row = [f"{UNKNOWNS:,}", figure(seconds), figure(UNKNOWNS**3 / 3e9 / seconds), f"{error:.0e}"]
    return Report(Table(["Unknowns", "Seconds", "GFLOP/s", "Largest error of a solve"], [row]))
