"""Reading a numeric table, from 500 MB of CSV against pandas and from Parquet against pyarrow."""

import json
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np

from harness import places
from harness.commands import launcher, run_incnewton, run_json
from harness.places import BenchmarkError
from harness.report import Report, at_least, each_case, figure, megabytes, speed_up
from harness.settings import Settings

TITLE = "Reading files"
BYTES = 500_000_000
COLUMNS = 50
NAMES = ["y", *(f"x{column}" for column in range(1, COLUMNS))]
MODEL = ("--target", "y", "--family", "gaussian")
BLOCK_ROWS = 20_000
DIGITS = {"csv-6": 6, "csv-17": 17}
PARQUET = "parquet"
FILES = (*DIGITS, PARQUET)
# As many as the CSV file at 17 digits has.
PARQUET_ROWS = 500_000
SMALL_HEAP = "-Xmx256m"
PANDAS = {"c": "pandas, c engine", "pyarrow": "pandas, pyarrow engine"}
# Times faster than the peer.
TARGETS = {"csv-17": 1, PARQUET: 0.5}
HEADER = ("File", "MB", "Ours, s", "Peer", "Its time, s", "Times faster")


def run(settings: Settings) -> Report:
    targets: list[str] = []
    report = each_case(HEADER, settings.select(*FILES), lambda name: _race(name, settings, targets))
    report = replace(report, targets=targets)
    if not any(row[0] == PARQUET for row in report.table.rows):
        return report
    try:
        return replace(report, notes=[(PARQUET, _streamed(settings))])
    except BenchmarkError as error:
        return replace(report, failures={**report.failures, PARQUET: str(error)})


def _race(name: str, settings: Settings, targets: list[str]) -> list[str]:
    """Ours against the faster of the peer's engines."""
    file = _parquet() if name == PARQUET else _csv(DIGITS[name])
    engines = {PARQUET: "pyarrow"} if name == PARQUET else PANDAS
    our_times: list[float] = []
    their_times: dict[str, list[float]] = {engine: [] for engine in engines}
    for _ in range(settings.repeats):
        fit = run_incnewton(settings, "fit", file, *MODEL).output
        our_times.append(fit["seconds"]["read"])
        for engine, times in their_times.items():
            script = settings.python("harness.read_script", file, engine, settings.threads)
            frame = run_json(script, settings).output
            if frame["shape"] != [fit["rows"], len(fit["coefficients"])]:
                raise BenchmarkError(f"the readers disagree on the size of {file.name}")
            times.append(frame["seconds"])
    ours = median(our_times)
    theirs, peer = min((median(times), engines[engine]) for engine, times in their_times.items())
    if name in TARGETS:
        targets.append(at_least(name, theirs / ours, TARGETS[name]))
    ratio = speed_up(ours, theirs)
    return [name, megabytes(file.stat().st_size), figure(ours), peer, figure(theirs), ratio]


def _streamed(settings: Settings) -> str:
    command = [launcher(settings), "fit", str(_parquet()), *MODEL, "--json"]
    fit = json.loads(settings.output_of(command, JAVA_OPTS=SMALL_HEAP))
    if not fit["streamed"] or fit["rows"] != PARQUET_ROWS:
        raise BenchmarkError(f"its rows were not all streamed under {SMALL_HEAP}")
    return f"Under `{SMALL_HEAP}` the Parquet file is streamed, and the fit converges."


def _parquet() -> Path:
    """With pyarrow's defaults. No block repeats here, since a dictionary would gain from that."""
    import pyarrow.parquet

    file = places.cache() / "numbers.parquet"
    if not file.exists():
        columns = np.random.default_rng(1).standard_normal((COLUMNS, PARQUET_ROWS))
        draft = file.with_suffix(".draft")
        pyarrow.parquet.write_table(pyarrow.table(list(columns), NAMES), draft)
        draft.replace(file)
    return file


def _csv(digits: int) -> Path:
    """Normal numbers under a header. One block is repeated, which no reader can gain from."""
    file = places.cache() / f"numbers-{digits}-digits.csv"
    if not file.exists():
        values = np.random.default_rng(1).standard_normal((BLOCK_ROWS, COLUMNS))
        line = ",".join([f"%.{digits}g"] * COLUMNS) + "\n"
        block = "".join(line % tuple(row) for row in values)
        header = ",".join(NAMES) + "\n"
        places.write_atomically(file, header + block * -(-BYTES // len(block)))
    return file
