"""Many classes, more columns than rows and lasso paths, warm, against every peer that applies."""

from harness.comparison import compare_each
from harness.report import Report, race_report
from harness.settings import Settings

TITLE = "High dimensions"
# Times faster than the fastest peer.
TARGETS = {
    "sections": 10,
    "intents": 12,
    "intents-weak": 15,
    "intents-cv": 10,
    "topics": 3,
    "prostate": 10,
    "sarcoma": 20,
    "short": 5,
    "prostate-path": 3,
    "sarcoma-path": 5,
    "genotypes-path": 8,
    "lymphoma-path": 10,
    "genotypes-groups": 3,
    "features": 12,
}


def run(settings: Settings) -> Report:
    return race_report(*compare_each(settings.select(*TARGETS), settings), TARGETS)
