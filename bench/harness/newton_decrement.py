"""The gap along a lasso path of one output, from the answer alone: what a Newton step would gain.

The step moves the coefficients that are not 0, and those that break their optimality condition. It
ignores their signs' limits, which could only lessen the gain.
"""

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from harness import reference
from harness.problem import Array, Problem

# Every point of a large path would take longer to check than to fit.
CHECKED_POINTS = 10
RELATIVE_RESIDUAL = 0.03


def largest_gap(problem: Problem, entries: Array) -> float:
    """The entries are those of tasks.PathProblem, one in each row."""
    about = problem.about
    points = np.zeros((len(about.penalties), about.columns + 1))
    points[entries[:, 0].astype(int), entries[:, 1].astype(int)] = entries[:, 2]
    checked = np.linspace(0, len(points) - 1, CHECKED_POINTS).round().astype(int)
    design = np.vstack([problem.matrix.T, np.ones(about.rows)])
    return max(_gap(problem, design, points[at], about.penalties[at]) for at in checked)


def _gap(problem: Problem, design: Array, point: Array, l1: float) -> float:
    """The design has a row for each column, with the intercept's last."""
    margins = point @ design
    means, curvatures = reference.moments(problem.about.family, margins)
    gradient = design @ (means - problem.labels)
    penalty = np.append(np.full(len(point) - 1, l1), 0)
    free = (point != 0) | (np.abs(gradient) > penalty)
    slope = (gradient + penalty * np.where(point == 0, -np.sign(gradient), np.sign(point)))[free]
    columns = design[free]
    hessian = LinearOperator(
        (len(slope), len(slope)), lambda v: columns @ (curvatures * (v @ columns)), dtype=float
    )
    gain = slope @ cg(hessian, slope, rtol=RELATIVE_RESIDUAL)[0] / 2
    return float(gain / abs(problem.loss(margins[:, None]) + penalty @ np.abs(point)))
