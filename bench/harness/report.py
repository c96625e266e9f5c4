"""The rows and notes that a section reports."""

import math
import statistics
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from harness import machine
from harness.calibration import Trial
from harness.comparison import Comparison
from harness.places import BenchmarkError
from harness.race import Timing

LOSS = " (a loss)"
CONTENDER_HEADER = (
    *("Workload", "Contender", "Setup", "Tolerance"),
    *("Seconds", "Gap", "Peak MB", "Source"),
)

Row = Sequence[object]


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    # The first cell names the case, which a later run can replace by itself.
    rows: Sequence[Row]


@dataclass(frozen=True)
class Report:
    """What a section found."""

    table: Table
    # Rows under CONTENDER_HEADER.
    contenders: Sequence[Row] = ()
    # Each is a case and a sentence about it.
    notes: Sequence[tuple[str, str]] = ()
    # Why a case gave no figure. The run then ends with status 1.
    failures: Mapping[str, str] = field(default_factory=dict)
    # How each case stands to its target. These lines are printed, and never written to the pages.
    targets: Sequence[str] = ()
    # Whether --write stores it. A race against an earlier commit is only printed.
    lasting: bool = True


def each_case(header: Sequence[str], names: Iterable[str], row: Callable[[str], Row]) -> Report:
    """A row for each case. One that fails does not lose the others."""
    rows, failures = [], {}
    for name in names:
        try:
            rows.append(row(name))
        except BenchmarkError as error:
            failures[name] = str(error)
    return Report(Table(header, rows), failures=failures)


def line(cells: Row) -> str:
    return "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"


def head(header: Sequence[str]) -> str:
    return f"{line(header)}\n{line(['---'] * len(header))}"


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


def at_least(case: str, ratio: float, target: float) -> str:
    return _verdict(f"{case}: {figure(ratio)} times faster, for {target}", met=ratio >= target)


def at_most(case: str, value: float, limit: float, unit: str) -> str:
    return _verdict(f"{case}: {figure(value)} {unit}, for at most {limit:g}", met=value <= limit)


def _verdict(text: str, *, met: bool) -> str:
    return text + (" (met)" if met else " (missed)")


def race_report(
    comparisons: Mapping[str, Comparison],
    failures: Mapping[str, str],
    targets: Mapping[str, float] | None = None,
) -> Report:
    """A row for each workload with ours against the fastest peer, and one for each contender."""
    header = ["Workload", "Ours, s", "Fastest peer", "Its time, s", "Times faster"]
    header += ["Our peak MB", "Its peak MB"]
    rows, contenders, notes, verdicts = [], [], [], []
    for name, comparison in comparisons.items():
        ours, peer = comparison.ours, comparison.fastest
        theirs = (peer.name, figure(peer.median)) if peer else _unfinished(comparison)
        ratio = times_faster(ours.median, comparison)
        if targets and name in targets:
            verdicts += [at_least(name, comparison.least_peer_seconds / ours.median, targets[name])]
        memory = (megabytes(ours.peak_memory), megabytes(peer.peak_memory) if peer else "")
        rows.append([name, figure(ours.median), *theirs, ratio, *memory])
        contenders += [[name, *row] for row in _contenders(comparison)]
        notes += [(name, note) for note in _notes(name, comparison)]
    return Report(Table(header, rows), contenders, notes, failures, verdicts)


def _contenders(comparison: Comparison) -> Iterator[list[str]]:
    ours = comparison.ours
    yield [ours.name, f"{ours.passes:.1f} passes", "default", *_timed(ours)]
    for peer, trial in sorted(comparison.calibrated.items(), key=lambda item: _rank(item[1])):
        timing = comparison.timed.get(peer)
        rung = trial.rung if timing is None else timing.rung
        outcome = _calibrated(trial) if timing is None else _timed(timing)
        tolerance = "none" if peer.watched else f"{peer.tolerance(rung):.0e}"
        yield [f"{peer.library} {peer.version} {peer.solver}", trial.setup, tolerance, *outcome]
    for usual in comparison.on_defaults:
        yield [usual.name, "", "default", *_timed(usual)]
    for peer in comparison.untried:
        yield [f"{peer.library} {peer.version} {peer.solver}", "", "", "not tried", "", "", ""]


def _notes(name: str, comparison: Comparison) -> Iterator[str]:
    """The peers on their defaults, and what a ratio cannot be trusted for."""
    for usual in comparison.on_defaults:
        if usual.runs:
            yield (
                f"On {name}, {usual.name} takes {figure(usual.median)} s for a gap of "
                f"{usual.runs[0].gap:.0e}; that is {figure(usual.median / comparison.ours.median)} "
                f"times our time{LOSS if usual.median < comparison.ours.median else ''}."
            )
        else:
            yield f"On {name}, {usual.name} was cut off at {figure(usual.cut_off_after or 0)} s."
    timings = [comparison.ours, *comparison.timed.values()]
    if any(_disturbance(timing) > machine.BUSY for timing in timings if timing.runs):
        yield f"The machine was busy while {name} was timed, so that row is unreliable."
    early = [
        peer
        for peer, trial in comparison.calibrated.items()
        if peer not in comparison.timed
        and trial.gap is None
        and trial.seconds < comparison.least_peer_seconds
    ]
    if uncovered := ", ".join(peer.name for peer in (*early, *comparison.untried)):
        yield f"The ratio on {name} omits peers that stopped sooner or did not run: {uncovered}."


def _unfinished(comparison: Comparison) -> tuple[str, str]:
    names = ", ".join(peer.name for peer in comparison.timed or comparison.leaders)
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
    source = "calibration" + (", half the threads" if trial.borrowed else _load(trial.disturbance))
    if trial.gap is None:
        return [f"cut off at {figure(trial.seconds)}", "", "", source]
    seconds = figure(trial.seconds) if trial.reached else "stalls short of the gap"
    return [seconds, f"{trial.gap:.0e}", "", source]


def _disturbance(timing: Timing) -> float:
    return statistics.median(run.disturbance for run in timing.runs)


def _load(disturbance: float) -> str:
    return ", machine busy" if disturbance > machine.BUSY else ""
