"""Cross-validating 20 penalties in 5 folds on a9a, as a number of single fits."""

from statistics import median

from harness import workloads
from harness.commands import run_json
from harness.report import Report, Table, figure
from harness.settings import Settings

TITLE = "Choosing a penalty: 20 values, 5 folds, on a9a"
PENALTIES = {"ridge, against l2 = 1": (0, 1), "lasso, against l1 = 1": (1, 0)}


def run(settings: Settings) -> Report:
    folder = workloads.load("a9a").folder
    rows = []
    for name, (l1, l2) in PENALTIES.items():
        arguments = (folder, settings.threads, settings.backend, l1, l2, settings.repeats)
        command = settings.java("org.incnewton.bench.SearchTiming", *arguments)
        fit, search = map(median, zip(*run_json(command, settings).output, strict=True))
        rows.append([name, figure(fit), figure(search), figure(search / fit)])
    return Report(Table(["Penalty", "One warm fit, s", "The search, s", "In single fits"], rows))
