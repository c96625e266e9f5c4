"""Fits seeded curves with no start, and judges each against SciPy started at the truth.

Usage: python tests/curves/tally.py FROM TO. It needs NumPy, SciPy and Maven.
"""

import argparse
import json
import os
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

ROOT = Path(__file__).resolve().parents[2]
TOLERANCE = 1e-6
Vector = NDArray[np.float64]


def residuals(formula: str, x: Vector, y: Vector) -> Callable[[Vector], Vector]:
    """The formulas are SeededCurve's own, and Python reads them as they are but for ^."""
    code = compile(formula.replace("^", "**"), "formula", "eval")
    known = {"x": x, "pi": np.pi, "exp": np.exp, "log": np.log, "sin": np.sin, "cos": np.cos}
    return lambda point: eval(code, known, dict(zip("abcde", point, strict=False))) - y


def reference(residual: Callable[[Vector], Vector], truth: Vector) -> float:
    """SciPy's half sum of squares. It works in units of the truth, with exact derivatives."""
    unit = np.where(truth == 0, 1, np.abs(truth))
    noise = float(np.linalg.norm(residual(truth)))
    found = least_squares(
        lambda point: residual(point * unit) / noise,
        truth / unit,
        jac="cs",
        x_scale="jac",
        ftol=1e-13,
        xtol=1e-15,
        gtol=1e-13,
    )
    return float(found.cost) * noise**2


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first")
    parser.add_argument("end")
    parser.add_argument("--built", action="store_true", help="skip Maven")
    parser.add_argument("--write", type=Path, help="keep SciPy's objectives in this file")
    options = parser.parse_args()
    if not options.built:
        build = ["mvn", "-B", "-q", "-Dquick", "-pl", "java/core", "test-compile"]
        subprocess.run(build, cwd=ROOT, check=True)
    path = os.pathsep.join(f"{ROOT}/java/core/target/{part}classes" for part in ("", "test-"))
    java = ["java", "-cp", path, "org.incnewton.testing.SeededCurve", options.first, options.end]
    lines = subprocess.run(java, check=True, stdout=subprocess.PIPE, text=True).stdout

    tried: Counter[str] = Counter()
    reached: Counter[str] = Counter()
    converged: Counter[str] = Counter()
    kept = []
    np.seterr(all="ignore")
    for line in lines.splitlines():
        seed, kind, formula, truth, x, y, status, point = json.loads(line)
        residual = residuals(formula, np.array(x), np.array(y))
        expected = reference(residual, np.array(truth))
        ratio = float(np.sum(residual(np.array(point)) ** 2)) / 2 / expected
        good = ratio <= 1 + TOLERANCE
        kept.append(f"{seed},{expected:.10e}\n")
        for name in (kind, "all"):
            tried[name] += 1
            reached[name] += good
            converged[name] += good and status == "converged"
        if not good or status != "converged":
            print(f"seed {seed}: {formula}, {len(x)} rows, {status}, {ratio:.7g} of SciPy's")
    for name in sorted(tried):
        print(f"{name}: {reached[name]} of {tried[name]} reached, {converged[name]} also converged")
    if options.write:
        options.write.write_text("".join(kept))
    return 0 if converged["all"] >= 0.95 * tried["all"] else 1


if __name__ == "__main__":
    sys.exit(main())
