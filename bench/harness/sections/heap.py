"""wide in a heap of 1.5 times its data."""

from dataclasses import replace

from harness import workloads
from harness.race import time_ours
from harness.report import Report, Table, figure, megabytes
from harness.settings import Settings

TITLE = "A heap of 1.5 times the data"
HEAP_FACTOR = 1.5
BYTES_PER_ENTRY = 8


def run(settings: Settings) -> Report:
    problem = workloads.load("wide")
    data = problem.about.rows * problem.about.columns * BYTES_PER_ENTRY
    heap = int(HEAP_FACTOR * data)
    tight = replace(settings, jvm_flags=(*settings.jvm_flags, f"-Xmx{heap}"))
    (timing,) = time_ours((problem, tight))
    sizes = map(megabytes, (data, heap, timing.peak_memory))
    header = ["Workload", "Data, MB", "Heap limit, MB", "Peak of the process, MB", "Seconds"]
    return Report(Table(header, [["wide", *sizes, figure(timing.median)]]))
