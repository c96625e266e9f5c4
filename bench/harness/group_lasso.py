"""The optima along a path of gaussian group lassos, by a method that no contender shares.

A group's norm is the least of (‖β‖² / v + v) / 2 over v ≥ 0. With a variance v for each group the
coefficients solve a ridge regression, and what is left is smooth and convex in the variances, so
Newton's method finds them. A point is accepted only when the optimality conditions hold for every
group.
"""

import numpy as np
from scipy import linalg

from harness.places import BenchmarkError
from harness.problem import Array, Problem

# The conditions hold to this share of the penalty. The objective's error is about its square.
SLACK = 1e-7
MOST_STEPS = 200
ROUNDING = 1e-13


def path(problem: Problem, fractions: Array) -> tuple[list[float], list[float]]:
    """The penalties, as fractions of the smallest that zeroes every group, and their optima."""
    size = problem.about.group_size
    # Centring takes the place of the intercept. The design is groups by columns by rows.
    centred = problem.matrix - problem.matrix.mean(axis=0)
    design = np.ascontiguousarray(centred.T).reshape(-1, size, problem.about.rows)
    y = problem.labels - problem.labels.mean()
    largest = np.linalg.norm(design @ y, axis=1).max() / np.sqrt(size)
    penalties = [float(each) for each in largest * fractions]
    optima, variances, previous = [], np.zeros(len(design)), np.zeros(len(design))
    for l1 in penalties:
        ridge = _minimise(_Ridge(design, y, l1 * np.sqrt(size), 2 * variances - previous))
        previous, variances = variances, ridge.variances
        optima.append(ridge.objective())
    return penalties, optima


class _Ridge:
    """The fit for given variances. Those below 0 are taken as 0."""

    def __init__(self, design: Array, y: Array, penalty: float, variances: Array) -> None:
        self._design, self._y, self._penalty = design, y, penalty
        self.variances = variances.clip(min=0)
        used = self.variances > 0
        scaled = (design[used] * np.sqrt(self.variances[used])[:, None, None]).reshape(-1, len(y))
        self._factor = linalg.cho_factor(scaled.T @ scaled + np.eye(len(y)))
        self._residuals = linalg.cho_solve(self._factor, y)
        self._products = design @ self._residuals
        self._norms = np.linalg.norm(self._products, axis=1)
        # At least the objective, and equal to it at the optimum.
        self.bound = (y @ self._residuals + penalty**2 * self.variances.sum()) / 2

    def objective(self) -> float:
        penalty = self._penalty * self.variances @ self._norms
        return float(self._residuals @ self._residuals / 2 + penalty)

    def is_optimal(self) -> bool:
        excess = self._norms / self._penalty - 1
        return bool(np.where(self.variances > 0, np.abs(excess), excess).max() <= SLACK)

    def step(self) -> Array:
        """Newton's step, with each variance that it would take below 0 held at 0."""
        chosen = np.flatnonzero((self.variances > 0) | (self._norms > self._penalty))
        images = np.einsum("gcr,gc->rg", self._design[chosen], self._products[chosen])
        hessian = images.T @ linalg.cho_solve(self._factor, images)
        gradient = (self._penalty**2 - self._norms[chosen] ** 2) / 2
        now, free = self.variances[chosen], np.ones(len(chosen), bool)
        while True:
            moves = np.where(free, 0, -now)
            moves[free] = -linalg.solve(hessian[free][:, free], (gradient + hessian @ moves)[free])
            if not (now + moves < 0).any():
                step = np.zeros(len(self.variances))
                step[chosen] = moves
                return step
            free &= now + moves >= 0

    def moved(self, step: Array) -> "_Ridge":
        return _Ridge(self._design, self._y, self._penalty, self.variances + step)


def _minimise(ridge: _Ridge) -> _Ridge:
    for _ in range(MOST_STEPS):
        if ridge.is_optimal():
            return ridge
        step = ridge.step()
        while (trial := ridge.moved(step)).bound > ridge.bound * (1 + ROUNDING):
            step /= 2
        ridge = trial
    raise BenchmarkError(f"found no optimum of a group lasso in {MOST_STEPS} steps")
