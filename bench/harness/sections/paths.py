"""Lasso paths of 5,000 rows and 20,000 columns, warm, against glmnet on its defaults."""

import math
from dataclasses import replace

from harness import workloads
from harness.peers import field
from harness.race import Runner, Timing, alternate
from harness.report import Report, at_least, each_case, figure, speed_up
from harness.settings import Settings
from harness.worker import peer_program

TITLE = "Large lasso paths, against glmnet on its defaults"
TARGETS = {"large-binomial": 3, "large-poisson": 3}
HEADER = ("Workload", "Ours, s", "Our gap", "glmnet, s", "Its gap", "Times faster")


def run(settings: Settings) -> Report:
    targets = []

    def row(name: str) -> list[str]:
        problem = workloads.load(name)
        peer = next(each for each in field.on_defaults(problem.about) if each.library == "glmnet")
        program = peer_program(peer, problem, settings)
        with (
            Runner.ours(problem, settings) as ours,
            Runner(Timing(peer.name, peer.setups[0], peer), program, problem) as theirs,
        ):
            ours.warm_up()
            alternate([ours, theirs], settings, math.inf)
        times = ours.timing.median, theirs.timing.median
        targets.append(at_least(name, times[1] / times[0], TARGETS[name]))
        return [name, *_cells(ours.timing), *_cells(theirs.timing), speed_up(*times)]

    return replace(each_case(HEADER, settings.select(*TARGETS), row), targets=targets)


def _cells(timing: Timing) -> list[str]:
    return [figure(timing.median), f"{max(run.gap for run in timing.runs):.0e}"]
