"""The problems that ask for more than one fit, and how their answers are checked."""

import math
from pathlib import Path

import numpy as np

from harness import newton_decrement
from harness.problem import Array, Problem
from harness.sums import SumProblem
from harness.targets import RidgesProblem, TargetsProblem

PATH_POINTS = 100
SEARCHED_PENALTIES = np.geomspace(100, 0.01, 10)
FOLDS = 5
# The linear probe of DINOv2 tries 45 values of C from 1e-6 to 1e5.
SWEPT_PENALTIES = np.geomspace(1e6, 1e-5, 45)
SWEPT_GAP = 1e-6


class PathProblem(Problem):
    """A lasso path. `expected` holds the optimum at each penalty, and the gap is the largest.

    A path that is too large for the reference solver has no optima, and its gap is estimated.

    The answer lists three numbers for each coefficient that is not 0: its point on the path, its
    place among that point's coefficients, and its value.
    """

    target = 1e-7

    def gap(self, coefficients: Array) -> float:
        about = self.about
        if not about.expected:
            return newton_decrement.largest_gap(self, coefficients.reshape(-1, 3))
        points, places, values = coefficients.reshape(-1, 3).T
        outputs, columns = np.divmod(places.astype(int), about.columns + 1)
        used, positions = np.unique(columns, return_inverse=True)
        penalised = used < about.columns
        design = np.ones((about.rows, len(used)))
        design[:, penalised] = self.matrix[:, used[penalised]]
        tables = np.zeros((len(about.penalties), len(used), about.classes))
        tables[points.astype(int), positions, outputs] = values
        groups = used[penalised] // about.group_size

        def penalty(slopes: Array) -> float:
            squares = (np.bincount(groups, np.square(output)) for output in slopes.T)
            return float(sum(np.sqrt(about.group_size * each).sum() for each in squares))

        return max(
            self.excess(self.loss(design @ table) + l1 * penalty(table[penalised]), optimum)
            for table, l1, optimum in zip(tables, about.penalties, about.expected, strict=True)
        )


class AnswerProblem(Problem):
    """A few numbers, whose gap is their largest relative distance from those in `expected`.

    A search answers with the ridge penalty that has the least deviance on `folds`. A panel answers
    with the coefficients of its numbers, then their standard errors, clustered by firm.
    """

    target = 1e-5

    def gap(self, coefficients: Array) -> float:
        gap = float(np.abs(coefficients / self.about.expected - 1).max())
        return math.inf if math.isnan(gap) else gap


TASKS = {
    "fit": Problem,
    "path": PathProblem,
    "search": AnswerProblem,
    "panel": AnswerProblem,
    "sum": SumProblem,
    "targets": TargetsProblem,
    "ridges": RidgesProblem,
}


def open_problem(folder: Path) -> Problem:
    about = Problem(folder).about
    return TASKS[about.task](folder, about)


def stratified_folds(labels: Array) -> Array:
    """A fold for each row, at random, so that each fold has its share of every class."""
    shuffled = np.random.default_rng(1).permutation(len(labels))
    folds = np.empty(len(labels), np.int32)
    folds[shuffled[np.argsort(labels[shuffled], kind="stable")]] = np.arange(len(labels)) % FOLDS
    return folds
