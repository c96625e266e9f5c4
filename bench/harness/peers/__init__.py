"""The other solvers: what each can fit, and how to call it.

A peer's library is imported only inside its own worker process, so that peak memory is its own.
"""

from harness.peers import panels, paths, single, sums, targets
from harness.peers.peer import Fit
from harness.problem import Problem
from harness.sums import SumProblem


def prepare(library: str, solver: str, layout: str, problem: Problem, threads: int) -> Fit:
    """Puts the data into a Python peer's layout, which is not timed, and returns what is."""
    if problem.about.task == "sum":
        return sums.prepare(library, solver, SumProblem(problem.folder))
    if problem.about.task == "targets":
        return targets.one_by_one(library, solver, layout, problem, threads)
    if problem.about.task == "ridges":
        return targets.ridges(library, problem)
    if library == "pyfixest":
        return panels.pyfixest(problem, solver, layout)
    if library == "adelie":
        return paths.adelie(problem, solver, threads if layout == "all threads" else 1)
    if library == "skglm":
        return paths.skglm(problem, solver)
    if problem.about.task == "path":
        return paths.scikit_learn(problem)
    return single.prepare(library, solver, layout, problem, threads)
