"""The command line: seconds.fit on wide, and a whole run on heart_scale against a script."""

from statistics import median

import numpy as np

from harness import places, workloads
from harness.commands import Finished, run_incnewton, run_json, take_turns
from harness.comparison import compare
from harness.problem import TARGET_GAP, Problem
from harness.report import Report, figure, speed_up, table, times_faster
from harness.settings import Settings

TITLE = "Cold, from the command line"


def run(settings: Settings) -> Report:
    rows = [_whole_run(settings), _fit_alone(settings)]
    return Report(table(["Case", "Ours, s", "Peer", "Its time, s", "Times faster"], rows))


def _whole_run(settings: Settings) -> list[str]:
    problem, file = workloads.load("heart_scale"), places.libsvm_file("heart_scale")
    script = settings.python("harness.logistic_script", file)
    ours, theirs = take_turns(
        settings,
        lambda: _checked(_fit(problem, settings, file), problem, first_column=1).seconds,
        lambda: _checked(run_json(script, settings), problem, first_column=1).seconds,
    )
    peer = ("a scikit-learn script", figure(theirs))
    return ["heart_scale, start to exit", figure(ours), *peer, speed_up(ours, theirs)]


def _fit_alone(settings: Settings) -> list[str]:
    comparison = compare("wide", settings)
    problem, peer = comparison.problem, comparison.fastest
    files = (problem.folder / "x.npy", "--labels", problem.folder / "y.npy")
    ours = median(
        _checked(_fit(problem, settings, *files), problem, first_column=0).output["seconds"]["fit"]
        for _ in range(settings.repeats)
    )
    theirs = (f"{peer.name}, warm", figure(peer.median)) if peer else ("none finished", "")
    return ["wide as .npy, `seconds.fit`", figure(ours), *theirs, times_faster(ours, comparison)]


def _fit(problem: Problem, settings: Settings, *files: object) -> Finished:
    model = ("--family", problem.about.family, "--l2", problem.about.l2)
    return run_incnewton(settings, "fit", *files, *model, "--backend", settings.backend)


def _checked(finished: Finished, problem: Problem, first_column: int) -> Finished:
    names = [*range(first_column, first_column + problem.about.columns), "(intercept)"]
    gap = problem.gap(np.array([finished.output["coefficients"][str(name)] for name in names]))
    if gap > TARGET_GAP:
        raise places.BenchmarkError(f"a cold fit of {problem.folder.name} left a gap of {gap:.1e}")
    return finished
