package org.incnewton.spark.internal;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import java.io.Serializable;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.incnewton.InvalidInputException;

/** Adds a model's output columns to a table. MLlib's own way of doing so has no offsets. */
public final class Scoring {
  /** What a model makes of one row. */
  public interface Scorer<T> extends Serializable {
    T score(Vector features, double offset);
  }

  private final StructType outputSchema;
  private Dataset<Row> table;

  public Scoring(Dataset<?> data, StructType outputSchema) {
    this.outputSchema = outputSchema;
    table = data.toDF();
  }

  public static <T> Column ofRow(
      Scorer<T> scorer, DataType type, String featuresCol, String offsetCol) {
    UDF2<Vector, Double, T> checked =
        (features, offset) -> {
          if (features == null || offset == null) {
            throw new InvalidInputException(
                "column " + (features == null ? featuresCol : offsetCol) + " holds a null");
          }
          return scorer.score(features, offset);
        };
    return udf(checked, type).apply(col(featuresCol), InputColumns.numberOr(offsetCol, 0));
  }

  /** Adds a column with the metadata that evaluators read, unless its name is empty. */
  public Scoring add(String name, Column values) {
    if (!name.isEmpty()) {
      table = table.withColumn(name, values.as(name, outputSchema.apply(name).metadata()));
    }
    return this;
  }

  public Dataset<Row> result() {
    return table;
  }
}
