"""Users' own sums, warm, against JAX with SciPy, PyTorch, Ceres and NumPy."""

from harness.comparison import compare_each
from harness.report import Report, race_report
from harness.settings import Settings

TITLE = "Your own sums"
# Times faster than the fastest peer.
TARGETS = {"football": 10, "history": 3, "city": 1.5, "spread": 10, "rankings": 1}


def run(settings: Settings) -> Report:
    return race_report(*compare_each(settings.select(*TARGETS), settings), TARGETS)
