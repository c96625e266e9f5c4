"""100 rows, 1,000 columns and ten classes, warm, against every peer that applies."""

from harness.comparison import compare_each
from harness.report import Report, details, summary
from harness.settings import Settings

TITLE = "Far more columns than rows"


def run(settings: Settings) -> Report:
    comparisons, failures = compare_each(["short"], settings)
    return Report(f"{summary(comparisons)}\n\n{details(comparisons)}", failures=failures)
