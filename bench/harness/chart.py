"""The page's one chart."""

import io
from collections.abc import Mapping

from harness.comparison import Comparison
from harness.report import times_faster

WIN, LOSS = "#2a6f97", "#b23a48"


def speed_ups(comparisons: Mapping[str, Comparison]) -> str:
    """An SVG with a bar for each workload: the fastest peer's time over ours."""
    import matplotlib
    from matplotlib.figure import Figure

    ratios = [each.least_peer_seconds / each.ours.median for each in comparisons.values()]
    labels = [
        times_faster(each.ours.median, each) + (f", {each.fastest.name}" if each.fastest else "")
        for each in comparisons.values()
    ]
    figure = Figure(figsize=(7.5, 0.9 + 0.36 * len(ratios)), layout="constrained")
    axes = figure.subplots()
    bars = axes.barh(list(comparisons), ratios, color=[LOSS if r < 1 else WIN for r in ratios])
    axes.bar_label(bars, labels, padding=4)
    axes.axvline(1, color="gray", linewidth=1, zorder=0)
    axes.invert_yaxis()
    axes.margins(x=0.65)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_xlabel("Times faster than the fastest peer (1 is level)")
    svg = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "incnewton"}):
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()
