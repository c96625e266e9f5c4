import math
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

from harness import generators, peers, report, sections, workloads
from harness.calibration import Calibration, Trial
from harness.commands import take_turns
from harness.comparison import Comparison, calibrate, in_contention
from harness.peers import watch
from harness.peers.peer import WATCHED, Peer
from harness.places import BenchmarkError
from harness.problem import Problem
from harness.race import Runner, Timing
from harness.settings import Settings
from harness.worker import Program, Run
from harness.workloads import Workload

# The column has the same mean in both classes, so only the intercept, log 3, is not zero.
ARRAYS = {"x": np.array([[2.0], [1], [2], [3]]), "y": np.array([0.0, 1, 1, 1])}
OPTIMUM = 4 * math.log(4) - 3 * math.log(3)


@pytest.fixture
def problem(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return workloads.store(Workload("binomial", lambda: ARRAYS), tmp_path / "tiny")


def test_the_reference_solver_leaves_the_intercept_unpenalised(problem):
    assert problem.about.optimum == pytest.approx(OPTIMUM, rel=1e-14)


def test_multinomial_objective(problem):
    two = Problem(problem.folder, replace(problem.about, family="multinomial", classes=2))
    # Equal slopes cancel in the loss, and leave only their penalty.
    assert two.objective(np.array([3, 0, 3, math.log(3)])) == pytest.approx(OPTIMUM + 9)


def test_a_nan_misses_the_gap_and_a_wrong_optimum_is_an_error(problem):
    with np.errstate(invalid="ignore"):
        assert problem.gap(np.array([math.nan, 0])) == math.inf
    wrong = Problem(problem.folder, replace(problem.about, optimum=OPTIMUM + 1e-6))
    with pytest.raises(BenchmarkError, match="undercut"):
        wrong.gap(np.array([0, math.log(3)]))


def test_scikit_learn_is_given_the_same_objective_when_there_is_exposure(tmp_path):
    tariff = workloads.store(Workload("poisson", lambda: generators.tariff(2000)), tmp_path / "t")
    fit = peers.prepare("scikit-learn", "newton-cholesky", "csr", tariff, threads=1)
    assert tariff.gap(fit(1e-10)) < 1e-12


@pytest.mark.parametrize("solver", watch.CALLS)
def test_a_watched_peer_stops_within_the_gap_and_short_of_the_optimum(tmp_path, solver):
    random = np.random.default_rng(1)
    arrays = {"x": random.normal(size=(60, 4)), "y": random.integers(3, size=60).astype(float)}
    three = workloads.store(Workload("multinomial", lambda: arrays, optimum=1), tmp_path / "three")
    least = minimize(three.objective, np.zeros(15), method="BFGS").fun
    # With a false optimum 1% too high, only a fit that the watch has stopped ends above the true.
    raised = Problem(three.folder, replace(three.about, optimum=1.01 * least))
    stopped = peers.prepare("scikit-learn", solver, WATCHED, raised, threads=1)(0)
    assert (1 + 1e-9) * least < three.objective(stopped) < 1.01 * least


def test_a_calibration_is_stored_for_its_version_alone(problem, capsys):
    peer, settings = Peer("scikit-learn", "newton-cholesky", "1", ("by-rows",)), Settings(threads=1)
    first = Calibration(peer, problem, settings).settle(60, math.inf)
    assert first.reached
    assert "calibrating" in capsys.readouterr().err
    assert Calibration(peer, problem, settings).settle(60, math.inf) == first
    assert capsys.readouterr().err == ""
    assert Calibration(replace(peer, version="2"), problem, settings).fastest_stored() == math.inf
    assert Calibration(peer, problem, replace(settings, recalibrate=True)).fastest_stored() > 1e9


def test_a_setup_chosen_on_a_busy_machine_is_chosen_again_once(problem, monkeypatch):
    peer, settings = Peer("a", "lbfgs", "1", ("by-rows",)), Settings(threads=2)
    threaded, single = peer.setups

    def chosen(times, disturbance):
        def measure(_, setup, rung, limit):
            return Trial(setup, rung, times[setup], 1e-12 if rung >= 8 else 1e-6, disturbance)

        monkeypatch.setattr(Calibration, "_measure", measure)
        calibration = Calibration(peer, problem, settings)
        return calibration.confirm(calibration.settle(60, math.inf))

    assert chosen({threaded: 9, single: 4}, 0.5).setup == single
    assert chosen({threaded: 2, single: 3}, 0) == Trial(threaded, 8, 2, 1e-12)
    assert chosen({}, 0) == Trial(threaded, 8, 2, 1e-12)


def test_a_peer_cut_off_on_a_busy_machine_gets_another_chance(problem, monkeypatch):
    field = [Peer(name, "primal", "1", (name,)) for name in ("steady", "sensitive")]

    def winner(times, disturbance):
        def measure(_, setup, rung, limit):
            if times[setup] > limit:
                return Trial(setup, rung, limit, None, disturbance)
            return Trial(setup, rung, times[setup], 1e-12 if rung >= 6 else 1e-6, disturbance)

        monkeypatch.setattr(Calibration, "_measure", measure)
        settings = Settings(threads=2, longest_trial=5)
        trials = calibrate(
            {each: Calibration(each, problem, settings) for each in field}, settings, {}
        )
        return min((each.seconds, each.setup) for each in trials.values() if each.reached)[1]

    assert winner({"steady": 4, "sensitive": 9}, 0.5) == "steady"
    assert winner({"steady": 3, "sensitive": 2}, 0) == "sensitive"


def scripted_worker(fit):
    script = f"""
import json, math, struct, sys, time
for request in map(json.loads, sys.stdin):
    if "output" in request:
        {fit}
        with open(request["output"], "wb") as file:
            file.write(struct.pack("<2d", 0, math.log(3) + error))
    print('{{"seconds": 1}}', flush=True)
"""
    return Program([sys.executable, "-c", script], {}, warm_up_seconds=0)


def test_ours_gets_no_time_for_a_wrong_answer(problem):
    runner = Runner(Timing("ours"), scripted_worker("error = 0.01"), problem)
    with runner, pytest.raises(BenchmarkError, match="ours stopped at a gap"):
        runner.time_once(60)


def test_a_peer_that_misses_the_gap_gets_a_tighter_tolerance(problem):
    program = scripted_worker("error = request['tolerance']")
    with Runner(Timing("peer", "", Peer("a", "b", "1", ()), 6), program, problem) as runner:
        runner.time_once(60)
    # The gap is error² / 6, so 3e-5 is not enough and 1e-5, on rung 10, is.
    assert (runner.timing.rung, len(runner.timing.runs)) == (10, 1)


def test_a_slow_peer_is_cut_off_and_the_ratio_is_a_bound(problem):
    with Runner(
        Timing("peer", "", Peer("a", "b", "1", ()), 6), scripted_worker("time.sleep(60)"), problem
    ) as runner:
        runner.time_once(0.2)
    ours = Timing("ours", runs=[Run(0.01, 0, 0)])
    comparison = Comparison(problem, ours, {Peer("a", "b", "1", ()): runner.timing}, {})
    assert report.times_faster(ours.median, comparison) == "over 20.0"


def test_only_peers_that_reach_the_gap_and_are_close_are_timed():
    fast, close, far, stalled = (Peer(name, "", "1", ()) for name in "abcd")
    calibrated = {
        fast: Trial("", 6, 1.0, 1e-12),
        close: Trial("", 6, 1.9, 1e-12),
        far: Trial("", 6, 2.1, 1e-12),
        stalled: Trial("", 6, 0.1, 1e-9),
    }
    assert in_contention(calibrated) == [fast, close]


def scripted_trials(monkeypatch, times):
    """Each peer needs rung 8, and its own time. Returns the list of the trials made."""
    made = []

    def measure(_, setup, rung, limit):
        made.append((setup, rung))
        if times[setup] > limit:
            return Trial(setup, rung, limit)
        return Trial(setup, rung, times[setup], 1e-12 if rung >= 8 else 10.0 ** (-2 - rung))

    monkeypatch.setattr(Calibration, "_measure", measure)
    return made


def test_trials_on_half_the_threads_give_the_tolerance_and_half_a_cut_off(problem, monkeypatch):
    made = scripted_trials(monkeypatch, {"quick": 3, "slow": 100})
    quick, slow = (Peer(name, "primal", "1", (name,)) for name in ("quick", "slow"))
    for peer in (quick, slow):
        Calibration(peer, problem, Settings(threads=1)).settle(10, math.inf)
    made.clear()
    two = Settings(threads=2)
    assert Calibration(quick, problem, two).settle(10, math.inf).reached
    assert Calibration(slow, problem, two).settle(10, 5).seconds == 5
    assert not made
    assert Calibration(slow, problem, two).settle(10, 6).seconds == 10
    assert not Calibration(quick, problem, Settings(threads=4)).begun


def test_a_leader_is_waited_for_while_it_can_be_the_fastest(problem, monkeypatch):
    scripted_trials(monkeypatch, {"first": 50, "second": 70, "other": 60})
    field = [Peer(name, "primal", "1", (name,)) for name in ("first", "second", "other")]
    settings = Settings(threads=1)
    calibrations = {peer: Calibration(peer, problem, settings) for peer in field}
    trials = calibrate(calibrations, settings, dict.fromkeys(field[:2], 100))
    assert [(each.reached, each.seconds) for each in trials.values()] == [
        (True, 50),
        (False, 50),
        (False, 20),
    ]
    ours, first = (Timing(name, runs=[Run(time, 0, 0)]) for name, time in (("ours", 5), ("a", 50)))
    comparison = Comparison(problem, ours, {field[0]: first}, trials)
    found = report.race_report({"tiny": comparison}, {}, {"tiny": 12})
    assert found.table.rows[0][4] == "10.0"
    assert found.targets == ["tiny: 10.0 times faster, for 12 (missed)"]
    assert [note.split(": ")[1] for _, note in found.notes] == ["other primal."]


def test_turns_leave_out_the_first_round_and_do_not_repeat_a_slow_contender():
    quick, slow = iter([5, 1, 3, 2]), iter([30])
    settings = Settings(threads=1, repeats=3, patience=20)
    assert take_turns(settings, quick.__next__, slow.__next__) == [2, 30]


def test_every_section_has_a_title_and_a_line_of_help():
    found = sections.discover()
    assert "warm" in found
    assert all(each.TITLE and each.__doc__ and callable(each.run) for each in found.values())
