"""Many targets of one matrix. `y` is rows by targets, and `classes` counts the targets.

Fits of single targets take the sum of their times. So the peers that make such fits get only a
tenth of the targets, and their times are scaled up. Answers are checked on those targets.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from harness.problem import Array, Problem

RIDGES = np.geomspace(1e3, 1e-2, 20)


def sampled(targets: int) -> Array:
    """A tenth of them, evenly spaced. Their number is even, for two processes to share."""
    return np.linspace(0, targets - 1, 2 * -(-targets // 20)).astype(int)


class TargetsProblem(Problem):
    """The answer has the coefficients of each sampled target, and `expected` has their optima."""

    @cached_property
    def singles(self) -> list[Problem]:
        """The sampled targets, each as a problem of its own."""
        about = replace(self.about, classes=1, task="fit")
        problems = [Problem(self.folder, about) for _ in sampled(self.about.classes)]
        for problem, target in zip(problems, sampled(self.about.classes), strict=True):
            problem.matrix, problem.labels = self.matrix, self.labels[:, target].copy()
        return problems

    def gap(self, coefficients: Array) -> float:
        answers = coefficients.reshape(len(self.singles), -1)
        return max(
            self.excess(single.objective(answer), optimum)
            for single, answer, optimum in zip(
                self.singles, answers, self.about.expected, strict=True
            )
        )


class RidgesProblem(Problem):
    """Each gaussian target takes the one of `penalties` that predicts left-out rows best.

    The answer has the coefficients of each sampled target. The gap is their largest distance from
    the right ones, relative to the largest of those.
    """

    target = 1e-6

    @cached_property
    def right_answer(self) -> Array:
        """By the singular value decomposition, in which each row's leverage is a sum of squares."""
        y = self.labels[:, sampled(self.about.classes)]
        centre, means = self.matrix.mean(axis=0), y.mean(axis=0)
        u, values, vt = np.linalg.svd(self.matrix - centre, full_matrices=False)
        projections = u.T @ (y - means)
        errors = []
        for l2 in self.about.penalties:
            kept = values**2 / (values**2 + l2)
            residuals = y - means - u @ (kept[:, None] * projections)
            leverages = 1 / len(y) + np.square(u) @ kept
            errors.append(np.square(residuals / (1 - leverages)[:, None]).sum(axis=0))
        chosen = np.array(self.about.penalties)[np.argmin(errors, axis=0)]
        slopes = (projections.T * values / (values**2 + chosen[:, None])) @ vt
        return np.column_stack([slopes, means - slopes @ centre])

    def gap(self, coefficients: Array) -> float:
        right = self.right_answer
        distances = np.abs(coefficients.reshape(right.shape) - right).max(axis=1)
        return float(np.nan_to_num(distances / np.abs(right).max(axis=1), nan=np.inf).max())
