"""Every problem that the benchmark knows, by name, written to the cache on first use."""

import gzip
import math
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from sklearn.datasets import load_svmlight_file

from harness import generators, places, reference
from harness.problem import Array, Arrays, Description, Problem

# Raise this when a workload's data changes: it retires the cached arrays and calibrations.
EDITION = 1
SHIRT = 6


@dataclass(frozen=True)
class Workload:
    family: str
    arrays: Callable[[], Arrays]
    # Known for public data; found by the reference solver for generated data.
    optimum: float | None = None
    l2: float = 1.0


def _fashion(*, one_class: int | None) -> Arrays:
    def read(name: str, header: int) -> Array:
        content = gzip.decompress(places.fashion_file(name).read_bytes())
        return np.frombuffer(content, np.uint8, offset=header)

    labels = read("train-labels-idx1-ubyte.gz", 8)
    x = read("train-images-idx3-ubyte.gz", 16).reshape(len(labels), -1) / 255
    return {"x": x, "y": (labels if one_class is None else labels == one_class).astype(float)}


def _libsvm(name: str) -> Arrays:
    x, y = load_svmlight_file(places.libsvm_file(name))
    return generators.compressed_rows(x, y == y.max())


WORKLOADS = {
    "wide": Workload("binomial", partial(_fashion, one_class=SHIRT), 10335.5792080332),
    "classes": Workload("multinomial", partial(_fashion, one_class=None), 20993.56834428),
    "tall": Workload("poisson", partial(generators.tall, 2_000_000)),
    "a9a": Workload("binomial", partial(_libsvm, "a9a"), 10528.57243054),
    "w8a": Workload("binomial", partial(_libsvm, "w8a"), 2540.862919757),
    "tariff": Workload("poisson", partial(generators.tariff, 600_000)),
    "text": Workload("binomial", partial(generators.text, 200_000)),
    "tall-tenth": Workload("poisson", partial(generators.tall, 200_000)),
    "tariff-tenth": Workload("poisson", partial(generators.tariff, 60_000)),
    "text-tenth": Workload("binomial", partial(generators.text, 20_000)),
    "huge": Workload("poisson", partial(generators.tall, 3_400_000)),
    "huge-tenth": Workload("poisson", partial(generators.tall, 340_000)),
    "short": Workload("multinomial", generators.short),
    "a9a-weak": Workload("binomial", partial(_libsvm, "a9a"), 10504.959397, 0.001),
    "w8a-weak": Workload("binomial", partial(_libsvm, "w8a"), 2168.760404622, 0.001),
    "mushrooms-weak": Workload("binomial", partial(_libsvm, "mushrooms"), 0.6675362207938, 0.001),
    "heart_scale": Workload("binomial", partial(_libsvm, "heart_scale"), 94.6552242173),
}


def load(name: str) -> Problem:
    folder = places.cache() / f"data-{EDITION}" / name
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            store(WORKLOADS[name], Path(scratch, name)).folder.rename(folder)
    return Problem(folder)


def store(workload: Workload, folder: Path) -> Problem:
    """Writes a workload's arrays and optimum to a new folder."""
    arrays = workload.arrays()
    folder.mkdir()
    description = _describe(workload, arrays)
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", array)
    del arrays
    optimum = workload.optimum or reference.optimum(Problem(folder, description))
    problem = Problem(folder, replace(description, optimum=optimum))
    problem.save_description()
    return problem


def _describe(workload: Workload, arrays: Arrays) -> Description:
    if "shape" in arrays:
        storage, columns = "sparse", arrays["shape"][1]
    elif "levels" in arrays:
        storage, columns = "coded", arrays["x"].shape[1] + arrays["levels"].sum()
    else:
        storage, columns = "dense", arrays["x"].shape[1]
    classes = int(arrays["y"].max()) + 1 if workload.family == "multinomial" else 1
    rows = len(arrays["y"])
    return Description(workload.family, storage, rows, int(columns), classes, workload.l2, math.nan)
