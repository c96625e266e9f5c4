"""Model files, whoever wrote them, as estimators."""

from os import PathLike
from typing import Literal

from incnewton._errors import python_errors
from incnewton._estimators import GlmClassifier, GlmRegressor
from incnewton._jvm import api
from incnewton._labels import Classes
from incnewton._options import java_path


def load(
    file: str | PathLike[str], *, unseen_levels: Literal["error", "ignore"] = "error"
) -> GlmClassifier | GlmRegressor:
    """An estimator that is ready to predict. A model with named columns takes data frames."""
    with python_errors():
        saved = api("io.SavedModel").read(java_path(file))
        family, encoding = saved.model().family(), saved.encoding()
        kind = GlmClassifier if family.classifies() else GlmRegressor
        estimator = kind(unseen_levels=unseen_levels)
        if family.formula().isPresent():
            estimator.loss = str(family.formula().get())
        else:
            estimator.family = str(family.name())
            estimator.link = None if family.hasDefaultLink() else str(family.link())
        estimator._reads_tables = bool(encoding.target().isPresent())
        if not estimator._reads_tables:
            estimator.n_features_in_ = int(saved.model().columns())
        estimator._keep_model(saved, Classes.of(encoding))
        return estimator
