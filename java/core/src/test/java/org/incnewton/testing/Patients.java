package org.incnewton.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.incnewton.Dataset;
import org.incnewton.GlmFit;
import org.incnewton.Status;
import org.incnewton.Ties;

/** Seeded survival data, and its partial likelihood straight from the definition. */
public record Patients(
    double[][] x,
    double[] starts,
    double[] times,
    double[] events,
    int[] strata,
    double[] weights,
    double[] offsets) {
  /** With ties. If {@code whole}, also with late entry, strata, weights and offsets. */
  public static Patients of(int rows, int columns, boolean whole, long seed) {
    Random random = new Random(seed);
    Patients drawn =
        new Patients(
            new double[rows][columns],
            new double[rows],
            new double[rows],
            new double[rows],
            new int[rows],
            new double[rows],
            new double[rows]);
    for (int i = 0; i < rows; i++) {
      Arrays.setAll(drawn.x[i], j -> j % 2 == 0 ? 5 + random.nextGaussian() : random.nextInt(3));
      double risk = Math.exp(drawn.x[i][0] - 5 - 0.5 * drawn.x[i][columns - 1] + 0.5);
      drawn.times[i] = Math.ceil(10 * random.nextExponential() / risk);
      drawn.events[i] = random.nextInt(4) > 0 ? 1 : 0;
      drawn.starts[i] =
          whole && random.nextBoolean() ? Math.floor(random.nextDouble(drawn.times[i])) : 0;
      drawn.strata[i] = whole ? 7 * random.nextInt(-1, 2) : 0;
      drawn.weights[i] = whole ? random.nextDouble(0.5, 2) : 1;
      drawn.offsets[i] = whole ? random.nextDouble(-1, 1) : 0;
    }
    return drawn;
  }

  public Dataset dense() {
    return observed(Dataset.dense(x, times));
  }

  public Dataset sparse() {
    Dataset.SparseBuilder builder = Dataset.sparseBuilder();
    for (int i = 0; i < x.length; i++) {
      double[] row = x[i];
      int[] stored = IntStream.range(0, row.length).filter(j -> row[j] != 0).toArray();
      builder.addRow(stored, Arrays.stream(stored).mapToDouble(j -> row[j]).toArray(), times[i]);
    }
    return observed(builder.build(x[0].length));
  }

  private Dataset observed(Dataset data) {
    return data.withEvents(events)
        .withStartTimes(starts)
        .withStrata(strata)
        .withWeights(weights)
        .withOffsets(offsets);
  }

  /** The same rows, of which only some have a weight. */
  public Patients only(IntPredicate kept) {
    double[] some =
        IntStream.range(0, x.length).mapToDouble(i -> kept.test(i) ? weights[i] : 0).toArray();
    return new Patients(x, starts, times, events, strata, some, offsets);
  }

  /** Without the offsets. */
  public double[] margins(double[] beta) {
    return Arrays.stream(x)
        .mapToDouble(
            row -> IntStream.range(0, beta.length).mapToDouble(j -> row[j] * beta[j]).sum())
        .toArray();
  }

  public boolean isAtRisk(int row, int failed) {
    return weights[row] > 0
        && strata[row] == strata[failed]
        && starts[row] < times[failed]
        && times[failed] <= times[row];
  }

  /** Minus the log partial likelihood. It adds its gradient in the margins to {@code slopes}. */
  public double loss(Ties ties, double[] margins, double[] slopes) {
    double[] eta = IntStream.range(0, x.length).mapToDouble(i -> margins[i] + offsets[i]).toArray();
    double loss = 0;
    for (int i : IntStream.range(0, x.length).filter(i -> events[i] * weights[i] > 0).toArray()) {
      int[] atRisk = IntStream.range(0, x.length).filter(k -> isAtRisk(k, i)).toArray();
      int[] tied =
          Arrays.stream(atRisk).filter(k -> events[k] == 1 && times[k] == times[i]).toArray();
      double gone = ties == Ties.EFRON ? Arrays.binarySearch(tied, i) / (double) tied.length : 0;
      double weight = Arrays.stream(tied).mapToDouble(k -> weights[k]).average().orElseThrow();
      double top = Arrays.stream(atRisk).mapToDouble(k -> eta[k]).max().orElseThrow();
      double[] risks =
          Arrays.stream(atRisk)
              .mapToDouble(
                  k ->
                      weights[k]
                          * Math.exp(eta[k] - top)
                          * (Arrays.binarySearch(tied, k) < 0 ? 1 : 1 - gone))
              .toArray();
      double total = Arrays.stream(risks).sum();
      loss += weight * (top + Math.log(total)) - weights[i] * eta[i];
      slopes[i] -= weights[i];
      for (int at = 0; at < atRisk.length; at++) {
        slopes[atRisk[at]] += weight * risks[at] / total;
      }
    }
    return loss;
  }

  public double loss(Ties ties, double[] beta) {
    return loss(ties, margins(beta), new double[x.length]);
  }

  public void assertOptimal(GlmFit fit) {
    assertOptimal(fit, 1);
  }

  /**
   * For groups of so many neighbours: one at 0 has a slope within its penalty, and any other
   * balances it.
   */
  public void assertOptimal(GlmFit fit, int size) {
    assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.CONVERGED);
    assertThat(fit.model().intercept()).isZero();
    double[] beta = fit.model().coefficients();
    double[] slopes = new double[x.length];
    double objective = loss(fit.model().family().ties().orElseThrow(), margins(beta), slopes);
    double l1 = fit.l1() * Math.sqrt(size);
    for (int first = 0; first < beta.length; first += size) {
      double norm = Arrays.stream(beta, first, first + size).reduce(0, Math::hypot);
      double length = 0;
      for (int j = first; j < first + size; j++) {
        double slope = norm == 0 ? 0 : (fit.l2() + l1 / norm) * beta[j];
        for (int i = 0; i < x.length; i++) {
          slope += slopes[i] * x[i][j];
        }
        length = Math.hypot(length, slope);
      }
      assertThat(length).as("from column %d", first).isLessThan((norm == 0 ? l1 : 0) + 2e-3);
      objective += fit.l2() / 2 * norm * norm + l1 * norm;
    }
    assertThat(fit.objective()).isCloseTo(objective, withinPercentage(1e-9));
  }
}
