"""The wrappers among PySpark's own tools, and docs/scale.md's conversions against MLlib."""

import os
import re
from pathlib import Path

import numpy as np
import pytest
from org.incnewton.spark import GlmClassificationModel, GlmClassifier, GlmRegressor
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.classification import LogisticRegression, OneVsRest
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.regression import GeneralizedLinearRegression, LinearRegression
from pyspark.sql import SparkSession

ROWS = 60
random = np.random.default_rng(1)
X = random.normal(size=(ROWS, 3)) * [1, 2, 0.5]
WEIGHTS = random.uniform(0.5, 3, ROWS)
MARGINS = X @ [1, -0.3, 0]
COLUMNS = {
    "a": X[:, 0],
    "b": X[:, 1],
    "c": X[:, 2],
    "weight": WEIGHTS,
    "label": MARGINS + random.logistic(size=ROWS) > 0,
    "amount": 5 * (MARGINS + random.normal(size=ROWS)),
    "count": random.poisson(np.exp(1 + MARGINS / 2)),
}
# MLlib's regParam and elasticNetParam.
STRENGTH, SHARE = 0.1, 0.4


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    spark = (
        SparkSession.builder.master("local[1]")
        .config("spark.jars", os.environ["INCNEWTON_JARS"])
        .config("spark.ui.enabled", "false")
        .config("spark.sql.shuffle.partitions", "1")
        .getOrCreate()
    )
    file = tmp_path_factory.mktemp("table") / "table.csv"
    np.savetxt(file, np.column_stack(list(COLUMNS.values())), delimiter=",")
    yield spark.read.csv(str(file), ", ".join(f"{name} DOUBLE" for name in COLUMNS))
    spark.stop()


def assembler():
    return VectorAssembler(inputCols=["a", "b", "c"], outputCol="features")


@pytest.fixture(scope="module")
def rows(table):
    return assembler().transform(table)


def test_a_pipeline_saves_loads_and_fits(table, tmp_path):
    classifier = GlmClassifier(l1=8, predictionCol="class").setL2(1).setWeightCol("weight")
    regressor = GlmRegressor(family="tweedie(1.5)", labelCol="count")
    Pipeline(stages=[assembler(), classifier, regressor]).save(str(tmp_path / "pipeline"))
    fitted = Pipeline.load(str(tmp_path / "pipeline")).fit(table)
    fitted.save(str(tmp_path / "model"))
    loaded = PipelineModel.load(str(tmp_path / "model"))

    _, model, counts = loaded.stages
    assert isinstance(model, GlmClassificationModel)
    assert (model.getL1(), model.getL2(), model.getWeightCol()) == (8, 1, "weight")
    assert (counts.getFamily(), counts.getL1(), counts.getLink()) == ("tweedie(1.5)", 0, "")
    assert fitted.stages[1].trainingResult.status == "converged"
    assert model.trainingResult is None
    assert model.coefficients == fitted.stages[1].coefficients
    assert model.coefficients[2] == 0
    assert model.coefficientMatrix.toArray().tolist() == [list(model.coefficients)]

    scored = loaded.transform(table).collect()
    chances = 1 / (1 + np.exp(-model.intercept - X @ model.coefficients.toArray()))
    means = np.exp(counts.intercept + X @ counts.coefficients.toArray())
    assert [row.probability[1] for row in scored] == pytest.approx(chances, rel=1e-12)
    assert [row.prediction for row in scored] == pytest.approx(means, rel=1e-12)


def test_the_manual_s_snippet_runs(table, tmp_path):
    page = (Path(__file__).parents[4] / "docs/scale.md").read_text(encoding="utf-8")
    snippet = re.search("```python\n(.*?)```", page, re.DOTALL)[1]
    names = {"table": table.selectExpr("a", "b", "label AS renewed")}
    exec(snippet.replace('"model"', repr(str(tmp_path / "model"))), names)
    assert len(names["model"].coefficients) == 2


def test_one_vs_rest_keeps_the_weights(rows):
    """Under an overwhelming penalty, a class's odds are those of its weight."""
    models = OneVsRest(classifier=GlmClassifier(l1=1e6), weightCol="weight").fit(rows).models
    share = np.average(COLUMNS["label"], weights=WEIGHTS)
    assert models[1].intercept == pytest.approx(np.log(share / (1 - share)), abs=1e-5)


def test_a_model_copy_has_its_own_parameters(rows):
    regressor = GlmRegressor(labelCol="amount")
    model = regressor.fit(rows, {regressor.l2: 3})
    shifted = model.copy().setOffsetCol("weight")

    assert (model.getL2(), regressor.getL2()) == (3, 0)
    difference = shifted.transform(rows).head().prediction - model.transform(rows).head().prediction
    assert difference == pytest.approx(WEIGHTS[0])


def assert_same_fit(ours, theirs, rows):
    ours, theirs = (one.setWeightCol("weight").fit(rows) for one in (ours, theirs.setTol(1e-12)))
    assert [ours.intercept, *ours.coefficients] == pytest.approx(
        [theirs.intercept, *theirs.coefficients], abs=1e-5
    )


def test_the_penalty_of_logistic_regression(rows):
    total = STRENGTH * WEIGHTS.sum()
    assert_same_fit(
        GlmClassifier(l1=total * SHARE, l2=total * (1 - SHARE)),
        LogisticRegression(regParam=STRENGTH, elasticNetParam=SHARE, standardization=False),
        rows,
    )


@pytest.mark.parametrize("solver", ["normal", "l-bfgs"])
def test_the_penalty_of_linear_regression(rows, solver):
    total = STRENGTH * WEIGHTS.sum()
    deviation = np.sqrt(np.cov(COLUMNS["amount"], aweights=WEIGHTS, bias=solver == "normal"))
    assert_same_fit(
        GlmRegressor(labelCol="amount", l1=total * SHARE, l2=total * (1 - SHARE) / deviation),
        LinearRegression(
            labelCol="amount",
            regParam=STRENGTH,
            elasticNetParam=SHARE,
            standardization=False,
            solver=solver,
        ),
        rows,
    )


def test_the_penalty_of_a_poisson_regression(rows):
    assert_same_fit(
        GlmRegressor(family="poisson", labelCol="count", l2=STRENGTH * WEIGHTS @ COLUMNS["count"]),
        GeneralizedLinearRegression(family="poisson", labelCol="count", regParam=STRENGTH),
        rows,
    )


def test_spark_connect_is_refused(monkeypatch):
    monkeypatch.setenv("SPARK_CONNECT_MODE_ENABLED", "1")
    with pytest.raises(RuntimeError, match="Spark Connect is not supported"):
        GlmClassifier()
