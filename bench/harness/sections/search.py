"""Choosing among 20 penalties in 5 folds and by leaving out each row, beside a fit and a path."""

from statistics import median

from harness import workloads
from harness.commands import run_json
from harness.report import Report, Table, at_most, figure
from harness.settings import Settings

TITLE = "Choosing among 20 penalties, warm"
# The workload, l1 and l2 of each single fit. Its path and searches take multiples of that penalty.
CASES = {
    "a9a, ridge": ("a9a", 0, 1),
    "a9a, lasso": ("a9a", 1, 0),
    "prostate, ridge": ("prostate", 0, 1),
    "prostate, lasso": ("prostate", 1, 0),
}
HEADER = ("Case", "One fit, s", "The path, s", "5 folds, s", "Leave-one-out, s")
MOST_PATHS_TO_LEAVE_ONE_OUT = 3


def run(settings: Settings) -> Report:
    rows, targets = [], []
    for name, (workload, l1, l2) in CASES.items():
        folder = workloads.load(workload).folder
        arguments = (folder, settings.threads, settings.backend, l1, l2, settings.repeats)
        command = settings.java("org.incnewton.bench.SearchTiming", *arguments)
        times = [median(each) for each in zip(*run_json(command, settings).output, strict=True)]
        rows.append([name, *map(figure, times)])
        targets.append(at_most(name, times[3] / times[1], MOST_PATHS_TO_LEAVE_ONE_OUT, "paths"))
    return Report(Table(HEADER, rows), targets=targets)
