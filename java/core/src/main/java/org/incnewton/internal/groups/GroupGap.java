package org.incnewton.internal.groups;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.glm.ComposedLoss;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.SlopeChange;
import org.incnewton.internal.linalg.ConjugateGradients;
import org.incnewton.internal.penalty.GroupPenalty;
import org.incnewton.internal.solve.GapProof;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DesignOperator;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.Vectors;

/**
 * The duality gap of a group lasso on a working set.
 *
 * <p>A dual point gives each row a slope α, and v = Σ α z must leave every group's slopes no longer
 * than its l1, and be 0 outside the norm. The rows' own slopes miss that by the first order of the
 * distance to the optimum. So they are corrected by a step that changes only each group's length,
 * which takes one equation for each group, and leaves a gap of the second order. The step need not
 * be accurate for the bound to be true.
 */
final class GroupGap implements GapProof {
  /** A remnant below this share of the terms that sum to an entry of v is their rounding. */
  private static final double ROUNDING = 64 * Math.ulp(1.0);

  /** The correction aims inside each l1, by as much as costs this share of the threshold. */
  private static final double INSIDE = 0.1;

  private static final double ACCURACY = 1e-7;
  private static final double JITTER = 1e-12;
  private static final int MOST_ROUNDS = 8;
  private static final int MOST_PRODUCTS = 1000;

  /** About the products that the equations take without a factor. */
  private static final double USUAL_PRODUCTS = 200;

  private final GlmObjective objective;
  private final GroupSet set;
  private final GroupPenalty penalty;
  private final ComposedLoss loss;
  private final GroupSearch search;
  private final double[][] rowSlopes;
  private double distance;

  /** The loss overwrites {@code rowSlopes}. */
  GroupGap(
      GlmObjective objective,
      GroupSet set,
      ComposedLoss loss,
      GroupSearch search,
      double[][] rowSlopes) {
    this.objective = objective;
    this.set = set;
    this.loss = loss;
    this.search = search;
    this.rowSlopes = rowSlopes;
    penalty = set.penalty;
  }

  /**
   * How far the last dual point lies from the rows' own slopes. Groups outside the set must keep
   * within their l1 there.
   */
  double distance() {
    return distance;
  }

  @Override
  public Evidence attempt(Iterate here, Request request) {
    loss.returnTo(here.point);
    double enough = request.threshold();
    double[] own = penalty.withRidge(here.gradient, here.point);
    double best = penaltyGap(here.point, own);
    distance = 0;
    double inside = Math.min(INSIDE, INSIDE * enough / penalty.value(here.point));
    Function<double[], SlopeChange> corrections =
        loss.correctionsAt(here.point, search.curvature());
    double[] step = new double[own.length];
    double[] slopes = own;
    try (Equations equations = new Equations(here.point, inside > 0 ? inside : 0)) {
      for (int round = 0; round < MOST_ROUNDS && !(best <= enough); round++) {
        equations.refine(slopes, step);
        SlopeChange change = corrections.apply(step);
        slopes = change.gradient();
        Vectors.combine(slopes, 1, own, slopes);
        double gap = change.rowGap() + penaltyGap(here.point, slopes);
        if (gap < best) {
          best = gap;
          distance = change.length();
        }
        if (!(change.rowGap() + misalignment(here.point, slopes) <= enough)) {
          break;
        }
      }
    }
    return new Evidence(best, true);
  }

  /**
   * The part of the gap that is due to each group's direction, which no correction of lengths
   * mends.
   */
  private double misalignment(double[] point, double[] slopes) {
    return Arrays.stream(misalignments(point, slopes)).sum();
  }

  /** By group, l1 t (1 − cos θ), for the angle θ between the group and its steepest descent. */
  private double[] misalignments(double[] point, double[] slopes) {
    double[] lengths = penalty.lengths(point);
    double[] steepness = penalty.lengths(slopes);
    double[] sums = new double[lengths.length];
    for (int j = 0; j < point.length; j++) {
      int group = penalty.groups()[j];
      if (lengths[group] > 0 && steepness[group] > 0) {
        double apart = point[j] / lengths[group] + slopes[j] / steepness[group];
        sums[group] += penalty.l1()[group] * lengths[group] * apart * apart / 2;
      }
    }
    return sums;
  }

  /**
   * At least Σ R(x) + R*(−v) + v·x over the groups, from the slopes v + l2 x. The norm takes them
   * as far as its l1 reaches. What is left must be rounding, or is paid for by the ridge.
   */
  private double penaltyGap(double[] point, double[] slopes) {
    double[] lengths = penalty.lengths(point);
    double[] steepness = penalty.lengths(slopes);
    double[] gaps = misalignments(point, slopes);
    double[] byRidge = new double[gaps.length];
    double[] sizes = new double[gaps.length];
    for (int j = 0; j < point.length; j++) {
      int group = penalty.groups()[j];
      double excess = steepness[group] - penalty.l1()[group];
      if (excess > 0 && slopes[j] != 0) {
        double left = excess * slopes[j] / steepness[group];
        byRidge[group] += left * left / (2 * penalty.l2()[j]);
        // The size takes a product to find, and a large excess is no rounding.
        sizes[group] +=
            penalty.l1()[group] == 0 || excess < ACCURACY * steepness[group] ? size(j) : 0;
      }
    }
    double sum = 0;
    for (int group = 0; group < gaps.length; group++) {
      double excess = steepness[group] - penalty.l1()[group];
      double ifRounding = Math.abs(excess) * lengths[group];
      boolean allowed = excess <= ROUNDING * sizes[group];
      sum +=
          gaps[group]
              + (excess <= 0
                  ? ifRounding
                  : allowed ? Math.min(ifRounding, byRidge[group]) : byRidge[group]);
    }
    return Double.isNaN(sum) ? Double.POSITIVE_INFINITY : sum;
  }

  /** Σ |slope × z|, to which the rounding of that entry of v is proportional. */
  private double size(int place) {
    return set.multipliers[place] * set.column(place).absoluteDot(rowSlopes[set.output(place)]);
  }

  /**
   * One equation for each group that is not 0 or would move: its slopes must be as long as its l1.
   */
  private final class Equations implements AutoCloseable {
    private final double[] lengths;
    private final double inside;

    /** By group, its equation or −1; and by place, the direction in which the step moves it. */
    private final int[] numbers;

    private final double[] entries;
    private int count;
    private @Nullable Curvature factor;

    Equations(double[] point, double inside) {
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
      double[] shift =
          Arrays.stream(diagonal).map(entry -> entry > 0 ? JITTER * entry : 1).toArray();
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
        factor = objective.backend.curvature(count, Precision.FLOAT64);
        int[] directions = Arrays.stream(penalty.groups()).map(group -> numbers[group]).toArray();
        new DirectionGram(set, directions, entries, count).addTo(factor, search.curvature());
        DirectionGram.factor(factor, shift);
      }
      Curvature made = factor;
      return (vector, solution) -> {
        Arrays.setAll(
            solution, i -> made == null ? vector[i] / (diagonal[i] + shift[i]) : vector[i]);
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
}
