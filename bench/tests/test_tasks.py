from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import linalg
from scipy.optimize import minimize

from harness import cox, generators, peers, sum_tables, tasks, workloads
from harness.command_line import checked
from harness.commands import Finished
from harness.peers.sums import SCIPY_OPTIONS
from harness.places import BenchmarkError
from harness.workloads import Workload


def stored_path(folder, family):
    random = np.random.default_rng(1)
    x = random.normal(size=(30, 4))
    y = x[:, 0] + random.normal(size=30)
    labels = {
        "gaussian": y,
        "binomial": y > 0,
        "multinomial": np.digitize(y, [-0.5, 0.5]),
        "cox": np.column_stack([y.round(), random.random(30) < 0.7]),
    }[family]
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


@pytest.mark.parametrize("family", ["gaussian", "binomial", "multinomial", "cox"])
def test_a_path_starts_at_the_first_slope_and_has_the_true_optima(tmp_path, family):
    problem = stored_path(tmp_path, family)
    penalties, optima = problem.about.penalties, problem.about.expected
    assert optima[0] == pytest.approx(least_by_scipy(problem, 10 * penalties[0]), rel=1e-10)
    assert optima[1] < optima[0] * (1 - 1e-6)
    for point in (30, 99):
        assert optima[point] == pytest.approx(least_by_scipy(problem, penalties[point]), rel=1e-9)


def test_efrons_ties_by_hand():
    # Two tied events and one censored row, with relative risks of 1, 2 and 3.
    labels = np.array([[5.0, 1], [5, 1], [5, 0], [4, 0]])
    loss = cox.PartialLikelihood(labels).loss(np.log([1, 2, 3, 7]))
    assert loss == pytest.approx(np.log(6 * 4.5 / 2), rel=1e-14)


def test_orthogonal_groups_are_shrunk_as_wholes(tmp_path):
    x = linalg.hadamard(8)[:, 1:5] / np.sqrt(8)
    y = 9 + x @ [3, 4, 0.6, 0.8]
    groups = Workload("gaussian", lambda: {"x": x, "y": y}, l2=0, task="path", group_size=2)
    problem = workloads.store(groups, tmp_path / "groups")
    thresholds = np.sqrt(2) * np.array(problem.about.penalties)
    assert thresholds[0] == pytest.approx(5)
    kept = (np.array([5, 1]) - thresholds[:, None]).clip(min=0)
    assert problem.about.expected == pytest.approx((26 - np.square(kept).sum(axis=1)) / 2)
    answer = [
        (point, place, value)
        for point, norms in enumerate(kept)
        for place, value in enumerate([*np.outer(norms, [0.6, 0.8]).ravel(), 9])
    ]
    assert problem.gap(np.array(answer)) < 1e-12


@pytest.mark.parametrize("solver", SCIPY_OPTIONS)
def test_a_peer_on_a_sum_stops_just_within_the_gap(tmp_path, solver):
    arrays = sum_tables.rankings(300, 6)
    ranked = Workload("rankings", lambda: arrays, optimum=1, task="sum")
    least = minimize(workloads.store(ranked, tmp_path / "any").objective, arrays["start"]).fun
    problem = workloads.store(replace(ranked, optimum=least), tmp_path / "ranked")
    assert problem.gap(peers.prepare("NumPy", solver, "", problem, threads=1)(0)) <= 1e-10
    assert problem.gap(arrays["start"]) > 0.01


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


def test_a_newton_step_estimates_the_gap_of_a_path_without_optima(tmp_path):
    problem = stored_path(tmp_path, "binomial")
    unsolved = tasks.PathProblem(problem.folder, replace(problem.about, expected=()))
    unsolved.about = replace(unsolved.about, penalties=problem.about.penalties[:1])
    odds = problem.labels.mean() / (1 - problem.labels.mean())
    near = np.array([0, problem.about.columns, np.log(odds) + 1e-3])
    true_gap = problem.loss(np.full((30, 1), near[2])) / problem.about.expected[0] - 1
    assert unsolved.gap(near) == pytest.approx(true_gap, rel=0.05)


def test_each_sampled_target_is_held_to_its_own_optimum(tmp_path):
    random = np.random.default_rng(2)
    x, y = random.normal(size=(40, 3)), (random.random((40, 12)) < 0.4).astype(float)
    many = Workload("binomial", lambda: {"x": x, "y": y}, task="targets")
    problem = workloads.store(many, tmp_path / "many")
    assert [each.labels.tolist() for each in problem.singles] == y.T[[0, 11]].tolist()
    answer = np.array([minimize(each.objective, np.zeros(4)).x for each in problem.singles])
    assert problem.gap(answer.ravel()) < 1e-10
    assert problem.gap(answer[::-1].ravel()) > 1e-3


def test_each_ridge_is_the_one_that_refitting_without_each_row_picks(tmp_path):
    arrays = generators.voxels(np.random.default_rng(3).normal(size=(25, 4)), 30)
    voxels = Workload("gaussian", lambda: arrays, l2=0, task="ridges")
    problem = workloads.store(voxels, tmp_path / "voxels")
    x = np.column_stack([arrays["x"], np.ones(25)])

    def fit(rows, y, l2):
        return np.linalg.solve(x[rows].T @ x[rows] + np.diag([l2] * 4 + [0]), y[rows] @ x[rows])

    def left_out_error(y, l2):
        return sum((y[i] - x[i] @ fit(np.arange(25) != i, y, l2)) ** 2 for i in range(25))

    answer = [
        fit(slice(None), y, min(problem.about.penalties, key=partial(left_out_error, y)))
        for y in arrays["y"].T[[0, 9, 19, 29]]
    ]
    assert problem.gap(np.array(answer)) < 1e-10
    assert problem.gap(1.01 * np.array(answer)) > 1e-3


def test_a_cold_path_is_held_to_every_optimum(tmp_path):
    problem = stored_path(tmp_path, "gaussian")
    fits = [{"objective": optimum} for optimum in problem.about.expected]
    checked(Finished(1, {"path": fits}), problem)
    fits[50]["objective"] *= 1 + 1e-6
    with pytest.raises(BenchmarkError, match="a gap of 1"):
        checked(Finished(1, {"path": fits}), problem)
