"""Our time and memory at ten times the rows, the columns, the classes or the levels."""

from harness import workloads
from harness.race import time_ours
from harness.report import MISS, Report, each_case, figure, megabytes
from harness.settings import Settings

TITLE = "Growth at ten times the size"
# For each workload: the smaller one, what grows, and how many times as long it may take.
CASES = {
    "clouds-rows": ("clouds", "rows", 10),
    "clouds-columns": ("clouds", "columns", 10),
    "clouds-classes": ("clouds", "classes", 10),
    "panel-tenfold": ("panel", "rows", 15),
    "tall": ("tall-tenth", "rows", 10),
    "tariff": ("tariff-tenth", "rows", 10),
    "text": ("text-tenth", "rows", 10),
}
HEADER = ("Workload", "Size", "Passes", "Seconds", "Times as long", "At most", "Peak MB")


def run(settings: Settings) -> Report:
    def row(name: str) -> list[object]:
        smaller, grows, limit = CASES[name]
        few, many = workloads.load(smaller), workloads.load(name)
        small, large = time_ours((few, settings), (many, settings))
        ratio = large.median / small.median
        return [
            name,
            f"{getattr(few.about, grows):,} → {getattr(many.about, grows):,} {grows}",
            f"{small.passes:.0f} → {large.passes:.0f}",
            f"{figure(small.median)} → {figure(large.median)}",
            figure(ratio) + (MISS if ratio > limit else ""),
            limit,
            f"{megabytes(small.peak_memory)} → {megabytes(large.peak_memory)}",
        ]

    return each_case(HEADER, settings.select(*CASES), row)
