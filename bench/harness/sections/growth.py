"""Our time and memory at ten times the rows, columns, classes, levels or unknowns."""

from dataclasses import replace

from harness import workloads
from harness.race import time_ours
from harness.report import Report, at_most, each_case, figure, megabytes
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
    "intents-tags": ("intents-tags-tenth", "classes", 10),
    "voxels": ("voxels-tenth", "classes", 10),
    "league-tenfold": ("league", "rows", 20),
    "streets-tenfold": ("streets", "rows", 20),
}
HEADER = ("Workload", "Size", "Passes", "Seconds", "Times as long", "Peak MB")


def run(settings: Settings) -> Report:
    targets = []

    def row(name: str) -> list[object]:
        smaller, grows, limit = CASES[name]
        few, many = workloads.load(smaller), workloads.load(name)
        small, large = time_ours((few, settings), (many, settings))
        ratio = large.median / small.median
        targets.append(at_most(name, ratio, limit, "times as long"))
        sizes = f"{getattr(few.about, grows):,} → {getattr(many.about, grows):,} {grows}"
        if few.about.task == "sum":
            sizes += f", {few.about.columns:,} → {many.about.columns:,} unknowns"
        return [
            name,
            sizes,
            f"{small.passes:.0f} → {large.passes:.0f}",
            f"{figure(small.median)} → {figure(large.median)}",
            figure(ratio),
            f"{megabytes(small.peak_memory)} → {megabytes(large.peak_memory)}",
        ]

    return replace(each_case(HEADER, settings.select(*CASES), row), targets=targets)
