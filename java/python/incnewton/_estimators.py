"""The estimators that take the command's options."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin, RegressorMixin
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_array, check_is_fitted, column_or_1d

from incnewton import _rows, _survival
from incnewton._arrays import Floats, untensored
from incnewton._base import Estimator
from incnewton._errors import python_errors
from incnewton._frames import Frame
from incnewton._jvm import Java
from incnewton._labels import Classes, ClassWeight
from incnewton._options import Options


class Classifier(ClassifierMixin, Estimator):  # type: ignore[misc]
    """All of a classifier but its options."""

    classes_: NDArray[Any]
    class_weight: ClassWeight

    def _class_weight(self) -> ClassWeight:
        return self.class_weight

    def _code(self, y: Any) -> tuple[Classes, Floats]:
        return Classes.code(column_or_1d(y, warn=True))

    def _usual_family(self, labels: Floats | None, weights: Floats | None) -> str | None:
        if labels is None:
            return None
        classes = len(np.unique(labels if weights is None else labels[weights != 0]))
        if classes == 1:
            raise ValueError("y has one class only, and a classifier needs two")
        return "binomial" if classes == 2 else "multinomial"

    def _check_family(self, family: Java) -> None:
        if not family.classifies():
            raise ValueError(f"the family {family.name()} has no classes; use GlmRegressor")

    def _keep_shapes(self, point: Floats, model: Java, classes: Classes) -> None:
        self.classes_ = classes.in_model(model)
        self.intercept_, self.coef_ = point[:, 0].copy(), point[:, 1:].copy()

    def _gives_probabilities(self) -> bool:
        return getattr(self, "family", None) != "squared-hinge"

    def decision_function(self, X: Any) -> Floats:
        """The linear predictor of each class; for two, that of the second against the first."""
        margins = self._margins(X)
        if margins.shape[1] == 2 and not self._has_many_targets:
            return np.asarray(margins[:, 1] - margins[:, 0])
        return margins[:, 0] if margins.shape[1] == 1 else margins

    def predict(self, X: Any) -> NDArray[Any]:
        """The likeliest class. Under `missing="drop"` it is None for a row that lacks a value."""
        margins = self._margins(X)
        if self._has_many_targets:
            plain = getattr(self, "link", None) is None
            chosen = (margins > 0 if plain else self._through_link(margins, 0) > 0.5).astype(int)
        elif margins.shape[1] > 1:
            chosen = margins.argmax(axis=1)
        elif getattr(self, "link", None) is None:
            chosen = (margins[:, 0] > 0).astype(int)
        else:
            chosen = self._through_link(margins, 2).argmax(axis=1)
        labels: NDArray[Any] = self.classes_[chosen]
        lacking = np.isnan(margins if self._has_many_targets else margins[:, 0])
        return np.where(lacking, np.array(None), labels) if lacking.any() else labels

    @available_if(_gives_probabilities)  # type: ignore[untyped-decorator]
    def predict_proba(self, X: Any) -> Floats:
        """By row, in the order of `classes_`; for many targets, that of each one's second class."""
        margins = self._margins(X)
        return self._through_link(margins, 0 if self._has_many_targets else len(self.classes_))

    @available_if(_gives_probabilities)  # type: ignore[untyped-decorator]
    def predict_log_proba(self, X: Any) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(self.predict_proba(X)))


@dataclass(kw_only=True, repr=False, eq=False)
class GlmClassifier(Options, Classifier):
    """A binomial, multinomial or squared-hinge model, with the command's options as keywords.

    The family is binomial for two classes and multinomial for more, unless it is given. The
    objective is a sum over the rows, so `l2` is 1/C of scikit-learn. It is 0 unless given.
    """

    class_weight: ClassWeight = None

    def _options(self) -> Options:
        return self


@dataclass(kw_only=True, repr=False, eq=False)
class GlmRegressor(Options, RegressorMixin, Estimator):  # type: ignore[misc]
    """A model of a mean, gaussian unless `family` says otherwise, with the command's options.

    The objective is a sum over the rows, so `l2` is the `alpha` of scikit-learn's `Ridge`.
    """

    def _options(self) -> Options:
        return self

    def _code(self, y: Any) -> tuple[None, Floats]:
        if self._is_cox():
            return None, _survival.times_and_events(y)
        y = column_or_1d(y, warn=True)
        return None, check_array(y, dtype=np.float64, ensure_2d=False, input_name="y")

    def _usual_family(self, labels: Floats | None, weights: Floats | None) -> str:
        if self._is_cox():
            return "cox"
        return "gaussian" if self.exposure is None else "poisson"

    def _check_family(self, family: Java) -> None:
        # A binomial model of proportions has a mean.
        if family.classifies() and family.name() != "binomial":
            raise ValueError(f"the family {family.name()} has no mean; use GlmClassifier")

    def _keep_shapes(self, point: Floats, model: Java, classes: Classes) -> None:
        if self._has_many_targets:
            self.intercept_, self.coef_ = point[:, 0].copy(), point[:, 1:].copy()
        else:
            self.intercept_, self.coef_ = float(point[0, 0]), point[0, 1:].copy()

    def predict(self, X: Any) -> Floats:
        """The mean, or a Cox model's relative risk; NaN for a row that `missing` drops."""
        means = self._through_link(self._margins(X), 0)
        return means if self._has_many_targets else means[:, 0]

    @available_if(Options._is_cox)  # type: ignore[untyped-decorator]
    def predict_survival(self, X: Any, times: ArrayLike) -> Floats:
        """By row and time, the probability of no event up to then."""
        check_is_fitted(self)
        at = np.ravel(np.asarray(times, np.float64))
        with python_errors():
            saved = self._saved.get()
            if self._reads_tables:
                return _survival.survival_of_table(saved, self._row_reader(), Frame.required(X), at)
            return _survival.survival_of_matrix(saved, self._checked(X, reset=False), at)

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """R², or a Cox model's concordance, for which `y` is as in `fit`."""
        if not self._is_cox():
            return float(super().score(X, y, sample_weight))
        check_is_fitted(self)
        if sample_weight is not None:
            raise ValueError("the concordance takes no sample_weight")
        with python_errors():
            saved = self._saved.get()
            if not self._reads_tables:
                labels = _survival.times_and_events(untensored(y))
                return _survival.concordance_of_matrix(saved, self._checked(X, reset=False), labels)
            columns = Frame.required(X).columns()
            if y is not None:
                _rows.add_labels(columns, _survival.times_and_events(untensored(y)))
            return _survival.concordance_of_table(saved, self._row_reader(), columns)
