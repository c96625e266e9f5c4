"""The peers for many targets: a fit of each on every core, or ridges that share a matrix."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np

from harness import targets
from harness.peers import single
from harness.peers.peer import Fit
from harness.problem import Array, Problem

HIMALAYA_FOLDS = 5


def one_by_one(library: str, solver: str, layout: str, problem: Problem, threads: int) -> Fit:
    """LIBLINEAR runs outside Python's lock, so threads serve it; scikit-learn needs processes."""
    from joblib import Parallel, delayed

    places = range(len(targets.sampled(problem.about.classes)))
    peer = (library, solver, layout, problem.folder)
    if library == "LIBLINEAR":
        fits, pool = _single_fits(*peer), ThreadPoolExecutor(threads)
        return lambda tolerance: np.vstack(list(pool.map(lambda fit: fit(tolerance), fits)))
    processes = Parallel(threads)

    def fit_all(tolerance: float) -> Array:
        return np.vstack(processes(delayed(_fit_one)(peer, at, tolerance) for at in places))

    # The processes start, and load the data, before any fit is timed.
    fit_all(1)
    return fit_all


@cache
def _single_fits(library: str, solver: str, layout: str, folder: Path) -> list[Fit]:
    singles = targets.TargetsProblem(folder).singles
    if library == "LIBLINEAR":
        return [single.prepare(library, solver, layout, each, 1) for each in singles]
    matrix = single.arrange(singles[0], layout)
    return [single.scikit_learn_logistic(each, matrix, solver) for each in singles]


def _fit_one(peer: tuple[str, str, str, Path], at: int, tolerance: float) -> Array:
    return _single_fits(*peer)[at](tolerance)


def ridges(library: str, problem: Problem) -> Fit:
    """himalaya has no leave-one-out, so it chooses by folds, and its answer is another."""
    x, y, alphas = problem.load_matrix(), problem.labels, np.array(problem.about.penalties)
    chosen = targets.sampled(problem.about.classes)
    if library == "himalaya":
        from himalaya import ridge

        model = ridge.RidgeCV(alphas, fit_intercept=True, cv=HIMALAYA_FOLDS)
    else:
        from sklearn.linear_model import RidgeCV

        model = RidgeCV(alphas, alpha_per_target=True)

    def fit(_: float) -> Array:
        model.fit(x, y)
        slopes = model.coef_.T if library == "himalaya" else model.coef_
        return np.column_stack([slopes[chosen], model.intercept_[chosen]])

    return fit
