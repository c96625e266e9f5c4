"""PySpark wrappers for incnewton's Spark ML estimators. docs/scale.md describes the parameters.

The module has the name of the Java package, because PySpark finds the wrapper of a saved stage by
the name of its Java class. The wrappers need the driver's JVM, so Spark Connect is not supported.
"""

# Names are spelt as in PySpark, which is not installed where mypy runs.
# ruff: noqa: N802, N815
# mypy: allow-subclassing-any

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from pyspark.ml.classification import (
    _JavaProbabilisticClassificationModel,
    _JavaProbabilisticClassifier,
)
from pyspark.ml.linalg import Matrix, Vector
from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.param.shared import HasFitIntercept, HasMaxIter, HasTol, HasWeightCol
from pyspark.ml.regression import _JavaRegressionModel, _JavaRegressor
from pyspark.ml.util import JavaMLReadable, JavaMLWritable
from pyspark.sql.utils import is_remote

if TYPE_CHECKING:
    from typing import Self

__all__ = [
    "ClusterFit",
    "GlmClassificationModel",
    "GlmClassifier",
    "GlmRegressionModel",
    "GlmRegressor",
]


class ClusterFit(NamedTuple):
    """How a fit went. The status is ``converged`` if it reached the optimum."""

    status: str
    objective: float
    passes: float


def _text(name: str, doc: str) -> Param[str]:
    return Param(Params._dummy(), name, doc, TypeConverters.toString)


def _number(name: str, doc: str) -> Param[float]:
    return Param(Params._dummy(), name, doc, TypeConverters.toFloat)


class _GlmParams(HasFitIntercept, HasMaxIter, HasTol, HasWeightCol, JavaMLReadable, JavaMLWritable):
    """What the estimators and their models share. The defaults and the checks are Java's."""

    family = _text("family", "the loss, such as poisson or tweedie(1.5)")
    link = _text("link", "a link other than the family's default, such as probit")
    l1 = _number("l1", "the lasso penalty on the summed loss, in the data's units")
    l2 = _number("l2", "the ridge penalty on the summed loss, in the data's units")
    offsetCol = _text("offsetCol", "the column added to the linear predictor, if any")
    backend = _text("backend", "auto, cpu or cuda")

    def getFamily(self) -> str:
        return str(self.getOrDefault(self.family))

    def getLink(self) -> str:
        """Empty for the family's default."""
        return str(self.getOrDefault(self.link)) if self.isDefined(self.link) else ""

    def getL1(self) -> float:
        return float(self.getOrDefault(self.l1)) if self.isDefined(self.l1) else 0.0

    def getL2(self) -> float:
        return float(self.getOrDefault(self.l2))

    def getOffsetCol(self) -> str:
        return str(self.getOrDefault(self.offsetCol))

    def getBackend(self) -> str:
        return str(self.getOrDefault(self.backend))

    def setOffsetCol(self, value: str) -> Self:
        return self.setParams(offsetCol=value)

    def setParams(self, **params: Any) -> Self:
        self._set(**params)
        return self


class _GlmEstimator(_GlmParams):
    def _wrap(self, name: str, params: dict[str, Any]) -> None:
        if is_remote():
            raise RuntimeError(f"{name} needs a classic session: Spark Connect is not supported")
        try:
            self._java_obj = self._new_java_obj(f"org.incnewton.spark.{name}", self.uid)
        except TypeError as absent:
            # Py4J takes a class that it cannot find for a package, which cannot be called.
            raise RuntimeError(
                f"{name} needs the jars incnewton-core and incnewton-spark: give them with --jars"
            ) from absent
        self._transfer_params_from_java()
        self.setParams(**params)

    def setFamily(self, value: str) -> Self:
        return self.setParams(family=value)

    def setLink(self, value: str) -> Self:
        return self.setParams(link=value)

    def setL1(self, value: float) -> Self:
        return self.setParams(l1=value)

    def setL2(self, value: float) -> Self:
        return self.setParams(l2=value)

    def setFitIntercept(self, value: bool) -> Self:
        return self.setParams(fitIntercept=value)

    def setWeightCol(self, value: str) -> Self:
        return self.setParams(weightCol=value)

    def setTol(self, value: float) -> Self:
        return self.setParams(tol=value)

    def setMaxIter(self, value: int) -> Self:
        return self.setParams(maxIter=value)

    def setBackend(self, value: str) -> Self:
        return self.setParams(backend=value)


class _GlmModel(_GlmParams):
    @property
    def intercept(self) -> float:
        """Not for a multinomial model."""
        return float(self._call_java("intercept"))

    @property
    def coefficients(self) -> Vector:
        """Not for a multinomial model."""
        return self._call_java("coefficients")

    @property
    def trainingResult(self) -> ClusterFit | None:
        """None for a model that was loaded."""
        result = self._java_obj.trainingResult()
        if result.isEmpty():
            return None
        fit = result.get().fit()
        return ClusterFit(fit.status().toString(), fit.objective(), fit.summary().passes())


class GlmClassificationModel(_JavaProbabilisticClassificationModel, _GlmModel):
    """What :class:`GlmClassifier` fits."""

    @property
    def interceptVector(self) -> Vector:
        """One entry for a binomial model, and one for each class of a multinomial one."""
        return self._call_java("interceptVector")

    @property
    def coefficientMatrix(self) -> Matrix:
        """A row for each entry of :attr:`interceptVector`."""
        return self._call_java("coefficientMatrix")


class GlmRegressionModel(_JavaRegressionModel, _GlmModel):
    """What :class:`GlmRegressor` fits."""


class GlmClassifier(_JavaProbabilisticClassifier, _GlmEstimator):
    """Logistic and softmax regression. Every parameter is a keyword: ``GlmClassifier(l2=1)``."""

    def __init__(self, **params: Any) -> None:
        super().__init__()
        self._wrap("GlmClassifier", params)

    def _create_model(self, java_model: Any) -> GlmClassificationModel:
        return GlmClassificationModel(java_model)


class GlmRegressor(_JavaRegressor, _GlmEstimator):
    """A generalised linear model with one output: ``GlmRegressor(family="poisson", l1=1)``."""

    def __init__(self, **params: Any) -> None:
        super().__init__()
        self._wrap("GlmRegressor", params)

    def _create_model(self, java_model: Any) -> GlmRegressionModel:
        return GlmRegressionModel(java_model)
