"""The command line: seconds.fit against the warm peers, and a whole run against a script."""

from dataclasses import replace
from statistics import median

from harness import places, workloads
from harness.command_line import arguments, checked
from harness.commands import run_incnewton, run_json, take_turns
from harness.comparison import compare
from harness.report import Report, at_least, each_case, figure, speed_up, times_faster
from harness.settings import Settings

TITLE = "Cold, from the command line"
WHOLE_RUN = "heart_scale"
WORKLOADS = (
    "sections",
    "intents",
    "intents-tags",
    "history",
    "city",
    "sarcoma",
    "lymphoma-path",
    "wide",
    "panel",
    "panel-counts",
)
# Times faster than the fastest peer.
TARGETS = {"intents": 5, "sarcoma": 5, "panel": 1, "panel-counts": 1}
HEADER = ("Workload", "Timed", "Ours, s", "Peer", "Its time, s", "Times faster")


def run(settings: Settings) -> Report:
    targets: list[str] = []
    report = each_case(
        HEADER,
        settings.select(WHOLE_RUN, *WORKLOADS),
        lambda name: (
            _whole_run(settings) if name == WHOLE_RUN else _fit_alone(name, settings, targets)
        ),
    )
    return replace(report, targets=targets)


def _whole_run(settings: Settings) -> list[str]:
    problem, file = workloads.load(WHOLE_RUN), places.libsvm_file(WHOLE_RUN)
    script = settings.python("harness.logistic_script", file)
    fit = arguments(problem, settings, file)
    ours, theirs = take_turns(
        settings,
        lambda: checked(run_incnewton(settings, *fit), problem, first_column=1).seconds,
        lambda: checked(run_json(script, settings), problem, first_column=1).seconds,
    )
    peer = ("a scikit-learn script", figure(theirs))
    return [WHOLE_RUN, "start to exit", figure(ours), *peer, speed_up(ours, theirs)]


def _fit_alone(name: str, settings: Settings, targets: list[str]) -> list[str]:
    comparison = compare(name, settings)
    problem, peer = comparison.problem, comparison.fastest
    times: list[float] = []
    spent = 0.0
    while len(times) < settings.repeats and spent < settings.patience:
        finished = checked(run_incnewton(settings, *arguments(problem, settings)), problem)
        times.append(finished.output["seconds"]["fit"])
        spent += finished.seconds
    ours = median(times)
    theirs = (f"{peer.name}, warm", figure(peer.median)) if peer else ("none finished", "")
    if name in TARGETS:
        targets.append(at_least(name, comparison.least_peer_seconds / ours, TARGETS[name]))
    return [name, "`seconds.fit`", figure(ours), *theirs, times_faster(ours, comparison)]
