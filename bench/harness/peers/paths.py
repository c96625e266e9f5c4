"""The Python peers that descend by coordinates: along a lasso path, or to one ridge penalty."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from harness.peers.peer import UNLIMITED_ITERATIONS, Fit
from harness.problem import Array, Problem

REHEARSAL_SIZE = 50


def adelie(problem: Problem, threads: int) -> Fit:
    import adelie

    about, labels = problem.about, problem.labels
    x = np.asfortranarray(problem.load_matrix(), float)
    lasso = about.task == "path"
    if about.family == "multinomial":
        labels = np.eye(about.classes)[labels.astype(int)]
    # It divides the loss by the rows and the classes.
    penalties = _mean_penalties(problem) / about.classes

    def fit(tolerance: float) -> Array:
        state = adelie.grpnet(
            x,
            getattr(adelie.glm, about.family)(labels),
            alpha=float(lasso),
            penalty=np.ones(about.columns),
            lmda_path=penalties,
            tol=tolerance,
            irls_tol=tolerance,
            max_iters=1000 * UNLIMITED_ITERATIONS,
            early_exit=False,
            n_threads=threads,
            progress_bar=False,
        )
        if not lasso:
            slopes = state.betas[-1].toarray().reshape(about.columns, about.classes)
            return np.column_stack([slopes.T, np.atleast_1d(state.intercepts[-1])])
        entries, points = state.betas.tocoo(), np.arange(len(state.intercepts))
        intercepts = np.column_stack(
            [points, np.full_like(points, about.columns), state.intercepts]
        )
        return np.vstack([np.column_stack([entries.row, entries.col, entries.data]), intercepts])

    return fit


def skglm(problem: Problem) -> Fit:
    from skglm import datafits, penalties, solvers

    gaussian, lasso = problem.about.family == "gaussian", problem.about.task == "path"
    matrix = np.asfortranarray(problem.load_matrix(), float)
    labels = problem.labels if gaussian else 2 * problem.labels - 1
    datafit = datafits.Quadratic() if gaussian else datafits.Logistic()
    kind = solvers.AndersonCD if gaussian else solvers.ProxNewton

    def points(x: Array, y: Array, tolerance: float) -> Iterator[Array]:
        solver = kind(tol=tolerance, max_iter=UNLIMITED_ITERATIONS)
        # The solver updates both in place, so each penalty starts from the last.
        point, margins = np.zeros(x.shape[1] + 1), np.zeros(len(y))
        for alpha in _mean_penalties(problem):
            penalty = penalties.L1(alpha) if lasso else penalties.L1_plus_L2(alpha, 0.0)
            yield solver.solve(x, y, datafit, penalty, point, margins)[0]

    # Numba compiles on the first call.
    corner = np.asfortranarray(matrix[:, :REHEARSAL_SIZE])
    list(points(corner, labels, 1e-4))
    if lasso:
        return lambda tolerance: _non_zeros(points(matrix, labels, tolerance))
    return lambda tolerance: next(points(matrix, labels, tolerance))


def scikit_learn(problem: Problem) -> Fit:
    return _lasso_path(problem) if problem.about.family == "gaussian" else _saga_path(problem)


def _lasso_path(problem: Problem) -> Fit:
    from sklearn.linear_model import lasso_path

    # It fits no intercept, so it gets centred data.
    x, y = np.asfortranarray(problem.load_matrix(), float), problem.labels
    means, alphas = x.mean(axis=0), _mean_penalties(problem)
    x -= means

    def fit(tolerance: float) -> Array:
        options = {"tol": tolerance, "max_iter": UNLIMITED_ITERATIONS, "copy_X": False}
        slopes = lasso_path(x, y - y.mean(), alphas=alphas, **options)[1].T
        return _non_zeros(np.append(each, y.mean() - means @ each) for each in slopes)

    return fit


def _saga_path(problem: Problem) -> Fit:
    from sklearn.linear_model import LogisticRegression

    x, y = problem.load_matrix(), problem.labels

    def points(model: Any) -> Iterator[Array]:
        for l1 in problem.about.penalties:
            model.set_params(C=1 / l1).fit(x, y)
            yield np.column_stack([model.coef_, model.intercept_]).ravel()

    options = {"l1_ratio": 1, "solver": "saga", "warm_start": True, "random_state": 0}
    return lambda tolerance: _non_zeros(
        points(LogisticRegression(tol=tolerance, max_iter=UNLIMITED_ITERATIONS, **options))
    )


def _mean_penalties(problem: Problem) -> Array:
    """The penalties for a loss that is a mean over the rows."""
    return np.asarray(np.divide(problem.about.penalties or [problem.about.l2], problem.about.rows))


def _non_zeros(path: Iterable[Array]) -> Array:
    entries = []
    for point, coefficients in enumerate(path):
        places = np.flatnonzero(coefficients != 0)
        entries.append(np.column_stack([np.full_like(places, point), places, coefficients[places]]))
    return np.vstack(entries)
