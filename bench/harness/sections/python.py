"""The Python package in a fresh process, against scikit-learn; and warm, against Java."""

import json
import os
import sys
import tempfile
from pathlib import Path
from statistics import median

import numpy as np

from harness.comparison import compare
from harness.places import REPOSITORY, BenchmarkError
from harness.problem import Problem
from harness.report import Report, Table, at_least, at_most, figure, speed_up
from harness.settings import Settings

TITLE = "From Python"
WORKLOAD = "intents"
HEADER = ("Case", "Ours, s", "Against", "Its time, s", "Times faster")
FRESH_PROCESSES = 3
# What the package needs beyond the peers' environment.
DEPENDENCIES = ("jpype1==1.8.1", "tqdm==4.70.2")


def run(settings: Settings) -> Report:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        install = ["install", "--quiet", "--no-deps", "--target", scratch, *DEPENDENCIES]
        settings.output_of([sys.executable, "-m", "pip", *install, str(REPOSITORY)])
        return measure(settings, folder)


def measure(settings: Settings, installed: Path) -> Report:
    comparison = compare(WORKLOAD, settings)
    tiny = [_script(settings, installed) for _ in range(FRESH_PROCESSES)]
    their_import, our_import, first_fit = (
        median(one[name] for one in tiny) for name in ("theirImport", "ourImport", "fit")
    )
    fits = [
        _fit(settings, installed, comparison.problem, warm=turn == 0)
        for turn in range(FRESH_PROCESSES)
    ]
    cold, warm, inside = median(one["cold"] for one in fits), fits[0]["warm"], fits[0]["inside"]
    theirs = their_import + comparison.least_peer_seconds
    peer = comparison.fastest.name if comparison.fastest else "peers that were cut off"
    rows = [
        _row(
            f"{WORKLOAD}, with the import and Java's start",
            cold,
            f"{peer}, with its import",
            theirs,
        ),
        _row(f"{WORKLOAD}, warm", warm, "the Java call within it", inside),
        _row(f"{WORKLOAD}, warm, beside Java", warm, "a Java program", comparison.ours.median),
        ["The import, after scikit-learn's", figure(our_import), "", "", ""],
        ["A first fit of 100 rows", figure(first_fit), "", "", ""],
    ]
    targets = [
        at_least(f"{WORKLOAD} from Python", theirs / cold, 4),
        at_most("the import", our_import, 0.2, "s"),
        at_most("a first fit", first_fit, 1.5, "s"),
        at_most("a warm call", warm / inside, 1.1, "times the Java call"),
    ]
    return Report(Table(HEADER, rows), targets=targets)


def _row(case: str, ours: float, peer: str, theirs: float) -> list[str]:
    return [case, figure(ours), peer, figure(theirs), speed_up(ours, theirs)]


def _fit(settings: Settings, installed: Path, problem: Problem, *, warm: bool) -> dict[str, float]:
    answer = installed / "answer.npy"
    found = _script(settings, installed, problem.folder, answer, "warm" if warm else "cold")
    gap = problem.gap(np.load(answer).ravel())
    if gap > problem.target:
        raise BenchmarkError(f"a fit of {WORKLOAD} from Python left a gap of {gap:.1e}")
    return found


def _script(settings: Settings, installed: Path, *arguments: object) -> dict[str, float]:
    output = settings.output_of(
        settings.python("harness.package_script", *arguments),
        PYTHONPATH=os.pathsep.join([str(REPOSITORY / "bench"), str(installed)]),
        JAVA_OPTS=" ".join([f"-XX:ActiveProcessorCount={settings.threads}", *settings.jvm_flags]),
    )
    return dict(json.loads(output))
