"""A linear probe of intents at 45 ridges, each to a gap of 1e-6, against scikit-learn."""

import json
import math
from statistics import median

from harness import tasks, workloads
from harness.commands import run_json
from harness.comparison import CUT_OFF_FACTOR
from harness.report import Report, Table, at_least, figure, speed_up
from harness.settings import Settings

TITLE = "A sweep of 45 ridges on intents"
TARGET = 15
SOLVERS = ("newton-cg", "lbfgs")
HEADER = ("Workload", "Ours, s", "Our passes", "Fastest peer", "Its time, s", "Times faster")


def run(settings: Settings) -> Report:
    folder = workloads.load("intents-cv").folder
    penalties = json.dumps(list(tasks.SWEPT_PENALTIES))
    arguments = (folder, settings.threads, settings.backend, penalties, tasks.SWEPT_GAP)
    command = settings.java("org.incnewton.bench.SweepTiming", *arguments, settings.patience)
    found = run_json(command, settings).output
    ours = median(found["seconds"])
    limit = min(CUT_OFF_FACTOR * ours, settings.longest_wait)
    times: dict[str, float] = {}
    for solver in SOLVERS:
        script = ("harness.sweep_script", folder, solver, json.dumps(found["lowerBounds"]))
        seconds = run_json(settings.python(*script, min([limit, *times.values()])), settings).output
        times[solver] = math.inf if seconds is None else seconds
    solver = min(times, key=times.__getitem__)
    if times[solver] < math.inf:
        theirs = [f"scikit-learn {solver}", figure(times[solver]), speed_up(ours, times[solver])]
    else:
        theirs = ["scikit-learn", f"cut off at {figure(limit)}", f"over {figure(limit / ours)}"]
    row = ["sweep", figure(ours), f"{found['passes']:.0f}", *theirs]
    verdict = at_least("sweep", min(times[solver], limit) / ours, TARGET)
    return Report(Table(HEADER, [row]), targets=[verdict])
