"""pyfixest on a panel, with errors clustered by firm."""

from typing import Any

import numpy as np

from harness.peers.peer import UNLIMITED_ITERATIONS, Fit
from harness.problem import Array, Problem

FORMULA = "y ~ x1 + x2 | worker + firm"
# It takes only tolerances below 1.
LOOSEST = 0.1
REHEARSAL_ROWS = 2000


def frame(problem: Problem) -> Any:
    import pandas

    (x1, x2), (worker, firm) = problem.array("x").T, problem.array("codes")
    columns = {"y": problem.labels, "x1": x1, "x2": x2, "worker": worker, "firm": firm}
    return pandas.DataFrame(columns)


def pyfixest(problem: Problem, solver: str, variant: str) -> Fit:
    import pyfixest

    def fit(table: Any, tolerance: float) -> Array:
        tolerance = min(tolerance, LOOSEST)
        if solver == "map":
            demeaner = pyfixest.MapDemeaner(UNLIMITED_ITERATIONS, tolerance, variant)
        else:
            demeaner = pyfixest.LsmrDemeaner(
                fixef_atol=tolerance,
                fixef_btol=tolerance,
                preconditioner=solver.removeprefix("lsmr-"),
            )
        options = {"vcov": {"CRV1": "firm"}, "demeaner": demeaner, "copy_data": False}
        if problem.about.family == "gaussian":
            model = pyfixest.feols(FORMULA, table, **options)
        else:
            model = pyfixest.fepois(FORMULA, table, iwls_tol=tolerance**2, **options)
        return np.concatenate([model.coef(), model.se()])

    table = frame(problem)
    # Numba compiles on the first call.
    fit(table.head(REHEARSAL_ROWS).copy(), LOOSEST)
    return lambda tolerance: fit(table.copy(deep=False), tolerance)
