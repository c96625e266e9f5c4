"""wide on a local Spark cluster with two executor processes, against MLlib's LogisticRegression."""

import json
import subprocess
import sys
from statistics import median
from typing import Any

import numpy as np

from harness import workloads
from harness.places import REPOSITORY, BenchmarkError
from harness.problem import TARGET_GAP, Problem
from harness.report import Report, Table, figure, speed_up
from harness.settings import Settings

TITLE = "On Spark"

EXECUTORS = 2
MOST_REPEATS = 3
# MLlib is cut off here, which keeps the section to a few minutes.
MOST_ITERATIONS = 400
TARGET = REPOSITORY / "java/spark/target"
OPENED = ("java.lang", "java.lang.invoke", "java.nio", "java.util", "sun.nio.ch")


def run(settings: Settings) -> Report:
    problem = workloads.load(settings.select("wide")[0])
    found = _race(problem, settings)
    first, *warm = found["ours"]
    our_gap = max(problem.gap(np.array(each["point"])) for each in found["ours"])
    if our_gap > TARGET_GAP:
        raise BenchmarkError(f"a fit on Spark left a gap of {our_gap:.1e}")
    ours, mllib = median(each["seconds"] for each in warm), found["mllib"]
    their_gap = problem.gap(np.array(mllib["point"]))
    reached = their_gap <= TARGET_GAP

    def row(name: str, seconds: float) -> list[str]:
        ratio = ("" if reached else "over ") + speed_up(seconds, mllib["seconds"])
        return [name, figure(seconds), f"{first['steps']:.0f} passes", f"{our_gap:.0e}", ratio]

    theirs = [
        f"MLlib {found['spark']}, warm",
        ("" if reached else "cut off at ") + figure(mllib["seconds"]),
        f"{mllib['steps']:.0f} iterations",
        f"{their_gap:.0e}",
        "",
    ]
    rows = [row("Ours, warm", ours), row("Ours, first fit", first["seconds"]), theirs]
    return Report(Table(["wide", "Seconds", "Work", "Gap", "Times faster"], rows))


def _race(problem: Problem, settings: Settings) -> Any:
    command = [
        settings.java_executable(),
        "--add-modules=jdk.incubator.vector",
        *(f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in OPENED),
        *settings.jvm_flags,
        *("-cp", _class_path(), "org.incnewton.spark.WideRace"),
        str(problem.folder),
        str(max(1, settings.threads // EXECUTORS)),
        str(min(settings.repeats, MOST_REPEATS)),
        repr(problem.about.optimum * (1 + TARGET_GAP)),
        str(MOST_ITERATIONS),
    ]
    output = settings.output_of(
        command,
        SPARK_HOME=str(TARGET / "spark-home"),
        SPARK_SCALA_VERSION="2.13",
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_LOCAL_HOSTNAME="127.0.0.1",
        # Spark's tasks already use every core.
        OPENBLAS_NUM_THREADS="1",
    )
    return json.loads(output.splitlines()[-1])


def _class_path() -> str:
    """Builds the module here, so that the other sections need not download Spark."""
    skipped = ["-Dquick", "-DskipTests"]
    command = ["mvn", "-q", "-B", "-Pbench", *skipped, "-pl", "java/spark", "-am", "package"]
    if subprocess.call(command, cwd=REPOSITORY, stdout=sys.stderr) != 0:
        raise BenchmarkError("the build of java/spark failed")
    libraries = (TARGET / "class-path.txt").read_text(encoding="utf-8")
    return f"{TARGET / 'classes'}:{TARGET / 'test-classes'}:{libraries}"
