"""A `y` with a column for each of many targets, and the library's calls that fit it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.utils.validation import check_array

from incnewton import _arrays
from incnewton._jvm import Java, api
from incnewton._options import Options
from incnewton._rows import Rows


def matrix_of(y: Any) -> Any:
    """An array or a CSR matrix, if `y` has several columns; otherwise None."""
    if y is None:
        return None
    shape = y.shape if hasattr(y, "shape") else np.asarray(y).shape
    if len(shape) != 2 or shape[1] < 2:
        return None
    return check_array(y, accept_sparse="csr", input_name="y")


def check(options: Options, validates: bool) -> None:
    """Refuses the keywords that are for one target."""
    given = {
        "formula": options.formula is not None,
        "missing='drop'": options.missing == "drop",
        "standard errors": options._wants_inference(),
        "path or penalties alone": options._is_series() and options.cv is None and not validates,
    }
    for name, is_given in given.items():
        if is_given:
            raise ValueError(f"a y with several columns cannot go with {name}")


def _in_java(y: Any) -> Java:
    if not sparse.issparse(y):
        return api("Targets").byRow(_arrays.dense_rows(y))
    tags = y.copy()
    tags.sum_duplicates()
    return api("Targets").sparse(
        y.shape[1],
        _arrays.ints(tags.indptr),
        _arrays.ints(tags.indices),
        _arrays.doubles(tags.data),
    )


def fit(
    options: Options,
    rows: Rows,
    glm: Java,
    y: Any,
    folds: Java | None,
    held_out: tuple[Any, Any] | None,
) -> Java:
    """The folds are a number, "loo", or each row's fold."""
    targets = _in_java(y)
    if held_out is not None:
        if rows.loaded is not None:
            raise ValueError("a y with several columns takes X_val only for a matrix of numbers")
        others = _arrays.dataset(held_out[0], np.zeros(held_out[0].shape[0]))
        return options._series(glm).validate(rows.dataset, targets, others, _in_java(held_out[1]))
    if folds is None:
        return glm.fit(rows.dataset, targets)
    series = options._series(glm)
    if isinstance(folds, str):
        return series.leaveOneOut(rows.dataset, targets)
    if isinstance(folds, int):
        return series.crossValidate(rows.dataset, targets, folds)
    return series.crossValidate(rows.dataset, targets, len(np.unique(folds)), folds)


def columns_of(fit: Java) -> dict[str, NDArray[Any]]:
    targets = list(fit.targets())
    return {
        "status": np.array([str(one.status()) for one in targets]),
        "objective": np.array([float(one.objective()) for one in targets]),
        "l1": np.array([float(one.l1()) for one in targets]),
        "l2": np.array([float(one.l2()) for one in targets]),
        "score": np.array([float(one.score()) for one in targets]),
    }
