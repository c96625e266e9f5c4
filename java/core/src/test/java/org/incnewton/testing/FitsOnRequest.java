package org.incnewton.testing;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.incnewton.BackendChoice;
import org.incnewton.DataBlocks;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.InvalidInputException;
import org.incnewton.Link;

/**
 * Fits the problems that tests/solver/differential.py writes to standard input, and answers each
 * with a line. One JVM serves any number of them.
 */
public final class FitsOnRequest {
  /** It counts the seconds of the fit's one thread, which other work does not stretch. */
  private static final ThreadMXBean CLOCK = ManagementFactory.getThreadMXBean();

  private final DataInputStream input = new DataInputStream(new BufferedInputStream(System.in));

  private FitsOnRequest() {}

  public static void main(String[] arguments) throws IOException {
    FitsOnRequest fitter = new FitsOnRequest();
    for (String head = fitter.input.readUTF(); !head.isEmpty(); head = fitter.input.readUTF()) {
      System.out.println(fitter.answer(head.split(" ")));
    }
  }

  private double[] numbers() throws IOException {
    double[] values = new double[input.readInt()];
    for (int i = 0; i < values.length; i++) {
      values[i] = input.readDouble();
    }
    return values;
  }

  /** The head names the family, the link and the storage. */
  private String answer(String[] head) throws IOException {
    double[] settings = numbers();
    double limit = numbers()[0];
    Family family = Family.named(head[0], settings[0]).withLink(Link.named(head[1]));
    Glm glm =
        Glm.of(family).withIntercept(settings[1] != 0).withL1(settings[2]).withL2(settings[3]);
    double[] factors = numbers();
    double[] lower = numbers();
    double[] upper = numbers();
    for (int j = 0; j < factors.length; j++) {
      glm = factors[j] == 1 ? glm : glm.withPenaltyFactor("x" + j, factors[j]);
      glm = Double.isFinite(lower[j]) ? glm.withLowerBound("x" + j, lower[j]) : glm;
      glm = Double.isFinite(upper[j]) ? glm.withUpperBound("x" + j, upper[j]) : glm;
    }
    int[] levels = Arrays.stream(numbers()).mapToInt(count -> (int) count).toArray();
    Table table = new Table(factors.length, levels, numbers(), numbers(), numbers(), numbers());
    long started = CLOCK.getCurrentThreadCpuTime();
    glm =
        glm.withSolver(
            IncrementalNewton.create()
                .withBackend(BackendChoice.CPU)
                .withThreads(1)
                .withCancellation(() -> secondsSince(started) > limit));
    try {
      return describe(table.fit(glm, head[2]), started);
    } catch (InvalidInputException refusal) {
      return "refused|0|nan|0|||" + refusal.getMessage();
    } catch (RuntimeException fault) {
      return "crashed|0|nan|0|||" + fault + " at " + fault.getStackTrace()[0];
    }
  }

  private static double secondsSince(long started) {
    return (CLOCK.getCurrentThreadCpuTime() - started) / 1e9;
  }

  private static String describe(GlmFit fit, long started) {
    StringBuilder point = new StringBuilder();
    for (int k = 0; k < fit.model().outputs(); k++) {
      point.append(fit.model().intercept(k)).append(' ');
      Arrays.stream(fit.model().coefficients(k)).forEach(value -> point.append(value).append(' '));
    }
    return String.format(
        Locale.ROOT,
        "%s|%s|%s|%d|%s|%s|%s",
        fit.status(),
        secondsSince(started),
        fit.summary().gapBound().orElse(Double.NaN),
        fit.summary().iterations(),
        point,
        fit.summary().plan(),
        fit.summary().message());
  }

  /**
   * The cells are by row, and end with the indicators of categories with so many levels. Weights
   * and offsets are empty where there are none.
   */
  private record Table(
      int columns,
      int[] levels,
      double[] cells,
      double[] labels,
      double[] weights,
      double[] offsets) {
    GlmFit fit(Glm glm, String storage) {
      if (!storage.equals("streamed")) {
        return glm.fit(rows(0, labels.length, storage));
      }
      List<Dataset> blocks = new ArrayList<>();
      for (int from = 0, size = labels.length / 3 + 1; from < labels.length; from += size) {
        blocks.add(rows(from, Math.min(labels.length, from + size), "dense"));
      }
      return glm.fit(DataBlocks.of(blocks));
    }

    private Dataset rows(int from, int to, String storage) {
      double[][] rows = new double[to - from][];
      Arrays.setAll(
          rows, i -> Arrays.copyOfRange(cells, (from + i) * columns, (from + i + 1) * columns));
      double[] own = Arrays.copyOfRange(labels, from, to);
      Dataset data =
          switch (storage) {
            case "sparse" -> sparse(rows, own);
            case "coded" -> coded(rows, own);
            default -> Dataset.dense(rows, own);
          };
      data = weights.length == 0 ? data : data.withWeights(Arrays.copyOfRange(weights, from, to));
      data = offsets.length == 0 ? data : data.withOffsets(Arrays.copyOfRange(offsets, from, to));
      return data.withColumnNames(IntStream.range(0, columns).mapToObj(j -> "x" + j).toList());
    }

    private Dataset coded(double[][] rows, double[] own) {
      double[][] numbers = new double[columns - Arrays.stream(levels).sum()][];
      Arrays.setAll(numbers, j -> Arrays.stream(rows).mapToDouble(row -> row[j]).toArray());
      int[][] codes = new int[levels.length][rows.length];
      for (int c = 0, first = numbers.length; c < levels.length; first += levels[c++]) {
        for (int i = 0; i < rows.length; i++) {
          while (rows[i][first + codes[c][i]] == 0) {
            codes[c][i]++;
          }
        }
      }
      return Dataset.coded(numbers, codes, levels, own);
    }

    private Dataset sparse(double[][] rows, double[] own) {
      Dataset.SparseBuilder builder = Dataset.sparseBuilder();
      for (int i = 0; i < rows.length; i++) {
        double[] row = rows[i];
        int[] stored = IntStream.range(0, columns).filter(j -> row[j] != 0).toArray();
        builder.addRow(stored, Arrays.stream(stored).mapToDouble(j -> row[j]).toArray(), own[i]);
      }
      return builder.build(columns);
    }
  }
}
