"""Our time and memory at ten times the rows, on the generated workloads."""

from harness import workloads
from harness.race import time_ours
from harness.report import Report, figure, megabytes, table
from harness.settings import Settings

TITLE = "Growth at ten times the rows"


def run(settings: Settings) -> Report:
    rows = []
    for name in settings.select("tall", "tariff", "text"):
        few, many = workloads.load(f"{name}-tenth"), workloads.load(name)
        small, large = time_ours((few, settings), (many, settings))
        rows.append(
            [
                name,
                f"{few.about.rows:,} → {many.about.rows:,}",
                f"{figure(small.median)} → {figure(large.median)}",
                figure(large.median / small.median),
                f"{megabytes(small.peak_memory)} → {megabytes(large.peak_memory)}",
            ]
        )
    return Report(table(["Workload", "Rows", "Seconds", "Times as long", "Peak MB"], rows))
