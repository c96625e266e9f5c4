"""The CPU kernels under JMH, as a share of OpenBLAS and of memory bandwidth."""

import json
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

from harness.commands import take_turns
from harness.report import LOSS, Report, Table, figure
from harness.settings import AVX2, Settings

TITLE = "Kernels"
PRECISIONS = ("float32", "float64")
# The Hessian of wide, and one far larger than the caches.
SMALL, LARGE = 785, 3925
BLOCK_ROWS = 4096
# Cholesky's time does not depend on how many rows made its matrix.
FEW_ROWS = 64
PASS_ENTRIES = 100_000_000


def run(settings: Settings) -> Report:
    rows = []
    for precision in PRECISIONS:
        name = f"Rank-{BLOCK_ROWS} update, n = {SMALL}, {precision}"
        seconds = _curvature(settings, "rankUpdate", precision, SMALL, BLOCK_ROWS)
        rows.append(_row(name, "GFLOP/s", SMALL * (SMALL + 1) * BLOCK_ROWS, *seconds))
    for dimension in (SMALL, LARGE):
        for precision in PRECISIONS:
            name = f"Cholesky, n = {dimension}, {precision}"
            seconds = _curvature(settings, "cholesky", precision, dimension, FEW_ROWS)
            rows.append(_row(name, "GFLOP/s", dimension**3 / 3, *seconds))
    for columns in (100, 784):
        name = f"Gradient pass, {columns} columns"
        rows.append(_row(name, "GB/s", 8 * PASS_ENTRIES, *_gradient(settings, columns)))
    return Report(Table(["Kernel", "Unit", "Ours", "OpenBLAS", "Share"], rows))


def _row(name: str, unit: str, work: float, ours: float, theirs: float) -> list[str]:
    return [
        name,
        unit,
        figure(work / ours / 1e9),
        figure(work / theirs / 1e9),
        f"{theirs / ours:.0%}" + (LOSS if theirs < ours else ""),
    ]


def _curvature(
    settings: Settings, kernel: str, precision: str, dimension: int, rows: int
) -> list[float]:
    shape = {"precision": precision.upper(), "dimension": dimension, "rows": rows}
    return take_turns(
        settings,
        partial(_jmh, settings, f"CurvatureBenchmark.{kernel}", **shape),
        partial(_openblas, settings, kernel, precision, dimension, rows),
    )


def _gradient(settings: Settings, columns: int) -> list[float]:
    return take_turns(
        settings,
        partial(_jmh, settings, "GradientBenchmark.pass", entries=PASS_ENTRIES, columns=columns),
        partial(_openblas, settings, "pass", "float64", 1000, PASS_ENTRIES // 1000),
    )


def _jmh(settings: Settings, benchmark: str, **parameters: object) -> float:
    """The median of a benchmark's iterations, in seconds."""
    parameters["threads"] = settings.threads
    options = [part for name, value in parameters.items() for part in ("-p", f"{name}={value}")]
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "result.json")
        options += ["-foe", "true", "-tu", "s", "-rf", "json", "-rff", str(file)]
        settings.output_of(settings.java("org.openjdk.jmh.Main", f"{benchmark}$", *options))
        (result,) = json.loads(file.read_text(encoding="utf-8"))
    return float(median(result["primaryMetric"]["rawData"][0]))


def _openblas(settings: Settings, *arguments: object) -> float:
    # When the JVM is held to AVX2, so is OpenBLAS.
    level = {"OPENBLAS_CORETYPE": "Haswell"} if AVX2 in settings.jvm_flags else {}
    return float(settings.output_of(settings.python("harness.openblas", *arguments), **level))
