"""One prediction from ten named fields under JMH: its time, and the bytes that it allocates."""

import json
import tempfile
from pathlib import Path

from harness.report import Report, Table, at_most, figure
from harness.settings import Settings

TITLE = "Serving"
HEADER = ("Call and formula", "Nanoseconds", "Bytes")
CALLS = {"predictor": "`Predictor.predict`", "savedModel": "`SavedModel.predict`"}


def run(settings: Settings) -> Report:
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "result.json")
        options = ["-foe", "true", "-prof", "gc", "-rf", "json", "-rff", file]
        settings.output_of(settings.java("org.openjdk.jmh.Main", "PredictorBenchmark", *options))
        results = json.loads(file.read_text(encoding="utf-8"))
    rows, targets = [], []
    for result in results:
        method = result["benchmark"].rpartition(".")[2]
        case = f"{CALLS[method]}, `{result['params']['formula']}`"
        time = result["primaryMetric"]["score"]
        size = result["secondaryMetrics"]["gc.alloc.rate.norm"]["score"]
        rows.append([case, figure(time), figure(size)])
        if method == "predictor":
            targets += [at_most(case, time, 1000, "ns"), at_most(case, size, 200, "bytes")]
    return Report(Table(HEADER, rows), targets=targets)
