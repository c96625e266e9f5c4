"""scikit-learn's side of the sweep: `sweep_script.py FOLDER SOLVER LOWER_BOUNDS LIMIT`.

Each fit starts from the last, and is stopped once it is within the gap of that penalty's lower
bound. This prints the seconds that all took, or null if they ran past the limit.
"""

import json
import signal
import sys
import time
import warnings
from dataclasses import replace
from pathlib import Path

from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss

from harness import tasks
from harness.peers import watch
from harness.peers.peer import UNLIMITED_ITERATIONS
from harness.problem import Array, Problem


def sweep(problem: Problem, solver: str, lower_bounds: list[float], limit: float) -> float:
    held_out = problem.array("folds") == 0
    x, y = problem.load_matrix(), problem.labels
    training, validation = (x[~held_out], y[~held_out]), (x[held_out], y[held_out])
    model = LogisticRegression(solver=solver, tol=0, max_iter=UNLIMITED_ITERATIONS, warm_start=True)

    def fit() -> Array:
        model.fit(*training)
        raise RuntimeError(f"{solver} stalled short of the gap at C = {model.C}")

    signal.setitimer(signal.ITIMER_REAL, limit)
    start = time.perf_counter()
    for l2, bound in zip(tasks.SWEPT_PENALTIES, lower_bounds, strict=True):
        enough = bound * (1 + tasks.SWEPT_GAP)
        problem.about = replace(problem.about, rows=len(training[1]), optimum=enough)
        model.set_params(C=1 / l2)
        table = watch.until_gap(fit, problem, solver)
        model.coef_, model.intercept_ = table[:, :-1], table[:, -1]
        log_loss(validation[1], model.predict_proba(validation[0]))
    return time.perf_counter() - start


def _cut_off(*_: object) -> None:
    print("null")
    sys.exit()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    signal.signal(signal.SIGALRM, _cut_off)
    folder, name, bounds, longest = sys.argv[1:]
    print(sweep(Problem(Path(folder)), name, json.loads(bounds), float(longest)))
