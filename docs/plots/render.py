"""Turns the lines that Traces.java prints into the SVG files beside this one."""

import sys
from collections import defaultdict
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

Series = dict[str, list[tuple[float, float]]]

# For each plot: the label and scale of x, and the label of y.
AXES = {
    "growth": ("Cycles", "linear", "f"),
    "sublinear": ("Cycles", "log", "f"),
    "data": ("Passes over the rows", "linear", "Relative gap to the optimum"),
}
LINES = ["-", "--", "-.", ":", "-"]


def draw(name: str, series: Series) -> None:
    x_label, x_scale, y_label = AXES[name]
    figure = Figure(figsize=(7, 3), layout="constrained")
    axes = figure.subplots()
    for (label, points), line in zip(series.items(), LINES, strict=False):
        axes.plot(*zip(*points, strict=True), line, label=label)
    axes.set(xlabel=x_label, xscale=x_scale, ylabel=y_label, yscale="log")
    axes.minorticks_off()
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right center", frameon=False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "incnewton"}):
        path = Path(__file__).with_name(f"{name}.svg")
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    plots: dict[str, Series] = defaultdict(lambda: defaultdict(list))
    for line in sys.stdin:
        plot, label, x, y = line.split("\t")
        # A gap that rounding has made zero or negative has no place on a log scale.
        if float(y) > 0:
            plots[plot][label].append((float(x), float(y)))
    for name, series in plots.items():
        draw(name, series)


if __name__ == "__main__":
    main()
