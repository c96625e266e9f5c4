"""The workloads with many rows, in a warm JVM, against every peer that applies."""

from harness.comparison import compare_each
from harness.report import Report, race_report
from harness.settings import Settings

TITLE = "Many rows"
WORKLOADS = ("wide", "classes", "tall", "a9a", "w8a", "tariff", "text")


def run(settings: Settings) -> Report:
    return race_report(*compare_each(settings.select(*WORKLOADS), settings))
