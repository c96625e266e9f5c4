"""Prints the seconds that OpenBLAS takes for one kernel, called in whichever way is fastest."""

import statistics
import sys
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import linalg

Call = Callable[[], object]
SAMPLES = 7


def rank_update(precision: str, dimension: int, rows: int) -> list[Call]:
    block = np.random.default_rng(1).uniform(-1, 1, (rows, dimension)).astype(precision)
    total = np.zeros((dimension, dimension), precision, order="F")
    syrk = partial(linalg.get_blas_funcs("syrk", [block]), 1, beta=1, c=total, overwrite_c=True)
    by_columns = np.asfortranarray(block)
    return [
        *(partial(syrk, block.T, lower=lower) for lower in (False, True)),
        *(partial(syrk, by_columns, trans=1, lower=lower) for lower in (False, True)),
        lambda: block.T @ block,
    ]


def cholesky(precision: str, dimension: int, rows: int) -> list[Call]:
    block = np.random.default_rng(1).uniform(-1, 1, (rows, dimension))
    matrix = np.asfortranarray(block.T @ block + np.eye(dimension), precision)
    work = matrix.copy(order="F")
    potrf = linalg.get_lapack_funcs("potrf", [matrix])

    # Ours keeps the matrix beside its factor, so both pay for a copy and neither allocates.
    def factor(lower: bool) -> object:
        np.copyto(work, matrix)
        return potrf(work, lower=lower, overwrite_a=True, clean=False)

    return [partial(factor, lower) for lower in (False, True)]


def read(precision: str, columns: int, rows: int) -> list[Call]:
    """Kernels that do little but read an array once: the measure of memory bandwidth."""
    x = np.ones((rows, columns), precision)
    across, down = np.ones(columns, precision), np.ones(rows, precision)
    return [lambda: x @ across, lambda: down @ x, lambda: x.ravel() @ x.ravel()]


def fastest(calls: list[Call]) -> float:
    return min(statistics.median(timeit.repeat(call, number=1, repeat=SAMPLES)) for call in calls)


if __name__ == "__main__":
    kernel = {"rankUpdate": rank_update, "cholesky": cholesky, "pass": read}[sys.argv[1]]
    print(fastest(kernel(sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))))
