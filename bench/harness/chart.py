"""The page's one chart."""

import io
import re
from collections.abc import Mapping

WIN, LOSS = "#2a6f97", "#b23a48"


def speed_ups(cells: Mapping[str, str]) -> str:
    """An SVG with a bar for each workload, from its table's cell for the ratio."""
    import matplotlib
    from matplotlib.figure import Figure

    found = {name: re.search(r"\d[\d.]*", cell) for name, cell in cells.items()}
    ratios = {name: float(number[0]) for name, number in found.items() if number}
    figure = Figure(figsize=(7.5, 0.9 + 0.28 * len(ratios)), layout="constrained")
    axes = figure.subplots()
    colours = [LOSS if ratio < 1 else WIN for ratio in ratios.values()]
    bars = axes.barh(list(ratios), list(ratios.values()), color=colours)
    axes.bar_label(bars, [cells[name] for name in ratios], padding=4)
    axes.axvline(1, color="gray", linewidth=1, zorder=0)
    axes.invert_yaxis()
    axes.margins(x=0.2)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_xlabel("Times faster than the fastest peer (1 is level)")
    svg = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "incnewton"}):
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()
