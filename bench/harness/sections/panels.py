"""Workers and firms, with clustered errors, warm, against fixest and pyfixest."""

from harness.comparison import compare_each
from harness.report import Report, race_report
from harness.settings import Settings

TITLE = "Panels"
WORKLOADS = ("panel", "panel-counts", "panel-stayers")
# Times faster than the fastest peer.
TARGETS = {"panel": 2.5, "panel-counts": 2.5}


def run(settings: Settings) -> Report:
    return race_report(*compare_each(settings.select(*WORKLOADS), settings), TARGETS)
