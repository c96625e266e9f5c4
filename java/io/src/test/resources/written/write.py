"""Writes the files in this folder: made-up tables and matrices, as other programs save them.

Run it here. It needs the packages below, LibreOffice's soffice, the usual compressors, and Spark's
jars in SPARK_CLASSPATH (`mvn dependency:build-classpath` in java/spark lists them).
"""

import datetime
import decimal
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import duckdb
import ml_dtypes
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import safetensors.numpy
import scipy.sparse
from openpyxl.utils.datetime import CALENDAR_MAC_1904

ROWS = 150
RANDOM = np.random.default_rng(1)

# A folder of parts, with the INT96 timestamps that Spark writes by default.
SPARK_PROGRAM = """
import org.apache.spark.sql.SparkSession;

final class WriteWithSpark {
  public static void main(String[] arguments) {
    SparkSession spark =
        SparkSession.builder()
            .master("local[1]")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.ui.enabled", "false")
            .config("spark.sql.session.timeZone", "UTC")
            .getOrCreate();
    spark
        .read()
        .schema("y double, x decimal(20, 2), n int, day timestamp, town string")
        .option("header", true)
        .csv("clean.csv")
        .write()
        .option("maxRecordsPerFile", 100)
        .parquet("spark");
    spark.stop();
  }
}
"""


def clean_table() -> pd.DataFrame:
    towns = sorted(RANDOM.choice(["Bonn", "Köln", "Ulm am Fluss"], ROWS).tolist())
    return pd.DataFrame(
        {
            "y": RANDOM.normal(size=ROWS).round(4),
            "x": RANDOM.normal(size=ROWS).round(2),
            "n": RANDOM.integers(-50, 50, ROWS),
            "day": [
                datetime.date(2024, 1, 1) + datetime.timedelta(int(days))
                for days in RANDOM.integers(0, 400, ROWS)
            ],
            "town": towns,
        }
    )


def write_parquet(table: pd.DataFrame) -> None:
    frame = table.astype({"town": "category", "day": "datetime64[ns]"})
    frame.set_index(pd.Index(RANDOM.permutation(ROWS))).to_parquet("pandas.parquet")
    arrow = pa.Table.from_pandas(table).replace_schema_metadata()
    small_pages = {"data_page_size": 100, "write_batch_size": 16, "write_statistics": False}
    pq.write_table(
        arrow,
        "pyarrow-gzip.parquet",
        compression="gzip",
        row_group_size=100,
        dictionary_pagesize_limit=200,
        write_page_checksum=True,
        **small_pages,
    )
    pq.write_table(
        arrow,
        "pyarrow-v2.parquet",
        compression="lz4",
        data_page_version="2.0",
        use_dictionary=False,
        column_encoding={
            "x": "BYTE_STREAM_SPLIT",
            "n": "DELTA_BINARY_PACKED",
            "town": "DELTA_BYTE_ARRAY",
        },
    )
    pq.write_table(arrow.slice(0, 3), "brotli.parquet", compression="brotli")
    pq.write_to_dataset(arrow, "partitioned", ["town"], basename_template="part-{i}.parquet")
    pl.from_arrow(arrow).cast({"town": pl.Categorical}).write_parquet("polars.parquet")
    select = "select y, x::decimal(9, 2) as x, n, day, town from 'clean.csv'"
    duckdb.sql(f"copy ({select}) to 'duckdb.parquet'")
    duckdb.sql("copy (from 'clean.csv') to 'duckdb-v2.parquet' (parquet_version v2, codec zstd)")


def write_kinds_of_column() -> None:
    """Nulls, lists and every type that is read, and the same as CSV."""
    vectors = (RANDOM.integers(-64, 64, (40, 3)) / 8).tolist()
    vectors[5] = None
    vectors[9][1] = None
    moments = [datetime.datetime(2024, 1, 1 + row % 9, 6 * (row % 4)) for row in range(40)]
    columns = {
        "y": pa.array([None if row % 7 == 3 else row / 4 for row in range(40)]),
        "v": pa.array(vectors, pa.list_(pa.float32())),
        "grade": pa.array([row % 3 for row in range(40)]).dictionary_encode(),
        "flag": pa.array([None if row == 20 else row % 3 == 0 for row in range(40)]),
        "at": pa.array(moments, pa.timestamp("ms", "UTC")),
        "half": pa.array(np.arange(40, dtype=np.float16) / 2),
        "big": pa.array([4_000_000_000 + row for row in range(40)], pa.uint32()),
        "price": pa.array([decimal.Decimal(row - 20) / 100 for row in range(40)]),
        "inner": pa.array([{"a": row} for row in range(40)]),
    }
    frame = pa.table(columns).flatten().to_pandas()
    names = ["v[0]", "v[1]", "v[2]"]
    elements = pd.DataFrame([row or [None] * 3 for row in vectors], columns=names)
    frame["flag"] = frame["flag"].map({True: "true", False: "false"})
    pd.concat([frame[["y"]], elements, frame.iloc[:, 2:]], axis=1).to_csv("kinds.csv", index=False)
    columns["ragged"] = pa.array([[1.0] * (2 if row < 30 else 3) for row in range(40)])
    columns["tags"] = pa.array([["a"]] * 40)
    pq.write_table(pa.table(columns), "kinds.parquet", data_page_size=64, write_batch_size=8)


def write_with_spark() -> None:
    classpath = os.environ["SPARK_CLASSPATH"]
    opens = "--add-opens=java.base/sun.util.calendar=ALL-UNNAMED"
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "WriteWithSpark.java")
        program.write_text(SPARK_PROGRAM)
        subprocess.run(["java", opens, "-cp", classpath, program], check=True)
    for number, part in enumerate(sorted(Path("spark").glob("part-*"))):
        part.rename(f"spark/part-{number}.snappy.parquet")
    for checksum in Path("spark").glob(".*.crc"):
        checksum.unlink()


def write_workbooks(table: pd.DataFrame) -> None:
    table.to_excel("pandas.xlsx", engine="xlsxwriter")
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    book.active.title = "Notes"
    book.active.append(["The figures are on the next sheet"])
    sheet = book.create_sheet("Data")
    sheet.append([None, "Made-up figures"])
    sheet.append([])
    for row in [table.columns, *table.itertuples(index=False)]:
        sheet.append([None, *row])
    book.save("openpyxl.xlsx")
    for row in range(4, 4 + ROWS):
        sheet[f"D{row}"] = f"={sheet[f'D{row}'].value - 1}+1"
    sheet.append([None, *(f"=SUM({column}4:{column}{3 + ROWS})" for column in "BCD")])
    book.remove(book["Notes"])
    book.save("uncomputed.xlsx")
    with tempfile.TemporaryDirectory() as folder:
        convert = ["soffice", "--headless", "--convert-to", "xlsx", "--outdir", folder]
        subprocess.run([*convert, "uncomputed.xlsx"], check=True)
        shutil.move(Path(folder, "uncomputed.xlsx"), "libreoffice.xlsx")


def write_matrices() -> None:
    """Eighths, which every type of float holds exactly."""
    x = RANDOM.integers(-40, 40, (30, 6)) / 8 * (RANDOM.random((30, 6)) < 0.4)
    x[:, 2] = 0
    y = RANDOM.normal(size=30).round(3)
    np.savetxt("matrix.csv", np.c_[y, x], "%g", ",", header="y,a,b,c,d,e,f", comments="")
    np.save("y.npy", y)
    np.save("fortran.npy", np.asfortranarray(x))
    np.savez_compressed("dense.npz", x)
    scipy.sparse.save_npz("csr.npz", scipy.sparse.csr_matrix(x))
    scipy.sparse.save_npz("csc.npz", scipy.sparse.csc_array(x.astype("f4")), compressed=False)
    halves = scipy.sparse.coo_array(x / 2)
    twice = (np.tile(halves.data, 2), (np.tile(halves.row, 2), np.tile(halves.col, 2)))
    scipy.sparse.save_npz("coo.npz", scipy.sparse.coo_array(twice, x.shape))
    scipy.sparse.save_npz("dia.npz", scipy.sparse.dia_array(np.eye(3)))
    safetensors.numpy.save_file({"x": x.astype(ml_dtypes.bfloat16)}, "bfloat16.safetensors")
    both = {"x": x.astype("f2"), "y": y}
    safetensors.numpy.save_file(both, "both.safetensors", {"made": "up"})


def write_others(table: pd.DataFrame) -> None:
    commands = """
        bzip2 -1 < clean.csv > clean.csv.bz2
        (head -n 50 clean.csv | xz; tail -n +51 clean.csv | xz) > clean.csv.xz
        (head -n 50 clean.csv | zstd; tail -n +51 clean.csv | zstd --long) > clean.csv.zst
        tar --format=pax --owner=0 --group=0 -czf clean.tar.gz clean.csv
        rm -f clean.zip && zip -qX clean.zip clean.csv
    """
    subprocess.run(["sh", "-ec", commands], check=True)
    few = table[["y", "x"]].head(2)
    pyarrow.feather.write_feather(few, "few.feather")
    few.to_stata("few.dta")
    few.to_pickle("few.pkl")


def main() -> None:
    for folder in ("partitioned", "spark"):
        shutil.rmtree(folder, ignore_errors=True)
    table = clean_table()
    table.to_csv("clean.csv", index=False)
    write_parquet(table)
    write_kinds_of_column()
    write_workbooks(table)
    write_matrices()
    write_others(table)
    write_with_spark()


if __name__ == "__main__":
    main()
