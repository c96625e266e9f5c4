"""Writes synthetic.csv and expected.json beside this file, for PeerFitsTest.

Every expected value comes from statsmodels, glum, scikit-learn or SciPy, in the versions that
expected.json names. Install those with pandas, and run this file without arguments.
"""

import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm
from glum import GeneralizedLinearRegressor
from scipy import special, stats
from sklearn.linear_model import LogisticRegression
from sklearn.svm import LinearSVC

HERE = Path(__file__).parent
ROWS = 160
NUMBERS = ["a", "b", "c", "d"]
FEATURES = "--features a,b,c,d,group"
Case = dict[str, Any]


def generate() -> Any:
    random = np.random.default_rng(5)
    a, noise, c, d = random.standard_normal((4, ROWS))
    group = random.choice(["p", "q", "r"], ROWS)
    eta = 0.2 + 0.6 * a - 0.3 * noise + 0.05 * c + 0.5 * (group == "r")
    mean, exposure = np.exp(eta), random.uniform(0.3, 2, ROWS)
    trials = random.integers(1, 9, ROWS)
    columns = {"a": a, "b": 40 + 10 * (0.6 * a + noise), "c": c, "d": d / 5, "group": group}
    columns |= {
        "exposure": exposure,
        "trials": trials,
        "real": eta + random.standard_t(3, ROWS),
        "yes": random.binomial(1, special.expit(eta)),
        "kind": np.digitize(eta + random.standard_normal(ROWS), [0, 1]),
        "count": random.poisson(exposure * mean * random.gamma(2.5, 0.4, ROWS)),
        "amount": random.gamma(3, mean / 3),
        "cost": random.gamma(2 * random.poisson(mean), 0.5),
    }
    table = pd.DataFrame(columns).round(3)
    table["share"] = random.binomial(trials, special.expit(eta)) / trials
    return table


def design(table: Any, *, penalised: bool) -> Any:
    levels = pd.get_dummies(table[["group"]], prefix_sep="=", drop_first=not penalised, dtype=float)
    x = pd.concat([table[NUMBERS], levels], axis=1)
    return x if penalised else x.assign(**{"(intercept)": 1.0})


def named(names: Any, values: Any) -> dict[str, Any]:
    return dict(zip(names, np.asarray(values).tolist(), strict=True))


def wald(fit: Any, names: Any) -> Case:
    return {
        "coefficients": named(names, fit.params),
        "standardErrors": named(names, fit.bse),
        "pValues": named(names, fit.pvalues),
        "lower": named(names, np.asarray(fit.conf_int())[:, 0]),
    }


def glm(table: Any, target: Any, family: Any, *, robust: bool = False, **more: Any) -> Case:
    x = design(table, penalised=False)
    model = sm.GLM(table[target], x, family=family, **more)
    scaled = isinstance(family, sm.families.Gaussian | sm.families.Gamma | sm.families.Tweedie)
    fit = model.fit(tol=1e-15, maxiter=500, use_t=scaled)
    case = wald(fit, x.columns)
    case |= {"deviance": fit.deviance, "nullDeviance": fit.null_deviance, "dispersion": fit.scale}
    if not scaled:
        case["aic"] = fit.aic
    if robust:
        # The bread is the expected information, as in R; statsmodels' own HC0 takes the observed.
        bread = np.linalg.inv(-model.hessian(fit.params, scale=1.0, observed=False))
        errors = sandwich(bread, model.score_obs(fit.params, scale=1.0))
        case["standardErrors"] = named(x.columns, errors)
        case["pValues"] = named(x.columns, 2 * stats.norm.sf(np.abs(fit.params / errors)))
        case["lower"] = named(x.columns, fit.params - stats.norm.ppf(0.975) * errors)
    return case


def sandwich(bread: Any, scores: Any) -> Any:
    return np.sqrt(np.diag(bread @ scores.T @ scores @ bread))


def multinomial(table: Any, covariance: str) -> Case:
    """statsmodels holds the first class at 0; its results are moved to classes that sum to 0."""
    x = design(table, penalised=False)
    fit = sm.MNLogit(table["kind"], x).fit(tol=1e-14, disp=False, cov_type=covariance)
    centre = np.kron((np.eye(3) - 1 / 3)[:, 1:], np.eye(x.shape[1]))
    estimates = centre @ np.asarray(fit.params).T.ravel()
    errors = np.sqrt(np.diag(centre @ np.asarray(fit.cov_params()) @ centre.T))
    return {
        "coefficients": named(x.columns, estimates.reshape(3, -1).T),
        "standardErrors": named(x.columns, errors.reshape(3, -1).T),
        "deviance": -2 * fit.llf,
        "aic": fit.aic,
    }


def huber(table: Any) -> Case:
    x, norm = design(table, penalised=False), sm.robust.norms.HuberT(t=1.2)
    model = sm.RLM(table["real"], x, M=norm)
    fit = model.fit(update_scale=False, start_scale=1.0, conv="coefs", tol=1e-14, maxiter=5000)
    rows, residuals = x.to_numpy(), np.asarray(fit.resid)
    bread = np.linalg.inv(rows.T * norm.psi_deriv(residuals) @ rows)
    errors = sandwich(bread, rows * norm.psi(residuals)[:, None])
    return {
        "coefficients": named(x.columns, fit.params),
        "standardErrors": named(x.columns, errors),
    }


def squared_hinge(table: Any) -> Case:
    """Neither statsmodels nor glum has this loss; LIBLINEAR's would penalise an intercept."""
    x = design(table, penalised=True)
    model = LinearSVC(C=1 / 2, fit_intercept=False, dual=False, tol=1e-14)
    return {"coefficients": named(x.columns, model.fit(x, table["yes"]).coef_[0])}


def elastic_net(table: Any, target: str, family: str, l1: float, l2: float, **more: Any) -> Case:
    """glum minimises the weighted mean of the loss, where incnewton takes its sum."""
    x = design(table, penalised=True)
    model = GeneralizedLinearRegressor(
        family=family,
        link="auto" if family in ("normal", "binomial") else "log",
        alpha=(l1 + l2) / np.sum(more.get("sample_weight", ROWS)),
        l1_ratio=l1 / (l1 + l2),
        gradient_tol=1e-9,
        max_iter=1000,
    ).fit(x.to_numpy(), table[target].to_numpy(), **more)
    return {"coefficients": named(x.columns, model.coef_) | {"(intercept)": model.intercept_}}


def multinomial_net(table: Any, l1: float, l2: float) -> Case:
    x = design(table, penalised=True)
    model = LogisticRegression(
        C=1 / (l1 + l2), l1_ratio=l1 / (l1 + l2), solver="saga", tol=1e-13, max_iter=10**6
    ).fit(x - x.mean(), table["kind"])
    return {"coefficients": named(x.columns, model.coef_.T)}


def cases(t: Any) -> dict[str, Case]:
    f, log = sm.families, sm.families.links.Log()
    precise = "--weights exposure --precision-weights --standard-errors"
    weights, offset = t["exposure"].to_numpy(), np.log(t["exposure"].to_numpy())
    return {
        f"real --family gaussian {precise}": glm(t, "real", f.Gaussian(), var_weights=weights),
        "real --family gaussian --weights trials --standard-errors": glm(
            t, "real", f.Gaussian(), freq_weights=t["trials"]
        ),
        f"amount --family gamma {precise}": glm(t, "amount", f.Gamma(log), var_weights=weights),
        "amount --family gamma --robust": glm(t, "amount", f.Gamma(log), robust=True),
        f"cost --family tweedie --power 1.4 {precise}": glm(
            t, "cost", f.Tweedie(log, var_power=1.4), var_weights=weights
        ),
        "count --family negative-binomial --theta 2.5 --exposure exposure --standard-errors": glm(
            t, "count", f.NegativeBinomial(alpha=0.4), offset=offset
        ),
        "count --family poisson --exposure exposure --robust": glm(
            t, "count", f.Poisson(), robust=True, offset=offset
        ),
        "share --family binomial --weights trials --robust": proportions(t),
        "kind --family multinomial --standard-errors": multinomial(t, "nonrobust"),
        "kind --family multinomial --robust": multinomial(t, "HC0"),
        "real --family huber --delta 1.2 --standard-errors": huber(t),
        "yes --family squared-hinge --l2 2 --no-intercept": squared_hinge(t),
        "real --family gaussian --l1 12": elastic_net(t, "real", "normal", 12, 0),
        "yes --family binomial --l1 2 --l2 1": elastic_net(t, "yes", "binomial", 2, 1),
        "count --family poisson --exposure exposure --l1 6 --l2 3": elastic_net(
            t, "count", "poisson", 6, 3, offset=offset
        ),
        "amount --family gamma --l1 5 --l2 5": elastic_net(t, "amount", "gamma", 5, 5),
        "cost --family tweedie --power 1.4 --weights exposure --l1 8 --l2 1": elastic_net(
            t, "cost", "tweedie (1.4)", 8, 1, sample_weight=weights
        ),
        "count --family negative-binomial --theta 2.5 --l1 4": elastic_net(
            t, "count", "negative.binomial (0.4)", 4, 0
        ),
        "kind --family multinomial --l1 3 --l2 1": multinomial_net(t, 3, 1),
    }


def proportions(table: Any) -> Case:
    """As successes and failures, which gives the likelihood its binomial coefficients."""
    wins = (table["share"] * table["trials"]).round()
    both = table.assign(wins=wins, losses=table["trials"] - wins)
    return glm(both, ["wins", "losses"], sm.families.Binomial(), robust=True)


def tails() -> list[list[float]]:
    """Rows of degrees of freedom (0 for the normal), t, and P(|T| >= t)."""
    return [
        [freedom, t, float(2 * (stats.t.sf(t, freedom) if freedom else stats.norm.sf(t)))]
        for freedom in (0, 0.5, 1, 7, 39.5, 1e4, 3e7)
        for t in (1e-3, 1.2, 1.8, 5, 30)
    ]


def main() -> None:
    table = generate()
    table.to_csv(HERE / "synthetic.csv", index=False)
    lines = [
        f" {json.dumps(f'--target {arguments} {FEATURES}')}: {json.dumps(case)}"
        for arguments, case in cases(table).items()
    ]
    peers = {name: version(name) for name in ("statsmodels", "glum", "scikit-learn", "scipy")}
    head = f'{{"made with": {json.dumps(peers)},\n"tails": {json.dumps(tails())},\n"cases": {{\n'
    (HERE / "expected.json").write_text(head + ",\n".join(lines) + "\n}}\n")


if __name__ == "__main__":
    main()
