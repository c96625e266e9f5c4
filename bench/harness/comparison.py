"""Ours beside the peers on one workload."""

import math
import sys
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache

from harness import peers, workloads
from harness.calibration import Calibration, Trial
from harness.peers import Peer
from harness.places import BenchmarkError
from harness.problem import Problem
from harness.race import CUT_OFF_FACTOR, Runner, Timing, alternate
from harness.settings import Settings
from harness.worker import peer_program

# A peer is timed beside ours if its calibration came within this factor of the fastest peer's.
CONTENTION_FACTOR = 2
# One this close is calibrated again if the machine was busy.
CONFIRMING_FACTOR = 3
# A Python peer's first fit costs a few tenths of a second more, which is lost in one this long.
NO_WARM_UP_SECONDS = 10


@dataclass(frozen=True)
class Comparison:
    problem: Problem
    ours: Timing
    # The peers that were timed in this run, and what calibration found for every peer.
    timed: Mapping[Peer, Timing]
    calibrated: Mapping[Peer, Trial]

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
        before = [trial.seconds for trial in self.calibrated.values() if trial.cut_off]
        return min(here or before, default=math.nan)


@cache
def compare(workload: str, settings: Settings, solver: str | None = None) -> Comparison:
    """Races every peer that applies, or those with one solver. Sections share the result."""
    print(f"timing {workload}", file=sys.stderr, flush=True)
    problem = workloads.load(workload)
    field = field_for(problem, settings, solver)
    with ExitStack() as stack:
        ours = stack.enter_context(Runner.ours(problem, settings))
        our_seconds = ours.warm_up()
        calibrated = calibrate(field, problem, settings, our_seconds)
        runners = {}
        for peer in in_contention(calibrated) or [peer for peer in field if peer.watched][:1]:
            trial = calibrated[peer]
            timing = Timing(peer.name, trial.setup, trial.rung)
            runner = Runner(timing, peer_program(peer, problem, settings), problem)
            runners[peer] = stack.enter_context(runner)
            if trial.seconds < NO_WARM_UP_SECONDS or peer.library == peers.LIBLINEAR_JAVA:
                runner.warm_up(CUT_OFF_FACTOR * our_seconds + trial.seconds)
        alternate([ours, *runners.values()], settings)
    timed = {peer: runner.timing for peer, runner in runners.items()}
    return Comparison(problem, ours.timing, timed, calibrated)


def compare_each(
    names: Iterable[str], settings: Settings, solver: str | None = None
) -> tuple[dict[str, Comparison], list[str]]:
    """The comparisons that could be made, and why each of the others could not."""
    comparisons, failures = {}, []
    for workload in names:
        try:
            comparisons[workload] = compare(workload, settings, solver)
        except BenchmarkError as error:
            failures.append(f"{workload}: {error}")
    if not comparisons:
        raise BenchmarkError("; ".join(failures))
    return comparisons, failures


def field_for(problem: Problem, settings: Settings, solver: str | None = None) -> list[Peer]:
    field = peers.applicable(problem.about, gpu=settings.backend == "cuda")
    return [peer for peer in field if solver in (None, peer.solver)]


def calibrate(
    field: list[Peer], problem: Problem, settings: Settings, our_seconds: float | None
) -> dict[Peer, Trial]:
    """Without our time, a peer is cut off once it is out of contention."""
    calibrations = {peer: Calibration(peer, problem, settings) for peer in field}

    def settle(peer: Peer) -> Trial:
        fastest = min(each.fastest_stored() for each in calibrations.values())
        if our_seconds is None:
            limit = CONTENTION_FACTOR * fastest
        else:
            limit = CUT_OFF_FACTOR * min(our_seconds, fastest)
        return calibrations[peer].settle(min(limit, settings.longest_trial), fastest)

    trials = {peer: settle(peer) for peer in field}
    for peer in in_contention(trials, CONFIRMING_FACTOR):
        trials[peer] = calibrations[peer].confirm(trials[peer])
    quiet = [trial.seconds for trial in trials.values() if trial.reached and not trial.busy]
    for peer in field:
        if quiet and trials[peer].cut_off and calibrations[peer].forget_doubtful(min(quiet)):
            trials[peer] = settle(peer)
    return trials


def in_contention(
    calibrated: Mapping[Peer, Trial], factor: float = CONTENTION_FACTOR
) -> list[Peer]:
    times = {peer: trial.seconds for peer, trial in calibrated.items() if trial.reached}
    return [peer for peer in times if times[peer] <= factor * min(times.values())]
