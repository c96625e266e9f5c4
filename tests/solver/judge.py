"""Judges a solver's answer, with none of its code."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp, minimize

from objective import Long, Objective
from problems import Array, Problem

TOLERANCE = 1e-10
# A fit that does not converge must still end this near the optimum, relatively.
FAR = 1e-6
EPSILON = float(np.finfo(float).eps)
USUAL_LENGTHS = np.array([1, 0.5, 2])
ALL_LENGTHS = 4.0 ** np.arange(-24, 28)


@dataclass
class Answer:
    status: str
    seconds: float
    gap_bound: float
    steps: int
    point: Array
    plan: str
    message: str


def is_separated(objective: Objective) -> bool:
    """Whether some direction without a penalty lowers some row's loss for ever, and raises none."""
    problem = objective.problem
    free = (objective.l1 == 0) & (objective.l2 == 0) & (objective.lower < objective.upper)
    if problem.family not in ("binomial", "multinomial") and not (
        problem.link == "log" and (problem.y == 0).any()
    ):
        return False
    if not free[1:].any():
        return False
    z = objective.z[:, free].astype(float)
    if problem.intercept:
        z[:, 1:] -= np.median(z[:, 1:], axis=0)
    z /= np.maximum(np.abs(z).max(axis=0), 1e-300)
    if objective.many:
        unit = np.eye(problem.outputs)
        pairs = [(i, k) for i in range(len(z)) for k in range(len(unit)) if k != problem.y[i]]
        z = np.array([np.outer(unit[int(problem.y[i])] - unit[k], z[i]).ravel() for i, k in pairs])
        ends = np.ones(len(z))
    else:
        ends = (problem.y == 1) * float(problem.family == "binomial") - (problem.y == 0)
        z *= np.where(ends == 0, 1, ends)[:, None]
    lower = np.where(np.isfinite(objective.lower[free]), 0, -np.inf)
    upper = np.where(np.isfinite(objective.upper[free]), 0, np.inf)
    found = milp(
        -(abs(ends) @ z),
        constraints=LinearConstraint(z, 0, abs(ends)),
        bounds=Bounds(np.tile(lower, problem.outputs), np.tile(upper, problem.outputs)),
    )
    return bool(found.fun is not None and found.fun < -0.5)


def excess_slopes(objective: Objective, point: Long, gradient: Long) -> Long:
    """The least subgradient, which is 0 just at an optimum."""
    above = gradient + np.where(point >= 0, objective.l1, -objective.l1)
    below = gradient + np.where(point > 0, objective.l1, -objective.l1)
    rises = (above < 0) & (point < objective.upper)
    falls = (below > 0) & (point > objective.lower)
    return np.asarray(np.where(rises, above, np.where(falls, below, 0)))


def polish(objective: Objective, point: Long, steps: int) -> tuple[Long, bool]:
    """Projected Newton steps. Also says whether the optimality conditions hold at their end."""
    problem, z = objective.problem, objective.z
    noise = 1e-14 if problem.link == "probit" else 1e-16
    value = objective.value(point)
    for _ in range(steps):
        _, slopes, curvatures = objective.rows(point)
        gradient = slopes * problem.weights @ z + objective.l2 * point
        excess = excess_slopes(objective, point, gradient)
        sizes = (
            (abs(slopes) + curvatures * (abs(point) @ abs(z).T) / 100) * problem.weights @ abs(z)
        )
        if (abs(excess) <= noise * (sizes + objective.l1)).all():
            return point, True
        inside = (point > objective.lower) & (point < objective.upper)
        face = (excess != 0) | (inside & ((point != 0) | (objective.l1 == 0)))
        side = np.where(point == 0, -np.sign(excess), np.sign(point)) * (objective.l1 > 0)
        low = np.where(side > 0, np.maximum(objective.lower, 0), objective.lower)
        high = np.where(side < 0, np.minimum(objective.upper, 0), objective.upper)
        moves = directions(objective.hessian(curvatures, face), excess, face)
        for stack, lengths in ((moves[:1], USUAL_LENGTHS), (moves, ALL_LENGTHS)):
            near = lengths if problem.convex else lengths[lengths <= 2]
            trials = np.clip(point + np.multiply.outer(near, stack), low, high)
            trials = trials.reshape(-1, *point.shape)
            values = objective.value(trials)
            level = abs(values[0] - value) <= noise / 20 * abs(value)
            best = 0 if level and len(stack) == 1 else values.argmin()
            if values[best] < value or (level and len(stack) == 1):
                point, value = trials[best], values[best]
                break
        else:
            break
    return point, False


def directions(hessian: Long, excess: Long, face: Long) -> Long:
    """Newton's, then the descent where there is no curvature, then the steepest."""
    roots = np.sqrt(np.where(hessian.diagonal() > 1e-200, hessian.diagonal(), 1))
    spectrum, basis = np.linalg.eigh(hessian / roots / roots[:, None])
    parts = basis.T @ (excess[face] / roots).astype(float)
    curved = spectrum > 1e-14
    moves = np.zeros((3, *excess.shape), dtype=np.longdouble)
    moves[0][face] = -basis[:, curved] @ (parts[curved] / spectrum[curved]) / roots
    moves[1][face] = -basis[:, ~curved] @ parts[~curved] / roots
    moves[2][face] = -excess[face] / roots**2
    return moves


def by_scipy(objective: Objective, start: Long) -> Long:
    """L-BFGS-B on the positive and negative parts, which makes the L1 penalty smooth."""
    size = max(abs(float(objective.value(start))), 1e-300)

    def joined(parts: Array) -> Long:
        positive, negative = parts.reshape(2, *start.shape)
        return np.asarray(positive - negative, dtype=np.longdouble)

    def value_and_gradient(parts: Array) -> tuple[float, Array]:
        point = joined(parts)
        overlap = objective.l1 * (parts.reshape(2, *start.shape).sum(axis=0) - abs(point))
        gradient = objective.gradient(point)
        both = np.stack([objective.l1 + gradient, objective.l1 - gradient]).ravel() / size
        return float((objective.value(point) + overlap.sum()) / size), both.astype(float)

    limits = np.stack([objective.upper + 0 * start, 0 * start - objective.lower]).ravel()
    first = np.maximum(np.stack([start, -start]), 0).ravel().astype(float)
    found = minimize(
        value_and_gradient,
        first,
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(0, limits.astype(float)),
        options={"maxfun": 100, "ftol": 1e-16, "gtol": 0},
    )
    return np.asarray(np.clip(joined(found.x), objective.lower, objective.upper))


def roundings(objective: Objective, point: Long) -> tuple[float, float]:
    """The gap that a point in float64 cannot avoid, and the error of this file's own values."""
    values, slopes, curvatures = objective.rows(point)
    weights = objective.problem.weights
    reach = abs(point) @ abs(objective.z).T
    floor = 16 * (curvatures * (EPSILON * reach) ** 2).sum(axis=0) @ weights
    own = 1e-15 if objective.problem.link == "probit" else 1e-18
    rounded = abs(values) + (
        (abs(slopes) + objective.problem.y * (objective.problem.link == "log")) * reach
    ).sum(axis=0)
    return float(floor) + EPSILON**2, float(own * (rounded @ weights + abs(objective.value(point))))


def verdict(problem: Problem, answer: Answer) -> tuple[str, str]:
    """A kind of outcome, in capitals if it is a fault, and what was found."""
    if answer.status in ("crashed", "refused", "cancelled"):
        return answer.status.upper(), ""
    objective = Objective(problem)
    separated = problem.convex and is_separated(objective)
    if answer.status == "no-finite-optimum":
        return ("no finite optimum" if separated else "FALSE NO FINITE OPTIMUM"), ""
    converged = answer.status == "converged"
    if not converged and (separated or not problem.convex):
        return "unconverged", "there is no finite optimum" * separated
    if separated:
        return "MISSED AN INFINITE OPTIMUM", ""
    point = (answer.point.reshape(problem.outputs, -1) * objective.units).astype(np.longdouble)
    value = objective.value(point)
    if not np.isfinite(value) or ((point < objective.lower) | (point > objective.upper)).any():
        return "INFEASIBLE", ""
    better, optimal = polish(objective, point, 6)
    least = objective.value(better)
    if not optimal:
        better, optimal = polish(objective, by_scipy(objective, better), 10)
        least = np.minimum(least, objective.value(better))
    floor, error = roundings(objective, point)
    gap = float(value - least) - error - roundings(objective, better)[1]
    found = f"F = {float(value):.6e}, gap = {gap:.2e}, bound = {answer.gap_bound:.2e}"
    if not converged:
        far = gap > FAR * abs(value) + floor
        return ("STOPPED FAR FROM THE OPTIMUM" if far else "unconverged"), found
    if gap > TOLERANCE * abs(value) + floor:
        return "FALSELY CONVERGED", found
    if gap > answer.gap_bound:
        return "BOUND BELOW THE GAP", found
    bounded = "with a bound" if np.isfinite(answer.gap_bound) else "without a bound"
    if problem.convex and problem.l1 + problem.l2 > 0 and not np.isfinite(answer.gap_bound):
        return "NO BOUND", found
    return f"converged {bounded}, " + ("optimal" if optimal else "no better point found"), found
