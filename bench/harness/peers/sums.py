"""The Python peers that minimise a user's own sum. Each stops at its first point within the gap."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize

from harness.peers.peer import UNLIMITED_ITERATIONS, Fit
from harness.peers.watch import ReachedError
from harness.problem import Array
from harness.sums import SumProblem

# The objective with its gradient, and the Hessian's product with a vector, at a point.
Evaluate = Callable[[Array], tuple[Any, Any]]
Product = Callable[[Array, Array], Any]

# These turn SciPy's own stopping rules off.
SCIPY_OPTIONS = {
    "trust-ncg": {"gtol": 0},
    "Newton-CG": {"xtol": 0},
    "L-BFGS-B": {"gtol": 0, "ftol": 0, "maxfun": UNLIMITED_ITERATIONS},
}


def prepare(library: str, solver: str, problem: SumProblem) -> Fit:
    if library == "PyTorch":
        return _pytorch(problem)
    derivatives = _jax(problem) if library == "JAX" else _rankings_by_hand(problem)
    return _scipy(problem, solver, *derivatives)


def _scipy(problem: SumProblem, method: str, evaluate: Evaluate, product: Product) -> Fit:
    start, enough = problem.array("start"), problem.enough()

    def watched(point: Array) -> tuple[float, Array]:
        value, gradient = evaluate(point)
        if float(value) <= enough:
            raise ReachedError(point.copy())
        return float(value), np.asarray(gradient)

    def fit(_: float) -> Array:
        try:
            found = optimize.minimize(
                watched,
                start,
                method=method,
                jac=True,
                hessp=None if method == "L-BFGS-B" else lambda *both: np.array(product(*both)),
                options={"maxiter": UNLIMITED_ITERATIONS, **SCIPY_OPTIONS[method]},
            ).x
        except ReachedError as reached:
            found = reached.args[0]
        return np.asarray(found)

    return fit


def _jax(problem: SumProblem) -> tuple[Evaluate, Product]:
    """Compiled here, which is not timed."""
    import jax

    jax.config.update("jax_enable_x64", val=True)
    total = partial(problem.total, jax.numpy)

    def product(table: Any, point: Any, vector: Any) -> Any:
        return jax.jvp(jax.grad(partial(total, table)), (point,), (vector,))[1]

    table, start = jax.device_put(problem.table), problem.array("start")
    return (
        partial(jax.jit(jax.value_and_grad(total, 1)).lower(table, start).compile(), table),
        partial(jax.jit(product).lower(table, start, start).compile(), table),
    )


def _rankings_by_hand(problem: SumProblem) -> tuple[Evaluate, Product]:
    winner, loser = (problem.table[side].astype(np.intp) for side in ("winner", "loser"))
    items, l2 = problem.about.columns, problem.about.l2
    latest: dict[str, Array] = {}

    def scattered(values: Array) -> Array:
        return np.bincount(loser, values, items) - np.bincount(winner, values, items)

    def evaluate(point: Array) -> tuple[float, Array]:
        odds = np.exp(point[loser] - point[winner])
        chances = odds / (1 + odds)
        latest.update(point=point.copy(), curvatures=chances * (1 - chances))
        return np.log1p(odds).sum() + l2 / 2 * (point @ point), scattered(chances) + l2 * point

    def product(point: Array, vector: Array) -> Array:
        if not np.array_equal(point, latest["point"]):
            evaluate(point)
        return scattered(latest["curvatures"] * (vector[loser] - vector[winner])) + l2 * vector

    return evaluate, product


def _pytorch(problem: SumProblem) -> Fit:
    import torch

    table = {name: torch.as_tensor(column) for name, column in problem.table.items()}
    start, enough = problem.array("start"), problem.enough()

    def fit(_: float, steps: int = UNLIMITED_ITERATIONS) -> Array:
        point = torch.tensor(start, requires_grad=True)
        optimizer = torch.optim.LBFGS(
            [point],
            max_iter=steps,
            tolerance_grad=0,
            tolerance_change=0,
            line_search_fn="strong_wolfe",
        )

        def watched() -> Any:
            optimizer.zero_grad()
            value = problem.total(torch, table, point)
            if value <= enough:
                raise ReachedError
            value.backward()
            return value.detach()

        with suppress(ReachedError):
            optimizer.step(watched)
        return np.asarray(point.detach().numpy())

    # The first step imports much of PyTorch, which is no part of its time.
    fit(0, steps=1)
    return fit
