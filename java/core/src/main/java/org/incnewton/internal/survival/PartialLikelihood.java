package org.incnewton.internal.survival;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Objects;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.CoupledCurvature;
import org.incnewton.internal.spi.CoupledLoss;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.LossCurvature;
import org.incnewton.internal.vector.Vectors;

/**
 * Minus the logarithm of Cox's partial likelihood, as a function of the rows' linear predictors.
 */
public final class PartialLikelihood implements CoupledLoss {
  final LabelledRows rows;
  final RiskSets sets;

  /** By time, the summed weight of its events. */
  final double[] eventWeights;

  private final boolean efron;
  private @Nullable Hazards latest;

  /** The rows' weights are positive. Ties are Efron's, or else Breslow's. */
  public PartialLikelihood(LabelledRows rows, boolean efron) {
    this.rows = rows;
    this.efron = efron;
    sets = RiskSets.of(rows);
    eventWeights = new double[sets.times.count()];
    for (int row = 0; row < rows.rows(); row++) {
      if (sets.times.eventOf(row) >= 0) {
        eventWeights[sets.times.eventOf(row)] += rows.weight(row);
      }
    }
  }

  /** How many different denominators the events of one time have. */
  int steps(int time) {
    return efron ? sets.times.ties[time] : 1;
  }

  @Override
  public Evaluation evaluate(double[][] margins, double[][] slopes) {
    Hazards hazards = new Hazards(this, withOffsets(margins[0]));
    latest = hazards;
    double squares = 0;
    double curvature = 0;
    for (int row = 0; row < rows.rows(); row++) {
      double slope = hazards.expected[row] - (rows.followUp().isEvent(row) ? rows.weight(row) : 0);
      slopes[0][row] = slope;
      squares += slope * slope;
      curvature += hazards.expected[row];
    }
    return new Evaluation(hazards.loss, squares, curvature);
  }

  private double[] withOffsets(double[] margins) {
    double[] whole = new double[rows.rows()];
    Arrays.setAll(whole, row -> margins[row] + rows.offset(row));
    return whole;
  }

  @Override
  public CoupledCurvature curvature() {
    return Objects.requireNonNull(latest);
  }

  /**
   * Within a risk set the slopes are the rows' shares p of its risk. A step δ moves them by p₀ (δ −
   * δ̄), where p₀ are the curvature's shares, at the cost of a Kullback-Leibler divergence. With p₀
   * at most ρ p, χ² bounds that cost by ρ δᵀH₀δ, and no share turns negative while ρ |δ − δ̄| ≤ 1.
   */
  @Override
  public double correctSlopes(double[][] margins, LossCurvature curvature, double[][] step) {
    double[] moved = withOffsets(margins[0]);
    Vectors.combine(moved, -1, ((Hazards) curvature).margins, moved);
    double ratio = Math.exp(range(moved));
    double share = Math.min(1, 1 / (ratio * range(step[0])));
    if (!(share > 0)) {
      Arrays.fill(step[0], 0);
      return 0;
    }
    // H₀ ignores a shift, which would only add to the rounding.
    double first = step[0][0];
    double[] taken = Arrays.stream(step[0]).map(entry -> share * (entry - first)).toArray();
    Vectors.copy(taken, step[0]);
    curvature.multiply(step);
    return ratio * Math.abs(Vectors.dot(taken, step[0]));
  }

  private static double range(double[] values) {
    DoubleSummaryStatistics all = Arrays.stream(values).summaryStatistics();
    return all.getMax() - all.getMin();
  }

  /** What the loss tends to if each time's events have equal predictors, far above the others'. */
  @Override
  public double leastLoss() {
    double sum = 0;
    for (int t = 0; t < eventWeights.length; t++) {
      int steps = steps(t);
      for (int k = 0; k < steps; k++) {
        sum += eventWeights[t] / steps * Math.log(eventWeights[t] * (steps - k) / steps);
      }
    }
    return sum;
  }

  /** The loss never rises along a change that lifts each event by the most in its risk set. */
  @Override
  public void forEachRival(double[] change, Pair action) {
    sets.forEachRival(change, action);
  }

  /**
   * Breslow's estimate, or under Efron's ties its usual counterpart. The margins lack the offsets.
   */
  public HazardCurves baseline(double[] margins) {
    Hazards hazards = new Hazards(this, withOffsets(margins));
    EventTimes times = sets.times;
    double[][] steps = new double[times.strata.length][];
    double[][] logs = new double[steps.length][];
    for (int stratum = 0; stratum < steps.length; stratum++) {
      int first = times.firstOfStratum[stratum];
      steps[stratum] = Arrays.copyOfRange(times.times, first, times.firstOfStratum[stratum + 1]);
      logs[stratum] = new double[steps[stratum].length];
      double total = Double.NEGATIVE_INFINITY;
      for (int k = 0; k < logs[stratum].length; k++) {
        int node = sets.surviving[first + k];
        double step = Math.log(hazards.exposures[node]) - hazards.risks.logUnit(node);
        total = Math.max(total, step) + Math.log1p(Math.exp(-Math.abs(total - step)));
        logs[stratum][k] = total;
      }
    }
    return new HazardCurves(times.strata, steps, logs);
  }
}
