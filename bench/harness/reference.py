"""The optimum of a generated problem, by a plain Newton loop that no contender shares."""

from functools import partial
from typing import Any

import numpy as np
from scipy import sparse, special
from scipy.sparse.linalg import LinearOperator, cg

from harness.places import BenchmarkError
from harness.problem import Array, Problem

MOST_COLUMNS_TO_FACTOR = 2000
RELATIVE_DECREMENT = 1e-15
MOST_STEPS = 60


def optimum(problem: Problem) -> float:
    """The least objective. A multinomial problem must be dense."""
    if problem.about.family == "multinomial":
        return _multinomial_optimum(problem)
    ones = np.ones((problem.about.rows, 1))
    if sparse.issparse(problem.matrix):
        design = sparse.hstack([problem.matrix, ones], format="csr")
    else:
        design = np.hstack([problem.matrix, ones])
    ridge = np.append(np.full(problem.about.columns, problem.about.l2), 0)
    point: Array = np.zeros(len(ridge))
    for _ in range(MOST_STEPS):
        value = problem.objective(point)
        means, curvatures = _moments(problem.about.family, problem.margins(point)[:, 0])
        gradient = design.T @ (means - problem.labels) + ridge * point
        step = _solve(design, curvatures, ridge, gradient)
        if gradient @ step <= RELATIVE_DECREMENT * abs(value):
            return value
        point = _descend(problem, point, step, value)
    raise BenchmarkError(f"found no optimum of {problem.folder.name} in {MOST_STEPS} steps")


def _multinomial_optimum(problem: Problem) -> float:
    """Newton's method with conjugate gradients, which need only the Hessian's products."""
    about = problem.about
    design = np.hstack([problem.matrix, np.ones((about.rows, 1))])
    ridge = np.append(np.full(about.columns, about.l2), 0)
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
        hessian = LinearOperator((point.size,) * 2, partial(product, chances), dtype=float)
        step = cg(hessian, gradient, rtol=1e-2)[0]
        if gradient @ step <= RELATIVE_DECREMENT * abs(value):
            return value
        point = _descend(problem, point, step.reshape(point.shape), value)
    raise BenchmarkError(f"found no optimum of {problem.folder.name} in {MOST_STEPS} steps")


def _descend(problem: Problem, point: Array, step: Array, value: float) -> Array:
    while not problem.objective(point - step) <= value + RELATIVE_DECREMENT * abs(value):
        step = step / 2
    moved: Array = point - step
    return moved


def _moments(family: str, margins: Array) -> tuple[Array, Array]:
    if family == "binomial":
        means = special.expit(margins)
        return means, means * (1 - means)
    means = np.exp(margins)
    return means, means


def _solve(design: Any, curvatures: Array, ridge: Array, gradient: Array) -> Array:
    if not sparse.issparse(design):
        # Rounding in the Hessian slows the steps a little, but does not move the optimum.
        scaled = np.multiply(design, np.sqrt(curvatures)[:, None], dtype=np.float32)
        return np.linalg.solve(scaled.T @ scaled + np.diag(ridge), gradient)
    scaled = sparse.diags(np.sqrt(curvatures)) @ design
    if len(ridge) <= MOST_COLUMNS_TO_FACTOR:
        return np.linalg.solve(np.asarray(scaled.T @ scaled + np.diag(ridge)), gradient)
    hessian = LinearOperator((len(ridge),) * 2, lambda v: scaled.T @ (scaled @ v) + ridge * v)
    diagonal = np.asarray(scaled.power(2).sum(axis=0)).ravel() + ridge
    step: Array = cg(hessian, gradient, rtol=1e-3, M=sparse.diags(1 / diagonal))[0]
    return step
