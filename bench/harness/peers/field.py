"""Which peers solve a problem, and in which versions."""

import re
import subprocess
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from xml.etree import ElementTree

from harness import places
from harness.peers import ceres, sums, watch
from harness.peers.peer import (
    AT_THE_GAP,
    CERES,
    DEFAULTS,
    ENVIRONMENTS,
    LIBLINEAR_JAVA,
    ONE_BLAS_THREAD,
    R_LIBRARIES,
    WATCHED,
    WATCHED_FLOAT32,
    Peer,
)
from harness.places import REPOSITORY
from harness.problem import Description

MOST_UNKNOWNS_IN_A_HESSIAN = 20_000
MOST_ENTRIES_TO_MAKE_DENSE = 250_000_000
# Above this many operations for one Hessian, a fit is too long to repeat at several tolerances.
MOST_WORK_TO_SEARCH = 1e11
ADELIE_THREADS = ("one thread", "all threads")
ABSENT = "absent"
DISTRIBUTIONS = {"LIBLINEAR": "liblinear-multicore", "NumPy": "numpy"}
LOOSE_BY_DEFAULT = ("glmnet", "adelie", "skglm", "fixest")


def applicable(about: Description, *, gpu: bool = False) -> list[Peer]:
    """Every peer that minimises this very objective, the likely fastest first."""
    if about.task == "path":
        return list(_paths(about))
    if about.task == "sum":
        return list(_sums(about))
    if about.task == "search":
        return [_peer("scikit-learn", solver, "by-rows") for solver in ("lbfgs", "newton-cg")]
    if about.task == "targets":
        layout = "by-rows" if about.storage == "dense" else "csr"
        solvers = ("lbfgs", "newton-cg", "newton-cholesky")
        return [
            *(_peer("scikit-learn", solver, layout + ONE_BLAS_THREAD) for solver in solvers),
            _peer("LIBLINEAR", "primal", "nodes"),
        ]
    if about.task == "ridges":
        return [_peer("scikit-learn", "RidgeCV", AT_THE_GAP)]
    if about.task == "panel":
        return [
            _peer("fixest", "demeaning", "table"),
            *(_peer("pyfixest", f"lsmr-{each}", "within") for each in ("additive", "diagonal")),
            _peer("pyfixest", "map", "rust", "numba"),
        ]
    return [*_single_fits(about, gpu=gpu), *_ridges_by_coordinates(about)]


def on_defaults(about: Description) -> list[Peer]:
    """The peers that people would use, as they would call them, where that is another accuracy."""
    if about.task == "ridges":
        return [_peer("himalaya", DEFAULTS, "default")]
    if about.task not in ("path", "panel"):
        return []
    libraries = {peer.library for peer in applicable(about) if peer.version != ABSENT}
    return [_peer(each, DEFAULTS, "default") for each in LOOSE_BY_DEFAULT if each in libraries]


def _sums(about: Description) -> Iterator[Peer]:
    """Ceres takes sums of squares. BLAS threads would only fight these libraries' own."""
    setup = AT_THE_GAP + ONE_BLAS_THREAD
    if about.family == "city":
        yield from (_peer(CERES, solver, AT_THE_GAP) for solver in ("Eigen", "SuiteSparse"))
    library = "NumPy" if about.family == "rankings" else "JAX"
    yield from (_peer(library, solver, setup) for solver in sums.SCIPY_OPTIONS)
    if library == "JAX":
        yield _peer("PyTorch", "L-BFGS", setup)


def _single_fits(about: Description, *, gpu: bool) -> Iterator[Peer]:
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
    tabular = ("tabmat", *layouts) if about.storage == "coded" else layouts
    long = about.storage == "dense" and about.rows * about.columns**2 > MOST_WORK_TO_SEARCH
    watched = about.family == "multinomial" or (binomial and long)

    if gpu and classifier:
        yield _peer("cuML", "qn", *by_rows)
    if gpu and about.family != "gaussian":
        yield _peer("PyTorch", "L-BFGS", *by_rows)
    if watched:
        precisions = [WATCHED_FLOAT32, WATCHED] if about.precision == "float32" else [WATCHED]
        unknowns = about.classes * about.columns
        for solver in watch.CALLS:
            if solver != "newton-cholesky" or unknowns < MOST_UNKNOWNS_IN_A_HESSIAN:
                yield _peer("scikit-learn", solver, *precisions)
    if about.family == "multinomial":
        yield from (_peer("scikit-learn", solver, *by_rows) for solver in ("sag", "saga"))
        return
    if small and not watched:
        yield _peer("scikit-learn", "newton-cholesky", *layouts)
    if small:
        yield _peer("glum", "irls-ls", *tabular)
    if binomial:
        yield _peer("LIBLINEAR", "primal", "nodes")
        yield _peer(LIBLINEAR_JAVA, "primal", "nodes")
    if not watched:
        for solver in ("newton-cg", "lbfgs") if binomial else ("lbfgs",):
            yield _peer("scikit-learn", solver, *layouts)
    for solver in ("irls-cd", "lbfgs") if small else ("lbfgs",):
        yield _peer("glum", solver, *tabular)
    if binomial:
        for solver in ("liblinear", "sag", "saga"):
            yield _peer("scikit-learn", solver, by_rows[0])


def _ridges_by_coordinates(about: Description) -> Iterator[Peer]:
    if about.storage == "dense" and about.family in ("binomial", "multinomial"):
        yield from (_peer("glmnet", solver, "by-columns") for solver in ("ridge", "ridge-path"))
        yield _peer("adelie", "ridge", *ADELIE_THREADS)
        if about.family == "binomial":
            yield _peer("skglm", "prox-newton", "by-columns")


def _paths(about: Description) -> Iterator[Peer]:
    """For many classes adelie has only a group lasso, and skglm has no model. glmnet has no groups
    of columns.
    """
    if about.group_size > 1:
        yield _peer("adelie", "group lasso", *ADELIE_THREADS)
        yield _peer("skglm", "group-bcd", "by-columns")
        return
    if about.family == "cox":
        yield _peer("glmnet", "Newton", "by-columns")
        yield _peer("adelie", "lasso", *ADELIE_THREADS)
        yield _peer("skglm", "prox-newton", "by-columns")
        return
    gaussian = about.family == "gaussian"
    for solver in ("naive", "covariance") if gaussian else ("Newton", "modified.Newton"):
        yield _peer("glmnet", solver, "by-columns")
    if about.family != "multinomial":
        yield _peer("adelie", "lasso", *ADELIE_THREADS)
        yield _peer("skglm", "anderson-cd" if gaussian else "prox-newton", "by-columns")
    if gaussian:
        yield _peer("scikit-learn", "lasso_path", "by-columns")
    else:
        yield _peer("scikit-learn", "saga", "by-rows")


def _peer(library: str, solver: str, *layouts: str) -> Peer:
    return Peer(library, solver, _version(library), layouts)


@cache
def _version(library: str) -> str:
    if library == LIBLINEAR_JAVA:
        pom = ElementTree.parse(REPOSITORY / "bench/pom.xml")
        return pom.findall(".//{*}dependency[{*}artifactId='liblinear']/{*}version")[0].text or ""
    if library == CERES:
        return ceres.version() or ABSENT
    if library in ENVIRONMENTS:
        pins = REPOSITORY / f"bench/requirements-{ENVIRONMENTS[library]}.txt"
        return str(re.findall(r"==(\S+)", pins.read_text(encoding="utf-8"))[0])
    if library in R_LIBRARIES:
        return _r_version(library)
    return metadata.version(DISTRIBUTIONS.get(library, library))


def _r_version(library: str) -> str:
    """A missing library stays in the field, so that the report shows it as failed."""
    command = [places.rscript(), "-e", f'cat(format(packageVersion("{library}")))']
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return ABSENT
