"""The command's peak resident size on its default flags, against the size of the rows."""

from harness import command_line, workloads
from harness.commands import launcher, peak_of
from harness.comparison import compare
from harness.places import BenchmarkError
from harness.problem import Problem
from harness.report import MISS, Report, each_case, megabytes
from harness.settings import Settings

TITLE = "The command's peak memory"
WORKLOADS = ("wide", "tall", "text", "intents", "features", "panel", "panel-counts")
FACTOR, ALLOWANCE = 1.5, 250e6
HEADER = ("Workload", "The rows, MB", "Peak, MB", "At most, MB", "That limit")


def run(settings: Settings) -> Report:
    def row(name: str) -> list[str]:
        problem = workloads.load(name)
        arguments = (*command_line.arguments(problem, settings), "--threads", settings.threads)
        # A fit that does not converge ends with a status that is not 0, which raises.
        peak = peak_of([launcher(settings), *map(str, arguments)], settings)
        rows = _bytes_of_rows(problem)
        if problem.about.task == "panel":
            limit, rule = _peak_of_fixest(name, settings), "fixest's peak"
        else:
            limit, rule = (
                FACTOR * rows + ALLOWANCE,
                f"{FACTOR} times the rows, plus {megabytes(ALLOWANCE)} MB",
            )
        marked = megabytes(peak) + (MISS if peak > limit else "")
        return [name, megabytes(rows), marked, megabytes(limit), rule]

    return each_case(HEADER, settings.select(*WORKLOADS), row)


def _bytes_of_rows(problem: Problem) -> int:
    files = (
        problem.folder / f"{part}.npy" for part in ("x", "codes", "starts", "indices", "values")
    )
    return sum(file.stat().st_size for file in files if file.exists())


def _peak_of_fixest(name: str, settings: Settings) -> float:
    fixest = compare(name, settings).on_defaults
    if fixest is None or not fixest.runs:
        raise BenchmarkError("fixest gave no figure")
    return fixest.runs[0].peak_memory
