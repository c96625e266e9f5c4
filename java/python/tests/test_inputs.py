"""Each kind of input gives the same model, and bad input a plain error."""

import datetime
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import Ridge

from incnewton import GlmClassifier, GlmRegressor, LogisticRegression, _arrays
from incnewton._errors import in_python_terms


def read_only(X):
    return np.broadcast_to(X, X.shape)


def with_duplicates(X):
    one = sparse.csr_array(X / 2)
    return sparse.csr_array((np.repeat(one.data, 2), np.repeat(one.indices, 2), 2 * one.indptr))


FORMS = {
    "float32": lambda X: X.astype(np.float32),
    "columns first": np.asfortranarray,
    "strided": lambda X: np.repeat(X, 2, axis=1)[:, ::2],
    "big-endian": lambda X: X.astype(">f8"),
    "read-only": read_only,
    "lists": lambda X: X.tolist(),
    "csr": sparse.csr_array,
    "csc": sparse.csc_matrix,
    "csr with duplicates": with_duplicates,
    "pandas": pd.DataFrame,
    "pandas float32": lambda X: pd.DataFrame(X, columns=list("abcde"), dtype=np.float32),
    "pandas nullable": lambda X: pd.DataFrame(X, columns=list("abcde"), dtype="Float64"),
    "pandas objects": lambda X: pd.DataFrame(X, columns=list("abcde"), dtype=object),
    "pandas sparse": lambda X: pd.DataFrame(X).astype(pd.SparseDtype(float, 0)),
    "polars": pl.DataFrame,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_ridge(clouds, form, monkeypatch):
    monkeypatch.setattr(_arrays, "_BLOCK_CELLS", 640)
    X, y = clouds
    ours = GlmRegressor(l2=2, tol=1e-14).fit(FORMS[form](X), y)
    assert_allclose(ours.predict(FORMS[form](X)), Ridge(2).fit(X, y).predict(X), atol=1e-6)


@pytest.mark.parametrize("form", ["float32", "pandas float32"])
def test_float32_stays_float32(clouds, form):
    from incnewton._frames import Frame

    X = FORMS[form](clouds[0])
    rows = _arrays.dataset(Frame.of(X) or X, np.zeros(len(X)))
    assert rows.design().getClass().getSimpleName() == "FloatRows"


@pytest.mark.parametrize("form", [np.asarray, np.asfortranarray, pd.DataFrame, sparse.csr_array])
def test_python_makes_no_copy_of_the_rows(form, monkeypatch):
    monkeypatch.setattr(_arrays, "_BLOCK_CELLS", 1 << 12)
    dense = np.random.default_rng(0).normal(size=(4000, 100)).astype(np.float32)
    X, model = form(dense), GlmRegressor(l2=1)
    model.fit(X[:9], dense[:9, 0])
    tracemalloc.start()
    model.fit(X, dense[:, 0]).predict(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < dense.nbytes / 3


COUNTRIES = ["NA", "NA", "SE", "", None]
SALES = [1.0, 3, 5, 7, 100]


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"country": COUNTRIES}),
        pd.DataFrame({"country": COUNTRIES}, dtype=object),
        pd.DataFrame({"country": COUNTRIES}, dtype="category"),
        pl.DataFrame({"country": COUNTRIES}),
        pl.DataFrame({"country": COUNTRIES}, {"country": pl.Categorical}),
    ],
)
@pytest.mark.filterwarnings("ignore:.* is stored as text")
def test_only_null_is_missing(frame):
    with pytest.raises(ValueError, match=r"row 5, column \"country\".*missing='drop'"):
        GlmRegressor().fit(frame, SALES)
    model = GlmRegressor(missing="drop").fit(frame, SALES)
    assert_allclose(model.predict(frame), [2, 2, 5, 7, np.nan])


@pytest.mark.parametrize("library", [pd, pl])
def test_a_date_is_its_days(library):
    days = [datetime.datetime(2024, 2, 28), datetime.datetime(2024, 3, 1), None]
    frame = library.DataFrame({"day": days})
    assert_allclose(GlmRegressor(missing="drop").fit(frame, [1, 2, 9]).coef_, [0.5])


def test_an_unseen_level_is_refused_or_ignored():
    model = GlmRegressor().fit(pd.DataFrame({"plan": ["a", "a", "b"]}), [1, 3, 7])
    new = pd.DataFrame({"plan": ["c"]})
    with pytest.raises(ValueError, match="unseen_levels='ignore'"):
        model.predict(new)
    assert_allclose(model.set_params(unseen_levels="ignore").predict(new), [2])


@pytest.mark.parametrize(
    ("estimator", "message"),
    [
        (GlmRegressor(l2=-1), "l2 must"),
        (GlmRegressor(l2="1"), "l2 must be a number"),
        (GlmRegressor(family="gamma"), "row 1: the label is 0"),
        (GlmRegressor(family="gausian"), "gaussian"),
        (GlmRegressor(family="multinomial"), "use GlmClassifier"),
        (GlmRegressor(theta=2), "theta is no parameter"),
        (GlmRegressor(lower={"age": 0}), "age"),
        (GlmRegressor(formula="~ a"), "formula needs a data frame"),
        (GlmRegressor(l1=1, standard_errors=True), "cannot go with l1"),
        (GlmRegressor(cv="all"), "number of folds, 'loo' or a splitter"),
        (GlmRegressor(cv="loo", l1=1, groups="outputs"), "cv='loo' cannot go with groups"),
        (GlmRegressor(cv=[([0], [1]), ([1], [2])]), "hold out each row once"),
        (GlmRegressor(backend="gpu"), "backend must be"),
        (GlmClassifier(family="poisson"), "use GlmRegressor"),
        (GlmClassifier(class_weight={7: 2}), "label 7"),
        (LogisticRegression(C=0), "C must be above 0"),
    ],
    ids=str,
)
def test_bad_input_is_a_value_error_without_java(estimator, message):
    with pytest.raises(ValueError, match=message) as raised:
        estimator.fit([[1.0], [2], [3]], [1, 0, 1])
    assert type(raised.value) is ValueError
    assert raised.value.__cause__ is None
    assert raised.value.__context__ is None or raised.value.__suppress_context__


def test_a_fit_without_an_optimum_warns_and_is_not_saved(tmp_path):
    with pytest.warns(ConvergenceWarning, match="no-finite-optimum") as caught:
        model = GlmClassifier().fit([[0.0], [1], [2], [3]], [0, 0, 1, 1])
    assert caught[0].filename == __file__
    assert "withL2" not in str(caught[0].message)
    with pytest.raises(ValueError, match="no model to save"):
        model.save(tmp_path / "model.json")


def test_messages_name_keywords_and_leave_the_users_text():
    message = 'in "withL2(1) Infinity", give withL2(1), withIgnored(List.of("a")) or withFolds'
    assert in_python_terms(message) == 'in "withL2(1) Infinity", give l2=1, ignore=["a"] or cv'
