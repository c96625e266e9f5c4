"""Makes the library's calls for one `fit`: a model, a path or a search, and its statistics."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from incnewton._arrays import doubles, ints
from incnewton._jvm import Java
from incnewton._options import Options, count
from incnewton._results import DONE
from incnewton._rows import Rows


@dataclass(frozen=True)
class Fitted:
    fit: Java
    search: Java | None
    path: list[Java]
    table: Java | None


def folds_of(cv: Any, X: Any, y: Any) -> Java | None:
    """A number of folds or "loo", or else each row's fold under a splitter or a list of splits."""
    if cv is None:
        return None
    if isinstance(cv, str):
        if cv != "loo":
            raise ValueError(f"cv takes a number of folds, 'loo' or a splitter, not {cv!r}")
        return cv
    if not (hasattr(cv, "split") or isinstance(cv, Iterable)):
        return count("cv", cv)
    rows = X.shape[0]
    folds = np.full(rows, -1)
    splits = list(cv.split(np.empty((rows, 0)), y) if hasattr(cv, "split") else cv)
    for fold, (_, test) in enumerate(splits):
        folds[test] = fold
    if (folds < 0).any() or any(
        not np.array_equal(np.unique(np.arange(rows)[train]), np.flatnonzero(folds != fold))
        for fold, (train, _) in enumerate(splits)
    ):
        raise ValueError("cv must hold out each row once, and fit each fold to all other rows")
    return ints(folds)


def fit(
    options: Options, rows: Rows, glm: Java, folds: Java | None, validation: Java | None
) -> Fitted:
    search, path = None, []
    if validation is not None or isinstance(folds, str):
        series = options._series(glm)
        if validation is None:
            search = series.leaveOneOut(rows.dataset)
        else:
            search = series.validate(rows.dataset, validation)
        chosen = search.fit()
        path = [] if options.path is None else list(search.path())
    elif folds is not None:
        search = options._series(glm).crossValidate(rows.dataset, folds)
        chosen = search.fit()
        if options.path is not None and str(chosen.status()) != "cancelled":
            # The search may have gone beyond the grid that was asked for.
            tried = [(one.l1() + one.l2()) / (glm.l1() + glm.l2()) for one in search.scores()]
            path = list(options._series(glm).withMultiples(doubles(tried)).fit(rows.dataset))
    elif options._is_series():
        path = list(options._series(glm).fit(rows.dataset))
        # A path is no better than its worst fit.
        chosen = next((one for one in path if str(one.status()) not in DONE), path[-1])
    else:
        chosen = glm.fit(rows.dataset)

    table = None
    if options._wants_inference() and str(chosen.status()) not in ("cancelled", "failed"):
        clusters = None if rows.loaded is None or not options.cluster else rows.loaded.clusters()
        table = options._inference(clusters).table(chosen, rows.dataset)
    return Fitted(chosen, search, path, table)
