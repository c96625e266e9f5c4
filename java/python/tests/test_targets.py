"""A y with several columns gives what scikit-learn does for each."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.linear_model import LogisticRegression, Ridge, RidgeCV
from sklearn.model_selection import KFold
from sklearn.multiclass import OneVsRestClassifier

import incnewton


def test_each_target_chooses_the_ridge_that_ridgecv_does(clouds, tmp_path):
    X, _ = clouds
    random = np.random.default_rng(1)
    labels = X @ random.normal(size=(5, 3)) + random.normal(size=(300, 3)) * [0.1, 5, 50]
    alphas = [1000, 10, 0.1]
    theirs = RidgeCV(alphas=alphas, alpha_per_target=True).fit(X, labels)
    ours = incnewton.GlmRegressor(cv="loo", penalties=alphas).fit(X, labels)
    assert len(set(theirs.alpha_)) > 1
    np.testing.assert_array_equal(ours.l2_, theirs.alpha_)
    np.testing.assert_allclose(ours.coef_, theirs.coef_, atol=1e-9)
    ours.save(tmp_path / "model.json")
    loaded = incnewton.load(tmp_path / "model.json")
    np.testing.assert_allclose(loaded.predict(X), theirs.predict(X), atol=1e-8)
    for cv in (3, KFold(3)):
        assert ours.set_params(cv=cv).fit(X, labels).l2_[0] == 0.1
    ours.set_params(cv=None).fit(X[:200], labels[:200], X_val=X[200:], y_val=labels[200:])
    assert ours.l2_[0] == 0.1


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_matrix])
def test_tags_are_binomial_targets(clouds, form):
    X, y = clouds
    tags = np.eye(3, dtype=int)[y][:, :2]
    theirs = OneVsRestClassifier(LogisticRegression(tol=1e-12)).fit(X, np.eye(3, dtype=int)[y])
    ours = incnewton.GlmClassifier(l2=1).fit(X, form(tags))
    np.testing.assert_allclose(ours.predict_proba(X), theirs.predict_proba(X)[:, :2], atol=1e-4)
    np.testing.assert_array_equal(ours.predict(X), theirs.predict(X)[:, :2])
    assert ours.decision_function(X).shape == (300, 2)
    assert list(ours.per_target_["status"]) == ["converged"] * 2


def test_a_frame_with_a_category(renewals):
    labels = renewals[["price", "complaints"]]
    X = renewals[["years", "plan"]]
    both = incnewton.GlmRegressor(l2=1).fit(X, labels)
    dummies = pd.get_dummies(X, dtype=float)
    np.testing.assert_allclose(both.predict(X), Ridge().fit(dummies, labels).predict(dummies))
    with pytest.raises(ValueError, match="several columns cannot go with standard errors"):
        incnewton.GlmRegressor(standard_errors=True).fit(X, labels)
