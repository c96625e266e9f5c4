"""Every problem that the benchmark knows, by name, written to the cache on first use."""

import gzip
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

from harness import (
    generators,
    group_lasso,
    inputs,
    lasso,
    places,
    reference,
    sum_tables,
    targets,
    tasks,
)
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
    # One of tasks.TASKS.
    task: str = "fit"
    # The right answer of a search or a panel.
    expected: tuple[float, ...] = ()
    # The peers that are waited for even if a fit outlasts the longest trial.
    leaders: tuple[str, ...] = ()
    # A path's last penalty, as a fraction of the smallest that zeroes every coefficient.
    weakest: float = 0.01
    group_size: int = 1
    # Whether its arrays come from inputs.py, and so depend on that seed.
    seeded: bool = False


def _fashion(*, one_class: int | None) -> Arrays:
    def read(name: str, header: int) -> Array:
        content = gzip.decompress(places.fashion_file(name).read_bytes())
        return np.frombuffer(content, np.uint8, offset=header)

    labels = read("train-labels-idx1-ubyte.gz", 8)
    x = read("train-images-idx3-ubyte.gz", 16).reshape(len(labels), -1) / 255
    return {"x": x, "y": (labels if one_class is None else labels == one_class).astype(float)}


def _libsvm(name: str) -> Arrays:
    from sklearn.datasets import load_svmlight_file

    x, y = load_svmlight_file(places.libsvm_file(name))
    return generators.compressed_rows(x, y == y.max())


def _wide(name: str) -> Arrays:
    x, y = (np.load(places.wide_file(f"{name}{part}.npy")) for part in ("", "-labels"))
    return {"x": x.astype(float), "y": np.unique(y, return_inverse=True)[1].astype(float)}


def _lymphoma() -> Arrays:
    x, y = (np.load(places.survival_file(f"lymphoma{part}.npy")) for part in ("", "-labels"))
    return {"x": x.astype(float), "y": y.astype(float)}


def _topics() -> Arrays:
    rows, labels = sparse.load_npz(inputs.file("topics.npz")), np.load(inputs.file("topics-y.npy"))
    return generators.compressed_rows(rows, labels)


def _large(family: str, labels: str) -> Workload:
    def arrays() -> Arrays:
        x, y = (np.load(inputs.file(f"large{part}.npy")) for part in ("", f"-{labels}"))
        return {"x": x, "y": y.astype(float)}

    return Workload(family, arrays, l2=0, task="large path", seeded=True)


def _tags(count: int) -> Arrays:
    """The first classes of intents, each as a target of its own."""
    arrays = _wide("intents")
    return arrays | {"y": (arrays["y"][:, None] == np.arange(count)).astype(float)}


def _delicious() -> Arrays:
    x, y = (
        sparse.load_npz(places.targets_file(f"delicious{part}.npz")) for part in ("", "-labels")
    )
    return generators.compressed_rows(sparse.csr_matrix(x, dtype=float), y.toarray())


def _voxels(count: int) -> Workload:
    def arrays() -> Arrays:
        return generators.voxels(_wide("intents")["x"][::3], count)

    return Workload("gaussian", arrays, l2=0, task="ridges")


def _features() -> Arrays:
    images = {name: array[:30_000] for name, array in _fashion(one_class=SHIRT).items()}
    return images | {"x": generators.relu_features(images["x"], 3000)}


def _path(family: str, arrays: Callable[[], Arrays], *leaders: str) -> Workload:
    return Workload(family, arrays, l2=0, task="path", leaders=leaders)


def _panel(workers: int, movers: float, family: str, *expected: float) -> Workload:
    """The expected values are those of fixest 0.14.2, at tolerances of 1e-9 or less."""
    arrays = partial(generators.panel, workers, movers, counts=family == "poisson")
    return Workload(family, arrays, l2=0, task="panel", expected=expected)


def _sum(
    family: str, arrays: Callable[[], Arrays], optimum: float, l2: float, *leaders: str
) -> Workload:
    """The optimum of a generated sum is where JAX's trust-ncg or Ceres stops making progress."""
    return Workload(family, arrays, optimum, l2, "sum", leaders=leaders)


def _clouds(rows: int, columns: int, classes: int) -> Workload:
    return Workload("multinomial", partial(generators.clouds, rows, columns, classes))


NEWTON_CG, LBFGS = "scikit-learn newton-cg", "scikit-learn lbfgs"
GLUM, LIBLINEAR = "glum irls-ls", "LIBLINEAR primal"
_INTENTS, _PROSTATE, _SARCOMA = (partial(_wide, x) for x in ("intents", "prostate", "sarcoma"))
_GENOTYPES = partial(generators.genotypes, 1000, 30_000)

WORKLOADS = {
    "wide": Workload("binomial", partial(_fashion, one_class=SHIRT), 10335.5792080332),
    "classes": Workload("multinomial", partial(_fashion, one_class=None), 20993.56834428),
    "tall": Workload("poisson", partial(generators.tall, 2_000_000), leaders=(GLUM,)),
    "a9a": Workload("binomial", partial(_libsvm, "a9a"), 10528.57243054, leaders=(GLUM,)),
    "w8a": Workload("binomial", partial(_libsvm, "w8a"), 2540.862919757, leaders=(LIBLINEAR, GLUM)),
    "tariff": Workload("poisson", partial(generators.tariff, 600_000), leaders=(GLUM,)),
    "text": Workload("binomial", partial(generators.text, 200_000), leaders=(LIBLINEAR,)),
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
    "intents": Workload("multinomial", _INTENTS, 15152.067648951, leaders=(NEWTON_CG, LBFGS)),
    "intents-weak": Workload(
        "multinomial", _INTENTS, 717.52842441883, 0.01, leaders=(LBFGS, NEWTON_CG)
    ),
    "intents-cv": Workload(
        "multinomial", _INTENTS, task="search", expected=(0.01,), leaders=(LBFGS, NEWTON_CG)
    ),
    "sections": Workload(
        "multinomial", partial(_wide, "sections"), 19819.105218657, 0.1, leaders=(NEWTON_CG, LBFGS)
    ),
    "topics": Workload("multinomial", _topics, leaders=(NEWTON_CG, LBFGS), seeded=True),
    "large-binomial": _large("binomial", "binary"),
    "large-poisson": _large("poisson", "counts"),
    "intents-tags": Workload("binomial", partial(_tags, 150), task="targets"),
    "intents-tags-tenth": Workload("binomial", partial(_tags, 15), task="targets"),
    "delicious": Workload("binomial", _delicious, task="targets"),
    "voxels": _voxels(10_000),
    "voxels-tenth": _voxels(1000),
    "prostate": Workload("binomial", _PROSTATE, 0.37514579380272, leaders=(NEWTON_CG,)),
    "sarcoma": Workload("multinomial", _SARCOMA, 0.16408622958446),
    "prostate-path": _path("binomial", _PROSTATE),
    "sarcoma-path": _path("multinomial", _SARCOMA),
    "genotypes-path": _path("gaussian", _GENOTYPES, "adelie lasso", "glmnet naive"),
    "lymphoma-path": replace(
        _path("cox", _lymphoma, "glmnet Newton", "adelie lasso"), weakest=0.05
    ),
    "genotypes-groups": replace(_path("gaussian", _GENOTYPES), group_size=10),
    "features": Workload(
        "binomial", _features, leaders=(NEWTON_CG, "scikit-learn newton-cholesky")
    ),
    "clouds": _clouds(4000, 100, 20),
    "clouds-rows": _clouds(40_000, 100, 20),
    "clouds-columns": _clouds(4000, 1000, 20),
    "clouds-classes": _clouds(4000, 100, 200),
    "panel": _panel(
        25_000, 0.08, "gaussian", 0.2982482803, -0.1995051718, 0.001482576492, 0.001501725036
    ),
    "panel-counts": _panel(
        25_000, 0.08, "poisson", 0.3022103888, -0.2000734633, 0.001343431223, 0.001347986819
    ),
    "panel-stayers": _panel(
        25_000, 0.01, "gaussian", 0.2981525479, -0.1996432503, 0.00150172815, 0.001445534581
    ),
    "panel-tenfold": _panel(
        250_000, 0.08, "gaussian", 0.2998010754, -0.2003008452, 0.0004696736129, 0.0004649548612
    ),
    "football": _sum("football", partial(sum_tables.football, by_year=False), 69209.952094578, 1),
    "history": _sum("history", partial(sum_tables.football, by_year=True), 60484.332225866, 0.01),
    "city": _sum("city", sum_tables.city, 255.99258181728, 0),
    "spread": _sum(
        "spread",
        partial(sum_tables.spread, 200_000, 200),
        99608.841223146,
        0,
        "PyTorch L-BFGS",
        "JAX L-BFGS-B",
    ),
    "rankings": _sum("rankings", partial(sum_tables.rankings, 100_000, 200), 54722.354247566, 1),
    "league": _sum("football", partial(sum_tables.league, 2000), 83282.076113802, 1),
    "league-tenfold": _sum("football", partial(sum_tables.league, 20_000), 829419.59593947, 1),
    "streets": _sum("city", partial(sum_tables.streets, 70), 200.44462319806, 0),
    "streets-tenfold": _sum("city", partial(sum_tables.streets, 221), 2018.6202634874, 0),
}


def load(name: str) -> Problem:
    seed = f"-seed-{inputs.seed()}" if WORKLOADS[name].seeded else ""
    folder = places.cache() / f"data-{EDITION}{seed}" / name
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            store(WORKLOADS[name], Path(scratch, name)).folder.rename(folder)
    return tasks.open_problem(folder)


def store(workload: Workload, folder: Path) -> Problem:
    """Writes a workload's arrays and optimum to a new folder."""
    arrays = workload.arrays()
    folder.mkdir()
    description = _describe(workload, arrays)
    if workload.task == "search":
        arrays = arrays | {"folds": tasks.stratified_folds(arrays["y"])}
    if workload.task in ("targets", "ridges"):
        arrays = arrays | {"sampled": targets.sampled(description.classes).astype(np.int32)}
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", np.ascontiguousarray(array))
    del arrays
    Problem(folder, _solved(workload, Problem(folder, description))).save_description()
    return tasks.open_problem(folder)


def _solved(workload: Workload, problem: Problem) -> Description:
    """The description, with what is needed to check an answer."""
    about = problem.about
    if workload.task in ("fit", "sum"):
        return replace(about, optimum=workload.optimum or reference.optimum(problem))
    if workload.task == "targets":
        singles = targets.TargetsProblem(problem.folder, about).singles
        return replace(about, expected=[reference.optimum(each) for each in singles])
    if workload.task == "ridges":
        return replace(about, penalties=list(targets.RIDGES))
    fractions = np.geomspace(1, workload.weakest, tasks.PATH_POINTS)
    if workload.task == "path":
        solve = lasso.path if workload.group_size == 1 else group_lasso.path
        penalties, optima = solve(problem, fractions)
        return replace(about, penalties=penalties, expected=optima)
    if workload.task == "large path":
        steepest = np.abs((problem.labels - problem.labels.mean()) @ problem.matrix).max()
        return replace(about, task="path", penalties=list(steepest * fractions))
    penalties = list(tasks.SEARCHED_PENALTIES) if workload.task == "search" else []
    return replace(about, penalties=penalties, expected=workload.expected)


def _describe(workload: Workload, arrays: Arrays) -> Description:
    if workload.task == "sum":
        sizes = (len(next(iter(arrays.values()))), len(arrays["start"]))
        return Description(workload.family, "table", *sizes, 1, workload.l2, 0, task="sum")
    if "shape" in arrays:
        storage, columns = "sparse", arrays["shape"][1]
    elif "levels" in arrays:
        storage, columns = "coded", arrays["x"].shape[1] + arrays["levels"].sum()
    else:
        storage, columns = "dense", arrays["x"].shape[1]
    classes = int(arrays["y"].max()) + 1 if workload.family == "multinomial" else 1
    if workload.task in ("targets", "ridges"):
        classes = arrays["y"].shape[1]
    rows = len(arrays["y"])
    precision = arrays["x"].dtype.name if storage == "dense" else "float64"
    shape = (storage, rows, int(columns), classes)
    description = Description(workload.family, *shape, workload.l2, 0, precision, workload.task)
    return replace(description, group_size=workload.group_size)
