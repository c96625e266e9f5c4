"""What the harness knows of another solver."""

from collections.abc import Callable
from dataclasses import dataclass

from harness import ladder
from harness.problem import Array

# Takes a tolerance and returns the answer. Only this is timed.
Fit = Callable[[float], Array]

LIBLINEAR_JAVA = "liblinear-java"
CERES = "Ceres"
R_LIBRARIES = ("glmnet", "fixest")
GPU_LIBRARIES = ("cuML", "PyTorch")
# The libraries that cannot share the harness's environment, and the name of each one's own.
ENVIRONMENTS = {"adelie": "adelie", "cuML": "cuml", "JAX": "jax", "PyTorch": "torch"}
ONE_BLAS_THREAD = ", one BLAS thread"
AT_THE_GAP = "stopped at the gap"
WATCHED = f"by-rows, {AT_THE_GAP}"
WATCHED_FLOAT32 = f"by-rows in float32, {AT_THE_GAP}"
# The solver of a peer that keeps its own tolerance, and so need not reach the gap.
DEFAULTS = "on its defaults"
SOLVERS_WITH_BLAS = ("newton-cg", "newton-cholesky", "lbfgs", "irls-ls", "irls-cd", "qn")
# Their tolerance bounds a squared change.
SQUARING_LIBRARIES = ("glmnet", "adelie")
UNLIMITED_ITERATIONS = 1_000_000


@dataclass(frozen=True)
class Peer:
    library: str
    solver: str
    version: str
    # How it takes its data, or another choice that changes its speed but not its iterates.
    layouts: tuple[str, ...]

    @property
    def watched(self) -> bool:
        """Whether the harness stops it, so that it needs no tolerance."""
        return any(AT_THE_GAP in layout for layout in self.layouts)

    @property
    def on_gpu(self) -> bool:
        """PyTorch also minimises sums, and does that on the CPU."""
        return self.library in GPU_LIBRARIES and not self.watched

    @property
    def setups(self) -> list[str]:
        """Each layout with and without BLAS threads, which can fight a library's own threads."""
        decided = self.watched or any(each.endswith(ONE_BLAS_THREAD) for each in self.layouts)
        if decided or self.solver not in SOLVERS_WITH_BLAS:
            return list(self.layouts)
        return [layout + blas for layout in self.layouts for blas in ("", ONE_BLAS_THREAD)]

    @property
    def name(self) -> str:
        return f"{self.library} {self.solver}"

    def tolerance(self, rung: int) -> float:
        return ladder.tolerance(2 * rung if self.library in SQUARING_LIBRARIES else rung)


def layout_of(setup: str) -> str:
    return setup.removesuffix(ONE_BLAS_THREAD)
