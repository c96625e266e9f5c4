"""What the estimators share: checking input as scikit-learn does, fitting, margins and saving."""

from dataclasses import replace
from os import PathLike
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from sklearn.base import BaseEstimator, is_classifier
from sklearn.utils import assert_all_finite
from sklearn.utils.validation import (
    check_consistent_length,
    check_is_fitted,
    validate_data,
)

from incnewton import _arrays, _fitting, _frames, _results, _rows, _running, _targets
from incnewton._arrays import Floats, string_list, texts_of, untensored
from incnewton._errors import python_errors
from incnewton._frames import Frame
from incnewton._jvm import Java, api
from incnewton._labels import Classes, ClassWeight
from incnewton._options import Options, java_path
from incnewton._results import SavedModel, Summary

_OPTIONAL_RESULTS = ("cv_results_", "path_", "coef_table_", "inference_", "per_target_")


class Estimator(BaseEstimator):  # type: ignore[misc]
    """A subclass gives its options, and says what its labels are."""

    coef_: Floats
    intercept_: Any
    n_iter_: Any
    summary_: Summary
    l1_: Any
    l2_: Any
    family_: str
    cv_results_: dict[str, NDArray[Any]]
    path_: dict[str, NDArray[Any]]
    coef_table_: dict[str, NDArray[Any]]
    inference_: dict[str, Any]
    per_target_: dict[str, NDArray[Any]]

    _has_many_targets = False

    def _options(self) -> Options:
        raise NotImplementedError

    def _class_weight(self) -> ClassWeight:
        return None

    def _code(self, y: Any) -> tuple[Classes | None, Floats]:
        raise NotImplementedError

    def _usual_family(self, labels: Floats | None, weights: Floats | None) -> str | None:
        raise NotImplementedError

    def _check_family(self, family: Java) -> None:
        raise NotImplementedError

    def _keep_shapes(self, point: Floats, model: Java, classes: Classes) -> None:
        raise NotImplementedError

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_saved")

    def fit(
        self,
        X: Any,
        y: ArrayLike | None = None,
        sample_weight: Any = None,
        *,
        X_val: Any = None,
        y_val: ArrayLike | None = None,
    ) -> Self:
        """Fits an array, a sparse matrix, a data frame or a tensor.

        `y` may be left out where a formula names the target. A fit that does not converge gives a
        `ConvergenceWarning`, and leaves the last point reached. `X_val` and `y_val` are rows that
        choose the penalty, and are not fitted. `y` may have a column for each of many targets.
        """
        before = dict(vars(self))
        try:
            with python_errors():
                options = self._options()._validating(X_val is not None)
                many = None if options._is_cox() else _targets.matrix_of(untensored(y))
                if many is None:
                    self._fit(options, X, y, sample_weight, (X_val, y_val))
                else:
                    self._fit_targets(options, X, many, sample_weight, (X_val, y_val))
        except BaseException:
            # Checking the input has already set attributes for a model that never came.
            self.__dict__ = before
            raise
        return self

    def _fit(
        self, options: Options, X: Any, y: Any, sample_weight: Any, validation: tuple[Any, Any]
    ) -> None:
        data = self._checked(X, reset=True)
        classes, labels = None, None
        if y is None and options.formula is None:
            raise ValueError(
                f"{type(self).__name__} requires y to be passed, but the target y is None"
            )
        if y is not None:
            classes, labels = self._code(untensored(y))
        weights = _weights(sample_weight, data.shape[0])
        check_consistent_length(range(data.shape[0]), labels)
        held_out = self._validation(*validation, classes, y is not None)

        options._check()
        solver = options._solver()
        family = options._family(self._usual_family(labels, weights))
        if family is not None:
            self._check_family(family)
        folds = _fitting.folds_of(options.cv, data, labels)
        notes: list[str] = []

        def work(watched: Java) -> tuple[_fitting.Fitted, Java, Classes]:
            rows = _read(options, family, data, labels, weights, notes)
            self._check_family(rows.glm.family())
            named = classes or _classes_in(rows)
            if self._class_weight() is not None:
                factors = named.weights(self._class_weight())
                rows = replace(rows, dataset=factors.applyTo(rows.dataset))
            glm = rows.glm.withSolver(watched)
            if options.warm_start and self.__sklearn_is_fitted__():
                glm = glm.withStart(self._saved.get().model())
            blocks = None if held_out is None else _rows.held_out(options, rows, *held_out)
            fitted = rows.located(lambda: _fitting.fit(options, rows, glm, folds, blocks))
            saved = rows.save(fitted.fit)
            if classes is not None and classes.names is not None:
                saved = saved.withTextLabels(string_list(classes.texts()))
            self._reads_tables = rows.loaded is not None
            return fitted, saved, named

        fitted, saved, named = _running.run(work, solver, options.progress)
        self._keep_model(
            saved if fitted.table is None else saved.withIntervals(fitted.table), named
        )
        self._keep_fit(fitted)
        for note in [*notes, *([] if fitted.table is None else fitted.table.warnings())]:
            _running.warn(note)
        _running.warn_of(fitted.fit.summary())

    def _validation(
        self, X: Any, y: Any, classes: Classes | None, labelled: bool
    ) -> tuple[Any, Floats | None] | None:
        """The validation rows, with their labels coded as the fit's are."""
        if (y is not None) != (X is not None and labelled):
            raise ValueError("y_val is needed just where there are both X_val and y")
        if X is None:
            return None
        labels = None
        if y is not None:
            y = untensored(y)
            labels = self._code(y)[1] if classes is None else classes.labels_of(y)
        data = self._checked(X, reset=False)
        check_consistent_length(range(data.shape[0]), labels)
        return data, labels

    def _fit_targets(
        self, options: Options, X: Any, y: Any, sample_weight: Any, validation: tuple[Any, Any]
    ) -> None:
        data = self._checked(X, reset=True)
        weights = _weights(sample_weight, data.shape[0])
        check_consistent_length(range(data.shape[0]), y)
        options._check()
        X_val, y_val = validation[0], _targets.matrix_of(untensored(validation[1]))
        if (X_val is None) != (y_val is None):
            raise ValueError("X_val goes with a y_val that has the columns of y")
        held_out = None if X_val is None else (self._checked(X_val, reset=False), y_val)
        _targets.check(options, held_out is not None)
        if self._class_weight() is not None:
            raise ValueError("a y with several columns cannot go with class_weight")
        usual = "binomial" if is_classifier(self) else self._usual_family(None, None)
        family = options._family(usual)
        self._check_family(family)
        folds = _fitting.folds_of(options.cv, data, None)
        notes: list[str] = []

        def work(watched: Java) -> tuple[Java, Java]:
            rows = _read(options, family, data, np.zeros(y.shape[0]), weights, notes)
            glm = rows.glm.withSolver(watched)
            if options.warm_start and self.__sklearn_is_fitted__():
                glm = glm.withStart(self._saved.get().model())
            fit = rows.located(lambda: _targets.fit(options, rows, glm, y, folds, held_out))
            self._reads_tables = rows.loaded is not None
            return fit, rows.save(fit.model())

        fit, saved = _running.run(work, options._solver(), options.progress)
        self._keep_model(saved, Classes(None, y.dtype))
        self._keep_summary(fit.summary())
        self.per_target_ = _targets.columns_of(fit)
        self.l1_, self.l2_ = self.per_target_["l1"], self.per_target_["l2"]
        for note in notes:
            _running.warn(note)
        _running.warn_of(fit.summary())

    def _checked(self, X: Any, reset: bool) -> Any:
        """A Frame, or an array or a sparse matrix of numbers. Nothing that is one is copied."""
        frame = Frame.of(X)
        if frame is None:
            return validate_data(
                self, untensored(X), reset=reset, accept_sparse="csr", ensure_all_finite=False
            )
        validate_data(self, X, reset=reset, skip_check_array=True)
        if 0 in frame.shape:
            raise ValueError(f"the frame has the shape {frame.shape}, and needs a row and a column")
        return frame

    def _keep_model(self, saved: Java, classes: Classes) -> None:
        model = saved.model()
        self._saved = SavedModel(saved)
        self.family_ = str(model.family())
        self._has_many_targets = not model.targets().isEmpty()
        self._keep_shapes(_results.point_of(model), model, classes)

    def _keep_summary(self, summary: Java) -> None:
        self.summary_ = Summary.of(summary)
        # The opening sweep, which may be all that a fit needs, counts as one.
        iterations = self.summary_.iterations + 1
        self.n_iter_ = np.array([iterations]) if is_classifier(self) else iterations
        for name in _OPTIONAL_RESULTS:
            if hasattr(self, name):
                delattr(self, name)

    def _keep_fit(self, fitted: _fitting.Fitted) -> None:
        self._keep_summary(fitted.fit.summary())
        self.l1_, self.l2_ = float(fitted.fit.l1()), float(fitted.fit.l2())
        if fitted.search is not None:
            self.cv_results_ = _results.search_columns(fitted.search)
        if fitted.path:
            self.path_ = _results.path_columns(fitted.path, self.coef_.ndim == 1)
        if (table := fitted.table) is not None:
            self.coef_table_ = _results.table_columns(
                table, fitted.fit.model(), self.coef_names(), getattr(self, "classes_", None)
            )
            self.inference_ = _results.inference_facts(table)
            if not table.hasStandardErrors():
                _running.warn(table.meaning())

    def coef_names(self) -> list[str]:
        """What each coefficient multiplies: a column, `column=level`, or a position from 0."""
        check_is_fitted(self)
        with python_errors():
            return texts_of(self._saved.get().encoding().columnNames())

    def save(self, file: str | PathLike[str]) -> None:
        """Writes a model file, for `incnewton.load`, Java and the command."""
        with python_errors():
            self._finished().write(java_path(file))

    def save_onnx(self, file: str | PathLike[str]) -> None:
        """Writes an ONNX model that predicts from the raw columns, or from one matrix."""
        with python_errors():
            self._finished().writeOnnx(java_path(file))

    def _finished(self) -> Java:
        check_is_fitted(self)
        some_converged = hasattr(self, "per_target_") and "converged" in self.per_target_["status"]
        if hasattr(self, "summary_") and not (self.summary_.is_done or some_converged):
            raise ValueError(f"there is no model to save: the fit ended {self.summary_.status}")
        return self._saved.get()

    def _margins(self, X: Any) -> Floats:
        """The linear predictor, by row and output."""
        check_is_fitted(self)
        if self._reads_tables:
            return self._table_margins(X)
        data = self._checked(X, reset=False)
        if isinstance(data, Frame) and not data.is_numeric:
            raise ValueError("the model was fitted to numbers, but the frame holds other types")
        coefficients = np.atleast_2d(self.coef_).T
        margins = np.empty((data.shape[0], coefficients.shape[1]))
        cells = data.nnz / data.shape[0] if sparse.issparse(data) else data.shape[1]
        for part in _arrays.row_blocks(len(margins), cells):
            with np.errstate(invalid="ignore"):
                margins[part] = data[part] @ coefficients
            if not np.isfinite(margins[part]).all():
                assert_all_finite(data[part], input_name="X")
        margins += self.intercept_
        return margins

    def _table_margins(self, X: Any) -> Floats:
        frame = Frame.required(X)
        with python_errors():
            saved, reader = self._saved.get(), self._options()._row_reader()
            columns = frame.columns()
            margins = api("python.Results").margins(saved, reader, _frames.table(columns))
            return _arrays.floats_of(margins).reshape(-1, int(saved.model().outputs()))

    def _through_link(self, margins: Floats, classes: int) -> Floats:
        """So many probabilities for each row, or with no classes the mean of each target."""
        result = np.empty((len(margins), classes or margins.shape[1]))
        with python_errors():
            model = self._saved.get().model()
            for part in _arrays.row_blocks(*result.shape):
                api("python.Results").predict(
                    model, _arrays.view(margins[part]), classes > 0, _arrays.view(result[part])
                )
        return result


def _weights(sample_weight: Any, rows: int) -> Floats | None:
    if sample_weight is None:
        return None
    weights = np.asarray(untensored(sample_weight), np.float64)
    if weights.shape not in ((), (rows,)):
        raise ValueError(f"sample_weight has the shape {weights.shape}, but there are {rows} rows")
    if not weights.any():
        raise ValueError("sample_weight must hold a weight that is not zero")
    return np.ascontiguousarray(np.broadcast_to(weights, rows))


def _read(
    options: Options,
    family: Java | None,
    data: Any,
    labels: Floats | None,
    weights: Floats | None,
    notes: list[str],
) -> _rows.Rows:
    keywords = options._table_keywords()
    if isinstance(data, Frame) and (keywords or not data.is_numeric):
        return _rows.from_table(options, family, data, labels, weights, notes)
    if keywords or labels is None:
        raise ValueError(f"{keywords[0]} needs a data frame")
    return _rows.from_matrix(options, family, data, labels, weights)


def _classes_in(rows: _rows.Rows) -> Classes:
    if rows.loaded is None:
        return Classes(None, np.dtype(np.float64))
    return Classes.of(rows.loaded.encoding())
