"""Every workload in a warm JVM, against every peer that applies."""

from harness import chart
from harness.comparison import compare_each
from harness.report import Report, details, summary
from harness.settings import Settings

TITLE = "Warm, against the fastest peer"
WORKLOADS = ("wide", "classes", "tall", "a9a", "w8a", "tariff", "text")
CHART = "performance.svg"


def run(settings: Settings) -> Report:
    comparisons, failures = compare_each(settings.select(*WORKLOADS), settings)
    tables = f"{summary(comparisons)}\n\n{details(comparisons)}"
    if settings.label:
        return Report(tables, failures=failures)
    picture = f"![Times faster than the fastest peer, by workload]({CHART})"
    return Report(f"{picture}\n\n{tables}", {CHART: chart.speed_ups(comparisons)}, failures)
