"""A workload as `incnewton fit` or `incnewton minimize` takes it."""

from pathlib import Path
from typing import Any

import numpy as np

from harness import places
from harness.commands import Finished
from harness.peers import panels
from harness.places import BenchmarkError
from harness.problem import Problem
from harness.settings import Settings
from harness.targets import sampled

GAMES = (
    "p = base + edge*at_home + attack[home, year] - defence[away, year];"
    " q = base + attack[away, year] - defence[home, year];"
    " exp(p) - home_goals*p + exp(q) - away_goals*q"
)
YEARS = (
    "((attack[team, year] - attack[team, next])^2 + (defence[team, year] - defence[team, next])^2)"
    " / (0.02*(next - year))"
)
POSES = (
    "u = x[j] - x[i]; v = y[j] - y[i]; w = a[j] - a[i] - turn;"
    " sqrt(50)*(cos(a[i])*u + sin(a[i])*v - dx), sqrt(50)*(cos(a[i])*v - sin(a[i])*u - dy),"
    " 10*atan2(sin(w), cos(w))"
)


def arguments(problem: Problem, settings: Settings, file: Path | None = None) -> list[object]:
    about = problem.about
    if about.task == "sum":
        return ["minimize", *_sum(about.family), "--l2", about.l2, "--backend", settings.backend]
    if file:
        data: list[object] = [file]
    elif about.task == "targets" and about.storage == "sparse":
        x, y = (places.targets_file(f"{problem.folder.name}{x}.npz") for x in ("", "-labels"))
        data = [x, "--labels", y]
    elif about.storage == "dense":
        data = [problem.folder / "x.npy", "--labels", problem.folder / "y.npy"]
    elif about.task == "panel":
        data = [
            _text_file(problem),
            "--target",
            "y",
            "--absorb",
            "worker,firm",
            "--cluster",
            "firm",
        ]
    else:
        data = [_text_file(problem)]
    penalty: list[object] = ["--l2", about.l2] if about.l2 else []
    multiples = ("--penalties", ",".join(map(str, about.penalties)))
    if about.task == "ridges":
        penalty = ["--l2", 1, "--cv", "loo", *multiples]
    elif about.task == "path":
        penalty = ["--l1", 1, *multiples]
    return ["fit", *data, "--family", about.family, *penalty, "--backend", settings.backend]


def checked(finished: Finished, problem: Problem, first_column: int = 0) -> Finished:
    """Raises unless the JSON of a fit reaches the gap."""
    gap = _gap(finished.output, problem, first_column)
    if gap > problem.target:
        raise BenchmarkError(f"a cold fit of {problem.folder.name} left a gap of {gap:.1e}")
    return finished


def _gap(output: Any, problem: Problem, first_column: int) -> float:
    """From the coefficients of a single fit, and otherwise from the objectives that it reports."""
    about = problem.about
    if about.task == "sum":
        return problem.excess(output["objective"], about.optimum)
    if about.task == "path":
        objectives = [fit["objective"] for fit in output["path"]]
    elif about.task == "targets":
        objectives = [output["perTarget"]["objective"][k] for k in sampled(about.classes)]
    elif about.task == "panel":
        parts = ("coefficients", "standardErrors")
        return problem.gap(np.array([output[part][x] for part in parts for x in ("x1", "x2")]))
    else:
        names = [*range(first_column, first_column + about.columns), "(intercept)"]
        answer = [output["coefficients"][str(name)] for name in names]
        return problem.gap(np.array(answer, float).T.ravel())
    return max(problem.excess(*pair) for pair in zip(objectives, about.expected, strict=True))


def _sum(name: str) -> list[object]:
    file = places.sums_file
    if name == "history":
        return ["--sum", file("football.csv"), GAMES, "--sum", file("football-years.csv"), YEARS]
    start = ("--start-file", file("city-start.csv"), "--fix", "x[0],y[0],a[0]")
    return ["--squares", file("city.csv"), POSES, *start]


def _text_file(problem: Problem) -> Path:
    """A panel as CSV, or sparse rows in LIBSVM's format, written on first use."""
    panel = problem.about.task == "panel"
    file, draft = problem.folder / ("table.csv" if panel else "rows.svm"), problem.folder / "draft"
    if not file.exists():
        if panel:
            panels.frame(problem).to_csv(draft, index=False)
        else:
            from sklearn.datasets import dump_svmlight_file

            dump_svmlight_file(problem.load_matrix(), problem.labels, str(draft), zero_based=False)
        draft.replace(file)
    return file
