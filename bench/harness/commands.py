"""Whole processes, timed from start to exit, and turns for anything else that is timed."""

import json
import statistics
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from harness.places import REPOSITORY
from harness.settings import Settings


@dataclass(frozen=True)
class Finished:
    seconds: float
    output: Any
    peak_bytes: int = 0


def run_json(command: list[str], settings: Settings) -> Finished:
    """Runs a command that prints one JSON value."""
    flags = {"JDK_JAVA_OPTIONS": " ".join(settings.jvm_flags)} if settings.jvm_flags else {}
    start = time.perf_counter()
    output = settings.output_of(command, **flags)
    return Finished(time.perf_counter() - start, json.loads(output))


def run_for_peak(command: list[str], settings: Settings) -> Finished:
    """Runs a command, for the text that it prints and the most bytes that it had resident."""
    with tempfile.NamedTemporaryFile("r", prefix="incnewton-bench-") as file:
        start = time.perf_counter()
        output = settings.output_of(settings.python("harness.peak_script", file.name, *command))
        return Finished(time.perf_counter() - start, output, int(file.read()))


@cache
def launcher(settings: Settings) -> str:
    """The path of ./incnewton, which has now built whatever it needs."""
    path = str(REPOSITORY / "incnewton")
    settings.output_of([path, "--version"])
    return path


def run_incnewton(settings: Settings, *arguments: object) -> Finished:
    """Runs the launcher with --json."""
    command = [launcher(settings), *map(str, arguments), "--json"]
    return run_json([*command, "--threads", str(settings.threads)], settings)


def take_turns(settings: Settings, *contenders: Callable[[], float]) -> list[float]:
    """Each contender's median. A call returns its seconds, and raises if its answer is wrong.

    The first round is left out, unless it alone uses up the contender's patience.
    """
    times: list[list[float]] = [[] for _ in contenders]
    for _ in range(1 + settings.repeats):
        for contender, seconds in zip(contenders, times, strict=True):
            if sum(seconds) < settings.patience:
                seconds.append(contender())
    return [statistics.median(seconds[1:] or seconds) for seconds in times]
