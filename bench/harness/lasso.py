"""The optima along a lasso path, by Newton's method on an active set, which no contender shares.

A point is accepted only when the optimality conditions hold for every column.
"""

import numpy as np
from scipy import linalg, special

from harness.places import BenchmarkError
from harness.problem import Array, Problem

# The conditions hold to this share of the penalty. The objective's error is about its square.
SLACK = 1e-8
MOST_STEPS = 2000
# Columns whose gradient is this close to the penalty are watched between checks of all columns.
NEAR = 0.85
MOST_ENTERING = 20
# Shifting every class together, or a Cox model's intercept, changes no loss, so the Hessian needs a
# little help.
DAMPING = 1e-11
ROUNDING = 1e-14


def path(problem: Problem, fractions: Array) -> tuple[list[float], list[float]]:
    """The penalties, as fractions of the smallest that zeroes every slope, and their optima."""
    about = problem.about
    # The intercept's column comes first here.
    design = np.vstack([np.ones(about.rows), problem.matrix.T])
    point = np.zeros((len(design), about.classes))
    observed = _observed(problem)
    cox = about.family == "cox"
    null = _ActiveSet(problem, design[:1], 0).means(point[:1]) if cox else observed.mean(axis=0)
    gradient = design @ (null - observed)
    penalties = [float(each) for each in np.abs(gradient[1:]).max() * fractions]
    optima = []
    for l1 in penalties:
        watched = np.arange(len(design)) == 0
        while True:
            watched |= point.any(axis=1) | (np.abs(gradient).max(axis=1) > NEAR * l1)
            solver = _ActiveSet(problem, design[watched], l1)
            point[watched] = solver.minimise(point[watched])
            gradient = design @ (solver.means(point[watched]) - observed)
            if np.abs(gradient[~watched]).max(initial=0) <= l1:
                break
        optima.append(solver.objective(point[watched]))
    return penalties, optima


def _observed(problem: Problem) -> Array:
    if problem.about.family == "multinomial":
        return np.asarray(np.eye(problem.about.classes)[problem.labels.astype(int)])
    if problem.about.family == "cox":
        return problem.labels[:, 1:]
    return problem.labels[:, None]


class _ActiveSet:
    """One penalty on a few columns. A point is columns by classes."""

    def __init__(self, problem: Problem, design: Array, l1: float) -> None:
        self._problem, self._design, self._l1 = problem, design, l1
        self._family = problem.about.family
        self._penalty = np.where(np.arange(len(design)) == 0, 0, l1)[:, None]

    def objective(self, point: Array) -> float:
        penalty = float((self._penalty * np.abs(point)).sum())
        return self._problem.loss(self._design.T @ point) + penalty

    def means(self, point: Array) -> Array:
        margins: Array = self._design.T @ point
        if self._family == "multinomial":
            margins = special.softmax(margins, axis=1)
        elif self._family == "binomial":
            margins = special.expit(margins)
        elif self._family == "cox":
            margins = self._chances(point).sum(axis=0)[:, None]
        return margins

    def _chances(self, point: Array) -> Array:
        return self._problem.partial_likelihood.chances(self._design.T @ point[:, 0])

    def minimise(self, point: Array) -> Array:
        observed = _observed(self._problem)
        for _ in range(MOST_STEPS):
            means = self.means(point)
            gradient = self._design @ (means - observed)
            free = (point != 0) | (self._penalty == 0)
            signs = np.where(free, np.sign(point), -np.sign(gradient))
            slope = gradient + self._penalty * signs
            excess = np.where(free, 0, np.abs(gradient) - self._penalty)
            if max(np.abs(slope[free]).max(), excess.max()) <= SLACK * self._l1:
                return point
            least = np.sort(excess, axis=None)[-MOST_ENTERING:][0]
            entering = (excess >= least) & (excess > SLACK * self._l1)
            point = self._advance(point, self._step(point, slope, signs, free, entering), signs)
        raise BenchmarkError(f"found no optimum of {self._problem.folder.name} at l1 = {self._l1}")

    def _step(self, point: Array, slope: Array, signs: Array, free: Array, new: Array) -> Array:
        """Newton's step, without any entering coefficient that it would move the wrong way."""
        chosen = np.nonzero(free | new)
        hessian = self._hessian(point, *chosen)
        kept = np.ones(len(hessian), bool)
        while True:
            solved = np.zeros(len(hessian))
            factor = linalg.cho_factor(hessian[kept][:, kept], check_finite=False)
            solved[kept] = -linalg.cho_solve(factor, slope[chosen][kept], check_finite=False)
            wrong = new[chosen] & (solved * signs[chosen] < 0)
            if not wrong.any():
                step = np.zeros_like(slope)
                step[chosen] = solved
                return step
            kept &= ~wrong

    def _hessian(self, point: Array, columns: Array, outputs: Array) -> Array:
        rows, means = self._design[columns], self.means(point)
        if self._family == "gaussian":
            hessian = rows @ rows.T
        elif self._family == "cox":
            averages = rows @ self._chances(point).T
            hessian = (rows * means.T) @ rows.T - averages @ averages.T
        else:
            weighted = rows * means.T[outputs]
            hessian = (weighted @ rows.T) * (outputs[:, None] == outputs) - weighted @ weighted.T
        return np.asarray(hessian + DAMPING * hessian.diagonal().max() * np.eye(len(hessian)))

    def _advance(self, point: Array, step: Array, signs: Array) -> Array:
        """Stops each coefficient at 0, and shortens the step until the objective does not rise."""
        value = self.objective(point)
        crossing = ((point + step) * signs < 0) & (self._penalty > 0)
        reach = np.divide(-point, step, out=np.full_like(point, np.inf), where=crossing)
        first, length = reach.min(), 1.0
        while True:
            moved: Array = np.where(reach <= length, 0, point + length * step)
            if self.objective(moved) <= value * (1 + ROUNDING):
                return moved
            length = max(length / 2, first) if length > first else length / 2
