"""The other solvers: what each can fit, and how to call it.

A peer's library is imported only inside its own worker process, so that peak memory is its own.
"""

from harness.peers import panels, paths, single
from harness.peers.peer import Fit
from harness.problem import Problem


def prepare(library: str, solver: str, layout: str, problem: Problem, threads: int) -> Fit:
    """Puts the data into a Python peer's layout, which is not timed, and returns what is."""
    if library == "pyfixest":
        return panels.pyfixest(problem, solver, layout)
    if library == "adelie":
        return paths.adelie(problem, 1 if layout == "one thread" else threads)
    if library == "skglm":
        return paths.skglm(problem)
    if problem.about.task == "path":
        return paths.scikit_learn(problem)
    return single.prepare(library, solver, layout, problem, threads)
