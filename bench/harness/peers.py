"""The other solvers: what each can fit, the layouts that it takes, and how to call it.

A peer's library is imported only inside its own worker process, so that peak memory is its own.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import metadata
from typing import Any
from xml.etree import ElementTree

import numpy as np
from scipy import sparse

from harness import watch
from harness.places import REPOSITORY
from harness.problem import Array, Description, Problem

# Takes a tolerance and returns the coefficients. Only this is timed.
Fit = Callable[[float], Array]

LIBLINEAR_JAVA = "liblinear-java"
ONE_BLAS_THREAD = ", one BLAS thread"
WATCHED = "by-rows, stopped at the gap"
SOLVERS_WITHOUT_BLAS = ("primal", "liblinear", "sag", "saga")
UNLIMITED_ITERATIONS = 1_000_000
# Some Newton loops never notice that rounding has stopped them.
MOST_NEWTON_STEPS = 200
MOST_UNKNOWNS_IN_A_HESSIAN = 20_000
MOST_ENTRIES_TO_MAKE_DENSE = 250_000_000
# scikit-learn's liblinear penalises the intercept; this divides that penalty by 10,000.
INTERCEPT_SCALING = 100


@dataclass(frozen=True)
class Peer:
    library: str
    solver: str
    version: str
    layouts: tuple[str, ...]

    @property
    def watched(self) -> bool:
        """Whether the harness stops it, so that it needs no tolerance."""
        return self.layouts == (WATCHED,)

    @property
    def setups(self) -> list[str]:
        """Each layout with and without BLAS threads, which can fight a library's own threads."""
        if self.watched or self.solver in SOLVERS_WITHOUT_BLAS:
            return list(self.layouts)
        return [layout + blas for layout in self.layouts for blas in ("", ONE_BLAS_THREAD)]

    @property
    def name(self) -> str:
        return f"{self.library} {self.solver}"


def layout_of(setup: str) -> str:
    return setup.removesuffix(ONE_BLAS_THREAD)


def applicable(about: Description, *, gpu: bool = False) -> list[Peer]:
    """Every peer that minimises this very objective, the likely fastest first."""
    return list(_applicable(about, gpu=gpu))


def _applicable(about: Description, *, gpu: bool) -> Iterator[Peer]:
    dense = ("by-rows", "by-columns")
    if about.storage == "dense":
        layouts: tuple[str, ...] = dense
    elif about.rows * about.columns <= MOST_ENTRIES_TO_MAKE_DENSE:
        layouts = ("csr", "csc", *dense)
    else:
        layouts = ("csr", "csc")
    by_rows = tuple(layout for layout in layouts if layout in ("by-rows", "csr"))
    small = about.columns < MOST_UNKNOWNS_IN_A_HESSIAN
    binomial, classifier = about.family == "binomial", about.family != "poisson"
    scikit_learn, glum = metadata.version("scikit-learn"), metadata.version("glum")
    tabular = ("tabmat", *layouts) if about.storage == "coded" else layouts

    if gpu and classifier and (cuml := _cuml_version()):
        yield Peer("cuML", "qn", cuml, by_rows)
    if about.family == "multinomial":
        yield from (Peer("scikit-learn", name, scikit_learn, (WATCHED,)) for name in watch.CALLS)
        yield from (Peer("scikit-learn", name, scikit_learn, by_rows) for name in ("sag", "saga"))
        return
    if small:
        yield Peer("scikit-learn", "newton-cholesky", scikit_learn, layouts)
        yield Peer("glum", "irls-ls", glum, tabular)
    if binomial:
        yield Peer("LIBLINEAR", "primal", metadata.version("liblinear-multicore"), ("nodes",))
        yield Peer(LIBLINEAR_JAVA, "primal", _liblinear_java_version(), ("nodes",))
        yield Peer("scikit-learn", "newton-cg", scikit_learn, layouts)
    yield Peer("scikit-learn", "lbfgs", scikit_learn, layouts)
    for solver in ("irls-cd", "lbfgs") if small else ("lbfgs",):
        yield Peer("glum", solver, glum, tabular)
    if binomial:
        for solver in ("liblinear", "sag", "saga"):
            yield Peer("scikit-learn", solver, scikit_learn, by_rows[:1])


def _liblinear_java_version() -> str:
    pom = ElementTree.parse(REPOSITORY / "bench/pom.xml")
    return pom.findall(".//{*}dependency[{*}artifactId='liblinear']/{*}version")[0].text or ""


def _cuml_version() -> str | None:
    distributions = metadata.packages_distributions().get("cuml")
    return metadata.version(distributions[0]) if distributions else None


def prepare(library: str, solver: str, layout: str, problem: Problem, threads: int) -> Fit:
    """Puts the data into the peer's layout, which is not timed, and returns what is."""
    if library == "LIBLINEAR":
        return _liblinear(problem, threads)
    if layout == WATCHED:
        fit = _scikit_learn_logistic(problem, _arrange(problem, "by-rows"), solver)
        return lambda _: watch.until_gap(lambda: fit(0), problem, solver)
    matrix = _arrange(problem, layout)
    if library == "glum":
        return _glum(problem, matrix, solver)
    if library == "cuML":
        return _cuml(problem, matrix)
    if problem.about.family == "poisson":
        return _scikit_learn_poisson(problem, matrix, solver)
    return _scikit_learn_logistic(problem, matrix, solver)


def _arrange(problem: Problem, layout: str) -> Any:
    if layout == "tabmat":
        import tabmat

        categories = [tabmat.CategoricalMatrix(codes) for codes in problem.array("codes")]
        return tabmat.SplitMatrix([tabmat.DenseMatrix(problem.array("x")), *categories])
    matrix = problem.load_matrix()
    if layout in ("csr", "csc"):
        return matrix.asformat(layout)
    if sparse.issparse(matrix):
        matrix = matrix.toarray()
    return np.asarray(matrix, order="C" if layout == "by-rows" else "F")


def _coefficients(model: Any) -> Array:
    return np.column_stack([np.atleast_2d(model.coef_), np.atleast_1d(model.intercept_)])


def _iterations(solver: str) -> int:
    return MOST_NEWTON_STEPS if solver.startswith(("newton", "irls")) else UNLIMITED_ITERATIONS


def _scikit_learn_logistic(problem: Problem, matrix: Any, solver: str) -> Fit:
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

    return fit
