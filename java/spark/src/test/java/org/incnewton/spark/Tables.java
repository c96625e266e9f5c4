package org.incnewton.spark;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.incnewton.testing.Shared;

/** Tables with the columns features, label, weight and offset, in partitions of a test's choice. */
final class Tables {
  private static final StructType SCHEMA =
      new StructType()
          .add("features", SQLDataTypes.VectorType())
          .add("label", "double")
          .add("weight", "double")
          .add("offset", "double");

  private Tables() {}

  static Row row(Vector features, double label) {
    return RowFactory.create(features, label, 1.0, 0.0);
  }

  static Row row(double feature, double label) {
    return row(Vectors.dense(new double[] {feature}), label);
  }

  @SafeVarargs
  static Dataset<Row> of(List<Row>... partitions) {
    JavaSparkContext context = new JavaSparkContext(TestCluster.spark().sparkContext());
    List<List<Row>> parts = Arrays.stream(partitions).<List<Row>>map(ArrayList::new).toList();
    return TestCluster.spark()
        .createDataFrame(context.parallelize(parts, parts.size()).flatMap(List::iterator), SCHEMA);
  }

  static Dataset<Row> halved(List<Row> rows) {
    return of(rows.subList(0, rows.size() / 2), rows.subList(rows.size() / 2, rows.size()));
  }

  /** One of the public data sets, with the label −1 as 0. */
  static List<Row> libsvm(String name, int columns) throws IOException {
    List<Row> rows = new ArrayList<>();
    for (String line : Files.readAllLines(Shared.path("data/libsvm/" + name))) {
      String[] words = line.trim().split("[\\s:]+");
      int[] indices = new int[words.length / 2];
      double[] values = new double[words.length / 2];
      Arrays.setAll(indices, k -> Integer.parseInt(words[2 * k + 1]) - 1);
      Arrays.setAll(values, k -> Double.parseDouble(words[2 * k + 2]));
      double label = Math.max(0, Double.parseDouble(words[0]));
      rows.add(row(Vectors.sparse(columns, indices, values), label));
    }
    return rows;
  }

  /** A column of a tab-separated reference file, from the line that starts with the given cells. */
  static double reference(String file, String start, int column) throws IOException {
    return Files.readAllLines(Shared.path("reference/" + file)).stream()
        .filter(line -> line.startsWith(start + "\t"))
        .mapToDouble(line -> Double.parseDouble(line.split("\t")[column]))
        .findFirst()
        .orElseThrow();
  }

  /** scikit-learn's optimum for l2 = 1 and an intercept. */
  static double optimum(String name, String family) throws IOException {
    return reference("optima.tsv", "libsvm/" + name + "\t" + family + "\t1\tyes", 4);
  }

  /** A classifier's objective for l2 = 1, from its coefficients alone. */
  static double objective(GlmClassificationModel model, List<Row> rows) {
    double[] intercepts = model.interceptVector().toArray();
    double[][] coefficients = new double[intercepts.length][model.numFeatures()];
    var matrix = model.coefficientMatrix();
    double sum = 0;
    for (int k = 0; k < intercepts.length; k++) {
      for (int j = 0; j < model.numFeatures(); j++) {
        coefficients[k][j] = matrix.apply(k, j);
        sum += coefficients[k][j] * coefficients[k][j] / 2;
      }
    }
    for (Row row : rows) {
      double[] scores = new double[model.numClasses()];
      for (int k = 0; k < intercepts.length; k++) {
        double product = row.<Vector>getAs(0).dot(Vectors.dense(coefficients[k]));
        scores[scores.length - intercepts.length + k] = intercepts[k] + product + row.getDouble(3);
      }
      double normaliser = Math.log(Arrays.stream(scores).map(Math::exp).sum());
      sum += row.getDouble(2) * (normaliser - scores[(int) row.getDouble(1)]);
    }
    return sum;
  }
}
