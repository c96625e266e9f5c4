"""Builds the worker for Ceres against the system's library, which Debian has as libceres-dev."""

import hashlib
import re
import subprocess
from pathlib import Path

from harness import places

SOURCE = Path(__file__).with_name("ceres_worker.cpp")
HEADER = Path("/usr/include/ceres/version.h")
# With -march=native, Eigen would align its arrays otherwise than in the system's library.
FLAGS = ("-std=c++17", "-O3", "-DNDEBUG", "-I/usr/include/eigen3", "-lceres", "-lglog")


def version() -> str | None:
    if not HEADER.exists():
        return None
    text = HEADER.read_text(encoding="utf-8")
    return ".".join(re.findall(r"#define CERES_VERSION_(?:MAJOR|MINOR|REVISION) (\d+)", text))


def executable() -> Path:
    """It does not exist where Ceres is not installed."""
    digest = hashlib.sha256(SOURCE.read_bytes()).hexdigest()[:12]
    program = places.cache() / f"ceres-{version()}-{digest}/ceres"
    if version() and not program.exists():
        program.parent.mkdir(parents=True, exist_ok=True)
        draft = program.with_name("draft")
        if subprocess.call(["g++", SOURCE, "-o", draft, *FLAGS]) != 0:
            raise places.BenchmarkError(f"{SOURCE.name} did not compile")
        draft.replace(program)
    return program
