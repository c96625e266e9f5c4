"""scikit-learn's `LogisticRegression`, by its own keywords."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from incnewton._estimators import Classifier
from incnewton._labels import ClassWeight
from incnewton._options import Options, count, number, one_of


@dataclass(repr=False, eq=False)
class LogisticRegression(Classifier):
    """Minimises what scikit-learn's does, to a relative gap of 1e-10.

    `solver`, `tol`, `max_iter`, `dual`, `intercept_scaling` and `random_state` are taken so that
    changing an import is enough, and have no effect. The intercept is never penalised.
    """

    penalty: str | None = "deprecated"
    _: KW_ONLY
    C: float = 1.0
    l1_ratio: float | None = 0.0
    class_weight: ClassWeight = None
    fit_intercept: bool = True
    warm_start: bool = False
    n_jobs: int | None = None
    verbose: int = 0
    backend: Literal["auto", "cpu", "cuda"] = "auto"

    solver: str = "lbfgs"
    tol: float = 1e-4
    max_iter: int = 100
    dual: bool = False
    intercept_scaling: float = 1
    random_state: Any = None

    def _options(self) -> Options:
        inverse = number("C", self.C)
        if not inverse > 0:
            raise ValueError(f"C must be above 0, not {self.C!r}")
        share = number("l1_ratio", self.l1_ratio or 0)
        if not 0 <= share <= 1:
            raise ValueError(f"l1_ratio must be from 0 to 1, not {self.l1_ratio!r}")
        if self.penalty is None:
            inverse = math.inf
        elif self.penalty != "deprecated":
            kind = one_of("penalty", self.penalty, "l1", "l2", "elasticnet")
            share = {"l1": 1.0, "l2": 0.0}.get(kind, share)
        limited = self.n_jobs is not None and count("n_jobs", self.n_jobs) > 0
        return Options(
            l1=share / inverse,
            l2=(1 - share) / inverse,
            fit_intercept=self.fit_intercept,
            warm_start=self.warm_start,
            threads=self.n_jobs if limited else None,
            backend=self.backend,
            progress=True if self.verbose else "auto",
        )
