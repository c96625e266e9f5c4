"""A regularised model to fit, stored as a folder of .npy files that Java and Python both read.

Every problem has `y`, and may have `offset`. Its storage names the rest:

- dense: `x`, rows by columns, in float64 or float32.
- sparse: `starts`, `indices` and `values`, compressed rows.
- coded: `x` for the numbers, then one column for each level of each category. `codes` is
  categories by rows, and `levels` counts each category's levels.

Coefficients travel as one row for each class (one row in all, unless multinomial), intercept last.
A Cox model has two columns of `y`, and its intercept is 0. tasks.py has the problems that ask for
more than one fit, and sums.py those that are no linear model.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special

from harness.cox import PartialLikelihood
from harness.places import BenchmarkError

Array = NDArray[Any]
Arrays = dict[str, Array]

TARGET_GAP = 1e-10
# The optima are known to about 13 digits, so an objective this far below one disproves it.
IMPOSSIBLE_GAP = -1e-11


@dataclass(frozen=True)
class Description:
    """The content of problem.json."""

    family: str
    storage: str
    rows: int
    columns: int
    classes: int
    l2: float
    optimum: float
    precision: str = "float64"
    task: str = "fit"
    # Those of a path or a search, from the strongest down.
    penalties: Sequence[float] = ()
    # What a task's answer is checked against, where one optimum is not enough.
    expected: Sequence[float] = ()
    # A path penalises runs of this many neighbouring columns as groups.
    group_size: int = 1


class Problem:
    # An answer counts once its gap is this small.
    target = TARGET_GAP

    def __init__(self, folder: Path, description: Description | None = None) -> None:
        self.folder = folder
        self.about = description or Description(
            **json.loads((folder / "problem.json").read_text(encoding="utf-8"))
        )

    def save_description(self) -> None:
        (self.folder / "problem.json").write_text(json.dumps(asdict(self.about)), encoding="utf-8")

    def array(self, name: str) -> Array:
        loaded: Array = np.load(self.folder / f"{name}.npy")
        return loaded

    @cached_property
    def labels(self) -> Array:
        return self.array("y")

    @cached_property
    def offset(self) -> Array | None:
        return self.array("offset") if (self.folder / "offset.npy").exists() else None

    @cached_property
    def partial_likelihood(self) -> PartialLikelihood:
        return PartialLikelihood(self.labels)

    def load_matrix(self) -> Any:
        """A fresh copy of the design matrix: an array if dense, otherwise compressed rows."""
        if self.about.storage == "dense":
            return self.array("x")
        if self.about.storage == "sparse":
            parts = (self.array("values"), self.array("indices"), self.array("starts"))
            return sparse.csr_matrix(parts, shape=(self.about.rows, self.about.columns))
        indicators = [
            sparse.identity(levels, format="csr")[codes]
            for codes, levels in zip(self.array("codes"), self.array("levels"), strict=True)
        ]
        return sparse.hstack([sparse.csr_matrix(self.array("x")), *indicators], format="csr")

    @cached_property
    def matrix(self) -> Any:
        if self.about.storage == "dense":
            return np.load(self.folder / "x.npy", mmap_mode="r")
        return self.load_matrix()

    def margins(self, coefficients: Array) -> Array:
        """Rows by classes."""
        table = coefficients.reshape(self.about.classes, self.about.columns + 1)
        # Rows in float32 are widened a block at a time.
        narrow = self.about.precision == "float32"
        blocks = np.array_split(self.matrix, 256) if narrow else [self.matrix]
        margins: Array = np.vstack([block @ table[:, :-1].T for block in blocks]) + table[:, -1]
        return margins if self.offset is None else margins + self.offset[:, None]

    def objective(self, coefficients: Array) -> float:
        """The summed loss plus l2 / 2 times the squared coefficients, intercepts left out."""
        slopes = coefficients.reshape(self.about.classes, -1)[:, :-1]
        penalty = self.about.l2 / 2 * float(np.square(slopes).sum())
        return self.loss(self.margins(coefficients)) + penalty

    def loss(self, margins: Array) -> float:
        first = margins[:, 0]
        if self.about.family == "cox":
            return self.partial_likelihood.loss(first)
        if self.about.family == "multinomial":
            chosen = margins[np.arange(self.about.rows), self.labels.astype(int)]
            losses = special.logsumexp(margins, axis=1) - chosen
        elif self.about.family == "binomial":
            losses = np.logaddexp(0, first) - self.labels * first
        elif self.about.family == "gaussian":
            losses = np.square(first - self.labels) / 2
        else:
            losses = np.exp(first) - self.labels * first
        return float(losses.sum())

    def gap(self, coefficients: Array) -> float:
        """How far the objective is above the optimum, relatively; infinite for a NaN."""
        return self.excess(self.objective(coefficients), self.about.optimum)

    def enough(self) -> float:
        """An objective just inside the gap, so that rounding cannot put its point outside."""
        return self.about.optimum + 0.99 * self.target * abs(self.about.optimum)

    def excess(self, objective: float, optimum: float) -> float:
        gap = float(objective - optimum) / abs(optimum)
        if gap < IMPOSSIBLE_GAP:
            raise BenchmarkError(f"the optimum of {self.folder.name} was undercut by {-gap:.1e}")
        return float("inf") if np.isnan(gap) else gap
