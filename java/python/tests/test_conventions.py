"""The estimators behave as scikit-learn's own do."""

import pickle

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from incnewton import GlmClassifier, GlmRegressor, LogisticRegression

# These two set `cv`. They pass where the penalties are given, as the last two estimators show.
OWN_GRID = {
    f"check_sample_weight_equivalence_on_{kind}_data": "the library's own grid of penalties"
    " differs between weighted and repeated rows, so the search chooses another penalty"
    for kind in ("dense", "sparse")
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("estimator", "expected"),
    [
        (LogisticRegression(), {}),
        (GlmClassifier(), OWN_GRID),
        (GlmRegressor(), OWN_GRID),
        (GlmClassifier(penalties=[1, 0.1], tol=1e-15), {}),
        (GlmRegressor(penalties=[1, 0.1], tol=1e-15), {}),
    ],
    ids=lambda value: type(value).__name__,
)
def test_scikit_learns_checks_pass(estimator, expected):
    results = check_estimator(estimator, expected_failed_checks=expected, on_fail=None)
    failed = {one["check_name"]: one["exception"] for one in results if one["status"] == "failed"}
    assert failed == {}
    assert {one["check_name"] for one in results if one["status"] == "xfail"} == set(expected)
    assert sum(one["status"] == "passed" for one in results) > 50


def test_a_search_in_two_processes_agrees_with_scikit_learns(clouds):
    from sklearn.linear_model import LogisticRegression as Theirs

    def scores(estimator, jobs):
        pipeline = make_pipeline(StandardScaler(), estimator)
        grid = {"logisticregression__C": [0.01, 1]}
        search = GridSearchCV(pipeline, grid, scoring="neg_log_loss", cv=2, n_jobs=jobs)
        return search.fit(*clouds).cv_results_["mean_test_score"]

    LogisticRegression().fit(*clouds)  # The workers must start although Java runs here.
    expected = scores(Theirs(solver="newton-cholesky", tol=1e-12), 1)
    np.testing.assert_allclose(scores(LogisticRegression(), 2), expected, rtol=1e-5)


def test_a_model_of_a_table_pickles_and_clones(renewals):
    model = GlmClassifier(formula="renewed ~ log(price) + plan", l2=2).fit(renewals)
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(model))))
    np.testing.assert_array_equal(copy.predict_proba(renewals), model.predict_proba(renewals))
    np.testing.assert_array_equal(clone(model).fit(renewals).coef_, model.coef_)


def test_a_fit_that_fails_leaves_the_earlier_model(clouds):
    X, y = clouds
    model = LogisticRegression().fit(X, y)
    before = model.predict_proba(X)
    with pytest.raises(ValueError, match="NaN"):
        model.fit(np.full((300, 2), np.nan), y)
    np.testing.assert_array_equal(model.predict_proba(X), before)
