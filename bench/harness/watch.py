"""Stops a scikit-learn fit at its first iterate within the gap, which no tolerance can better.

This takes the place of the search for a tolerance where one fit lasts minutes.
"""

from collections.abc import Callable
from typing import Any
from unittest import mock

from harness.problem import TARGET_GAP, Array, Problem

# The method that each solver calls at every iterate. It returns the mean objective, or a pair that
# starts with it, so looking costs the peer nothing.
CALLS = {"newton-cg": "loss", "newton-cholesky": "loss_gradient", "lbfgs": "loss_gradient"}


class ReachedError(Exception):
    """Carries the coefficients out of the solver."""


def until_gap(fit: Callable[[], Array], problem: Problem, solver: str) -> Array:
    """Runs an unweighted multinomial fit until it reaches the gap, or ends by itself."""
    from sklearn.linear_model._linear_loss import LinearModelLoss

    original = getattr(LinearModelLoss, CALLS[solver])
    enough = problem.about.optimum * (1 + TARGET_GAP) / problem.about.rows

    def watched(loss: Any, coef: Array, *arguments: Any, **options: Any) -> Any:
        result = original(loss, coef, *arguments, **options)
        if (result[0] if isinstance(result, tuple) else result) < enough:
            raise ReachedError(coef.reshape((problem.about.classes, -1), order="F"))
        return result

    try:
        with mock.patch.object(LinearModelLoss, CALLS[solver], watched):
            return fit()
    except ReachedError as reached:
        coefficients: Array = reached.args[0]
        return coefficients
