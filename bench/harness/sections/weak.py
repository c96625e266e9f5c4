"""a9a, w8a and mushrooms at l2 = 0.001, against scikit-learn's newton-cholesky."""

from harness.comparison import compare_each
from harness.report import Report, race_report
from harness.settings import Settings

TITLE = "Weak penalties (l2 = 0.001), against newton-cholesky"


def run(settings: Settings) -> Report:
    names = [f"{name}-weak" for name in settings.select("a9a", "w8a", "mushrooms")]
    return race_report(*compare_each(names, settings, "newton-cholesky"))
