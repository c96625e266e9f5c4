"""All the threads against one, on classes."""

from dataclasses import replace

from harness import workloads
from harness.race import time_ours
from harness.report import Report, Table, figure
from harness.settings import Settings

TITLE = "Threads"


def run(settings: Settings) -> Report:
    problem = workloads.load("classes")
    one, several = time_ours((problem, replace(settings, threads=1)), (problem, settings))
    header = ["Workload", "One thread, s", f"{settings.threads} threads, s", "Times faster"]
    times = (one.median, several.median, one.median / several.median)
    return Report(Table(header, [["classes", *map(figure, times)]]))
