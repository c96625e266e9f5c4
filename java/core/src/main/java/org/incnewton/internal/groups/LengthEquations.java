package org.incnewton.internal.groups;

import java.util.Arrays;
import java.util.function.BiConsumer;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.linalg.ConjugateGradients;
import org.incnewton.internal.penalty.GroupPenalty;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DesignOperator;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.Vectors;

/**
 * One equation for each group that is not 0 or would move: its slopes must be as long as its l1.
 */
final class LengthEquations implements AutoCloseable {
  private static final double ACCURACY = 1e-7;
  private static final double JITTER = 1e-12;
  private static final int MOST_PRODUCTS = 1000;

  /** About the products that the equations take without a factor. */
  private static final double USUAL_PRODUCTS = 200;

  private final GlmObjective objective;
  private final GroupSet set;
  private final GroupPenalty penalty;
  private final GroupSearch search;
  private final double[] lengths;
  private final double inside;

  /** By group, its equation or −1; and by place, the direction in which the step moves it. */
  private final int[] numbers;

  private final double[] entries;
  private int count;
  private @Nullable Curvature factor;

  /** The slopes are aimed this share {@code inside} each l1. */
  LengthEquations(
      GlmObjective objective, GroupSet set, GroupSearch search, double[] point, double inside) {
    this.objective = objective;
    this.set = set;
    this.search = search;
    penalty = set.penalty;
    this.inside = inside;
    lengths = penalty.lengths(point);
    numbers = new int[lengths.length];
    Arrays.fill(numbers, -1);
    entries = new double[point.length];
  }

  /** Adds to the step, so as to mend these slopes. */
  void refine(double[] slopes, double[] step) {
    double[] steepness = penalty.lengths(slopes);
    admit(slopes, steepness);
    double[] along = penalty.dots(entries, slopes);
    double[] residual = new double[count];
    for (int group = 0; group < numbers.length; group++) {
      if (numbers[group] >= 0) {
        double l1 = penalty.l1()[group];
        residual[numbers[group]] = l1 == 0 ? -along[group] : l1 * (1 - inside) - steepness[group];
      }
    }
    Vectors.combine(step, 1, expand(solve(residual)), step);
  }

  private void admit(double[] slopes, double[] steepness) {
    int before = count;
    for (int group = 0; group < numbers.length; group++) {
      double l1 = penalty.l1()[group];
      if (numbers[group] < 0 && (l1 == 0 || steepness[group] > (lengths[group] > 0 ? 0 : l1))) {
        numbers[group] = count++;
      }
    }
    for (int j = 0; j < entries.length; j++) {
      int group = penalty.groups()[j];
      if (numbers[group] >= before) {
        entries[j] = penalty.l1()[group] == 0 ? 1 : slopes[j] / steepness[group];
      }
    }
    if (count > before) {
      close();
    }
  }

  private double[] expand(double[] shares) {
    double[] step = new double[entries.length];
    Arrays.setAll(
        step, j -> entries[j] == 0 ? 0 : entries[j] * shares[numbers[penalty.groups()[j]]]);
    return step;
  }

  /** By equation, the sum over its places of a vector times the entries. */
  private double[] reduce(double[] vector) {
    double[] sums = new double[count];
    for (int j = 0; j < entries.length; j++) {
      if (entries[j] != 0) {
        sums[numbers[penalty.groups()[j]]] += entries[j] * vector[j];
      }
    }
    return sums;
  }

  private double[] solve(double[] residual) {
    if (count == 0) {
      return residual;
    }
    int[] places = set.places(group -> numbers[group] >= 0);
    DesignOperator design = set.operator(places);
    double[] weighted = new double[entries.length];
    Arrays.setAll(weighted, j -> entries[j] * search.diagonal()[j]);
    double[] diagonal = reduce(weighted);
    double[] shift = Arrays.stream(diagonal).map(entry -> entry > 0 ? JITTER * entry : 1).toArray();
    double[][] margins = set.newMargins();
    ConjugateGradients<double[]> solver =
        ConjugateGradients.of(
            count,
            (shares, product) -> {
              design.multiply(expand(shares), margins);
              search.curvature().multiply(margins);
              design.multiplyTransposed(margins, weighted);
              double[] sums = reduce(weighted);
              Arrays.setAll(product, i -> sums[i] + shift[i] * shares[i]);
            },
            preconditioner(places.length, diagonal, shift));
    solver.solve(residual, ACCURACY, MOST_PRODUCTS);
    return solver.solution();
  }

  private BiConsumer<double[], double[]> preconditioner(
      int places, double[] diagonal, double[] shift) {
    double rows = (double) set.columns.rows * set.columns.outputs;
    if (factor == null
        && DirectionGram.cost(objective, count, rows)
            <= USUAL_PRODUCTS * (set.columns.entries(places) + rows)) {
      factor = objective.backend().curvature(count, Precision.FLOAT64);
      int[] directions = Arrays.stream(penalty.groups()).map(group -> numbers[group]).toArray();
      new DirectionGram(set, directions, entries, count).addTo(factor, search.curvature());
      DirectionGram.factor(factor, shift);
    }
    Curvature made = factor;
    return (vector, solution) -> {
      Arrays.setAll(solution, i -> made == null ? vector[i] / (diagonal[i] + shift[i]) : vector[i]);
      if (made != null) {
        made.solve(solution);
      }
    };
  }

  @Override
  public void close() {
    if (factor != null) {
      factor.close();
    }
    factor = null;
  }
}
