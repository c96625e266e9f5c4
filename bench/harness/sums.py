"""Users' own sums: each objective, written once for NumPy, JAX and PyTorch.

A sum is stored as a .npy file for each column. An index holds its levels' numbers, from 0 in the
order of the unknowns, and `start` holds the first point. The problem's family names the objective,
and its description says how the unknowns are laid out.
"""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from harness.problem import Array, Arrays, Problem

Columns = Mapping[str, Any]
# Takes a module of array functions, the columns and the unknowns.
Objective = Callable[[Any, Columns, Any], Any]


def football(xp: Any, table: Columns, point: Any) -> Any:
    """The unknowns are base, edge, every attack and every defence."""
    attack, defence = point[2:].reshape(2, -1)
    home, away = table["home"], table["away"]
    p = point[0] + point[1] * table["at_home"] + attack[home] - defence[away]
    q = point[0] + attack[away] - defence[home]
    return (xp.exp(p) - table["home_goals"] * p + xp.exp(q) - table["away_goals"] * q).sum()


def history(xp: Any, table: Columns, point: Any) -> Any:
    """As football, with a level for each team and year, tied to the team's next year."""
    attack, defence = point[2:].reshape(2, -1)
    before, after = table["before"], table["after"]
    change = (attack[before] - attack[after]) ** 2 + (defence[before] - defence[after]) ** 2
    return football(xp, table, point) + (change / (0.02 * table["years"])).sum()


def city(xp: Any, table: Columns, point: Any) -> Any:
    """The unknowns are x, y and the angle of each pose but the first, which is fixed at 0."""
    x, y, a = xp.concatenate([0 * point[:3], point]).reshape(-1, 3).T
    i, j = table["i"], table["j"]
    u, v, w = x[j] - x[i], y[j] - y[i], a[j] - a[i] - table["turn"]
    cos, sin = xp.cos(a[i]), xp.sin(a[i])
    ahead, aside = cos * u + sin * v - table["dx"], cos * v - sin * u - table["dy"]
    return (50 * (ahead**2 + aside**2) + 100 * xp.arctan2(xp.sin(w), xp.cos(w)) ** 2).sum() / 2


def spread(xp: Any, table: Columns, point: Any) -> Any:
    """The unknowns are the mean's slopes and intercept, then those of the log deviation."""
    mean, log_deviation = (table["x"] @ half[:-1] + half[-1] for half in point.reshape(2, -1))
    return (log_deviation + (table["y"] - mean) ** 2 * xp.exp(-2 * log_deviation) / 2).sum()


def rankings(xp: Any, table: Columns, point: Any) -> Any:
    """The unknowns are the items' skills."""
    return xp.log1p(xp.exp(point[table["loser"]] - point[table["winner"]])).sum()


OBJECTIVES: dict[str, Objective] = {
    each.__name__: each for each in (football, history, city, spread, rankings)
}


class SumProblem(Problem):
    """Its rows are the components, and its columns the unknowns. An answer lists those."""

    @cached_property
    def table(self) -> Arrays:
        names = (file.stem for file in self.folder.glob("*.npy"))
        return {name: self.array(name) for name in names if name != "start"}

    def total(self, xp: Any, table: Columns, point: Any) -> Any:
        penalty = self.about.l2 / 2 * (point @ point)
        return OBJECTIVES[self.about.family](xp, table, point) + penalty

    def objective(self, coefficients: Array) -> float:
        if len(coefficients) != self.about.columns:
            return math.nan
        return float(self.total(np, self.table, coefficients))
