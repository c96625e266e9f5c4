"""PyTorch's L-BFGS, as people fit a linear probe with it: on the GPU if there is one."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from harness.peers.peer import UNLIMITED_ITERATIONS, Fit
from harness.problem import Array, Problem


def lbfgs(problem: Problem, matrix: Any) -> Fit:
    import torch

    device = "cuda" if torch.cuda.is_available() else "cpu"
    about = problem.about
    labels, offset = problem.labels, problem.offset

    def upload(array: Array) -> Any:
        return torch.as_tensor(array, dtype=torch.float64, device=device)

    def fit(tolerance: float) -> Array:
        # The upload is timed, as it is for every solver that uses the GPU.
        if sparse.issparse(matrix):
            parts = (matrix.indptr, matrix.indices, matrix.data)
            x = torch.sparse_csr_tensor(*parts, matrix.shape, dtype=torch.float64, device=device)
        else:
            x = upload(matrix)
        y = upload(labels)
        shift = 0 if offset is None else upload(offset)[:, None]
        table = upload(np.zeros((about.columns + 1, about.classes))).requires_grad_()
        optimizer = torch.optim.LBFGS(
            [table],
            max_iter=UNLIMITED_ITERATIONS,
            tolerance_grad=tolerance,
            tolerance_change=0,
            line_search_fn="strong_wolfe",
        )

        def mean_objective() -> Any:
            optimizer.zero_grad()
            loss = _loss(about.family, x @ table[:-1] + table[-1] + shift, y)
            objective = (loss + about.l2 / 2 * table[:-1].square().sum()) / about.rows
            objective.backward()
            return objective.detach()

        optimizer.step(mean_objective)
        return np.ascontiguousarray(table.detach().cpu().numpy().T)

    # The first fit starts the GPU and imports much of PyTorch, which is no part of its time.
    fit(math.inf)
    return fit


def _loss(family: str, margins: Any, y: Any) -> Any:
    from torch.nn import functional

    if family == "multinomial":
        return functional.cross_entropy(margins, y.long(), reduction="sum")
    if family == "binomial":
        return functional.binary_cross_entropy_with_logits(margins[:, 0], y, reduction="sum")
    return functional.poisson_nll_loss(margins[:, 0], y, reduction="sum")
