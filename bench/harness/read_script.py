"""Times reading FILE with THREADS, imports left out. ENGINE is one of pandas', or parquet."""

import json
import sys
import time

import pandas
import pyarrow.csv
import pyarrow.dataset
import pyarrow.parquet

if __name__ == "__main__":
    file, engine, threads = sys.argv[1:]
    pyarrow.set_cpu_count(int(threads))
    start = time.perf_counter()
    if engine == "parquet":
        frame = pyarrow.parquet.read_table(file)
    else:
        frame = pandas.read_csv(file, engine=engine, dtype=float)
    print(json.dumps({"seconds": time.perf_counter() - start, "shape": frame.shape}))
