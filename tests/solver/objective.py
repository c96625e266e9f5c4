"""A problem's objective in extended precision, from the formulas in docs/cli.md."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

from problems import Problem

Long = NDArray[Any]


def binary_terms(link: str, y: Long, eta: Long) -> tuple[Long, Long, Long]:
    """From -log(mu) and -log(1 - mu), each with its two derivatives."""
    if link == "cloglog":
        rate = np.exp(np.minimum(eta, 9))
        ratio = rate / np.expm1(rate)
        value = np.where(rate > 1, -np.log1p(-np.exp(-rate)), -np.log(-np.expm1(-rate)))
        one = value, -ratio, ratio * (ratio + rate - 1)
        zero = (np.exp(np.minimum(eta, 5000)),) * 3
    else:
        one, mirrored = tail(link, eta), tail(link, -eta)
        zero = mirrored[0], -mirrored[1], mirrored[2]
    value, slope, bend = (
        np.where(y > 0, y * a, 0) + np.where(y < 1, (1 - y) * b, 0)
        for a, b in zip(one, zero, strict=True)
    )
    return value, slope, bend


def tail(link: str, eta: Long) -> tuple[Long, Long, Long]:
    if link == "logit":
        miss = 1 / (1 + np.exp(eta))
        return np.logaddexp(0, -eta), -miss, miss / (1 + np.exp(-eta))
    # SciPy has this in float64 only.
    value = -log_ndtr(eta.astype(float)).astype(np.longdouble)
    ratio = np.exp(value - eta * eta / 2) / np.sqrt(2 * np.pi)
    return value, -ratio, ratio * (ratio + eta)


def terms(problem: Problem, eta: Long) -> tuple[Long, Long, Long]:
    """Each row's loss, slope and curvature, which is the expected one if it can be negative."""
    y, p = problem.y.astype(np.longdouble), np.longdouble(problem.parameter)
    match problem.family, problem.link:
        case "binomial", link:
            return binary_terms(link, y, eta)
        case "gaussian", "identity":
            return (eta - y) ** 2 / 2, eta - y, np.ones_like(eta)
        case "huber", _:
            slope = np.clip(eta - y, -p, p)
            return slope * (eta - y - slope / 2), slope, 1.0 * (abs(eta - y) <= p)
        case "squared-hinge", _:
            short = np.maximum(0, 1 - (2 * y - 1) * eta)
            return short**2, 2 * (1 - 2 * y) * short, 2.0 * (short > 0)
        case "poisson", "identity":
            return eta - y * np.log(eta), 1 - y / eta, y / eta**2
        case "gamma", "inverse":
            return y * eta - np.log(eta), y - 1 / eta, 1 / eta**2
        case "gamma", "identity":
            return y / eta + np.log(eta), (eta - y) / eta**2, 1 / eta**2
        case "tweedie", _:
            down, up = np.where(y > 0, y * np.exp((1 - p) * eta), 0), np.exp((2 - p) * eta)
            return down / (p - 1) + up / (2 - p), up - down, (p - 1) * down + (2 - p) * up
    mu = np.exp(eta)
    match problem.family:
        case "poisson":
            return mu - y * eta, mu - y, mu
        case "gamma":
            return y / mu + eta, 1 - y / mu, y / mu
        case "gaussian":
            return (mu - y) ** 2 / 2, (mu - y) * mu, mu**2
    share = mu / (mu + p)
    return (y + p) * np.log1p(mu / p) - y * eta, (y + p) * share - y, (y + p) * share * p / (mu + p)


class Objective:
    """A point has a row for each output. Columns are scaled exactly, by powers of 2."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.many = problem.family == "multinomial"
        design = np.column_stack([np.ones(len(problem.y)), problem.x])
        self.units = 2.0 ** np.frexp(np.abs(design).max(axis=0))[1]
        self.z = (design / self.units).astype(np.longdouble)
        edge = np.inf if problem.intercept else 0
        self.lower = np.append(-edge, problem.lower) * self.units
        self.upper = np.append(edge, problem.upper) * self.units
        factors = np.append(0, problem.factors)
        self.l1 = problem.l1 * factors / self.units
        self.l2 = problem.l2 * factors / self.units**2

    def rows(self, points: Long) -> tuple[Long, Long, Long]:
        """Losses by row, and slopes and curvatures (or probabilities) by output and row."""
        eta = points @ self.z.T + self.problem.offsets
        if not self.many:
            values, slopes, curvatures = terms(self.problem, eta)
            return values[..., 0, :], slopes, curvatures
        own = np.arange(self.problem.outputs)[:, None] == self.problem.y
        eta = eta - (eta * own).sum(axis=-2, keepdims=True)
        top = eta.max(axis=-2, keepdims=True)
        odds = np.exp(eta - top)
        others = (odds * ~own).sum(axis=-2, keepdims=True)
        total = np.exp(-top) + others
        values = top + np.log1p(np.expm1(-top) + others)
        return values[..., 0, :], np.where(own, -others, odds) / total, odds / total

    def value(self, points: Long) -> Long:
        """Of one point, or of each of a stack. It is infinite outside the link's domain."""
        penalty = (self.l1 * abs(points) + self.l2 * points**2 / 2).sum(axis=(-2, -1))
        total = self.rows(points)[0] @ self.problem.weights + penalty
        return np.where(np.isnan(total), np.inf, total)

    def gradient(self, point: Long) -> Long:
        """Of all but the L1 penalty."""
        return np.asarray(self.rows(point)[1] * self.problem.weights @ self.z + self.l2 * point)

    def hessian(self, curvatures: Long, face: Long) -> Long:
        outputs, places = np.nonzero(face)
        z = self.z[:, places].astype(float)
        weighted = z * curvatures[outputs].T.astype(float)
        weights = self.problem.weights[:, None]
        matrix = (weighted * weights).T @ z * (outputs[:, None] == outputs)
        if self.many:
            matrix -= (weighted * weights).T @ weighted
        return np.asarray(matrix + np.diag(self.l2[places]))
