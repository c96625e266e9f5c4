"""The Python peers that make one fit under a ridge penalty, or search for that penalty."""

from typing import Any

import numpy as np
from scipy import sparse

from harness.peers import pytorch, watch
from harness.peers.peer import UNLIMITED_ITERATIONS, WATCHED, WATCHED_FLOAT32, Fit
from harness.problem import Array, Problem

# Some Newton loops never notice that rounding has stopped them.
MOST_NEWTON_STEPS = 200
# scikit-learn's liblinear penalises the intercept; this divides that penalty by 10,000.
INTERCEPT_SCALING = 100


def prepare(library: str, solver: str, layout: str, problem: Problem, threads: int) -> Fit:
    if library == "LIBLINEAR":
        return _liblinear(problem, threads)
    if layout in (WATCHED, WATCHED_FLOAT32):
        by_rows = "by-rows" if problem.about.storage == "dense" else "csr"
        problem.matrix = problem.array("x") if layout != WATCHED else arrange(problem, by_rows)
        fit = scikit_learn_logistic(problem, problem.matrix, solver)
        return lambda _: watch.until_gap(lambda: fit(0), problem, solver)
    matrix = arrange(problem, layout)
    if problem.about.task == "search":
        return _scikit_learn_search(problem, matrix, solver)
    if library == "glum":
        return _glum(problem, matrix, solver)
    if library == "cuML":
        return _cuml(problem, matrix)
    if library == "PyTorch":
        return pytorch.lbfgs(problem, matrix)
    if problem.about.family == "poisson":
        return _scikit_learn_poisson(problem, matrix, solver)
    return scikit_learn_logistic(problem, matrix, solver)


def arrange(problem: Problem, layout: str) -> Any:
    if layout == "tabmat":
        import tabmat

        categories = [tabmat.CategoricalMatrix(codes) for codes in problem.array("codes")]
        return tabmat.SplitMatrix([tabmat.DenseMatrix(problem.array("x")), *categories])
    matrix = problem.load_matrix()
    if layout in ("csr", "csc"):
        return matrix.asformat(layout)
    if sparse.issparse(matrix):
        matrix = matrix.toarray()
    return np.asarray(matrix, float, order="C" if layout == "by-rows" else "F")


def _coefficients(model: Any) -> Array:
    return np.column_stack([np.atleast_2d(model.coef_), np.atleast_1d(model.intercept_)])


def _iterations(solver: str) -> int:
    return MOST_NEWTON_STEPS if solver.startswith(("newton", "irls")) else UNLIMITED_ITERATIONS


def scikit_learn_logistic(problem: Problem, matrix: Any, solver: str) -> Fit:
    from sklearn.linear_model import LogisticRegression

    model = LogisticRegression(
        C=1 / problem.about.l2,
        solver=solver,
        max_iter=_iterations(solver),
        intercept_scaling=INTERCEPT_SCALING,
        random_state=0,
    )
    labels = problem.labels
    return lambda tolerance: _coefficients(model.set_params(tol=tolerance).fit(matrix, labels))


def _scikit_learn_search(problem: Problem, matrix: Any, solver: str) -> Fit:
    from sklearn.linear_model import LogisticRegressionCV
    from sklearn.model_selection import PredefinedSplit

    model = LogisticRegressionCV(
        Cs=1 / np.array(problem.about.penalties),
        l1_ratios=(0,),
        cv=PredefinedSplit(problem.array("folds")),
        scoring="neg_log_loss",
        solver=solver,
        max_iter=_iterations(solver),
        use_legacy_attributes=False,
    )
    labels = problem.labels
    return lambda tolerance: np.array([1 / model.set_params(tol=tolerance).fit(matrix, labels).C_])


def _scikit_learn_poisson(problem: Problem, matrix: Any, solver: str) -> Fit:
    from sklearn.linear_model import PoissonRegressor

    # It takes no offset. Rates weighted by exposure have the same minimiser.
    exposure = None if problem.offset is None else np.exp(problem.offset)
    rates = problem.labels if exposure is None else problem.labels / exposure
    total = problem.about.rows if exposure is None else exposure.sum()
    model = PoissonRegressor(
        alpha=problem.about.l2 / total, solver=solver, max_iter=_iterations(solver)
    )
    return lambda tolerance: _coefficients(
        model.set_params(tol=tolerance).fit(matrix, rates, sample_weight=exposure)
    )


def _glum(problem: Problem, matrix: Any, solver: str) -> Fit:
    from glum import GeneralizedLinearRegressor

    labels, offset = problem.labels, problem.offset

    def fit(tolerance: float) -> Array:
        model = GeneralizedLinearRegressor(
            family=problem.about.family,
            alpha=problem.about.l2 / problem.about.rows,
            solver=solver,
            gradient_tol=tolerance,
            max_iter=_iterations(solver),
        )
        return _coefficients(model.fit(matrix, labels, offset=offset))

    return fit


def _liblinear(problem: Problem, threads: int) -> Fit:
    from liblinear import liblinearutil

    nodes = liblinearutil.problem(problem.labels, sparse.csr_matrix(problem.load_matrix()), 1)
    # -R leaves the intercept unpenalised, which the dual solver cannot do.
    options = f"-q -s 0 -B 1 -R -c {1 / problem.about.l2} -m {threads}"

    def fit(tolerance: float) -> Array:
        model = liblinearutil.train(nodes, f"{options} -e {tolerance}")
        weights = np.ctypeslib.as_array(model.w, (problem.about.columns + 1,))
        # The weights favour whichever label came first. The product outlives the model.
        return np.asarray(weights * (1 if model.get_labels()[0] == 1 else -1))

    return fit


def _cuml(problem: Problem, matrix: Any) -> Fit:
    from cuml.linear_model import LogisticRegression

    labels = problem.labels

    def fit(tolerance: float) -> Array:
        model = LogisticRegression(
            C=1 / problem.about.l2,
            tol=tolerance,
            max_iter=UNLIMITED_ITERATIONS,
            output_type="numpy",
        )
        return _coefficients(model.fit(matrix, labels))

    # The first fit starts the GPU, which is no part of its time.
    fit(1)
    return fit
