"""This checkout against an earlier commit (--against), in turns: passes and time."""

from dataclasses import replace

from harness import commits, workloads
from harness.race import time_ours
from harness.report import Report, at_most, each_case, figure
from harness.sections import warm
from harness.settings import Settings

TITLE = "Against an earlier commit"
WORKLOADS = (*warm.WORKLOADS, "short", "a9a-weak", "w8a-weak", "mushrooms-weak")
# The most that our time may be, as a multiple of that commit's.
LIMIT = 1.05
HEADER = ("Workload", "Commit", "Its passes", "Ours", "Its time, s", "Ours, s", "Ratio")


def run(settings: Settings) -> Report:
    commit, earlier = commits.earlier(settings)
    targets = []

    def row(name: str) -> list[str]:
        problem = workloads.load(name)
        then, now = time_ours((problem, earlier), (problem, settings))
        ratio = now.median / then.median
        targets.append(at_most(name, ratio, LIMIT, "times as long"))
        times = map(figure, (then.median, now.median, ratio))
        return [name, commit, f"{then.passes:.2f}", f"{now.passes:.2f}", *times]

    report = each_case(HEADER, settings.select(*WORKLOADS), row)
    return replace(report, targets=targets, lasting=False)
