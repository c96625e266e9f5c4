"""Writes the Parquet files in this folder, whose types say more than their values do.

Run it here. It needs pandas, pyarrow, Polars and fastparquet.
"""

import datetime
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

Y = [1.0, 2.0, 4.0, 8.0]


def write_parts(folder: str, name: str, parts: list[pa.Array]) -> None:
    Path(folder).mkdir(exist_ok=True)
    for number, part in enumerate(parts):
        table = pa.table({"y": Y[2 * number : 2 * number + 2], name: part})
        pq.write_table(table, f"{folder}/part-{number}.parquet", write_statistics=False)


def write_tags() -> None:
    columns = {
        "x": Y,
        "w": [1, 1, 1, 0],
        "words": [["x", "b,%2"], [], ["NA", "x", "x"], ["late"]],
        "ids": [[10, 7], [], [7], [2, 10, 7]],
        "gaps": [["a"], None, [], ["a", None]],
        "pairs": [[1, 2], [2, 5], [5, 1], [1, 2]],
        "flags": [[0, 1, 1], [1, 0, 0], [0, 0, 1], [1, 1, 0]],
        "ragged": [[0, 1, 1], [1, 0], [0, 0, 1], [1, 1, 0]],
    }
    pq.write_table(pa.table(columns), "tags.parquet", write_statistics=False)
    # Only the last part shows that the lengths differ, and it has no type for its elements.
    write_parts("tag-parts", "ids", [pa.array([[7, 3], [3, 10]]), pa.array([[], None])])
    pq.write_table(pa.table({"x": [1.0, 2.0], "ids": [[7, 7], [3, 10]]}), "later-tags.parquet")
    rows = range(1, 601)
    divisors = [[f"by{k}" for k in (2, 3, 5) if row % k == 0] for row in rows]
    pq.write_table(
        pa.table({"x": [row % 6 for row in rows], "tags": divisors}),
        "divisors.parquet",
        row_group_size=250,
        data_page_size=16,
        write_batch_size=64,
        data_page_version="2.0",
        write_statistics=False,
    )


def main() -> None:
    write_tags()
    texts = {
        "y": Y,
        "zip": ["20", "10", "20", "10"],
        "code": ["1.1", "1.10", "1.1", "1.10"],
        "country": ["NA", "ZA", "ZA", "NA"],
        "price": ["1.5", "2.25", "3.5", "4.75"],
    }
    pq.write_table(pa.table(texts), "texts.parquet", write_statistics=False)
    waits = [datetime.timedelta(seconds=seconds) for seconds in (1, 2, 3, 4)]
    frame = pl.DataFrame({"y": Y, "wait": waits})
    frame.cast({"wait": pl.Duration("ms")}).write_parquet("milliseconds.parquet")
    seconds, nanoseconds = (pa.array(waits, pa.duration(unit)) for unit in ("s", "ns"))
    write_parts("units", "wait", [seconds[:2], nanoseconds[2:]])
    write_parts("no-unit", "wait", [seconds[:2], pa.array([3, 4])])
    write_parts("no-date", "day", [pa.array([1, 2], pa.date32()), pa.array([20240101, 20240102])])
    write_parts("later-text", "g", [pa.array([1, 2]), pa.array(["x", "1"])])
    write_parts("later-list", "v", [pa.nulls(2), pa.array([[1.0, 2.0], [3.0, 4.0]])])
    for name, step in (("months", "M"), ("days", "D")):
        periods = pd.period_range("1970-01-01", periods=4, freq=step)
        pd.DataFrame({"y": Y, "when": periods}).to_parquet(f"{name}.parquet")
    grades = pd.DataFrame({"y": Y, "grade": pd.Categorical([1, 2, 1, 2])})
    grades.to_parquet("older-lz4.parquet", engine="fastparquet", compression="LZ4")


if __name__ == "__main__":
    main()
