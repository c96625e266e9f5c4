"""The synthetic workloads. The true model is drawn first, so it is the same for any row count."""

import numpy as np
from scipy import sparse, special

from harness.problem import Array, Arrays


def tall(rows: int) -> Arrays:
    """Poisson counts on 100 standard normal columns; neighbours have a correlation of 0.9."""
    random = np.random.default_rng(1)
    columns, correlation = 100, 0.9
    positions = np.arange(columns)
    mixing = np.linalg.cholesky(correlation ** np.abs(positions[:, None] - positions)).T
    truth = random.standard_normal(columns)
    truth *= 0.5 / np.linalg.norm(mixing @ truth)
    x = random.standard_normal((rows, columns)) @ mixing
    return {"x": x, "y": random.poisson(np.exp(x @ truth)).astype(float)}


def tariff(rows: int) -> Arrays:
    """Motor claims: five numbers in their own units, ten categories with Zipf's frequencies."""
    random = np.random.default_rng(2)
    levels = np.array([2, 3, 6, 6, 11, 12, 22, 40, 70, 143], dtype=np.int32)
    effects = [random.normal(0, 0.2, count) for count in levels]
    driver_age = 18 + random.gamma(4, 7, rows).round()
    vehicle_age = random.gamma(1.5, 5, rows).round()
    power = 4.0 + random.poisson(2.5, rows)
    bonus = 50 + (random.exponential(1, rows) * 400 / driver_age).round()
    log_density = random.normal(6, 1.8, rows)
    x = np.column_stack([driver_age, vehicle_age, power, bonus, log_density])
    codes = np.stack([_power_law(random, count, rows) for count in levels])
    offset = np.log(random.uniform(0.02, 1.5, rows).clip(max=1))
    margins = -3.9 + x @ [0.004, -0.03, 0.02, 0.02, 0.05] + offset
    margins += sum(effect[code] for effect, code in zip(effects, codes, strict=True))
    y = random.poisson(np.exp(margins)).astype(float)
    return {"x": x, "codes": codes, "levels": levels, "offset": offset, "y": y}


def text(rows: int) -> Arrays:
    """Documents of about 100 distinct words out of a million, as tf-idf rows of unit length."""
    random = np.random.default_rng(3)
    words = 1_000_000
    truth = random.normal(0, 4, words)
    # Frequent words are not neighbours in a hashed or alphabetical vocabulary.
    column_of_rank = random.permutation(words).astype(np.int32)
    lengths = 1 + random.lognormal(4.65, 0.5, rows).astype(int)
    ranks = _power_law(random, words, int(lengths.sum()))
    starts = np.append(0, lengths.cumsum())
    x = sparse.csr_matrix((np.ones(len(ranks)), column_of_rank[ranks], starts), (rows, words))
    x.sum_duplicates()
    rarity = np.log((1 + rows) / (1 + np.bincount(x.indices, minlength=words))) + 1
    x.data = (1 + np.log(x.data)) * rarity[x.indices]
    x.data /= np.repeat(sparse.linalg.norm(x, axis=1), np.diff(x.indptr))
    margins = x @ truth
    y = random.random(rows) < special.expit(margins - np.median(margins))
    return compressed_rows(x, y)


def short() -> Arrays:
    """Ten rows of each of ten classes, whose means differ a little in 1,000 noisy columns."""
    random = np.random.default_rng(4)
    means = random.normal(0, 0.2, (10, 1000))
    y = np.arange(100) % 10
    return {"x": means[y] + random.standard_normal((100, 1000)), "y": y.astype(float)}


def compressed_rows(x: sparse.csr_matrix, y: Array) -> Arrays:
    return {
        "starts": x.indptr.astype(np.int32),
        "indices": x.indices.astype(np.int32),
        "values": x.data,
        "shape": np.array(x.shape),
        "y": y.astype(float),
    }


def _power_law(random: np.random.Generator, count: int, draws: int) -> Array:
    """Ranks from 0, each as likely as 1 / (rank + 1)."""
    cumulative = np.cumsum(1 / np.arange(1, count + 1))
    return np.asarray(np.searchsorted(cumulative, random.random(draws) * cumulative[-1]), np.int32)
