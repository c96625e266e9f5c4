"""Reading a numeric CSV file of 500 MB, against pandas."""

from pathlib import Path
from statistics import median

import numpy as np

from harness import places
from harness.commands import run_incnewton, run_json
from harness.report import Report, figure, megabytes, speed_up, table
from harness.settings import Settings

TITLE = "Reading CSV"
BYTES = 500_000_000
COLUMNS = 50
BLOCK_ROWS = 20_000
FORMATS = {"6 digits": "%.6g", "17 digits": "%.17g"}
ENGINES = ("c", "pyarrow")


def run(settings: Settings) -> Report:
    rows = [row for name in settings.select(*FORMATS) for row in _race(name, settings)]
    return Report(table(["File", "Ours, s", "Peer", "Its time, s", "Times faster"], rows))


def _race(name: str, settings: Settings) -> list[list[str]]:
    file = _generated(name)
    ours: list[float] = []
    theirs: dict[str, list[float]] = {engine: [] for engine in ENGINES}
    for _ in range(settings.repeats):
        fit = run_incnewton(settings, "fit", file, "--target", "y", "--family", "gaussian").output
        ours.append(fit["seconds"]["read"])
        for engine, times in theirs.items():
            script = settings.python("harness.read_script", file, engine, settings.threads)
            frame = run_json(script, settings).output
            if frame["shape"] != [fit["rows"], len(fit["coefficients"])]:
                raise places.BenchmarkError(f"the readers disagree on the size of {file.name}")
            times.append(frame["seconds"])
    return [
        [
            f"{megabytes(file.stat().st_size)} MB, {name}",
            figure(median(ours)),
            f"pandas, {engine} engine",
            figure(median(times)),
            speed_up(median(ours), median(times)),
        ]
        for engine, times in theirs.items()
    ]


def _generated(name: str) -> Path:
    """Normal numbers under a header. One block is repeated, which no reader can gain from."""
    file = places.cache() / f"numbers-{name.replace(' ', '-')}.csv"
    if not file.exists():
        values = np.random.default_rng(1).standard_normal((BLOCK_ROWS, COLUMNS))
        line = ",".join([FORMATS[name]] * COLUMNS) + "\n"
        block = "".join(line % tuple(row) for row in values)
        header = ",".join(["y", *(f"x{column}" for column in range(1, COLUMNS))]) + "\n"
        places.write_atomically(file, header + block * -(-BYTES // len(block)))
    return file
