package org.incnewton.spark.internal;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import java.io.Serializable;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;

/**
 * The names of the columns that a fit reads; those of the weight and the offset may be empty.
 *
 * @param classIndices whether the labels must be whole numbers from 0
 */
record InputColumns(
    String features, String label, String weight, String offset, boolean classIndices)
    implements Serializable {
  static final int FEATURES = 0;
  static final int LABEL = 1;
  static final int WEIGHT = 2;
  static final int OFFSET = 3;

  static Column numberOr(String name, double absent) {
    return name.isEmpty() ? lit(absent) : col(name).cast(DataTypes.DoubleType);
  }

  Dataset<Row> select(Dataset<?> data) {
    return data.select(col(features), numberOr(label, 0), numberOr(weight, 1), numberOr(offset, 0));
  }

  String name(int position) {
    return new String[] {features, label, weight, offset}[position];
  }
}
