"""`minimize`, held to scikit-learn and SciPy."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, sparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression, Ridge

from incnewton import minimize

GAMES = {"winner": ["NA", "NA", "SE", "DK", "SE"], "loser": ["SE", "DK", "DK", "NA", "DK"]}


@pytest.mark.parametrize("table", [dict, pd.DataFrame, pl.DataFrame])
def test_ratings_are_a_logistic_regression(table):
    teams = np.array(["DK", "NA", "SE"])
    X = 1.0 * (np.c_[GAMES["winner"]] == teams) - (np.c_[GAMES["loser"]] == teams)
    theirs = LogisticRegression(C=0.5, fit_intercept=False, solver="newton-cg", tol=1e-12)
    theirs.fit(np.r_[X, -X], [1] * 5 + [0] * 5)
    ours = minimize(table(GAMES), "log1pexp(skill[loser] - skill[winner])", l2=1)
    assert ours.status == "converged"
    assert ours.levels("skill") == pytest.approx(
        dict(zip(teams, theirs.coef_[0], strict=True)), 1e-4
    )


def test_squares_with_a_start_and_errors_are_scipys():
    x = np.linspace(0, 3, 20)
    y = 2 * np.exp(-0.7 * x) + 0.05 * np.sin(9 * x)
    point, covariance = optimize.curve_fit(lambda x, a, b: a * np.exp(b * x), x, y, (1, -1))
    ours = minimize(
        squares=({"x": x, "y": y}, "a*exp(b*x) - y"), start={"a": 1, "b": -1}, standard_errors=True
    )
    assert_allclose(list(ours.coefficients.values()), point, rtol=1e-5)
    assert_allclose(list(ours.standard_errors.values()), np.sqrt(np.diag(covariance)), rtol=1e-4)


def test_a_robust_loss_is_scipys():
    y = np.array([1, 1.2, 0.9, 1.1, 9])
    theirs = optimize.least_squares(lambda m: m - y, 0, loss="huber", f_scale=0.5).x[0]
    ours = minimize(squares=({"y": y}, "m - y"), loss="huber", scale=0.5)
    assert ours.coefficients["m"] == pytest.approx(theirs, 1e-4)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_a_matrix_is_read_by_dot(clouds, form):
    X, y = clouds
    ours = minimize((form(X), y), "(dot(w) - y)^2 / 2", l2=3)
    theirs = Ridge(3, fit_intercept=False).fit(X, y)
    assert_allclose(list(ours.levels("w").values()), theirs.coef_, atol=1e-5)


def test_unknowns_are_started_fixed_and_bounded():
    table = pd.DataFrame({"g": list("abc"), "y": [1.0, 2, 3]})
    start = pd.DataFrame({"g": ["a"], "m": [5.0]})
    ours = minimize(table, "(m[g] - y)^2", start=start, fix="m[a]", upper={"m[c]": 2.5})
    assert ours.levels("m") == pytest.approx({"a": 5, "b": 2, "c": 2.5})
    assert minimize(sums=[(table, "(m[g] - y)^2")], fix={"m[b]": 7}).objective == pytest.approx(25)


def test_faults_are_pythons():
    with pytest.raises(ValueError, match=r"\^"):
        minimize({"y": [1.0]}, "(m - y")
    with pytest.raises(ValueError, match="row 1"):
        minimize({"g": ["a", None], "y": [1.0, 2]}, "(m[g] - y)^2")
    with pytest.warns(ConvergenceWarning):
        minimize({"y": [1.0]}, "m * y")
