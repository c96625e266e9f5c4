"""One contender in a process of its own, which keeps its data in memory and fits on request.

Requests and replies are JSON objects, one a line:

- `{"setup": NAME}`: load the data in this layout, and reply `{}`.
- `{"tolerance": T, "output": FILE}`: fit, write the answer to FILE as little-endian doubles,
  and reply `{"seconds": S}`, with `"passes"` if they are counted.
"""

import json
import select
import shutil
import subprocess
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from harness import machine, places
from harness.peers import ceres
from harness.peers.peer import CERES, ENVIRONMENTS, LIBLINEAR_JAVA, R_LIBRARIES, Peer
from harness.places import REPOSITORY, BenchmarkError
from harness.problem import Problem
from harness.settings import Settings

JAVA_WORKER = "org.incnewton.bench.Worker"
R_WORKER = REPOSITORY / "bench/harness/peers/worker.R"
OURS = "incnewton"
POLL_SECONDS = 0.1
# Cutting a fit off any sooner saves less than a new process costs.
RESTART_SECONDS = 1.5
# On two cores the compiler is still at work on a fit of many classes after five seconds.
JVM_WARM_UP_SECONDS = 8.0
PYTHON_WARM_UP_SECONDS = 0.2


class CutOffError(Exception):
    """A fit ran past its limit. The worker is of no further use."""

    def __init__(self, disturbance: float) -> None:
        self.disturbance = disturbance


class WorkerError(BenchmarkError):
    """The worker ended without an answer."""


@dataclass(frozen=True)
class Run:
    seconds: float
    gap: float
    disturbance: float
    passes: float | None = None
    peak_memory: int = 0


@dataclass(frozen=True)
class Program:
    """How to start a worker, and how long its code takes to reach full speed."""

    command: list[str]
    environment: dict[str, str]
    warm_up_seconds: float


def our_program(problem: Problem, settings: Settings) -> Program:
    return _java_program(OURS, problem, settings)


def peer_program(peer: Peer, problem: Problem, settings: Settings) -> Program:
    if peer.library == LIBLINEAR_JAVA:
        return _java_program(LIBLINEAR_JAVA, problem, settings)
    arguments = (peer.library, peer.solver, problem.folder, settings.threads)
    command = settings.python("harness.peer_worker", *arguments)
    if peer.library in R_LIBRARIES:
        command = [places.rscript(), str(R_WORKER), *map(str, arguments)]
    elif peer.library == CERES:
        command = [str(each) for each in (ceres.executable(), *arguments[1:], problem.enough())]
    elif peer.library in ENVIRONMENTS:
        command[0] = str(places.cache() / ENVIRONMENTS[peer.library] / "bin/python")
    return Program(command, settings.environment(), PYTHON_WARM_UP_SECONDS)


def _java_program(contender: str, problem: Problem, settings: Settings) -> Program:
    arguments = (contender, problem.folder, settings.threads, settings.backend)
    command = settings.java(JAVA_WORKER, *arguments)
    return Program(command, settings.environment(), JVM_WARM_UP_SECONDS)


class Worker:
    def __init__(self, program: Program, problem: Problem) -> None:
        if not shutil.which(program.command[0]):
            raise WorkerError(f"{Path(program.command[0]).name} is not installed")
        self._problem = problem
        self._scratch = tempfile.TemporaryDirectory(prefix="incnewton-bench-")
        self._log = Path(self._scratch.name, "log")
        with self._log.open("w") as log:
            self._process = subprocess.Popen(
                program.command,
                env=program.environment,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        self._requests, self._replies = self._process.stdin, self._process.stdout
        self._setup: str | None = None

    def arrange(self, setup: str) -> None:
        """Loads the data. Peak memory counts from here, the data included."""
        if setup != self._setup:
            self._send({"setup": setup})
            self._reply()
            self._setup = setup
            machine.reset_peak_memory(self._process.pid)

    def fit(self, tolerance: float, limit: float) -> Run:
        """Fits once. The gap is computed here, from the answer alone."""
        output = Path(self._scratch.name, "coefficients")
        watch = machine.Stopwatch(self._process.pid)
        self._send({"tolerance": tolerance, "output": str(output)})
        while not select.select([self._replies], [], [], POLL_SECONDS)[0]:
            if watch.undisturbed() > max(limit, RESTART_SECONDS):
                error = CutOffError(watch.disturbance())
                self._process.kill()
                raise error
        disturbance = watch.disturbance()
        reply = self._reply()
        gap = self._problem.gap(np.fromfile(output, "<f8"))
        output.unlink()
        return Run(reply["seconds"], gap, disturbance, reply.get("passes"), self._peak_memory())

    def _peak_memory(self) -> int:
        return machine.peak_memory(self._process.pid)

    def close(self) -> None:
        with suppress(BrokenPipeError), self._process:
            self._process.kill()
        self._scratch.cleanup()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _send(self, request: dict[str, object]) -> None:
        # If the worker has died, the missing reply reports why.
        with suppress(BrokenPipeError):
            print(json.dumps(request), file=self._requests, flush=True)

    def _reply(self) -> Any:
        # A JVM prints its own warnings and logs to standard output.
        while line := self._replies.readline():
            if line.startswith("{"):
                return json.loads(line)
        said = self._log.read_text(encoding="utf-8", errors="replace").strip().splitlines()
        causes = [line for line in said if "Error" in line or "Exception" in line] or said
        raise WorkerError(causes[-1] if causes else f"exit status {self._process.wait()}")
