"""A user's own sum of formulas over data frames."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from sklearn.utils.validation import check_array

from incnewton import _arrays, _running
from incnewton._arrays import doubles, floats_of, texts_of, untensored
from incnewton._errors import python_errors
from incnewton._frames import Frame, Levels
from incnewton._jvm import Java, api
from incnewton._options import Auto, Names, SolverOptions, by_name, number, one_of
from incnewton._results import Summary
from incnewton._running import Progress

Part = tuple[Any, str]
"""A table and a formula. The table is a frame, a dict of columns, or a matrix and its labels."""


@dataclass(frozen=True)
class Minimum:
    """What `minimize` found. An unknown is named as in `base` or `attack[Brazil,1970]`."""

    coefficients: dict[str, float]
    standard_errors: dict[str, float] | None
    undetermined: list[str]
    """The unknowns that can change without changing the objective."""
    summary: Summary

    @property
    def status(self) -> str:
        return self.summary.status

    @property
    def objective(self) -> float:
        return self.summary.objective

    def levels(self, name: str) -> dict[str, float]:
        """A name's value at each level, which is written as between its brackets."""
        found = {
            unknown[len(name) + 1 : -1]: value
            for unknown, value in self.coefficients.items()
            if unknown.startswith(name + "[")
        }
        if not found:
            raise KeyError(f"no unknown is named {name}[...]")
        return found


def minimize(
    table: Any = None,
    formula: str | None = None,
    *,
    sums: Sequence[Part] = (),
    squares: Sequence[Part] | Part = (),
    loss: Literal["huber", "soft-l1", "cauchy"] | None = None,
    scale: float | Auto = 1.0,
    l2: float = 0.0,
    start: Any = None,
    fix: Names | Mapping[str, float] = None,
    lower: Mapping[str, float] | None = None,
    upper: Mapping[str, float] | None = None,
    standard_errors: bool = False,
    method: Literal["auto", "in"] = "auto",
    tol: float | None = None,
    cycles: int | None = None,
    backend: Literal["auto", "cpu", "cuda"] = "auto",
    device: int | None = None,
    threads: int | None = None,
    progress: Progress = "auto",
) -> Minimum:
    """Minimises a formula summed over a table's rows. A name that is no column is an unknown.

        minimize(games, "log1pexp(skill[loser] - skill[winner])", l2=1).levels("skill")

    `sums` adds more such pairs. Each pair in `squares` adds half the squares of its residuals, or
    their robust `loss`. `start` is a dict by name, or a frame of levels and a column for each name.
    A run that does not converge gives a `ConvergenceWarning`, and its last point.
    """
    if (table is None) != (formula is None):
        raise ValueError("give a table and its formula together")
    solver = SolverOptions(
        method=method, tol=tol, cycles=cycles, backend=backend, device=device, threads=threads
    )

    def work(watched: Java) -> Java:
        total = api("FormulaSum").create().withSolver(watched).withL2(number("l2", l2))
        for rows, text in ([] if formula is None else [(table, formula)]) + _parts(sums):
            total = total.plus(_columns(rows), text)
        if loss is not None and not squares:
            raise ValueError("loss goes with squares")
        for rows, text in _parts(squares):
            total = total.plusSquares(_columns(rows), text, _robust_loss(loss, scale))
        total = _constrained(_started(total, start), fix, lower, upper)
        return total.withStandardErrors(bool(standard_errors)).minimize()

    with python_errors():
        fit = _running.run(work, solver._solver(), progress)
        _running.warn_of(fit.summary())
        names = texts_of(fit.names())

        def named(values: Java) -> dict[str, float]:
            return dict(zip(names, floats_of(values).tolist(), strict=True))

        return Minimum(
            named(fit.values()),
            named(fit.standardErrors()) if standard_errors else None,
            texts_of(fit.undetermined()),
            Summary.of(fit.summary()),
        )


def _parts(parts: Any) -> list[Part]:
    several = [parts] if len(parts) == 2 and isinstance(parts[1], str) else list(parts)
    if not all(len(part) == 2 and isinstance(part[1], str) for part in several):
        raise ValueError("sums and squares take pairs of a table and a formula")
    return several


def _columns(table: Any) -> Java:
    if isinstance(table, tuple):
        X, y = map(untensored, table)
        matrix = check_array(X, accept_sparse="csr", ensure_all_finite=False)
        return api("Columns").of(_arrays.dataset(matrix, np.asarray(y, np.float64)))
    if isinstance(table, Mapping):
        named = {str(name): _from_array(np.asarray(untensored(table[name]))) for name in table}
    elif (frame := Frame.of(table)) is not None:
        named = frame.columns()
    else:
        raise ValueError("a table is a data frame, a dict of columns, or a pair (X, y)")
    columns = api("Columns").create()
    for name, column in named.items():
        if isinstance(column, Levels):
            columns = columns.withLevels(name, column.as_list())
        else:
            columns = columns.withNumbers(name, doubles(column))
    return columns


def _from_array(column: Any) -> Any:
    if column.ndim != 1:
        raise ValueError(f"a column has one dimension, but this has the shape {column.shape}")
    is_id = column.dtype.kind in "iu" and np.abs(column).max(initial=0) > 2**53
    return column if column.dtype.kind in "biuf" and not is_id else Levels(column.tolist())


def _robust_loss(loss: str | None, scale: float | Auto) -> Java:
    losses = api("RobustLoss")
    if loss is None:
        return losses.none()
    kinds = {"huber": losses.huber, "soft-l1": losses.softL1, "cauchy": losses.cauchy}
    kind = kinds[one_of("loss", loss, *kinds)]
    return kind(1.0).withEstimatedScale() if scale == "auto" else kind(number("scale", scale))


def _started(total: Java, start: Any) -> Java:
    if start is not None and not isinstance(start, Mapping):
        return total.withStart(_columns(start))
    for name, value in by_name("start", start):
        total = total.withStart(name, value)
    return total


def _constrained(total: Java, fix: Any, lower: Any, upper: Any) -> Java:
    if isinstance(fix, Mapping):
        total = _started(total, fix)
    for name in [fix] if isinstance(fix, str) else fix or ():
        total = total.withFixed(str(name))
    for name, bound in by_name("lower", lower):
        total = total.withLower(name, bound)
    for name, bound in by_name("upper", upper):
        total = total.withUpper(name, bound)
    return total
