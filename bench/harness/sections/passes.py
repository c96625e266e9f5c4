"""Passes against an earlier commit (--against), from one cold fit each. It needs no idle machine.

A count depends on no clock, so the earlier commit's are stored and found only once.
"""

import math
import sys
from dataclasses import replace

from harness import commits, places, workloads
from harness.problem import Problem
from harness.race import Runner
from harness.report import Report, at_most, each_case
from harness.settings import Settings

TITLE = "Passes against an earlier commit"
HEADER = ("Workload", "Commit", "Its passes", "Ours")
# Those that the default commit can fit.
WORKLOADS = [
    name
    for name, each in workloads.WORKLOADS.items()
    if each.task in ("fit", "path", "search", "panel")
    and each.family != "cox"
    and each.group_size == 1
]


def run(settings: Settings) -> Report:
    commit, earlier = commits.earlier(settings)
    targets = []

    def row(name: str) -> list[str]:
        problem = workloads.load(name)
        file = places.cache() / f"commits/{commit}-passes-{workloads.EDITION}/{name}"
        if not file.exists():
            places.write_atomically(file, str(_passes(problem, earlier)))
        then, now = float(file.read_text(encoding="utf-8")), _passes(problem, settings)
        print(f"{name}: {then:.2f} passes then, {now:.2f} now", file=sys.stderr, flush=True)
        if round(now) > round(then):
            targets.append(at_most(name, now, round(then), "passes"))
        return [name, commit, f"{then:.2f}", f"{now:.2f}"]

    report = each_case(HEADER, settings.select(*WORKLOADS), row)
    verdicts = targets or ["No workload takes more passes, rounded (met)"]
    return replace(
        report, targets=() if report.failures and not targets else verdicts, lasting=False
    )


def _passes(problem: Problem, settings: Settings) -> float:
    """Raises unless the answer is right."""
    with Runner.ours(problem, settings) as runner:
        runner.time_once(math.inf)
        return runner.timing.passes
