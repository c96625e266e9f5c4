"""The columns of the sums that sums.py defines, from public files or a seed."""

import csv
from pathlib import Path

import numpy as np

from harness import places
from harness.problem import Array, Arrays


def football(*, by_year: bool) -> Arrays:
    games = _read(places.sums_file("football.csv"))
    levels: dict[tuple[str, str], int] = {}

    def index(teams: list[str], years: list[str]) -> Array:
        keys = zip(teams, years if by_year else [""] * len(teams), strict=True)
        return np.array([levels.setdefault(key, len(levels)) for key in keys], np.int32)

    table = {side: index(games[side], games["year"]) for side in ("home", "away")}
    table |= _numbers(games, "home_goals", "away_goals", "at_home")
    if by_year:
        steps = _read(places.sums_file("football-years.csv"))
        table["before"] = index(steps["team"], steps["year"])
        table["after"] = index(steps["team"], steps["next"])
        table["years"] = np.array(steps["next"], float) - np.array(steps["year"], float)
    return table | {"start": np.zeros(2 + 2 * len(levels))}


def city() -> Arrays:
    edges = _read(places.sums_file("city.csv"))
    poses = _numbers(_read(places.sums_file("city-start.csv")), "x", "y", "a")
    table = {end: np.array(edges[end], np.int32) for end in "ij"}
    start = np.column_stack(list(poses.values()))[1:].ravel()
    return table | _numbers(edges, "dx", "dy", "turn") | {"start": start}


def spread(rows: int, columns: int) -> Arrays:
    """Normal columns, of which neighbours have a correlation of 0.9."""
    random = np.random.default_rng(9)
    positions = np.arange(columns)
    mixing = np.linalg.cholesky(0.9 ** np.abs(positions[:, None] - positions)).T
    mean, log_deviation = random.standard_normal((2, columns))
    mean /= np.linalg.norm(mixing @ mean)
    log_deviation *= 0.5 / np.linalg.norm(mixing @ log_deviation)
    x = random.standard_normal((rows, columns)) @ mixing
    y = x @ mean + np.exp(x @ log_deviation) * random.standard_normal(rows)
    return {"x": x, "y": y, "start": np.zeros(2 * (columns + 1))}


def rankings(pairs: int, items: int) -> Arrays:
    """Random pairs of items, won by the rule of Bradley and Terry."""
    random = np.random.default_rng(10)
    skills = random.standard_normal(items)
    first, second = _opponents(random, pairs, items)
    won = random.logistic(size=pairs) < skills[first] - skills[second]
    winner, loser = np.where(won, [first, second], [second, first])
    return {"winner": winner, "loser": loser, "start": np.zeros(items)}


def league(teams: int) -> Arrays:
    """Each team plays about 50 games against any others, so the Hessian's factor is dense."""
    random = np.random.default_rng(11)
    attack, defence = random.normal(0, 0.3, (2, teams))
    home, away = _opponents(random, 25 * teams, teams)
    at_home = (random.random(len(home)) < 0.75).astype(float)
    means = np.exp([0.3 * at_home + attack[home] - defence[away], attack[away] - defence[home]])
    home_goals, away_goals = random.poisson(means).astype(float)
    games = {"home": home, "away": away, "home_goals": home_goals, "away_goals": away_goals}
    return games | {"at_home": at_home, "start": np.zeros(2 + 2 * teams)}


def streets(side: int) -> Arrays:
    """Poses on a square grid, each measured from two neighbours. The start is near the truth."""
    random = np.random.default_rng(12)
    grid = np.arange(side * side, dtype=np.int32).reshape(side, side)
    i = np.append(grid[:-1], grid[:, :-1])
    j = np.append(grid[1:], grid[:, 1:])
    x, y = np.divmod(grid.ravel(), side)
    a = np.append(0, random.uniform(-np.pi, np.pi, grid.size - 1))
    u, v, cos, sin = x[j] - x[i], y[j] - y[i], np.cos(a[i]), np.sin(a[i])
    measured = {"dx": cos * u + sin * v, "dy": cos * v - sin * u, "turn": a[j] - a[i]}
    noisy = {name: each + random.normal(0, 0.02, len(i)) for name, each in measured.items()}
    truth = np.column_stack([x, y, a])[1:].ravel()
    return {"i": i, "j": j, **noisy, "start": truth + random.normal(0, 0.2, len(truth))}


def _opponents(random: np.random.Generator, pairs: int, items: int) -> tuple[Array, Array]:
    first = random.integers(items, size=pairs, dtype=np.int32)
    return first, (first + random.integers(1, items, pairs, np.int32)) % items


def _read(file: Path) -> dict[str, list[str]]:
    with file.open(encoding="utf-8", newline="") as text:
        return {name: cells for name, *cells in zip(*csv.reader(text), strict=True)}


def _numbers(table: dict[str, list[str]], *names: str) -> Arrays:
    return {name: np.array(table[name], float) for name in names}
