"""One option or trait changed at a time around each kind of fit, cold: time and peak memory."""

import json
import shlex
from dataclasses import dataclass, replace
from functools import cache
from statistics import median

from harness import inputs
from harness.commands import launcher, run_for_peak
from harness.report import Report, at_most, each_case, figure, megabytes
from harness.settings import Settings

TITLE = "One option away, from the command line"
HEADER = ("Fit", "Seconds", "Times its neighbour's", "Peak MB", "Times its neighbour's")
MOST_MEMORY = 2
# A fit that has gone over a cliff is not waited for.
LONGEST_SECONDS = 60
# A fit is repeated until its runs have taken this long.
ENOUGH_SECONDS = 2


@dataclass(frozen=True)
class Change:
    """The arguments of `fit` before and after. A word that starts with @ is an input's name."""

    before: str
    after: str
    most_time: float = 3


def _adding(fit: str, options: str) -> Change:
    return Change(fit, f"{fit} {options}")


def _panel(terms: str = "x0+x1+x2+x3+x4") -> str:
    return f"@panel.parquet --formula 'y ~ {terms} | worker + firm'"


WIDE = "@wide.npy --labels @wide-binary.npy --family binomial --l2 1"
COUNTS = "--labels @wide-counts.npy --family poisson --l2 1"
LASSO = "@wide.parquet --target y --l1 1 --standardize --cv 5"
CLASSES = "--family multinomial --l2 0.1"
EVEN = f"@even.npy --labels @even-y.npy {CLASSES}"
TOPICS = "@topics.npz --labels @topics-y.npy --family multinomial --l2 1"
CHANGES = {
    "panel, a bound": _adding(_panel(), "--lower x1=0"),
    "panel, a lasso on its numbers": _adding(_panel(), "--l1 300 --penalty-factor worker=0,firm=0"),
    "panel, clustered errors": _adding(_panel(), "--cluster firm"),
    "panel, an interaction": Change(_panel(), _panel("x0*x1+x2+x3+x4")),
    "wide, standard errors": _adding(WIDE, "--standard-errors"),
    "wide, a bound": _adding(WIDE, "--lower 0=0"),
    "wide, a column with no penalty": _adding(WIDE, "--penalty-factor 0=0"),
    "wide, standardised": _adding(WIDE, "--standardize"),
    "wide counts, a column of 1e7": Change(f"@wide.npy {COUNTS}", f"@wide-reads.npy {COUNTS}"),
    "wide lasso, a column of text": Change(f"{LASSO} --ignore sex", f"{LASSO} --ignore male"),
    "classes, a lasso": Change(EVEN, EVEN.replace("--l2 0.1", "--l1 0.3"), most_time=4),
    "classes, uneven": Change(EVEN, f"@uneven.npy --labels @uneven-y.npy {CLASSES}"),
    "classes, balanced weights": _adding(EVEN, "--class-weights balanced"),
    "classes, streamed": _adding(EVEN, "--stream"),
    "topics, no intercept": _adding(TOPICS, "--no-intercept"),
}


def run(settings: Settings) -> Report:
    targets = []
    ratios: dict[str, tuple[float, float]] = {}

    def row(name: str) -> list[str]:
        change = CHANGES[name]
        usual_seconds, usual_peak = _measure(change.before, settings)
        seconds, peak = _measure(change.after, settings)
        slower, larger = ratios[name] = seconds / usual_seconds, peak / usual_peak
        targets.append(at_most(name, slower, change.most_time, "times the time"))
        targets.append(at_most(name, larger, MOST_MEMORY, "times the memory"))
        return [name, figure(seconds), figure(slower), megabytes(peak), figure(larger)]

    report = each_case(HEADER, CHANGES, row)
    notes = []
    for at, measure in enumerate(("time", "memory") if ratios else ()):
        worst, name = max((pair[at], name) for name, pair in ratios.items())
        notes.append((name, f'The worst ratio of {measure} is {figure(worst)}, for "{name}".'))
    return replace(report, notes=notes, targets=targets)


@cache
def _measure(arguments: str, settings: Settings) -> tuple[float, float]:
    """The medians of `seconds.fit` and of the peak bytes.

    A fit that does not converge ends with a status that is not 0, which raises.
    """
    words = [str(inputs.file(x[1:])) if x.startswith("@") else x for x in shlex.split(arguments)]
    command = ["timeout", str(LONGEST_SECONDS), launcher(settings), "fit", *words, "--json"]
    command += ["--threads", str(settings.threads), "--backend", settings.backend]
    runs = [run_for_peak(command, settings)]
    while len(runs) < settings.repeats and sum(each.seconds for each in runs) < ENOUGH_SECONDS:
        runs.append(run_for_peak(command, settings))
    seconds = median(json.loads(each.output)["seconds"]["fit"] for each in runs)
    return seconds, median(each.peak_bytes for each in runs)
