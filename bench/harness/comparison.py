"""Ours beside the peers on one workload."""

import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache

from harness import workloads
from harness.calibration import Calibration, Trial
from harness.peers import field as peers
from harness.peers.peer import LIBLINEAR_JAVA, Peer
from harness.places import BenchmarkError
from harness.problem import Problem
from harness.race import Runner, Timing, alternate
from harness.settings import Settings
from harness.worker import peer_program

# A leader is waited for until it has taken this many times as long as ours.
CUT_OFF_FACTOR = 20
# A peer is timed beside ours if its calibration came within this factor of the fastest peer's.
CONTENTION_FACTOR = 2
# One this close is calibrated again if the machine was busy.
CONFIRMING_FACTOR = 3
# A peer's first fit costs a few tenths of a second more, which is lost in one this long. So such a
# fit needs no warm-up, and counts as a timed run even if calibration made it.
LONG_FIT_SECONDS = 10


@dataclass(frozen=True)
class Comparison:
    problem: Problem
    ours: Timing
    # The peers that were timed in this run, and what calibration found for every peer.
    timed: Mapping[Peer, Timing]
    calibrated: Mapping[Peer, Trial]
    # Peers at their own tolerances, which take no part in the ratio.
    on_defaults: Sequence[Timing] = ()
    leaders: Sequence[Peer] = ()
    untried: Sequence[Peer] = ()

    @property
    def fastest(self) -> Timing | None:
        """The fastest peer of this run; None if none reached the gap before the cut-off."""
        finished = [timing for timing in self.timed.values() if timing.runs]
        return min(finished, key=lambda timing: timing.median, default=None)

    @property
    def least_peer_seconds(self) -> float:
        """The fastest peer's median. Without one, the time at which the leaders were cut off."""
        if self.fastest is not None:
            return self.fastest.median
        here = [timing.cut_off_after or math.inf for timing in self.timed.values()]
        cut = {peer: trial.seconds for peer, trial in self.calibrated.items() if trial.cut_off}
        leaders = [cut[peer] for peer in self.leaders if peer in cut]
        return min(here or leaders or cut.values(), default=math.nan)


def compare(workload: str, settings: Settings, solver: str | None = None) -> Comparison:
    """Races every peer that applies, or those with one solver. Sections share the result."""
    return _compare(workload, settings, solver)


@cache
def _compare(workload: str, settings: Settings, solver: str | None) -> Comparison:
    print(f"timing {workload}", file=sys.stderr, flush=True)
    problem = workloads.load(workload)
    field = field_for(problem, settings, solver)
    leaders = leaders_of(problem, field)
    calibrations = calibrations_of(field, problem, settings)
    with ExitStack() as stack:
        ours = stack.enter_context(Runner.ours(problem, settings))
        wait = min(CUT_OFF_FACTOR * ours.warm_up(), settings.longest_wait)
        calibrated = calibrate(calibrations, settings, dict.fromkeys(leaders, wait))
        limit = max(wait, CONTENTION_FACTOR * settings.longest_trial)
        runners, timed = [ours], {}

        def enter(timing: Timing, peer: Peer, *, warm: bool) -> None:
            program = peer_program(peer, problem, settings)
            runners.append(stack.enter_context(Runner(timing, program, problem)))
            if warm:
                runners[-1].warm_up(limit)

        for peer in in_contention(calibrated):
            trial = calibrated[peer]
            timed[peer] = Timing(peer.name, trial.setup, peer, trial.rung)
            short = trial.seconds < LONG_FIT_SECONDS or peer.library == LIBLINEAR_JAVA
            if not short and trial in calibrations[peer].runs:
                timed[peer].runs.append(calibrations[peer].runs[trial])
            else:
                enter(timed[peer], peer, warm=short)
        on_defaults = []
        for usual in peers.on_defaults(problem.about):
            on_defaults.append(Timing(usual.name, usual.setups[0], usual))
            # skglm has compiled itself by the time that it has its data.
            enter(on_defaults[-1], usual, warm=usual.library != "skglm")
        alternate(runners, settings, limit)
    untried = [peer for peer in field if peer not in calibrated]
    return Comparison(problem, ours.timing, timed, calibrated, on_defaults, leaders, untried)


def compare_each(
    names: Iterable[str], settings: Settings, solver: str | None = None
) -> tuple[dict[str, Comparison], dict[str, str]]:
    """The comparisons that could be made, and why each of the others could not."""
    comparisons, failures = {}, {}
    for workload in names:
        try:
            comparisons[workload] = compare(workload, settings, solver)
        except BenchmarkError as error:
            failures[workload] = str(error)
    return comparisons, failures


def field_for(problem: Problem, settings: Settings, solver: str | None = None) -> list[Peer]:
    field = peers.applicable(problem.about, gpu=settings.backend == "cuda")
    return [peer for peer in field if solver in (None, peer.solver)]


def leaders_of(problem: Problem, field: list[Peer]) -> list[Peer]:
    """Those on a GPU, or else those that the workload names, or else the first of the field."""
    if on_gpu := [peer for peer in field if peer.on_gpu]:
        return on_gpu
    names = workloads.WORKLOADS[problem.folder.name].leaders
    return [peer for name in names for peer in field if peer.name == name] or field[:1]


def calibrations_of(
    field: list[Peer], problem: Problem, settings: Settings
) -> dict[Peer, Calibration]:
    """The leaders come first, since their time limits the trials of the rest."""
    leaders = leaders_of(problem, field)
    every = {peer: Calibration(peer, problem, settings) for peer in (*leaders, *field)}
    if settings.leaders_only:
        return {peer: each for peer, each in every.items() if peer in leaders or each.begun}
    return every


def calibrate(
    calibrations: Mapping[Peer, Calibration], settings: Settings, waits: Mapping[Peer, float]
) -> dict[Peer, Trial]:
    """A trial is cut off once its peer is out of contention, or at the longest trial's time.

    A peer in `waits` may take that long, while it can still be the fastest. One on a GPU is
    what the race is for, so it is waited for even once it cannot be.
    """

    def limits(peer: Peer) -> tuple[float, float]:
        if peer.on_gpu:
            return max(settings.longest_trial, waits.get(peer, 0)), math.inf
        fastest = min(each.fastest_stored() for each in calibrations.values())
        usual = min(CONTENTION_FACTOR * fastest, settings.longest_trial)
        return max(usual, min(waits.get(peer, 0), fastest)), fastest

    trials = {peer: each.settle(*limits(peer)) for peer, each in calibrations.items()}
    for peer in in_contention(trials, CONFIRMING_FACTOR):
        trials[peer] = calibrations[peer].confirm(trials[peer])
    if any(trial.reached and not trial.busy for trial in trials.values()):
        for peer, each in calibrations.items():
            if trials[peer].cut_off and each.forget_doubtful(min(limits(peer))):
                trials[peer] = each.settle(*limits(peer))
    return trials


def in_contention(
    calibrated: Mapping[Peer, Trial], factor: float = CONTENTION_FACTOR
) -> list[Peer]:
    times = {peer: trial.seconds for peer, trial in calibrated.items() if trial.reached}
    return [peer for peer in times if times[peer] <= factor * min(times.values())]
