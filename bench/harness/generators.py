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


def clouds(rows: int, columns: int, classes: int) -> Arrays:
    """Rows of unit length around their class's centre, as sentence embeddings are."""
    random = np.random.default_rng(5)
    spread = 1 / np.sqrt(1 + np.arange(columns) / 10)
    centres = random.standard_normal((classes, columns)) * spread
    y = np.arange(rows) % classes
    x = centres[y] + 2 * random.standard_normal((rows, columns)) * spread
    return {"x": x / np.linalg.norm(x, axis=1, keepdims=True), "y": y.astype(float)}


def genotypes(rows: int, columns: int) -> Arrays:
    """Standardised counts of alleles, correlated in runs of 50. Sixty explain half the variance."""
    random = np.random.default_rng(6)
    run, correlation, causes = 50, 0.95, 60
    positions = np.arange(run)
    mixing = np.linalg.cholesky(correlation ** np.abs(positions[:, None] - positions)).T
    thresholds = special.ndtri(random.uniform(0.05, 0.5, columns))
    causal, effects = random.choice(columns, causes, replace=False), random.standard_normal(causes)
    x = np.zeros((rows, columns))
    for _ in ("mother", "father"):
        latent = random.standard_normal((rows * columns // run, run)) @ mixing
        x += latent.reshape(rows, columns) < thresholds
    x -= x.mean(axis=0)
    x /= x.std(axis=0)
    signal = x[:, causal] @ effects
    return {"x": x, "y": signal / signal.std() + random.standard_normal(rows)}


def voxels(x: Array, count: int) -> Arrays:
    """Gaussian targets that are linear in x, with noise from a third to ten times the signal."""
    random = np.random.default_rng(9)
    signals = x @ random.standard_normal((x.shape[1], count))
    noises = random.standard_normal(signals.shape) * 10 ** random.uniform(-0.5, 1, count)
    return {"x": x, "y": signals / signals.std(axis=0) + noises}


def relu_features(images: Array, count: int) -> Array:
    """Random projections of the centred images, with the negative values set to 0, in float32."""
    random = np.random.default_rng(7)
    pixels = images.shape[1]
    weights = random.standard_normal((pixels, count), np.float32) / np.float32(np.sqrt(pixels))
    features: Array = (images - images.mean(axis=0)).astype(np.float32) @ weights
    return features.clip(min=0, out=features)


def panel(workers: int, movers: float, *, counts: bool = False) -> Arrays:
    """Twenty years of workers, a share of whom move each year; there is a firm for every ten.

    The categories are worker and firm. Both numbers are correlated with their effects.
    """
    random = np.random.default_rng(8)
    years, firms = 20, workers // 10
    moves = random.random((workers, years)) < movers
    last_move = np.maximum.accumulate(np.where(moves, np.arange(years), 0), axis=1)
    employers = random.integers(firms, size=(workers, years))
    firm = np.take_along_axis(employers, last_move, axis=1).ravel()
    worker = np.arange(workers).repeat(years)
    ability, pay = random.normal(0, 0.3, workers), random.normal(0, 0.3, firms)
    x = random.standard_normal((len(firm), 2))
    x += np.column_stack([ability[worker] + pay[firm], pay[firm]])
    margins = x @ [0.3, -0.2] + ability[worker] + pay[firm]
    y = random.poisson(np.exp(margins)) if counts else margins + random.standard_normal(len(firm))
    codes = np.stack([worker, firm]).astype(np.int32)
    levels = np.array([workers, firms], np.int32)
    return {"x": x, "codes": codes, "levels": levels, "y": y.astype(float)}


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
