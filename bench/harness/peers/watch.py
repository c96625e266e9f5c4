"""Stops a scikit-learn fit at its first iterate within the gap, which no tolerance can better.

This takes the place of the search for a tolerance where one fit lasts minutes.
"""

import time
from collections.abc import Callable
from typing import Any
from unittest import mock

import numpy as np

from harness.problem import TARGET_GAP, Array, Problem

# The method that each solver calls at every iterate. It returns the mean objective, or a pair that
# starts with it, so looking costs the peer nothing.
CALLS = {"newton-cg": "loss", "newton-cholesky": "loss_gradient", "lbfgs": "loss_gradient"}

# An objective in float32 is this close to the true one.
FLOAT32_ERROR = 1e-5

_checks: list[float] = []


def seconds_spent_checking() -> float:
    """The time since the last call that the harness took for itself, which is not the peer's."""
    spent = sum(_checks)
    _checks.clear()
    return spent


class ReachedError(Exception):
    """Carries the coefficients out of the solver."""


def until_gap(fit: Callable[[], Array], problem: Problem, solver: str) -> Array:
    """Runs an unweighted classifier until it reaches the gap, or ends by itself."""
    from sklearn.linear_model._linear_loss import LinearModelLoss

    original = getattr(LinearModelLoss, CALLS[solver])
    exact = problem.matrix.dtype == np.float64
    near = TARGET_GAP if exact else FLOAT32_ERROR
    enough = problem.about.optimum * (1 + near) / problem.about.rows

    def watched(loss: Any, coef: Array, *arguments: Any, **options: Any) -> Any:
        result = original(loss, coef, *arguments, **options)
        if (result[0] if isinstance(result, tuple) else result) < enough:
            table = np.asarray(coef, float).reshape((problem.about.classes, -1), order="F")
            if exact or _reaches(problem, table):
                raise ReachedError(table)
        return result

    try:
        with mock.patch.object(LinearModelLoss, CALLS[solver], watched):
            return fit()
    except ReachedError as reached:
        coefficients: Array = reached.args[0]
        return coefficients


def _reaches(problem: Problem, coefficients: Array) -> bool:
    start = time.perf_counter()
    gap = problem.gap(coefficients)
    _checks.append(time.perf_counter() - start)
    return gap <= TARGET_GAP
