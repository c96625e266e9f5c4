"""Markdown for the results, and its place in docs/performance.md."""

import math
import re
import statistics
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from harness import ladder, machine
from harness.calibration import Trial
from harness.comparison import Comparison
from harness.race import Timing

LOSS = " (a loss)"


@dataclass(frozen=True)
class Report:
    """What a section found: Markdown, and the text of any files that it links to in docs/."""

    text: str
    files: Mapping[str, str] = field(default_factory=dict)
    # Cases that gave no figure. They are listed under the text, and the run ends with status 1.
    failures: Sequence[str] = ()


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |" for line in lines
    )


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    if value == 0 or not math.isfinite(value):
        return str(value)
    return f"{value:.{max(0, 2 - math.floor(math.log10(abs(value))))}f}"


def megabytes(size: float) -> str:
    return f"{size / 1e6:,.0f}"


def speed_up(our_seconds: float, their_seconds: float) -> str:
    """Their time over ours. A row with a ratio below 1 is listed among the page's losses."""
    return figure(their_seconds / our_seconds) + (LOSS if their_seconds < our_seconds else "")


def times_faster(our_seconds: float, comparison: Comparison) -> str:
    ratio = comparison.least_peer_seconds / our_seconds
    if math.isnan(ratio):
        return "no peer reaches the gap"
    if comparison.fastest is None:
        return f"over {figure(ratio)}"
    return speed_up(our_seconds, comparison.least_peer_seconds)


def summary(comparisons: Mapping[str, Comparison]) -> str:
    """A row for each workload: ours against the fastest peer."""
    header = ["Workload", "Ours, s", "Fastest peer", "Its time, s", "Times faster"]
    rows = []
    for name, comparison in comparisons.items():
        ours, peer = comparison.ours, comparison.fastest
        theirs = (peer.name, figure(peer.median)) if peer else _unfinished(comparison)
        memory = (megabytes(ours.peak_memory), megabytes(peer.peak_memory) if peer else "")
        ratio = times_faster(ours.median, comparison)
        rows.append([name, figure(ours.median), *theirs, ratio, *memory])
    return table([*header, "Our peak MB", "Its peak MB"], rows)


def details(comparisons: Mapping[str, Comparison]) -> str:
    """A row for each contender, folded away."""
    header = ["Workload", "Contender", "Setup", "Tolerance", "Seconds", "Gap", "Peak MB", "Source"]
    rows = []
    for name, comparison in comparisons.items():
        ours = comparison.ours
        passes = f"{ours.runs[0].passes or 0:.1f} passes"
        rows.append([name, ours.name, passes, "default", *_timed(ours)])
        for peer, trial in sorted(comparison.calibrated.items(), key=lambda item: _rank(item[1])):
            timing = comparison.timed.get(peer)
            rung = trial.rung if timing is None or timing.rung is None else timing.rung
            who = f"{peer.library} {peer.version} {peer.solver}"
            outcome = _calibrated(trial) if timing is None else _timed(timing)
            tolerance = "none" if peer.watched else f"{ladder.tolerance(rung):.0e}"
            rows.append([name, who, trial.setup, tolerance, *outcome])
    folded = f"<details><summary>Every contender</summary>\n\n{table(header, rows)}\n\n</details>"
    return "\n\n".join([*_doubts(comparisons), folded])


def _doubts(comparisons: Mapping[str, Comparison]) -> Iterator[str]:
    """What a ratio cannot be trusted for: a busy machine, or a peer that was stopped too soon."""
    for name, comparison in comparisons.items():
        timings = [comparison.ours, *comparison.timed.values()]
        if any(_disturbance(timing) > machine.BUSY for timing in timings if timing.runs):
            yield f"The machine was busy while {name} was timed, so that row is unreliable."
        early = [
            peer.name
            for peer, trial in comparison.calibrated.items()
            if peer not in comparison.timed
            and trial.cut_off
            and trial.seconds < comparison.least_peer_seconds
        ]
        if early:
            yield f"The ratio on {name} does not cover peers cut off sooner: {', '.join(early)}."


def splice(page: str, key: str, block: str) -> str:
    """Puts a block between its markers in the page, or at the end if it has none yet."""
    start, end = f"<!-- {key} -->", f"<!-- end of {key} -->"
    marked = f"{start}\n{block}\n{end}"
    old = re.search(f"{re.escape(start)}.*?{re.escape(end)}", page, re.DOTALL)
    return page[: old.start()] + marked + page[old.end() :] if old else f"{page}\n{marked}\n"


def losses(page: str) -> str:
    """Lists, under its heading, the first cell of every row that is marked as a loss."""
    found = []
    for part in page.split("\n### ")[1:]:
        title, *lines = part.splitlines()
        cases = [line.split(" | ")[0].removeprefix("| ") for line in lines if LOSS in line]
        if cases:
            found.append(f"- {title}: {'; '.join(dict.fromkeys(cases))}.")
    return "\n".join(found) or "No row of the results is a loss."


def _unfinished(comparison: Comparison) -> tuple[str, str]:
    names = ", ".join(peer.name for peer in comparison.timed) or "none finished"
    return names, f"cut off at {figure(comparison.least_peer_seconds)}"


def _rank(trial: Trial) -> tuple[bool, float]:
    return not trial.reached, trial.seconds


def _timed(timing: Timing) -> list[str]:
    if not timing.runs:
        return [f"cut off at {figure(timing.cut_off_after or 0)}", "", "", "this run"]
    times = [run.seconds for run in timing.runs]
    spread = f" ({figure(min(times))} to {figure(max(times))})" if len(times) > 1 else ""
    gap = max(run.gap for run in timing.runs)
    source = f"this run, {len(times)} timed" + _load(_disturbance(timing))
    return [figure(timing.median) + spread, f"{gap:.0e}", megabytes(timing.peak_memory), source]


def _calibrated(trial: Trial) -> list[str]:
    if trial.error is not None:
        return [f"failed: {trial.error}", "", "", "this run"]
    source = "calibration" + _load(trial.disturbance)
    if trial.gap is None:
        return [f"cut off at {figure(trial.seconds)}", "", "", source]
    seconds = figure(trial.seconds) if trial.reached else "stalls short of the gap"
    return [seconds, f"{trial.gap:.0e}", "", source]


def _disturbance(timing: Timing) -> float:
    return statistics.median(run.disturbance for run in timing.runs)


def _load(disturbance: float) -> str:
    return ", machine busy" if disturbance > machine.BUSY else ""
