"""Finds a peer's best setup (layout and BLAS threads) and loosest tolerance.

Every trial is stored, by machine, threads, workload and peer version. A later calibration replays
the same search and runs only the trials that it lacks, so it can be interrupted at any point.
Until it has trials of its own, it starts from those made on half as many threads.
"""

import hashlib
import json
import sys
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from harness import ladder, machine, places
from harness.peers.peer import Peer, layout_of
from harness.problem import TARGET_GAP, Problem
from harness.settings import Settings
from harness.worker import RESTART_SECONDS, CutOffError, Run, Worker, WorkerError, peer_program

# Setups within this factor of the best at a loose tolerance are tried again at the final one.
SETUP_FACTOR = 1.5
RUNNERS_UP = 2
# A trial this long is not repeated in other setups: the first trials rank those well enough, and
# a peer that needs this long at a loose tolerance is too far behind for one to matter.
LONG_TRIAL_SECONDS = 30
FIRST_RUNG_OF_A_SEARCH = 9
SHORT_TRIAL_SECONDS = 0.2
# A time from a busy machine is trusted to this factor.
BUSY_MARGIN = 2


@dataclass(frozen=True)
class Trial:
    """One fit. Without a gap it was cut off after `seconds`, or it failed with `error`."""

    setup: str
    rung: int
    # Net of the time spent waiting for a core.
    seconds: float
    gap: float | None = None
    disturbance: float = 0
    error: str | None = None
    target: float = TARGET_GAP
    # Whether it ran on half the threads, which leaves its time as doubtful as a busy machine does.
    borrowed: bool = False

    def __str__(self) -> str:
        outcome = self.error or ("cut off" if self.gap is None else f"gap {self.gap:.1e}")
        return f"{self.setup}, rung {self.rung}: {self.seconds:.3f} s, {outcome}"

    @property
    def cut_off(self) -> bool:
        return self.gap is None and self.error is None

    @property
    def busy(self) -> bool:
        return self.borrowed or self.disturbance > machine.BUSY

    @property
    def reached(self) -> bool:
        return self.gap is not None and self.gap <= self.target


class Calibration:
    def __init__(self, peer: Peer, problem: Problem, settings: Settings) -> None:
        self._peer, self._problem, self._settings = peer, problem, settings
        self._file = _file(peer, problem, settings.threads)
        self._worker: Worker | None = None
        # A search is slow, and its answer is right or wrong, which says nothing of how far there is
        # to go. So it starts at a likely tolerance and moves one rung at a time.
        search = problem.about.task == "search"
        self._first_rung = FIRST_RUNG_OF_A_SEARCH if search else ladder.FIRST_RUNG
        self._stride = 1 if search else ladder.LONGEST_STRIDE
        stored = [] if settings.recalibrate else _read(self._file)
        if not stored and not settings.recalibrate and settings.threads % 2 == 0:
            stored = [
                _borrowed(each) for each in _read(_file(peer, problem, settings.threads // 2))
            ]
        self._trials = {(trial.setup, trial.rung): trial for trial in stored}
        # The fits that this process made, which can stand as timed runs.
        self.runs: dict[Trial, Run] = {}

    @property
    def begun(self) -> bool:
        return bool(self._trials)

    def fastest_stored(self) -> float:
        times = (trial.seconds for trial in self._trials.values() if trial.reached)
        return min(times, default=float("inf"))

    def settle(self, limit: float, fastest_peer: float) -> Trial:
        """The trial that decides this peer: its fastest to reach the gap, or the one that shows
        that it cannot. A stored cut-off stands if it came later than the limit or the fastest peer.
        """
        try:
            if self._peer.watched:
                return self._watch(limit, fastest_peer)
            first, *runners_up = self._setups(limit, fastest_peer)
            best = self._search(first, limit, fastest_peer)
            if best.reached and best.seconds <= LONG_TRIAL_SECONDS:
                for setup in runners_up[:RUNNERS_UP]:
                    self._trial(setup, best.rung, best.seconds, fastest_peer)
            return self._fastest(best)
        finally:
            self._dismiss_worker()

    def confirm(self, best: Trial) -> Trial:
        """Tries the closest setups again if the winner was chosen on a busy machine, which is
        harder on some than on others.
        """
        if not best.busy or best.seconds > LONG_TRIAL_SECONDS:
            return best
        ranked = sorted(
            (each for each in self._trials.values() if each.rung == self._first_rung),
            key=lambda each: (each.gap is None, each.seconds),
        )
        layouts = dict.fromkeys(layout_of(each.setup) for each in (best, *ranked))
        closest = list(layouts)[:RUNNERS_UP]
        try:
            for setup in [best.setup] if self._peer.watched else self._peer.setups:
                if layout_of(setup) in closest or (setup, best.rung) in self._trials:
                    self._record(setup, best.rung, BUSY_MARGIN * best.seconds)
        finally:
            self._dismiss_worker()
        return self._fastest(best)

    def forget_doubtful(self, fastest_peer: float) -> bool:
        """Drops the cut-offs that a busy machine may explain, and says whether there were any."""
        doubtful = [
            key
            for key, trial in self._trials.items()
            if trial.cut_off and trial.busy and trial.seconds < BUSY_MARGIN * fastest_peer
        ]
        for key in doubtful:
            del self._trials[key]
        return bool(doubtful)

    def _watch(self, limit: float, fastest_peer: float) -> Trial:
        """The setups come quickest first, so the next is tried only if one stalls."""
        for setup in self._peer.setups:
            trial = self._trial(setup, ladder.LAST_RUNG, limit, fastest_peer)
            if trial.reached or trial.cut_off:
                break
        return trial

    def _fastest(self, deciding: Trial) -> Trial:
        """The fastest setup to reach the gap at that trial's tolerance, or else the trial."""
        level = [each for each in self._trials.values() if each.rung == deciding.rung]
        reached = [each for each in level if each.reached]
        return min(reached, key=lambda each: each.seconds, default=deciding)

    def _setups(self, limit: float, fastest_peer: float) -> list[str]:
        """The setups worth trying, by their time at a loose tolerance."""
        times: dict[str, float] = {}
        for setup in self._peer.setups:
            trial = self._trial(setup, self._first_rung, limit, fastest_peer)
            if trial.gap is not None:
                times[setup] = trial.seconds
                limit = min(limit, SETUP_FACTOR * trial.seconds)
            if setup == self._peer.setups[0] and trial.seconds > LONG_TRIAL_SECONDS:
                break
        close = [setup for setup in times if times[setup] <= SETUP_FACTOR * min(times.values())]
        return sorted(close, key=times.__getitem__) or self._peer.setups[:1]

    def _search(self, setup: str, limit: float, fastest_peer: float) -> Trial:
        tried = {
            trial.rung: trial
            for trial in self._trials.values()
            if trial.setup == setup and _stands(trial, limit, fastest_peer)
        }
        while True:
            gaps = {
                rung: None if trial.gap is None else trial.gap / trial.target
                for rung, trial in tried.items()
            }
            rung = ladder.next_rung(gaps, self._stride)
            if rung is None:
                deciding = ladder.deciding_rung(gaps)
                return tried[max(tried) if deciding is None else deciding]
            tried[rung] = self._trial(setup, rung, limit, fastest_peer)

    def _trial(self, setup: str, rung: int, limit: float, fastest_peer: float) -> Trial:
        stored = self._trials.get((setup, rung))
        if stored is not None and _stands(stored, limit, fastest_peer):
            return stored
        return self._record(setup, rung, limit)

    def _record(self, setup: str, rung: int, limit: float) -> Trial:
        trial = self._measure(setup, rung, limit)
        print(f"  calibrating {self._peer.name} ({trial})", file=sys.stderr, flush=True)
        self._trials[setup, rung] = trial
        # A failure may be this installation's, so the next run tries again.
        lasting = [asdict(each) for each in self._trials.values() if each.error is None]
        places.write_atomically(self._file, json.dumps(lasting, indent=1))
        return trial

    def _measure(self, setup: str, rung: int, limit: float) -> Trial:
        try:
            if self._worker is None:
                program = peer_program(self._peer, self._problem, self._settings)
                self._worker = Worker(program, self._problem)
            worker, tolerance = self._worker, self._peer.tolerance(rung)
            worker.arrange(setup)
            runs = [worker.fit(tolerance, limit)]
            while sum(run.seconds for run in runs) < SHORT_TRIAL_SECONDS and len(runs) < 3:
                runs.append(worker.fit(tolerance, limit))
        except CutOffError as error:
            self._dismiss_worker()
            return Trial(setup, rung, max(limit, RESTART_SECONDS), None, error.disturbance)
        except WorkerError as error:
            self._dismiss_worker()
            return Trial(setup, rung, 0, error=str(error))
        run = min(runs, key=lambda run: run.seconds)
        seconds = run.seconds * (1 - run.disturbance)
        trial = Trial(setup, rung, seconds, run.gap, run.disturbance, target=self._problem.target)
        self.runs[trial] = run
        return trial

    def _dismiss_worker(self) -> None:
        if self._worker is not None:
            self._worker.close()
            self._worker = None


def _stands(trial: Trial, limit: float, fastest_peer: float) -> bool:
    return not trial.cut_off or trial.seconds >= min(limit, fastest_peer)


def _read(file: Path) -> list[Trial]:
    stored = json.loads(file.read_text(encoding="utf-8")) if file.exists() else []
    return [Trial(**fields) for fields in stored]


def _borrowed(trial: Trial) -> Trial:
    """Twice the threads at best halve a time, so that is all that a cut-off still shows."""
    if trial.cut_off:
        return replace(trial, seconds=trial.seconds / 2, disturbance=0)
    return replace(trial, borrowed=True)


def _file(peer: Peer, problem: Problem, threads: int) -> Path:
    hardware = hashlib.sha256(machine.describe().encode()).hexdigest()[:12]
    data = problem.folder
    folder = f"calibration/{hardware}-{threads}-threads/{data.parent.name}/{data.name}"
    return places.cache() / folder / f"{peer.library}-{peer.version}-{peer.solver}.json"
