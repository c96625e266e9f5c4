package org.incnewton.bench;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.incnewton.io.DataReader;
import org.incnewton.io.ModelFitter;
import org.incnewton.io.Predictor;
import org.incnewton.io.SavedModel;
import org.incnewton.io.Table;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** A probability for one row of ten named fields: six numbers, and four categories of 50 levels. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 4, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Fork(value = 1, jvmArgsAppend = "--add-modules=jdk.incubator.vector")
public class PredictorBenchmark {
  private static final String[] NAMES = "a b c d e f g h i j y".split(" ", -1);
  private static final int NUMBERS = 6;
  private static final int ROWS = 1024;

  @Param({"y ~ .", "y ~ . + log(a) + ns(b, 4) + c:g"})
  public String formula;

  private final List<Map<String, Object>> rows = new ArrayList<>();
  private SavedModel saved;
  private Predictor predictor;
  private int next;

  @Setup
  public void prepare() {
    Random random = new Random(1);
    Table.Builder table = Table.builder(NAMES);
    Object[] values = new Object[NAMES.length];
    while (rows.size() < ROWS) {
      Map<String, Object> row = new HashMap<>();
      for (int k = 0; k < NAMES.length - 1; k++) {
        values[k] = k < NUMBERS ? (Object) (1 + random.nextDouble()) : "level" + random.nextInt(50);
        row.put(NAMES[k], values[k]);
      }
      values[NAMES.length - 1] = random.nextBoolean() ? "yes" : "no";
      table.addRow(values);
      rows.add(row);
    }
    ModelFitter fitter = ModelFitter.create().withReader(DataReader.create().withFormula(formula));
    saved =
        fitter.withSettings(glm -> glm.withL2(1)).withUpdatable(false).fit(table.build()).saved();
    predictor = Predictor.of(saved);
  }

  @Benchmark
  public double[] predictor() {
    return predictor.predict(nextRow()).probabilities();
  }

  @Benchmark
  public double[] savedModel() {
    return saved.predict(nextRow()).probabilities();
  }

  private Map<String, Object> nextRow() {
    next = (next + 1) % ROWS;
    return rows.get(next);
  }
}
