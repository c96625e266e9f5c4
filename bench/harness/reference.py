"""The optimum of a generated problem, by a plain Newton loop that no contender shares."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import linalg, sparse, special
from scipy.sparse.linalg import LinearOperator, cg

from harness.places import BenchmarkError
from harness.problem import Array, Problem

MOST_SPARSE_COLUMNS_TO_FACTOR = 2000
# Each step's equations are solved to this share of the gradient.
FORCING = 0.02
# An old preconditioner is kept while it needs no more products than this.
STALE_PRODUCTS = 15
RELATIVE_DECREMENT = 1e-15
MOST_STEPS = 60


def optimum(problem: Problem) -> float:
    """The least objective."""
    ones = np.ones((problem.about.rows, 1))
    if sparse.issparse(problem.matrix):
        design = sparse.hstack([problem.matrix, ones], format="csr")
    else:
        design = np.hstack([problem.matrix, ones])
    ridge = np.append(np.full(problem.about.columns, problem.about.l2), 0)
    if problem.about.family == "multinomial":
        return _multinomial_optimum(problem, design, ridge)
    point: Array = np.zeros(len(ridge))
    steps = _Steps(design, ridge)
    for _ in range(MOST_STEPS):
        value = problem.objective(point)
        means, curvatures = moments(problem.about.family, problem.margins(point)[:, 0])
        gradient = design.T @ (means - problem.labels) + ridge * point
        step = steps.solve(curvatures, gradient)
        if gradient @ step <= RELATIVE_DECREMENT * abs(value):
            return value
        point = _descend(problem, point, step, value)
    raise BenchmarkError(f"found no optimum of {problem.folder.name} in {MOST_STEPS} steps")


def _multinomial_optimum(problem: Problem, design: Any, ridge: Array) -> float:
    """Newton's method with conjugate gradients, which need only the Hessian's products."""
    about = problem.about
    chosen = np.eye(about.classes)[problem.labels.astype(int)]
    point: Array = np.zeros((about.classes, about.columns + 1))

    def product(chances: Array, vector: Array) -> Array:
        table = vector.reshape(point.shape)
        moved = chances * (design @ table.T)
        moved -= chances * moved.sum(axis=1, keepdims=True)
        image: Array = moved.T @ design + ridge * table
        # Adding one number to every intercept changes nothing, so pin their sum.
        image[:, -1] += table[:, -1].sum()
        return image.ravel()

    for _ in range(MOST_STEPS):
        value = problem.objective(point)
        chances = special.softmax(problem.margins(point), axis=1)
        gradient = ((chances - chosen).T @ design + ridge * point).ravel()
        hessian = _operator(partial(product, chances), point.size)
        step = cg(hessian, gradient, rtol=FORCING)[0]
        if gradient @ step <= RELATIVE_DECREMENT * abs(value):
            return value
        point = _descend(problem, point, step.reshape(point.shape), value)
    raise BenchmarkError(f"found no optimum of {problem.folder.name} in {MOST_STEPS} steps")


def _descend(problem: Problem, point: Array, step: Array, value: float) -> Array:
    while not problem.objective(point - step) <= value + RELATIVE_DECREMENT * abs(value):
        step = step / 2
    moved: Array = point - step
    return moved


def moments(family: str, margins: Array) -> tuple[Array, Array]:
    """The rows' means, and the curvatures of their losses."""
    if family == "binomial":
        means = special.expit(margins)
        return means, means * (1 - means)
    means = np.exp(margins)
    return means, means


class _Steps:
    """Solves for Newton's steps by conjugate gradients, with a preconditioner that it renews."""

    def __init__(self, design: Any, ridge: Array) -> None:
        self._design, self._ridge = design, ridge
        self._preconditioner: Any = None

    def solve(self, curvatures: Array, gradient: Array) -> Array:
        design, ridge = self._design, self._ridge
        hessian = _operator(
            lambda v: design.T @ (curvatures * (design @ v)) + ridge * v, len(ridge)
        )
        step, unfinished = np.zeros(len(ridge)), True
        if self._preconditioner is not None:
            step, unfinished = cg(
                hessian, gradient, rtol=FORCING, maxiter=STALE_PRODUCTS, M=self._preconditioner
            )
        if unfinished:
            self._preconditioner = self._renewed(curvatures)
            step = cg(hessian, gradient, step, rtol=FORCING, M=self._preconditioner)[0]
        return step

    def _renewed(self, curvatures: Array) -> Any:
        design, ridge = self._design, self._ridge
        if not sparse.issparse(design):
            scaled = np.multiply(design, np.sqrt(curvatures)[:, None], dtype=np.float32)
        elif len(ridge) <= MOST_SPARSE_COLUMNS_TO_FACTOR:
            scaled = sparse.diags(np.sqrt(curvatures)) @ design
        else:
            return sparse.diags(1 / (design.power(2).T @ curvatures + ridge))
        factor = linalg.cho_factor(np.asarray(scaled.T @ scaled + np.diag(ridge)))
        return _operator(partial(linalg.cho_solve, factor, check_finite=False), len(ridge))


def _operator(product: Callable[[Array], Array], size: int) -> Any:
    return LinearOperator((size, size), product, dtype=float)
