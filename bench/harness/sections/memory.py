"""The command's peak resident size on its default flags, against the size of the rows."""

from dataclasses import replace

from harness import command_line, workloads
from harness.commands import launcher, run_for_peak
from harness.comparison import compare
from harness.places import BenchmarkError
from harness.problem import Problem
from harness.report import Report, at_most, each_case, megabytes
from harness.settings import Settings
from harness.sums import SumProblem

TITLE = "The command's peak memory"
WORKLOADS = (
    "wide",
    "tall",
    "text",
    "intents",
    "features",
    "intents-tags",
    "delicious",
    "voxels",
    "panel",
    "panel-counts",
    "history",
    "city",
)
FACTOR, ALLOWANCE = 1.5, 250e6
LIMIT_OF_A_SUM = 300e6
ALLOWANCE_FOR_TARGETS = 400e6
HEADER = ("Workload", "The rows, MB", "Peak, MB")


def run(settings: Settings) -> Report:
    targets = []

    def row(name: str) -> list[str]:
        problem = workloads.load(name)
        arguments = (*command_line.arguments(problem, settings), "--threads", settings.threads)
        # A fit that does not converge ends with a status that is not 0, which raises.
        peak = run_for_peak([launcher(settings), *map(str, arguments)], settings).peak_bytes
        rows = _bytes_of_rows(problem)
        if problem.about.task == "panel":
            limit = _peak_of_fixest(name, settings)
        elif problem.about.task in ("targets", "ridges"):
            limit = FACTOR * (rows + _bytes_of_targets(problem)) + ALLOWANCE_FOR_TARGETS
        else:
            limit = LIMIT_OF_A_SUM if problem.about.task == "sum" else FACTOR * rows + ALLOWANCE
        targets.append(at_most(name, peak / 1e6, round(limit / 1e6), "MB"))
        return [name, megabytes(rows), megabytes(peak)]

    return replace(each_case(HEADER, settings.select(*WORKLOADS), row), targets=targets)


def _bytes_of_rows(problem: Problem) -> int:
    if isinstance(problem, SumProblem):
        return sum(column.nbytes for column in problem.table.values())
    files = (
        problem.folder / f"{part}.npy" for part in ("x", "codes", "starts", "indices", "values")
    )
    return sum(file.stat().st_size for file in files if file.exists())


def _bytes_of_targets(problem: Problem) -> int:
    """Of their coefficients and labels. Sparse rows have sparse labels, of 12 bytes an entry."""
    about, labels = problem.about, problem.labels
    held = 12 * int((labels != 0).sum()) if about.storage == "sparse" else labels.nbytes
    return held + 8 * about.classes * (about.columns + 1)


def _peak_of_fixest(name: str, settings: Settings) -> float:
    fixest = compare(name, settings).on_defaults
    if not fixest or not fixest[0].runs:
        raise BenchmarkError("fixest gave no figure")
    return fixest[0].runs[0].peak_memory
