"""Runs a fit on a thread of its own, so that the caller's can show progress and take Ctrl-C."""

import sys
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from typing import Literal, TypeVar

from sklearn.exceptions import ConvergenceWarning

from incnewton._errors import in_python_terms, python_errors
from incnewton._jvm import Java, api, java_class
from incnewton._results import DONE

Progress = bool | Literal["auto"]
Result = TypeVar("Result")

_QUIET_SECONDS = 2.0
_TICK_SECONDS = 0.1
_BAR = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"


def run(work: Callable[[Java], Result], solver: Java, progress: Progress) -> Result:
    """Calls `work` with the solver, which it must use for all that is to be watched."""
    watch = api("python.Watch")()
    outcome: Future[Result] = Future()
    done = threading.Event()

    def serve() -> None:
        try:
            with python_errors():
                outcome.set_result(work(watch.applyTo(solver)))
        except BaseException as error:
            outcome.set_exception(error)
        finally:
            java_class("java.lang.Thread").detach()
            done.set()

    worker = threading.Thread(target=serve, name="incnewton-fit", daemon=True)
    worker.start()
    try:
        _wait(done, watch, _is_watched() if progress == "auto" else progress)
    except BaseException:
        watch.cancel()
        raise
    finally:
        # A thread that was still in JPype when Python exits would abort the process.
        worker.join()
    return outcome.result()


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def _wait(done: threading.Event, watch: Java, shown: bool) -> None:
    # In short waits, since not every system lets a signal end a long one.
    for _ in range(int(_QUIET_SECONDS / _TICK_SECONDS)):
        if done.wait(_TICK_SECONDS):
            return
    from tqdm import tqdm

    with tqdm(desc="fitting", total=1.0, bar_format=_BAR, leave=False, disable=not shown) as bar:
        while not done.wait(_TICK_SECONDS):
            bar.n = float(watch.fraction())
            bar.refresh()


def warn_of(summary: Java) -> None:
    """Passes on how a fit ended, unless that is as it should be."""
    for warning in summary.warnings():
        warn(warning)
    if str(summary.status()) not in DONE:
        warn(f"{summary.status()}: {summary.message()}", ConvergenceWarning)


def warn(message: object, category: type[Warning] = UserWarning) -> None:
    """Warns at the first line outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(in_python_terms(message), category, stacklevel=level)
