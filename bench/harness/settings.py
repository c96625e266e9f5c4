"""The options of one run, and the commands and environment that follow from them."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from harness import machine
from harness.places import REPOSITORY, BenchmarkError

CLASS_PATH = f"{REPOSITORY}/bench/target/benchmarks.jar:{REPOSITORY}/bench/target/lib/*"
THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "RAYON_NUM_THREADS",
)
# Set on some machines, these hold OpenBLAS to slower kernels than it would choose.
HANDICAPS = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
AVX2 = "-XX:UseAVX=2"


@dataclass(frozen=True)
class Settings:
    threads: int
    repeats: int = 5
    # A contender is not repeated once its timed runs have taken this long.
    patience: float = 10
    # No calibration trial runs longer, unless its peer is one of the workload's leaders.
    longest_trial: float = 20
    # Nor does a leader's.
    longest_wait: float = 300
    # Whether a peer with no stored trials is left out, unless it is a leader.
    leaders_only: bool = False
    # The commit that the release and passes sections compare this checkout with.
    against: str = "da0f7fa"
    class_path: str = CLASS_PATH
    backend: str = "cpu"
    java_home: str | None = None
    # A second JDK, for the section that compares runtimes.
    other_java_home: str | None = None
    jvm_flags: tuple[str, ...] = ()
    only: tuple[str, ...] = ()
    recalibrate: bool = False
    # Keeps these results apart from the main ones in the page.
    label: str = ""

    def select(self, *workloads: str) -> list[str]:
        """Those of a section's workloads that --only leaves."""
        chosen = [name for name in workloads if not self.only or name in self.only]
        if not chosen:
            raise BenchmarkError(f"--only leaves none of {', '.join(workloads)}")
        return chosen

    def java_executable(self) -> str:
        return str(Path(self.java_home, "bin/java")) if self.java_home else "java"

    def java_version(self) -> str:
        return self.output_of([self.java_executable(), "--version"]).split()[1]

    def java(self, main: str, *arguments: object) -> list[str]:
        """The command for a main class of the benchmarks' jar."""
        return [
            self.java_executable(),
            "--add-modules=jdk.incubator.vector",
            "--enable-native-access=ALL-UNNAMED",
            "-XX:MaxRAMPercentage=60",
            # As the launcher does, and as NumPy does for the peers.
            *(["-XX:+UseTransparentHugePages"] if machine.huge_pages_on_request() else []),
            *self.jvm_flags,
            *("-cp", self.class_path, main),
            *map(str, arguments),
        ]

    def python(self, module: str, *arguments: object) -> list[str]:
        return [sys.executable, "-m", module, *map(str, arguments)]

    def environment(self) -> dict[str, str]:
        variables = {name: value for name, value in os.environ.items() if name not in HANDICAPS}
        variables |= dict.fromkeys(THREAD_VARIABLES, str(self.threads))
        variables["PYTHONPATH"] = str(REPOSITORY / "bench")
        if self.java_home:
            variables["JAVA_HOME"] = self.java_home
        return variables

    def output_of(self, command: list[str], **variables: str) -> str:
        """Runs a command to its end in the benchmark's environment."""
        done = subprocess.run(
            command, env=self.environment() | variables, capture_output=True, text=True, check=False
        )
        if done.returncode != 0:
            said = (done.stderr + done.stdout).strip()[-2000:]
            raise BenchmarkError(f"{' '.join(command)} ended with status {done.returncode}: {said}")
        return done.stdout
