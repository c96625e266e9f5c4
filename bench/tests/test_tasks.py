import numpy as np
import pytest
from scipy.optimize import minimize

from harness import generators, peers, tasks, workloads
from harness.workloads import Workload


def stored_path(folder, family):
    random = np.random.default_rng(1)
    x = random.normal(size=(30, 4))
    y = x[:, 0] + random.normal(size=30)
    labels = {"gaussian": y, "binomial": y > 0, "multinomial": np.digitize(y, [-0.5, 0.5])}[family]
    arrays = {"x": x, "y": labels.astype(float)}
    return workloads.store(Workload(family, lambda: arrays, l2=0, task="path"), folder / "path")


def least_by_scipy(problem, l1):
    """Splits each slope into two parts that are not negative, which makes the problem smooth."""
    classes, size = problem.about.classes, problem.about.classes * problem.about.columns

    def objective(z):
        slopes = (z[:size] - z[size : 2 * size]).reshape(-1, classes)
        return problem.loss(problem.matrix @ slopes + z[2 * size :]) + l1 * z[: 2 * size].sum()

    bounds = [(0, None)] * (2 * size) + [(None, None)] * classes
    return minimize(objective, np.zeros(len(bounds)), bounds=bounds, tol=1e-14).fun


@pytest.mark.parametrize("family", ["gaussian", "binomial", "multinomial"])
def test_a_path_starts_at_the_first_slope_and_has_the_true_optima(tmp_path, family):
    problem = stored_path(tmp_path, family)
    penalties, optima = problem.about.penalties, problem.about.expected
    assert optima[0] == pytest.approx(least_by_scipy(problem, 10 * penalties[0]), rel=1e-10)
    assert optima[1] < optima[0] * (1 - 1e-6)
    for point in (30, 99):
        assert optima[point] == pytest.approx(least_by_scipy(problem, penalties[point]), rel=1e-9)


def test_one_wrong_point_spoils_a_path(tmp_path):
    problem = stored_path(tmp_path, "gaussian")
    answer = peers.prepare("scikit-learn", "lasso_path", "by-columns", problem, threads=1)(1e-12)
    assert problem.gap(answer) < 1e-12
    assert problem.gap(answer[answer[:, 0] != 50]) > 0.01


def test_the_many_class_reference_agrees_with_scipy(tmp_path):
    clouds = Workload("multinomial", lambda: generators.clouds(40, 3, 4))
    problem = workloads.store(clouds, tmp_path / "clouds")
    least = minimize(problem.objective, np.zeros(16), method="BFGS").fun
    assert problem.about.optimum == pytest.approx(least, rel=1e-10)


def test_a_search_must_pick_the_expected_penalty(tmp_path):
    # The classes lie far apart, so the weakest penalty predicts best.
    arrays = {"x": np.tile(np.eye(3), (10, 1)), "y": np.arange(30.0) % 3}
    search = Workload("multinomial", lambda: arrays, task="search", expected=(0.01,))
    problem = workloads.store(search, tmp_path / "search")
    fit = peers.prepare("scikit-learn", "lbfgs", "by-rows", problem, threads=1)
    assert problem.gap(fit(1e-8)) <= problem.target
    assert problem.gap(fit(1)) > 1


def test_every_fold_has_its_share_of_every_class():
    labels = np.repeat([0, 1], [10, 40])
    folds = tasks.stratified_folds(labels)
    assert np.bincount(folds[labels == 0]).tolist() == [2] * 5
    assert np.bincount(folds[labels == 1]).tolist() == [8] * 5


def test_the_stated_share_of_workers_moves_each_year():
    firms = generators.panel(2000, 0.08)["codes"][1].reshape(2000, 20)
    assert np.mean(np.diff(firms) != 0) == pytest.approx(0.08, abs=0.005)
