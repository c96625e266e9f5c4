"""Times PyTorch's L-BFGS on rows from standard input, in each precision that it has.

The input is the labels as float64, and then the rows as float32. It needs nothing but PyTorch.
"""

from __future__ import annotations

import argparse
import contextlib
import math
import sys
import time
from typing import Any

GAPS = (1e-6, 1e-10)
ROWS_AT_ONCE = 65_536


class StopError(Exception):
    """Ends L-BFGS from inside its objective."""


def read(torch: Any, count: int, dtype: Any) -> Any:
    buffer = bytearray(count * torch.empty(0, dtype=dtype).element_size())
    view = memoryview(buffer)
    while view:
        length = sys.stdin.buffer.readinto(view)  # type: ignore[union-attr]
        if not length:
            raise EOFError("the rows ended early")
        view = view[length:]
    return torch.frombuffer(buffer, dtype=dtype)


class Race:
    """One fit. Its clock includes the upload, but not the checks of the objective in float64."""

    def __init__(self, torch: Any, options: argparse.Namespace, device: str, dtype: Any) -> None:
        self.torch = torch
        self.options = options
        self.device = device
        self.dtype = dtype
        self.started = time.perf_counter()
        self.passes = 0
        self.least_gap = math.inf
        self.reached: dict[float, float] = {}

    def seconds(self) -> float:
        if self.device == "cuda":
            self.torch.cuda.synchronize()
        return time.perf_counter() - self.started

    def losses(self, margins: Any, labels: Any) -> Any:
        functional = self.torch.nn.functional
        if self.options.family == "multinomial":
            return functional.cross_entropy(margins, labels.long(), reduction="none")
        margins, labels = margins[:, 0], labels.to(margins.dtype)
        if self.options.family == "binomial":
            return functional.binary_cross_entropy_with_logits(margins, labels, reduction="none")
        return margins.exp() - labels * margins

    def objective(self, rows: Any, labels: Any, table: Any) -> float:
        """Also adds the gradient to the table's, if that has one."""
        total = 0
        for x, y in zip(rows.split(ROWS_AT_ONCE), labels.split(ROWS_AT_ONCE)):  # noqa: B905
            margins = self.torch.addmm(table[-1], x.to(table.dtype), table[:-1])
            part = self.losses(margins, y).double().sum()
            part = part + len(y) / len(labels) * table[:-1].double().square().sum() / 2
            if table.requires_grad:
                part.backward()
            total += part.detach()
        return float(total)

    def gap(self, objective: float) -> float:
        return float((objective - self.options.optimum) / abs(self.options.optimum))

    def check(self, rows: Any, labels: Any, table: Any) -> None:
        now = self.seconds()
        gap = self.gap(self.objective(rows, labels, table.detach().double()))
        self.least_gap = min(self.least_gap, gap)
        self.reached = {target: now for target in GAPS if gap <= target} | self.reached
        self.started += self.seconds() - now

    def run(self, rows: Any, labels: Any, limit: float) -> None:
        rows, labels = rows.to(self.device).to(self.dtype), labels.to(self.device)
        shape = (self.options.columns + 1, self.options.outputs)
        table = self.torch.zeros(shape, dtype=self.dtype, device=self.device, requires_grad=True)
        optimizer = self.torch.optim.LBFGS(
            [table],
            max_iter=1_000_000,
            tolerance_grad=0,
            tolerance_change=0,
            line_search_fn="strong_wolfe",
        )

        # A sum, since PyTorch drops any L-BFGS pair under 1e-10, as those of a mean soon are.
        def evaluate() -> float:
            optimizer.zero_grad()
            objective = self.objective(rows, labels, table)
            self.passes += 1
            if self.passes % 3 == 0 and self.gap(objective) < 100 * max(GAPS):
                self.check(rows, labels, table)
            if min(GAPS) in self.reached or self.seconds() > limit:
                raise StopError
            return objective

        with contextlib.suppress(StopError):
            optimizer.step(evaluate)
        self.check(rows, labels, table)

    def describe(self) -> str:
        times = ", ".join(
            f"{gap:.0e} in {self.reached[gap]:.2f} s" for gap in GAPS if gap in self.reached
        )
        whole = f"{self.passes} passes in {self.seconds():.2f} s, least gap {self.least_gap:.1e}"
        return f"{whole}; reached {times or 'neither gap'}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family")
    for name in ("rows", "columns", "outputs"):
        parser.add_argument(name, type=int)
    parser.add_argument("--optimum", type=float, help="of the sum of the losses, with l2 = 1")
    parser.add_argument("--limit", type=float, help="the seconds for each precision")
    parser.add_argument("--gpu", type=int, default=0)
    options = parser.parse_args()
    try:
        import torch
    except ImportError:
        print(f"  PyTorch: not in {sys.executable}; set PYTHON to a Python that has it")
        return

    device = "cuda" if torch.cuda.is_available() else "cpu"
    place = "the CPU, since it sees no GPU"
    precisions = {"float32": torch.float32, "float64": torch.float64}
    if device == "cuda":
        torch.cuda.set_device(options.gpu)
        place = torch.cuda.get_device_name()
        precisions = {"TF32": torch.float32} | precisions
    print(f"  PyTorch {torch.__version__}, L-BFGS on {place}:", flush=True)
    labels = read(torch, options.rows, torch.float64)
    rows = read(torch, options.rows * options.columns, torch.float32).view(options.rows, -1)

    races = {}
    for name, dtype in precisions.items():
        torch.set_float32_matmul_precision("high" if name == "TF32" else "highest")
        try:
            # A first pass starts the GPU and loads its kernels, which is no part of the time.
            Race(torch, options, device, dtype).run(rows[:1000], labels[:1000], 0)
            race = Race(torch, options, device, dtype)
            race.run(rows, labels, options.limit)
        except RuntimeError as error:
            print(f"    {name}: {str(error).splitlines()[0]}", flush=True)
            continue
        print(f"    {name}: {race.describe()}", flush=True)
        races[name] = race
    for gap in GAPS:
        times = [(race.reached[gap], name) for name, race in races.items() if gap in race.reached]
        best = "{:.2f} s, in {}".format(*min(times)) if times else "not reached"
        print(f"    Its best time to a gap of {gap:.0e}: {best}")


if __name__ == "__main__":
    main()
