"""Times pandas.read_csv on FILE with ENGINE and THREADS, leaving out the imports."""

import json
import sys
import time

import pandas
import pyarrow.csv

if __name__ == "__main__":
    file, engine, threads = sys.argv[1:]
    pyarrow.set_cpu_count(int(threads))
    start = time.perf_counter()
    frame = pandas.read_csv(file, engine=engine, dtype=float)
    print(json.dumps({"seconds": time.perf_counter() - start, "shape": frame.shape}))
