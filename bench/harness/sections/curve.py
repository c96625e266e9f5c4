"""A curve of 8 parameters through 1,000,000 points, against SciPy's least_squares."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from harness import two_peaks
from harness.commands import run_json, take_turns
from harness.places import BenchmarkError
from harness.report import Report, Table, figure, speed_up
from harness.settings import Settings

TITLE = "Curve fitting: 1,000,000 points, 8 parameters"
METHODS = ("trf", "lm")
# Every turn is a new process, which warms itself up.
MOST_REPEATS = 2


class Contest:
    def __init__(self, settings: Settings, file: Path) -> None:
        points = two_peaks.generate()
        np.save(file, points)
        self._settings, self._file = settings, file
        self._model = two_peaks.Model(*points)
        self._optimum = self._model.optimum()
        self.tolerances = dict.fromkeys(METHODS, two_peaks.TOLERANCES[0])

    def ours(self) -> float:
        settings = self._settings
        arguments = (self._file, settings.threads, settings.backend, two_peaks.FORMULA)
        command = settings.java("org.incnewton.bench.CurveTiming", *arguments, *two_peaks.START)
        if (seconds := self._seconds(command)) is None:
            raise BenchmarkError("the curve fit did not reach the gap")
        return seconds

    def scipy(self, method: str) -> float:
        """At the loosest tolerance that reaches the gap, which the first call finds."""
        for tolerance in two_peaks.TOLERANCES:
            if tolerance <= self.tolerances[method]:
                command = self._settings.python("harness.two_peaks", self._file, method, tolerance)
                if (seconds := self._seconds(command)) is not None:
                    self.tolerances[method] = tolerance
                    return seconds
        raise BenchmarkError(f"SciPy's {method} did not reach the gap")

    def _seconds(self, command: list[str]) -> float | None:
        reply = run_json(command, self._settings).output
        reached = self._model.reaches(np.array(reply["parameters"]), self._optimum)
        return float(reply["seconds"]) if reached else None


def run(settings: Settings) -> Report:
    with tempfile.TemporaryDirectory(prefix="incnewton-bench-") as folder:
        contest = Contest(settings, Path(folder, "points.npy"))
        peers = [partial(contest.scipy, method) for method in METHODS]
        brief = replace(settings, repeats=min(settings.repeats, MOST_REPEATS))
        ours, *theirs = take_turns(brief, contest.ours, *peers)
    rows = [
        [
            f"SciPy `{method}`, exact Jacobian, `ftol` {contest.tolerances[method]:.0e}",
            figure(ours),
            figure(seconds),
            speed_up(ours, seconds),
        ]
        for method, seconds in zip(METHODS, theirs, strict=True)
    ]
    return Report(Table(["Peer", "Ours, s", "Its time, s", "Times faster"], rows))
