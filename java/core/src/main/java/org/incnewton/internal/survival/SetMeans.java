package org.incnewton.internal.survival;

import java.util.ArrayDeque;
import java.util.Deque;
import org.incnewton.internal.spi.CoupledCurvature;
import org.incnewton.internal.vector.Vectors;

/**
 * The risk-weighted mean of the rows' vectors over each node in turn. A mean is kept only until the
 * last node that needs it, so few are held at once.
 */
final class SetMeans {
  /** The parts that the reader is told of at a time. */
  private static final int AHEAD = 256;

  private final Risks risks;
  private final RiskSets sets;
  private final CoupledCurvature.RowReader reader;
  private final CoupledCurvature.Square action;

  /** By node after the rows: its mean, and how many nodes have still to take it. */
  private final double[][] means;

  private final int[] takers;
  private final Deque<double[]> spare = new ArrayDeque<>();
  private final double[] difference;

  SetMeans(
      Risks risks, int width, CoupledCurvature.RowReader reader, CoupledCurvature.Square action) {
    this.risks = risks;
    this.reader = reader;
    this.action = action;
    sets = risks.sets;
    means = new double[sets.nodes() - sets.rows()][];
    takers = new int[means.length];
    for (int at = 0; at < sets.firstPart[sets.nodes()]; at++) {
      if (sets.parts[at] >= sets.rows()) {
        takers[sets.parts[at] - sets.rows()]++;
      }
    }
    difference = new double[width];
  }

  /** Finds a node's mean, and hands over the square that each further part adds to its variance. */
  void join(int node, double exposure) {
    double[] mean = spare.isEmpty() ? new double[difference.length] : spare.pop();
    double total = 0;
    for (int at = sets.firstPart[node]; at < sets.firstPart[node + 1]; at++) {
      if (at % AHEAD == 0) {
        reader.expect(sets.parts, at, Math.min(at + AHEAD, sets.parts.length));
      }
      int part = sets.parts[at];
      double risk = risks.conversion(part, node) * risks.sums[part];
      take(part, total == 0 ? mean : difference);
      if (total > 0) {
        double share = risk / (total + risk);
        for (int j = 0; j < mean.length; j++) {
          difference[j] -= mean[j];
          mean[j] += share * difference[j];
        }
        action.accept(exposure * total * share, difference);
      }
      total += risk;
    }
    means[node - sets.rows()] = mean;
  }

  /** Hands over the square between two nodes that no other takes. */
  void compare(int one, int other, double multiplier) {
    take(one, difference);
    double[] mean = means[other - sets.rows()];
    Vectors.combine(difference, -1, mean, difference);
    release(other);
    action.accept(multiplier * risks.sums[one] * risks.sums[other], difference);
  }

  private void take(int node, double[] into) {
    if (node < sets.rows()) {
      reader.read(node, into);
    } else {
      Vectors.copy(means[node - sets.rows()], into);
      release(node);
    }
  }

  private void release(int node) {
    if (--takers[node - sets.rows()] <= 0) {
      spare.push(means[node - sets.rows()]);
      means[node - sets.rows()] = null;
    }
  }
}
