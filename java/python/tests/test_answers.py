"""The answers, held to scikit-learn, statsmodels and ONNX Runtime."""

import numpy as np
import onnxruntime
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import linear_model
from sklearn.metrics import f1_score
from sklearn.model_selection import KFold, cross_val_predict

import incnewton
from incnewton import GlmClassifier, GlmRegressor, LogisticRegression

NAMES = np.array(["ant", "Bee", "NA"])


@pytest.mark.parametrize("classes", [2, 3])
@pytest.mark.parametrize(
    "options",
    [
        {"C": 0.3},
        {"C": np.inf},
        {"fit_intercept": False},
        {"class_weight": "balanced"},
        {"class_weight": {"Bee": 3}},
        {"C": 0.1, "l1_ratio": 0.5},
    ],
    ids=str,
)
def test_logistic_regression_is_scikit_learns(clouds, classes, options):
    X, y = clouds[0], NAMES[clouds[1] % classes]
    weights = 1 + np.arange(len(y)) % 3
    solver = "saga" if "l1_ratio" in options else "newton-cg"
    theirs = linear_model.LogisticRegression(**options, solver=solver, tol=1e-11, max_iter=10_000)
    theirs.fit(X, y, weights)
    ours = LogisticRegression(**options).fit(X, y, weights)

    assert_array_equal(ours.classes_, theirs.classes_)
    assert_array_equal(ours.predict(X), theirs.predict(X))
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-4, strict=True)
    assert_allclose(ours.intercept_, theirs.intercept_, atol=1e-4, strict=True)
    assert_allclose(ours.predict_proba(X), theirs.predict_proba(X), atol=1e-4, strict=True)


def test_a_lasso_path_is_scikit_learns(clouds):
    X, y = clouds
    path = GlmRegressor(l1=1, penalties=[3, 60, 20]).fit(X, y).path_
    assert_array_equal(path["l1"], [60, 20, 3])
    for l1, coef, intercept in zip(path["l1"], path["coef"], path["intercept"], strict=True):
        theirs = linear_model.Lasso(l1 / len(y), tol=1e-13).fit(X, y)
        assert_allclose([intercept, *coef], [theirs.intercept_, *theirs.coef_], atol=1e-5)


def test_cross_validation_refits_at_its_best_penalty(clouds):
    model = GlmRegressor(cv=3, path=5).fit(*clouds)
    assert model.l2_ == model.cv_results_["l2"][model.cv_results_["deviance"].argmin()]
    assert_allclose(model.path_["l2"], model.cv_results_["l2"])
    assert_allclose(model.coef_, linear_model.Ridge(model.l2_).fit(*clouds).coef_, atol=1e-5)


def test_leaving_out_each_row_gives_ridge_cvs_errors(clouds):
    ridges = [100, 10, 1]
    ours = GlmRegressor(cv="loo", penalties=ridges).fit(*clouds)
    theirs = linear_model.RidgeCV(ridges, store_cv_results=True).fit(*clouds)
    assert_allclose(ours.cv_results_["deviance"], theirs.cv_results_.mean(axis=0), rtol=1e-9)
    assert ours.l2_ == theirs.alpha_


def test_a_splitters_folds_are_used(clouds):
    folds = KFold(3)
    results = GlmRegressor(cv=folds, penalties=[5]).fit(*clouds).cv_results_
    held_out = cross_val_predict(linear_model.Ridge(5), *clouds, cv=folds)
    assert_allclose(results["deviance"], [np.mean((held_out - clouds[1]) ** 2)], rtol=1e-4)


@pytest.mark.parametrize("table", [False, True])
def test_validation_rows_choose_by_scikit_learns_score(clouds, table):
    X, y = clouds[0], NAMES[clouds[1]]
    penalties = [1000, 30, 0.1]
    # The validation rows lack a class, which must not shift the others.
    held = np.flatnonzero(y != "Bee")[100:]
    expected = [
        f1_score(
            y[held],
            linear_model.LogisticRegression(C=1 / l2, tol=1e-10)
            .fit(X[:100], y[:100])
            .predict(X[held]),
            average="macro",
        )
        for l2 in penalties
    ]
    model = GlmClassifier(penalties=penalties, scoring="macro-f1", formula="~ ." if table else None)
    rows = pd.DataFrame(X, columns=list("abcde")).iloc if table else X
    model.fit(rows[:100], y[:100], X_val=rows[held], y_val=y[held])
    assert_allclose(model.cv_results_["score"], expected)
    assert model.l2_ == penalties[np.argmax(expected)]


def test_the_one_standard_error_rule_takes_a_stronger_penalty(clouds):
    X, y = clouds
    model = GlmRegressor(select="one-se").fit(X[:100], y[:100], X_val=X[100:], y_val=y[100:])
    errors, spread = model.cv_results_["score"], model.cv_results_["score_error"]
    within = errors <= errors.min() + spread[errors.argmin()]
    assert (
        model.l2_
        == model.cv_results_["l2"][within].max()
        > model.cv_results_["l2"][errors.argmin()]
    )
    with pytest.raises(ValueError, match="scoring and select go with cv"):
        model.fit(X, y)
    with pytest.raises(ValueError, match="scoring='auc' cannot go with the gaussian family"):
        GlmRegressor(cv=2, scoring="auc").fit(X, y)


@pytest.mark.parametrize("given", ["numbers", "terms"])
def test_the_group_lasso_shrinks_orthonormal_groups_by_its_formula(given):
    X, y, l1 = np.eye(4), np.array([3, 4, 0.3, 0.4]), 1
    options = {"groups": np.array([7, 7, 9, 9])}
    if given == "terms":
        X, y = pd.DataFrame({"g": list("abcd")}), np.array([3, 4, 0, 0])
        options = {"groups": "terms"}
    size = 2 if given == "numbers" else 4
    ours = GlmRegressor(l1=l1, fit_intercept=False, tol=1e-14, **options).fit(X, y)
    assert_allclose(ours.coef_, np.array([3, 4, 0, 0]) * (1 - l1 * size**0.5 / 5), atol=1e-6)


def test_bounds_are_held_by_position(clouds):
    theirs = linear_model.LinearRegression(positive=True).fit(*clouds)
    ours = GlmRegressor(lower=dict.fromkeys(range(5), 0)).fit(*clouds)
    assert theirs.coef_[0] == 0
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-5)


@pytest.mark.parametrize(("options", "kind"), [({}, "nonrobust"), ({"robust": True}, "HC0")])
def test_a_formulas_standard_errors_are_statsmodels(renewals, options, kind):
    renewals["years"] += 0.1
    theirs = smf.glm(
        "complaints ~ np.log(price) + plan",
        renewals,
        family=sm.families.Poisson(),
        exposure=renewals["years"],
    ).fit(cov_type=kind, tol=1e-13)
    ours = GlmRegressor(
        formula="complaints ~ log(price) + plan", exposure="years", standard_errors=True, **options
    ).fit(renewals)

    table = pd.DataFrame(ours.coef_table_).set_index("term")
    table = table.loc[["(intercept)", "plan=plus", "plan=pro", "log(price)"]]
    assert_allclose(table["estimate"], theirs.params, rtol=1e-5)
    assert_allclose(table["standard_error"], theirs.bse, rtol=1e-5)
    assert_allclose(table[["lower", "upper"]], theirs.conf_int(), rtol=1e-4)
    assert_allclose(ours.inference_["aic"], theirs.aic)
    assert_allclose(ours.predict(renewals), theirs.fittedvalues, rtol=1e-5)


def test_a_link_and_text_columns_are_statsmodels(renewals):
    y = renewals.pop("renewed")
    probit = sm.families.Binomial(sm.families.links.Probit())
    table = renewals.assign(y=(y == "yes").astype(int))
    theirs = smf.glm("y ~ years + price + complaints + plan", table, family=probit).fit()
    ours = GlmClassifier(link="probit").fit(renewals, y)
    assert_allclose(ours.predict_proba(renewals)[:, 1], theirs.fittedvalues, atol=1e-6)
    assert_array_equal(ours.predict(renewals), np.where(theirs.fittedvalues > 0.5, "yes", "no"))


@pytest.mark.parametrize("ties", ["efron", "breslow"])
@pytest.mark.parametrize("given", ["matrix", "table", "formula", "formula and y"])
def test_a_cox_model_is_statsmodels(renewals_file, ties, given):
    trial = pd.read_csv(renewals_file.with_name("synthetic-trial.csv"))
    X, y = trial[["age", "dose"]], trial[["time", "event"]]
    theirs = sm.PHReg(y["time"], X, y["event"], ties=ties).fit()
    options, X, y = {
        "matrix": ({}, X.to_numpy(), y.to_numpy()),
        "table": ({"missing": "drop"}, X, y),
        "formula": ({"formula": "Surv(time, event) ~ age + dose"}, trial, None),
        "formula and y": ({"formula": "~ age + dose"}, trial, y),
    }[given]
    ours = GlmRegressor(ties=ties, standard_errors=True, **options).fit(X, y)
    assert_allclose(ours.coef_, theirs.params, rtol=1e-5)
    assert_allclose(ours.coef_table_["standard_error"][-2:], theirs.bse, rtol=1e-5)

    risk, time, event = ours.predict(X), trial["time"].to_numpy(), trial["event"].to_numpy() == 1
    assert_allclose(np.log(risk), theirs.model.exog @ theirs.params, atol=1e-4)
    outlives = (time > time[:, None]) | ((time == time[:, None]) & ~event)
    ranked = np.sign(risk[:, None] - risk)[outlives & event[:, None]]
    assert ours.score(X, y) == pytest.approx((1 + ranked.mean()) / 2)
    if ties == "breslow":
        hazard = sum(1 / risk[time >= one].sum() for one in time[event & (time <= 6)])
        assert_allclose(ours.predict_survival(X, [6])[:, 0], np.exp(-hazard * risk), rtol=1e-6)


@pytest.mark.parametrize("as_frame", [False, True])
def test_a_saved_model_predicts_the_same_labels(clouds, as_frame, tmp_path):
    X, y = clouds[0], NAMES[clouds[1]]
    X = pd.DataFrame(X, columns=list("abcde")) if as_frame else X
    model = GlmClassifier(l2=1).fit(X, y)
    model.save(tmp_path / "model.json")
    loaded = incnewton.load(tmp_path / "model.json")
    assert_array_equal(loaded.predict(X), model.predict(X))
    assert_allclose(loaded.predict_proba(X), model.predict_proba(X), rtol=1e-12)


def test_onnx_runtime_gives_the_same_probabilities(clouds, tmp_path):
    model = LogisticRegression().fit(*clouds)
    model.save_onnx(tmp_path / "model.onnx")
    session = onnxruntime.InferenceSession(tmp_path / "model.onnx")
    (matrix,) = session.get_inputs()
    rows = clouds[0].astype(np.float32 if "float" in matrix.type else np.float64)
    (found,) = session.run(["probabilities"], {matrix.name: rows})
    assert_allclose(found, model.predict_proba(clouds[0]), atol=1e-6)


def test_a_warm_start_at_the_optimum_does_less_work(clouds):
    model = GlmClassifier(l2=1, warm_start=True).fit(*clouds)
    cold = model.summary_.passes
    assert model.fit(*clouds).summary_.passes < cold
