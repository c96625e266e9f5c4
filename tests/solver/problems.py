"""Draws one model for each seed. The draws lean towards what has broken solvers.

Most are small. One seed in 50 has rows of medium size, of a kind that has a plan of its own.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, ndtr

Array = NDArray[np.float64]

# A family, a link, and how often they are drawn.
MODELS = [
    ("gaussian", "identity", 10),
    ("binomial", "logit", 16),
    ("multinomial", "logit", 12),
    ("poisson", "log", 10),
    ("negative-binomial", "log", 6),
    ("tweedie", "log", 4),
    ("gamma", "log", 4),
    ("huber", "identity", 13),
    ("squared-hinge", "identity", 13),
    ("binomial", "probit", 4),
    ("binomial", "cloglog", 3),
    ("gamma", "inverse", 2),
    ("poisson", "identity", 1),
    ("gaussian", "log", 1),
    ("gamma", "identity", 1),
]
NOT_CONVEX = {("gaussian", "log"), ("gamma", "identity")}
# Their labels are drawn well above 0 and they have an intercept, so that the optimum lies inside
# the link's domain.
POSITIVE = NOT_CONVEX | {("gamma", "inverse"), ("poisson", "identity")}

MEDIUM_EVERY = 50
MEDIUM_KINDS = ("classes", "wide", "categories", "sparse", "tall")


@dataclass
class Rows:
    """Columns of about unit size. The last are the indicators of categories with these levels."""

    x: Array
    levels: tuple[int, ...] = ()


@dataclass
class Problem:
    family: str
    link: str
    parameter: float
    storage: str
    intercept: bool
    x: Array
    y: Array
    weights: Array
    offsets: Array
    l1: float
    l2: float
    factors: Array
    lower: Array
    upper: Array
    levels: tuple[int, ...]
    # The fit is cancelled after this long.
    most_seconds: float

    @property
    def convex(self) -> bool:
        return (self.family, self.link) not in NOT_CONVEX

    @property
    def outputs(self) -> int:
        return int(self.y.max()) + 1 if self.family == "multinomial" else 1

    def __str__(self) -> str:
        sizes = np.abs(self.x).max(axis=0)
        return (
            f"{self.family}/{self.link} {self.x.shape} {self.storage} l1={self.l1:.1e} "
            f"l2={self.l2:.1e} units={sizes.min():.0e}..{sizes.max():.0e} "
            f"weights={self.weights.min():.0e}..{self.weights.max():.0e}"
            + " no-intercept" * (not self.intercept)
            + " bounds" * bool(np.isfinite([self.lower, self.upper]).any())
            + " factors" * bool((self.factors != 1).any())
        )


def spread(random: np.random.Generator, low: float, high: float) -> float:
    """Uniform in the logarithm."""
    return float(low * (high / low) ** random.random())


def columns(random: np.random.Generator, m: int, n: int) -> Array:
    """Of about unit size: plain, correlated, tied, mostly zero, or led by a category's levels."""
    x = random.normal(size=(m, n))
    kind = random.integers(6)
    if kind == 1:
        x = x * spread(random, 1e-3, 1) + random.normal(size=(m, 1))
    elif kind == 2:
        x = np.round(x)
    elif kind == 3:
        x *= random.random((m, n)) < 0.3
    elif kind == 4:
        levels = int(random.integers(1, min(n, 12) + 1))
        x[:, :levels] = random.integers(levels + random.integers(2), size=(m, 1)) == range(levels)
    if n > 1 and random.random() < 0.1:
        x[:, -1] = x[:, 0]
    if random.random() < 0.1:
        x[m // 2 :] = x[: m - m // 2]
    return x


def small_rows(random: np.random.Generator) -> Rows:
    shape = random.random()
    wide = shape < 0.02
    m = int(spread(random, 300, 1500) if shape > 0.97 else spread(random, 4, 30 if wide else 150))
    n = int(spread(random, 40, 300) if wide else spread(random, 1, 25))
    return Rows(columns(random, m, n))


def medium_rows(random: np.random.Generator, kind: str) -> Rows:
    """They have at most about a thousand unknowns, since the judge decomposes their Hessian."""

    def size(low: int, high: int) -> int:
        return int(spread(random, low, high))

    if kind == "classes":
        return Rows(columns(random, size(300, 800), size(20, 40)))
    if kind == "wide":
        return Rows(columns(random, size(30, 100), size(400, 1000)))
    if kind == "tall":
        return Rows(columns(random, size(2000, 5000), size(30, 100)))
    m = size(600, 1200)
    if kind == "sparse":
        n = size(500, 1000)
        return Rows(
            random.exponential(size=(m, n)) * (random.random((m, n)) < 3 / (10 + np.r_[:n]))
        )
    levels = size(450, 600), size(10, 100)
    indicators = [np.eye(n)[(n * random.random(m) ** 2).astype(int)] for n in levels]
    return Rows(np.hstack([columns(random, m, size(1, 6)), *indicators]), levels)


def rare_classes(random: np.random.Generator, x: Array) -> Array:
    """Many classes of very unequal size, and three more with a row each."""
    m, n = x.shape
    classes = int(random.integers(12, 25))
    signal = x @ random.normal(size=(n, classes)) / np.sqrt(n) * spread(random, 0.3, 30)
    drawn = (signal - np.log1p(np.r_[:classes]) + random.gumbel(size=(m, classes))).argmax(axis=1)
    drawn[:3] = classes + np.r_[:3]
    return np.unique(drawn, return_inverse=True)[1].astype(float)


def labels(random: np.random.Generator, family: str, link: str, x: Array, power: float) -> Array:
    m, n = x.shape
    classes = int(random.integers(2, 6)) if family == "multinomial" else 1
    truth = random.normal(size=(n, classes)) * (random.random((n, 1)) < max(0.5, 1 / n))
    signal = x @ truth / np.sqrt(n) + random.normal(size=classes) / 2
    eta = signal[:, 0]
    sharp = spread(random, 0.3, 100)
    if (family, link) in POSITIVE:
        mean = 50 + 10 * np.tanh(eta)
        noisy = random.poisson(mean) if family == "poisson" else random.gamma(100, mean / 100)
        return np.asarray(noisy, dtype=float)
    if family == "multinomial":
        drawn = (sharp * signal + random.gumbel(size=signal.shape)).argmax(axis=1)
        drawn[:2] = 0, 1
        return np.unique(drawn, return_inverse=True)[1].astype(float)
    if family in ("binomial", "squared-hinge"):
        chance = ndtr(sharp * eta) if link == "probit" else expit(sharp * eta)
        trials = 4 if family == "binomial" and random.random() < 0.15 else 1
        y = random.binomial(trials, chance, size=m) / trials
        y[[eta.argmin(), (-eta[::-1]).argmin() * -1 - 1]] = 0, 1
        return np.asarray(y)
    if family in ("gaussian", "huber"):
        y = eta + random.standard_t(3, size=m) * spread(random, 1e-4, 3)
        return np.asarray(np.round(y) if random.random() < 0.2 else y)
    mean = np.exp(np.clip(eta * spread(random, 0.3, 4), -15, 15)) * spread(random, 0.1, 1e3)
    if family == "gamma":
        return np.asarray(random.gamma(2, mean / 2))
    counts = random.poisson(mean if family == "poisson" else random.gamma(1, mean)).astype(float)
    counts[eta.argmax()] += 1
    return np.asarray(
        counts * random.gamma(1 / (power - 1), size=m) if family == "tweedie" else counts
    )


def draw(seed: int) -> Problem:
    random = np.random.default_rng(seed)
    turn, place = divmod(seed + 1, MEDIUM_EVERY)
    medium = "" if place else MEDIUM_KINDS[turn % len(MEDIUM_KINDS)]
    models = [x for x in MODELS if not medium or (x[0] == "multinomial") == (medium == "classes")]
    shares = np.array([model[2] for model in models])
    family, link, _ = models[random.choice(len(models), p=shares / shares.sum())]
    positive = (family, link) in POSITIVE
    parameter = {
        "huber": spread(random, 0.01, 10),
        "negative-binomial": spread(random, 0.1, 100),
        "tweedie": random.uniform(1.1, 1.9),
    }.get(family, np.nan)
    rows = medium_rows(random, medium) if medium else small_rows(random)
    x, m, n = rows.x, len(rows.x), len(rows.x.T)
    numbers = n - sum(rows.levels)
    many = medium == "classes"
    y = rare_classes(random, x) if many else labels(random, family, link, x, parameter)
    if random.random() < 0.1:
        x[:, random.integers(numbers)] += np.round(spread(random, 1, 1e4))
    units = [np.ones(n), np.full(n, spread(random, 1e-8, 1e8)), 10 ** random.uniform(-8, 8, n)]
    unit = units[random.choice(3, p=[0.5, 0.3, 0.2])]
    unit[numbers:] = 1
    if family in ("gaussian", "huber", "gamma") and not positive and random.random() < 0.3:
        size = spread(random, 1e-8, 1e8)
        y, parameter = y * size, parameter * size
    weights = [np.ones(m), random.integers(1, 5, m).astype(float), 10 ** random.uniform(-4, 4, m)]
    has_offsets = family != "multinomial" and link in ("log", "logit") and random.random() < 0.15
    # Whether many free unknowns have a finite optimum is too large a linear program for the judge.
    penalised = medium not in ("", "tall")
    kind = random.choice(4, p=[0, 0.5, 0.3, 0.2] if penalised else [0.25, 0.3, 0.3, 0.15])
    factors = np.ones(n)
    if kind and random.random() < 0.15:
        factors = random.choice([0, 0.1, 1, 10], size=n)
        factors[-1] = 1
        if penalised:
            factors[np.flatnonzero(factors == 0)[0 if many else 3 :]] = 1
    lower, upper = np.full(n, -np.inf), np.full(n, np.inf)
    if random.random() < 0.15:
        lower = random.choice([-np.inf, -0.5, 0], size=n) / unit
        upper = random.choice([np.inf, np.inf, 0.5], size=n) / unit
    storage = str(random.choice(["dense", "sparse", "streamed"], p=[0.6, 0.25, 0.15]))
    return Problem(
        family,
        link,
        parameter,
        storage={"categories": "coded", "sparse": "sparse"}.get(medium, storage),
        intercept=positive or random.random() < 0.8,
        x=x * unit,
        y=y,
        weights=weights[random.choice(3, p=[0.6, 0.2, 0.2])],
        offsets=random.normal(size=m) * (has_offsets and not positive),
        l1=spread(random, 1e-5, 30) * int(kind >= 2),
        l2=spread(random, 1e-5, 30) * int(kind % 2),
        factors=factors,
        lower=lower,
        upper=upper,
        levels=rows.levels,
        most_seconds=180 if medium else 10,
    )
