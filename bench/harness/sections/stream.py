"""A file of ten times the heap, and one with a tenth of its rows, from the command line."""

import json
import re
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

from harness import workloads
from harness.commands import launcher, take_turns
from harness.places import BenchmarkError
from harness.problem import TARGET_GAP, Problem
from harness.report import Report, Table, figure, megabytes
from harness.settings import Settings

TITLE = "A file of ten times the heap (`-Xmx256m`)"

HEAP = "-Xmx256m"
AFTER_A_COLLECTION = re.compile(r"M->(\d+)M\(")


class Streamed:
    """Fits a workload's files on each call, and remembers how the last fit went."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem = problem
        self._settings = settings
        self.size: list[str] = [
            f"{problem.about.rows:,}",
            megabytes((problem.folder / "x.npy").stat().st_size),
        ]
        self.outcome: list[str] = []

    def __call__(self) -> float:
        problem, settings = self._problem, self._settings
        command = [
            *(launcher(settings), "fit", str(problem.folder / "x.npy")),
            *("--labels", str(problem.folder / "y.npy"), "--json"),
            *("--family", problem.about.family, "--l2", str(problem.about.l2)),
            *("--backend", settings.backend, "--threads", str(settings.threads)),
        ]
        with tempfile.NamedTemporaryFile(prefix="incnewton-bench-") as log:
            flags = " ".join([*settings.jvm_flags, HEAP, f"-Xlog:gc:file={log.name}::filecount=0"])
            start = time.perf_counter()
            fit = json.loads(settings.output_of(command, JAVA_OPTS=flags))
            seconds = time.perf_counter() - start
            heaps = AFTER_A_COLLECTION.findall(Path(log.name).read_text(encoding="utf-8"))
        names = [*map(str, range(problem.about.columns)), "(intercept)"]
        gap = problem.gap(np.array([fit["coefficients"][name] for name in names]))
        if gap > TARGET_GAP or not fit["streamed"]:
            fault = f"left a gap of {gap:.1e}" if fit["streamed"] else "did not stream"
            raise BenchmarkError(f"the fit of {problem.folder.name} {fault}")
        self.outcome = [f"{fit['passes']:.0f}", f"{gap:.0e}", f"{median(map(int, heaps)):.0f}"]
        return seconds


def run(settings: Settings) -> Report:
    cases = [Streamed(workloads.load(name), settings) for name in ("huge-tenth", "huge")]
    times = take_turns(settings, *cases)
    rows = [
        [*case.size, figure(seconds), figure(seconds / times[0]), *case.outcome]
        for case, seconds in zip(cases, times, strict=True)
    ]
    header = ["Rows", "File, MB", "Seconds", "Times as long", "Passes", "Gap", "Heap in use, MB"]
    return Report(Table(header, rows))
