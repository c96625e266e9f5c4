"""Times contenders in turn, so that a slow spell of the machine falls on all of them."""

import math
import statistics
import time
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from typing import Self

from harness import ladder
from harness.peers.peer import DEFAULTS, Peer
from harness.places import BenchmarkError
from harness.problem import Problem
from harness.settings import Settings
from harness.worker import OURS, CutOffError, Program, Run, Worker, our_program

LEAST_TIMED_SECONDS = 2
MOST_TURNS = 100
# OpenBLAS and OpenMP threads spin for a while after their last job.
SETTLING_SECONDS = 0.15


@dataclass
class Timing:
    """A contender's timed runs, all of which reached the gap unless it is on its defaults."""

    name: str
    setup: str = ""
    # A peer, and its place on the ladder of tolerances. Ours has neither.
    peer: Peer | None = None
    rung: int = 0
    runs: list[Run] = field(default_factory=list)
    cut_off_after: float | None = None

    @property
    def median(self) -> float:
        return statistics.median(run.seconds for run in self.runs) if self.runs else math.inf

    @property
    def peak_memory(self) -> int:
        return max(run.peak_memory for run in self.runs)

    @property
    def passes(self) -> float:
        return self.runs[0].passes or 0


class Runner:
    def __init__(self, timing: Timing, program: Program, problem: Problem) -> None:
        self.timing = timing
        self._warm_up_seconds = program.warm_up_seconds
        self._problem = problem
        self._worker = Worker(program, problem)

    @classmethod
    def ours(cls, problem: Problem, settings: Settings) -> Self:
        return cls(Timing(OURS), our_program(problem, settings), problem)

    def warm_up(self, limit: float = math.inf) -> float:
        """Fits without keeping the times, and returns the last."""
        spent = 0.0
        while run := self._fit(limit):
            spent += run.seconds
            if spent >= self._warm_up_seconds:
                return run.seconds
        return math.inf

    def time_once(self, limit: float) -> None:
        if run := self._fit(limit):
            self.timing.runs.append(run)

    def _fit(self, limit: float) -> Run | None:
        """A run that reached the gap, or None once a peer has been cut off."""
        timing = self.timing
        if timing.cut_off_after is not None:
            return None
        self._worker.arrange(timing.setup)
        if timing.peer is None:
            run = self._worker.fit(0, math.inf)
        else:
            try:
                run = self._worker.fit(timing.peer.tolerance(timing.rung), limit)
            except CutOffError:
                timing.cut_off_after = limit
                return None
        if run.gap <= self._problem.target or (timing.peer and timing.peer.solver == DEFAULTS):
            return run
        if timing.peer is None or timing.rung >= ladder.LAST_RUNG:
            name = self._problem.folder.name
            raise BenchmarkError(f"{timing.name} stopped at a gap of {run.gap:.1e} on {name}")
        # A threaded peer does not repeat itself exactly, and may now need the next tolerance.
        timing.rung += 1
        timing.runs.clear()
        return self._fit(limit)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._worker.close()


def alternate(runners: Sequence[Runner], settings: Settings, limit: float = math.inf) -> None:
    with_peers = any(runner.timing.peer for runner in runners)
    for _ in range(settings.repeats):
        for runner in runners:
            if sum(run.seconds for run in runner.timing.runs) < settings.patience:
                time.sleep(SETTLING_SECONDS if with_peers else 0)
                runner.time_once(limit)


def time_ours(*cases: tuple[Problem, Settings]) -> list[Timing]:
    """Ours against itself, on several problems or with several settings.

    Short fits get more turns, since these ratios are read to a few percent.
    """
    with ExitStack() as stack:
        runners = [stack.enter_context(Runner.ours(*case)) for case in cases]
        longest = max(runner.warm_up() for runner in runners)
        settings = cases[0][1]
        turns = max(settings.repeats, min(int(LEAST_TIMED_SECONDS / longest), MOST_TURNS))
        alternate(runners, replace(settings, repeats=turns))
        return [runner.timing for runner in runners]
