"""The Python peers that descend by coordinates: along a lasso path, or to one ridge penalty."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from harness.peers.peer import DEFAULTS, UNLIMITED_ITERATIONS, Fit
from harness.problem import Array, Description, Problem

REHEARSAL_SIZE = 50


def adelie(problem: Problem, solver: str, threads: int) -> Fit:
    import adelie

    about, labels = problem.about, problem.labels
    x = np.asfortranarray(problem.load_matrix(), float)
    lasso = about.task == "path"
    if about.family == "multinomial":
        labels = np.eye(about.classes)[labels.astype(int)]
    # It divides the loss by the rows and the classes.
    penalties = _mean_penalties(problem) / about.classes

    cox = about.family == "cox"
    # Its Cox model takes each row's start, which must come before its time.
    outcome = (np.full(about.rows, -1.0), *labels.T.copy()) if cox else (labels,)
    groups = np.arange(0, about.columns, about.group_size)

    def fit(tolerance: float) -> Array:
        state = adelie.grpnet(
            x,
            getattr(adelie.glm, about.family)(*outcome),
            groups=groups if lasso else None,
            alpha=float(lasso),
            penalty=np.full(len(groups), np.sqrt(about.group_size)),
            intercept=not cox,
            lmda_path=penalties,
            **({} if solver == DEFAULTS else {"tol": tolerance, "irls_tol": tolerance}),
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


def skglm(problem: Problem, solver: str) -> Fit:
    family, lasso = problem.about.family, problem.about.task == "path"
    matrix = np.asfortranarray(problem.load_matrix(), float)
    labels = 2 * problem.labels - 1 if family == "binomial" else problem.labels
    intercept = family != "cox"

    def points(x: Array, y: Array, tolerance: float) -> Iterator[Array]:
        kind, datafit, penalty = _skglm_parts(problem.about, x.shape[1])
        tight = {} if solver == DEFAULTS else {"tol": tolerance, "max_iter": UNLIMITED_ITERATIONS}
        method = kind(fit_intercept=intercept, **tight)
        # The solver updates both in place, so each penalty starts from the last.
        point, margins = np.zeros(x.shape[1] + intercept), np.zeros(len(y))
        for alpha in _mean_penalties(problem):
            yield method.solve(x, y, datafit, penalty(alpha), point, margins)[0]

    # Numba compiles on the first call.
    corner = np.asfortranarray(matrix[:, :REHEARSAL_SIZE])
    list(points(corner, labels, 1e-4))
    if lasso:
        return lambda tolerance: _non_zeros(points(matrix, labels, tolerance))
    return lambda tolerance: next(points(matrix, labels, tolerance))


def _skglm_parts(about: Description, columns: int) -> tuple[Any, Any, Callable[[float], Any]]:
    """The class of the solver, the loss, and the penalty for each strength."""
    from skglm import datafits, penalties, solvers

    if about.group_size > 1:
        starts = np.arange(0, columns + 1, about.group_size, dtype=np.int32)
        groups = (starts, np.arange(columns, dtype=np.int32))
        weights = np.full(len(starts) - 1, np.sqrt(about.group_size))
        return (
            solvers.GroupBCD,
            datafits.QuadraticGroup(*groups),
            lambda alpha: penalties.WeightedGroupL2(alpha, weights, *groups),
        )
    penalty = penalties.L1 if about.task == "path" else partial(penalties.L1_plus_L2, l1_ratio=0.0)
    if about.family == "gaussian":
        return solvers.AndersonCD, datafits.Quadratic(), penalty
    datafit = datafits.Cox(use_efron=True) if about.family == "cox" else datafits.Logistic()
    return solvers.ProxNewton, datafit, penalty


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
