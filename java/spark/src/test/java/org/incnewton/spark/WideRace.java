package org.incnewton.spark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.feature.LabeledPoint;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The JVM of the benchmark's {@code spark} section: ours and MLlib on one cached table. It prints
 * times and coefficients as JSON, and the harness judges them.
 *
 * <p>Arguments: a dense binomial workload's folder, the cores of each executor, our repeats, the
 * objective to reach, and the most iterations that MLlib may take.
 */
public final class WideRace {
  private static final int EXECUTOR_MEGABYTES = 3072;
  private static final int WARM_UP_ITERATIONS = 20;

  /** {@code point} ends with the intercept; {@code steps} are our passes or MLlib's iterations. */
  public record Run(double seconds, double steps, double[] point) {}

  private final Dataset<Row> table;
  private final double l2;
  private final int rows;

  private WideRace(SparkSession spark, String folder, int partitions) throws IOException {
    JsonNode about = new ObjectMapper().readTree(new File(folder, "problem.json"));
    int count = about.required("rows").asInt();
    int columns = about.required("columns").asInt();
    JavaRDD<LabeledPoint> points =
        new JavaSparkContext(spark.sparkContext())
            .parallelize(IntStream.range(0, partitions).boxed().toList(), partitions)
            .flatMap(part -> read(folder, count, columns, part, partitions).iterator());
    table = spark.createDataFrame(points, LabeledPoint.class).cache();
    rows = (int) table.count();
    l2 = about.required("l2").asDouble();
  }

  public static void main(String[] args) throws IOException {
    int cores = Integer.parseInt(args[1]);
    try (SparkSession spark = LocalCluster.start(new SparkConf(), cores, EXECUTOR_MEGABYTES)) {
      WideRace race = new WideRace(spark, args[0], LocalCluster.EXECUTORS * cores);
      race.mllib(WARM_UP_ITERATIONS, 0);
      List<Run> ours = new ArrayList<>();
      for (int run = 0; run <= Integer.parseInt(args[2]); run++) {
        ours.add(race.ours());
      }
      Run mllib = race.mllib(Integer.parseInt(args[4]), Double.parseDouble(args[3]));
      Map<String, Object> all = Map.of("ours", ours, "mllib", mllib, "spark", spark.version());
      System.out.println(new ObjectMapper().writeValueAsString(all));
    }
  }

  private Run ours() {
    long start = System.nanoTime();
    GlmClassificationModel model = new GlmClassifier().setL2(l2).fit(table);
    double seconds = (System.nanoTime() - start) / 1e9;
    double passes = model.trainingResult().orElseThrow().fit().summary().passes();
    return new Run(seconds, passes, point(model.coefficients(), model.intercept()));
  }

  /** If the target is met early, this runs again and stops at that very iteration. */
  private Run mllib(int iterations, double target) {
    long start = System.nanoTime();
    LogisticRegressionModel model =
        new LogisticRegression()
            .setRegParam(l2 / rows)
            .setStandardization(false)
            .setTol(0)
            .setMaxIter(iterations)
            .fit(table);
    double seconds = (System.nanoTime() - start) / 1e9;
    double[] means = model.summary().objectiveHistory();
    for (int needed = 1; needed < means.length - 1; needed++) {
      if (means[needed] * rows <= target) {
        return mllib(needed, 0);
      }
    }
    return new Run(seconds, means.length - 1, point(model.coefficients(), model.intercept()));
  }

  private static double[] point(Vector coefficients, double intercept) {
    double[] point = Arrays.copyOf(coefficients.toArray(), coefficients.size() + 1);
    point[coefficients.size()] = intercept;
    return point;
  }

  private static List<LabeledPoint> read(String folder, int rows, int columns, int part, int parts)
      throws IOException {
    DoubleBuffer x = numbers(Path.of(folder, "x.npy"), (long) rows * columns);
    DoubleBuffer y = numbers(Path.of(folder, "y.npy"), rows);
    List<LabeledPoint> points = new ArrayList<>();
    for (int row = rows * part / parts; row < rows * (part + 1) / parts; row++) {
      double[] values = new double[columns];
      x.get(row * columns, values);
      points.add(new LabeledPoint(y.get(row), Vectors.dense(values)));
    }
    return points;
  }

  /** A .npy file ends with its numbers. */
  private static DoubleBuffer numbers(Path file, long count) throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      long bytes = count * Double.BYTES;
      return channel
          .map(FileChannel.MapMode.READ_ONLY, channel.size() - bytes, bytes)
          .order(ByteOrder.LITTLE_ENDIAN)
          .asDoubleBuffer();
    }
  }
}
