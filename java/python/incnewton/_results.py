"""What a fit leaves on an estimator. All of it pickles."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from incnewton._arrays import Floats, floats_of
from incnewton._errors import in_python_terms, python_errors
from incnewton._jvm import Java, api

DONE = ("converged", "cycles-done")


@dataclass(frozen=True)
class Summary:
    """How a fit ended. The fields mean what those of the command's JSON do."""

    status: str
    message: str
    objective: float
    gap_bound: float | None
    iterations: int
    passes: float
    plan: str
    backend: str
    backend_reason: str
    seconds: float

    @property
    def is_done(self) -> bool:
        """Whether the optimum was found, or else the cycles that were asked for are done."""
        return self.status in DONE

    @staticmethod
    def of(summary: Java) -> "Summary":
        bound = summary.gapBound()
        return Summary(
            status=str(summary.status()),
            message=in_python_terms(summary.message()),
            objective=float(summary.objective()),
            gap_bound=float(bound.getAsDouble()) if bound.isPresent() else None,
            iterations=int(summary.iterations()),
            passes=float(summary.passes()),
            plan=str(summary.plan()),
            backend=str(summary.backend()),
            backend_reason=in_python_terms(summary.backendReason()),
            seconds=float(summary.seconds()),
        )


def point_of(model: Java) -> Floats:
    """A row for each output: its intercept, and then its coefficients."""
    return floats_of(api("python.Results").point(model)).reshape(int(model.outputs()), -1)


def search_columns(search: Java) -> dict[str, NDArray[Any]]:
    scores = list(search.scores())
    return {
        "l1": np.array([float(score.l1()) for score in scores]),
        "l2": np.array([float(score.l2()) for score in scores]),
        "deviance": np.array([float(score.deviance()) for score in scores]),
        "standard_error": np.array([float(score.standardError()) for score in scores]),
        "score": np.array([float(score.value()) for score in scores]),
        "score_error": np.array([float(score.valueError()) for score in scores]),
        "nonzeros": np.array([float(score.nonZeros()) for score in scores]),
        "converged": np.array([bool(score.converged()) for score in scores]),
    }


def path_columns(fits: list[Java], flat: bool) -> dict[str, NDArray[Any]]:
    """With `flat`, a model has one output, and its arrays lack that axis."""
    points = np.array([point_of(fit.model()) for fit in fits])
    points = points[:, 0] if flat else points
    return {
        "l1": np.array([float(fit.l1()) for fit in fits]),
        "l2": np.array([float(fit.l2()) for fit in fits]),
        "deviance": np.array([float(fit.deviance()) for fit in fits]),
        "objective": np.array([float(fit.objective()) for fit in fits]),
        "status": np.array([str(fit.status()) for fit in fits]),
        "intercept": points[..., 0],
        "coef": points[..., 1:],
    }


def table_columns(
    table: Java, model: Java, names: list[str], classes: NDArray[Any] | None
) -> dict[str, NDArray[Any]]:
    point = point_of(model)
    columns: dict[str, NDArray[Any]] = {
        "term": np.tile(np.array(["(intercept)", *names], object), len(point))
    }
    if classes is not None and len(point) > 1:
        columns["class"] = np.repeat(classes, point.shape[1])
    statistics = floats_of(api("python.Results").statistics(table, model)).reshape(point.size, -1)
    titles = ("standard_error", "statistic", "p_value", "lower", "upper")
    return columns | {"estimate": point.ravel()} | dict(zip(titles, statistics.T, strict=True))


def inference_facts(table: Java) -> dict[str, Any]:
    return {
        "meaning": in_python_terms(table.meaning()),
        "deviance": float(table.deviance()),
        "null_deviance": float(table.nullDeviance()),
        "dispersion": float(table.dispersion()),
        "aic": float(table.aic()),
        "residual_degrees_of_freedom": float(table.residualDegreesOfFreedom()),
    }


class SavedModel:
    """The library's saved model. It pickles as the model file, and is read when first needed."""

    def __init__(self, saved: Java) -> None:
        self._saved: Java | None = saved
        self._stored = b""

    def get(self) -> Java:
        results = api("python.Results")
        if self._saved is None:
            self._saved = results.fromBytes(self._stored)
        return self._saved

    def __getstate__(self) -> bytes:
        with python_errors():
            return self._stored or bytes(api("python.Results").toBytes(self._saved))

    def __setstate__(self, stored: bytes) -> None:
        self._saved = None
        self._stored = stored
