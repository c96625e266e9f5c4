"""Times the Python package in a fresh process, and prints the seconds as JSON."""

import json
import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

WARM_UP_SECONDS = 8
WARM_FITS = 5


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def estimator() -> Any:
    return import_module("incnewton").LogisticRegression(C=1, backend="cpu")


def tiny() -> dict[str, float]:
    rows = np.random.default_rng(0).normal(size=(100, 4))
    return {
        "theirImport": seconds_of(lambda: import_module("sklearn.linear_model")),
        "ourImport": seconds_of(estimator),
        "fit": seconds_of(lambda: estimator().fit(rows, np.arange(100) % 2)),
    }


def workload(folder: Path, answer: str, *, warm: bool) -> dict[str, float]:
    rows, labels = np.load(folder / "x.npy"), np.load(folder / "y.npy")
    start = time.perf_counter()
    model = estimator().fit(rows, labels)
    found = {"cold": time.perf_counter() - start}
    np.save(answer, np.column_stack([model.coef_, model.intercept_]))
    if warm:
        while time.perf_counter() - start < WARM_UP_SECONDS:
            model.fit(rows, labels)
        calls, inside = [], []
        for _ in range(WARM_FITS):
            calls.append(seconds_of(lambda: model.fit(rows, labels)))
            inside.append(model.summary_.seconds)
        found |= {"warm": median(calls), "inside": median(inside)}
    return found


if __name__ == "__main__":
    if len(sys.argv) == 1:
        print(json.dumps(tiny()))
    else:
        print(json.dumps(workload(Path(sys.argv[1]), sys.argv[2], warm=sys.argv[3] == "warm")))
