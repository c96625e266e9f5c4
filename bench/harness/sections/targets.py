"""Hundreds to thousands of targets of one matrix, warm, against every peer that applies."""

from harness.comparison import compare_each
from harness.report import Report, race_report
from harness.settings import Settings

TITLE = "Many targets"
# Times faster than the fastest peer.
TARGETS = {"intents-tags": 10, "delicious": 5, "voxels": 3}


def run(settings: Settings) -> Report:
    return race_report(*compare_each(settings.select(*TARGETS), settings), TARGETS)
