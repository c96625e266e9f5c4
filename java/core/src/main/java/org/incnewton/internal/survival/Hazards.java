package org.incnewton.internal.survival;

import java.util.Arrays;
import org.incnewton.internal.spi.CoupledCurvature;

/**
 * The partial likelihood at one linear predictor, with its derivatives.
 *
 * <p>Let d events of mean weight w̄ share a time, let F be their summed risk, and R that of the
 * others at risk. The time adds w̄ Σₖ log Sₖ to the loss, for k from 0 to d − 1, with Sₖ = R + cₖF.
 * Efron's cₖ is 1 − k/d and Breslow's is 1. Each event takes away its wη.
 */
final class Hazards implements CoupledCurvature {
  final double[] margins;
  final Risks risks;
  final double loss;

  private final PartialLikelihood likelihood;
  private final RiskSets sets;

  /**
   * By node, the loss's derivative in its summed risk. For a time's survivors that is the step of
   * the baseline hazard, and for a row the hazard that it has been through.
   */
  final double[] exposures;

  /** By power of c from 0 to 2, and by time: w̄ Σₖ cₖ^power / Sₖ². */
  private final double[][] squares;

  /** By row, risk × exposure: the events that the model expects of it. */
  final double[] expected;

  /** It keeps the margins, which include the offsets. */
  Hazards(PartialLikelihood likelihood, double[] margins) {
    this.likelihood = likelihood;
    this.margins = margins;
    sets = likelihood.sets;
    risks = new Risks(sets, likelihood.rows, margins);
    exposures = new double[sets.nodes()];
    squares = new double[3][sets.times.count()];
    double[] terms = new double[sets.times.count()];
    for (int row = 0; row < margins.length; row++) {
      int t = sets.times.eventOf(row);
      if (t >= 0) {
        terms[t] -= likelihood.rows.weight(row) * (margins[row] - risks.logUnit(sets.failing[t]));
      }
    }
    for (int t = 0; t < terms.length; t++) {
      terms[t] += addTime(t);
    }
    // A stream's sum is compensated, which keeps the loss good to its last digits.
    loss = Arrays.stream(terms).sum();
    risks.spreadToRows(exposures);
    expected = new double[margins.length];
    Arrays.setAll(expected, row -> risks.sums[row] * exposures[row]);
  }

  /** Fills in a time's derivatives, and returns w̄ Σₖ log Sₖ. */
  private double addTime(int t) {
    int steps = likelihood.steps(t);
    double weight = likelihood.eventWeights[t] / steps;
    double logs = 0;
    for (int k = 0; k < steps; k++) {
      double share = 1 - (double) k / steps;
      double total = risks.sums[sets.surviving[t]] + share * risks.sums[sets.failing[t]];
      double hazard = weight / total;
      logs += Math.log(total);
      exposures[sets.surviving[t]] += hazard;
      exposures[sets.failing[t]] += share * hazard;
      squares[0][t] += hazard / total;
      squares[1][t] += share * hazard / total;
      squares[2][t] += share * share * hazard / total;
    }
    return weight * logs;
  }

  @Override
  public double[][] diagonal() {
    return new double[][] {expected};
  }

  @Override
  public void multiply(double[][] vector) {
    double[] values = vector[0];
    double[] sums = risks.weightedSums(values);
    double[] means = new double[sums.length];
    for (int t = 0; t < sets.times.count(); t++) {
      double surviving = sums[sets.surviving[t]];
      double failing = sums[sets.failing[t]];
      means[sets.surviving[t]] = squares[0][t] * surviving + squares[1][t] * failing;
      means[sets.failing[t]] = squares[1][t] * surviving + squares[2][t] * failing;
    }
    risks.spreadToRows(means);
    for (int row = 0; row < values.length; row++) {
      values[row] = expected[row] * values[row] - risks.sums[row] * means[row];
    }
  }

  /**
   * Zᵀ H Z sums the risk sets' variances of z. The variance of a union is those of its parts and
   * one square, of the difference of their means, as in Welford's method. So nothing cancels, and a
   * column that is constant within every set gets exactly 0.
   */
  @Override
  public void forEachSquare(int width, RowReader reader, Square action) {
    SetMeans means = new SetMeans(risks, width, reader, action);
    int node = sets.rows();
    // The nodes were made from the last time to the first.
    for (int t = sets.times.count() - 1; t >= 0; t--) {
      for (; node <= sets.failing[t]; node++) {
        means.join(node, exposures[node]);
      }
      means.compare(sets.surviving[t], sets.failing[t], squares[1][t]);
    }
  }

  @Override
  public void multiplyScores(double[] values) {
    double[] sums = risks.weightedSums(values);
    double[] product = values.clone();
    multiply(new double[][] {product});
    for (int row = 0; row < values.length; row++) {
      int t = sets.times.eventOf(row);
      double own = t < 0 ? 0 : values[row] - meanAt(t, sums);
      values[row] = product[row] - likelihood.rows.weight(row) * own;
    }
  }

  /** The mean over a time's risk set, which under Efron's ties is the mean of d such means. */
  private double meanAt(int t, double[] sums) {
    int surviving = sets.surviving[t];
    int failing = sets.failing[t];
    return (exposures[surviving] * sums[surviving] + exposures[failing] * sums[failing])
        / likelihood.eventWeights[t];
  }

  @Override
  public void multiplyScoresTransposed(double[] values) {
    double[] shares = new double[sets.nodes()];
    double[] own = new double[values.length];
    for (int row = 0; row < values.length; row++) {
      int t = sets.times.eventOf(row);
      if (t >= 0) {
        own[row] = likelihood.rows.weight(row) * values[row];
        double share = own[row] / likelihood.eventWeights[t];
        shares[sets.surviving[t]] += share * exposures[sets.surviving[t]];
        shares[sets.failing[t]] += share * exposures[sets.failing[t]];
      }
    }
    risks.spreadToRows(shares);
    multiply(new double[][] {values});
    for (int row = 0; row < values.length; row++) {
      values[row] += risks.sums[row] * shares[row] - own[row];
    }
  }
}
