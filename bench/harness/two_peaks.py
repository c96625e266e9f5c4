"""Two Gaussian peaks on a decaying baseline, and the process that times SciPy on them.

The model has the form of NIST's Gauss problems; the points are synthetic.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np

from harness.problem import TARGET_GAP, Array

FORMULA = "b1*exp(-b2*x) + b3*exp(-((x-b4)/b5)^2) + b6*exp(-((x-b7)/b8)^2)"
TRUTH = (100.0, 0.0105, 100.0, 110.0, 23.0, 73.0, 150.0, 20.0)
START = (90.0, 0.009, 90.0, 113.0, 20.0, 80.0, 140.0, 18.0)
POINTS = 1_000_000
NOISE = 2.5
TOLERANCES = [10.0**-k for k in range(2, 13)]


class Model:
    """Residuals and their exact Jacobian, which share their exponentials."""

    def __init__(self, x: Array, y: Array) -> None:
        self._x, self._y = x, y
        self._point: Array = np.empty(0)
        self._jacobian = np.empty((len(START), len(x)))
        self._distances: list[Array] = []

    def residuals(self, b: Array) -> Array:
        rows = self._jacobian
        self._point = b.copy()
        self._distances = [(self._x - b[j + 1]) / b[j + 2] for j in (2, 5)]
        np.exp(-b[1] * self._x, out=rows[0])
        for j, distance in zip((2, 5), self._distances, strict=True):
            np.exp(-distance * distance, out=rows[j])
        residuals: Array = b[0] * rows[0] + b[2] * rows[2] + b[5] * rows[5] - self._y
        return residuals

    def jacobian(self, b: Array) -> Array:
        if not np.array_equal(b, self._point):
            self.residuals(b)
        rows = self._jacobian
        np.multiply(rows[0], -b[0] * self._x, out=rows[1])
        for j, distance in zip((2, 5), self._distances, strict=True):
            np.multiply(rows[j], 2 * b[j] / b[j + 2] * distance, out=rows[j + 1])
            np.multiply(rows[j + 1], distance, out=rows[j + 2])
        return rows.copy().T

    def objective(self, b: Array) -> float:
        return float(np.square(self.residuals(b)).sum() / 2)

    def reaches(self, b: Array, optimum: float) -> bool:
        return abs(self.objective(b) - optimum) <= TARGET_GAP * optimum

    def optimum(self) -> float:
        """By plain Gauss-Newton from the true parameters."""
        b = np.array(TRUTH)
        for _ in range(5):
            jacobian = self.jacobian(b)
            b = b - np.linalg.solve(jacobian.T @ jacobian, jacobian.T @ self.residuals(b))
        return self.objective(b)


def generate() -> Array:
    """The rows x and y."""
    x = np.linspace(1, 250, POINTS)
    noise = NOISE * np.random.default_rng(1).standard_normal(POINTS)
    return np.stack([x, Model(x, -noise).residuals(np.array(TRUTH))])


def time_scipy(file: Path, method: str, tolerance: float) -> dict[str, object]:
    from scipy.optimize import least_squares

    model = Model(*np.load(file))
    # The first call pays for imports and for touching memory.
    least_squares(model.residuals, START, model.jacobian, method=method, max_nfev=1)
    start = time.perf_counter()
    found = least_squares(
        model.residuals, START, model.jacobian, method=method, ftol=tolerance, x_scale="jac"
    )
    return {"seconds": time.perf_counter() - start, "parameters": found.x.tolist()}


if __name__ == "__main__":
    print(json.dumps(time_scipy(Path(sys.argv[1]), sys.argv[2], float(sys.argv[3]))))
