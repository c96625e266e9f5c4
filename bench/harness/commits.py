"""The library as it was at an earlier commit."""

import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

from harness import places
from harness.places import REPOSITORY, BenchmarkError
from harness.settings import Settings


def earlier(settings: Settings) -> tuple[str, Settings]:
    """The commit that --against names, and the settings that run its library."""
    if settings.backend != "cpu":
        raise BenchmarkError("only the CPU back end of an earlier commit is built")
    revision = _git("rev-parse", "--short", f"{settings.against}^{{commit}}")
    commit = settings.output_of(revision).strip()
    # The benchmark's own classes stay the same, so both sides are measured in the same way.
    class_path = f"{_core_jar(commit, settings)}:{settings.class_path}"
    return commit, replace(settings, class_path=class_path)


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
