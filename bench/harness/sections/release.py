"""This checkout against an earlier commit (--against), in turns: passes and time."""

import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

from harness import places, workloads
from harness.places import REPOSITORY, BenchmarkError
from harness.race import time_ours
from harness.report import MISS, Report, each_case, figure
from harness.sections import warm
from harness.settings import Settings

TITLE = "Against an earlier commit"
WORKLOADS = (*warm.WORKLOADS, "short", "a9a-weak", "w8a-weak", "mushrooms-weak")
# The most that our time may be, as a multiple of the first release's.
USUAL_LIMIT = 1.05
LIMITS = {"classes": 0.5}
HEADER = (
    *("Workload", "Commit", "Its passes", "Ours", "Ratio"),
    *("Its time, s", "Ours, s", "Ratio", "At most"),
)


def run(settings: Settings) -> Report:
    if settings.backend != "cpu":
        raise BenchmarkError("only the CPU back end of an earlier commit is built")
    commit = settings.output_of(
        _git("rev-parse", "--short", f"{settings.against}^{{commit}}")
    ).strip()
    # The benchmark's own classes stay the same, so both sides are timed in the same way.
    earlier = replace(settings, class_path=f"{_core_jar(commit, settings)}:{settings.class_path}")
    limits = LIMITS if settings.against == Settings.against else {}

    def row(name: str) -> list[str]:
        problem, limit = workloads.load(name), limits.get(name, USUAL_LIMIT)
        then, now = time_ours((problem, earlier), (problem, settings))
        passes = (f"{then.passes:.2f}", f"{now.passes:.2f}", _ratio(now.passes / then.passes, 1))
        times = (figure(then.median), figure(now.median), _ratio(now.median / then.median, limit))
        return [name, commit, *passes, *times, str(limit)]

    return each_case(HEADER, settings.select(*WORKLOADS), row)


def _ratio(ratio: float, limit: float) -> str:
    return figure(ratio) + (MISS if ratio > limit else "")


def _git(*arguments: object) -> list[str]:
    return ["git", "-C", str(REPOSITORY), *map(str, arguments)]


def _core_jar(commit: str, settings: Settings) -> Path:
    """The library as of a commit, built on first use."""
    jar = places.cache() / f"commits/{commit}.jar"
    if not jar.exists():
        jar.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=jar.parent) as scratch:
            settings.output_of(_git("clone", "--quiet", "--shared", "--no-checkout", ".", scratch))
            settings.output_of(["git", "-C", scratch, "checkout", "--quiet", "--detach", commit])
            build = [
                "mvn",
                "-q",
                "-B",
                "-Dquick",
                "-Dmaven.test.skip",
                "-pl",
                "java/core",
                "package",
            ]
            if subprocess.call(build, cwd=scratch, stdout=subprocess.DEVNULL) != 0:
                raise BenchmarkError(f"the build of {commit} failed")
            built = Path(scratch, "java/core/target").glob("incnewton-core-*.jar")
            # Sources and Javadoc add to the name.
            min(built, key=lambda each: len(each.name)).rename(jar)
    return jar
