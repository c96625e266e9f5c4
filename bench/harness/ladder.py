"""The search for the loosest tolerance that reaches the gap. Rung k stands for 10^(-k/2)."""

from collections.abc import Mapping

FIRST_RUNG = 6
LAST_RUNG = 30
LONGEST_STRIDE = 4
# Solvers stop on a gradient norm and the gap is quadratic in it: a rung divides it by about ten.
GAIN_PER_RUNG = 10
MARGIN = 100

# For each rung tried, the gap reached as a multiple of the target, or None if the fit was cut off.
Gaps = Mapping[int, float | None]


def tolerance(rung: int) -> float:
    return float(f"{10 ** (-rung / 2):.0e}")


def deciding_rung(gaps: Gaps) -> int | None:
    """The loosest rung that reached the gap or was cut off: nothing tighter is worth a trial."""
    return min((rung for rung, gap in gaps.items() if gap is None or gap <= 1), default=None)


def next_rung(gaps: Gaps, longest_stride: int = LONGEST_STRIDE) -> int | None:
    """The rung to try now, or None when the search is over."""
    if not gaps:
        return FIRST_RUNG
    top = deciding_rung(gaps)
    short = {
        rung: gap for rung, gap in gaps.items() if gap is not None and (top is None or rung < top)
    }
    if top is None:
        return _tighter(short, longest_stride)
    if not short:
        return None if gaps[top] is None or top == 0 else max(top - min(2, longest_stride), 0)
    bottom = max(short)
    hopeless = gaps[top] is None and _expected(short[bottom], top - 1 - bottom) > MARGIN
    return None if top - bottom == 1 or hopeless else (bottom + top) // 2


def _tighter(short: Mapping[int, float], longest_stride: int) -> int | None:
    rung = max(short)
    if rung >= LAST_RUNG:
        return None
    # Each rung that left the gap unchanged lengthens the stride, so a stalled solver ends soon.
    stride = sum(gap <= 1.1 * short[rung] for gap in short.values())
    while stride < longest_stride and _expected(short[rung], stride + 1) > 1:
        stride += 1
    return min(rung + (max(stride, 1) if longest_stride > 1 else 1), LAST_RUNG)


def _expected(gap: float, rungs_on: int) -> float:
    return float(gap / GAIN_PER_RUNG**rungs_on)
