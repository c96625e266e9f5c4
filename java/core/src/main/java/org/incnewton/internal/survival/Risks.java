package org.incnewton.internal.survival;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.LabelledRows;

/**
 * The risk w e^η of each row at one linear predictor, and its sum over each node of the {@link
 * RiskSets}.
 *
 * <p>Each node's numbers are in a unit of its own, a whole power of e^{@value #UNIT}, so that no η
 * overflows and no set's sum vanishes. In most fits every unit is 1.
 */
final class Risks {
  private static final int UNIT = 100;

  final RiskSets sets;

  /** By node, in its unit. */
  final double[] sums;

  /** The logarithm of each node's unit; null where all are 0. */
  private final @Nullable double[] logUnits;

  Risks(RiskSets sets, LabelledRows rows, double[] margins) {
    this.sets = sets;
    boolean plain = true;
    for (double margin : margins) {
      plain &= Math.abs(margin) <= UNIT / 2.0;
    }
    logUnits = plain ? null : logUnits(sets, margins);
    sums = new double[sets.nodes()];
    for (int row = 0; row < margins.length; row++) {
      sums[row] = rows.weight(row) * Math.exp(margins[row] - logUnit(row));
    }
    sumOverSets(sums);
  }

  /** A time's two sets share a unit, so that their sums can be added. */
  private static double[] logUnits(RiskSets sets, double[] margins) {
    int[] largest = sets.largest(margins);
    double[] logs = new double[sets.nodes()];
    Arrays.setAll(
        logs,
        node ->
            largest[node] < 0
                ? Double.NEGATIVE_INFINITY
                : UNIT * Math.rint(margins[largest[node]] / UNIT));
    for (int t = 0; t < sets.times.count(); t++) {
      double shared = Math.max(logs[sets.failing[t]], logs[sets.surviving[t]]);
      logs[sets.failing[t]] = logs[sets.surviving[t]] = shared;
    }
    return logs;
  }

  double logUnit(int node) {
    return logUnits == null ? 0 : logUnits[node];
  }

  /** What brings a part's number into the unit of a node that holds it. */
  double conversion(int part, int node) {
    return logUnits == null || logUnits[part] == logUnits[node]
        ? 1
        : Math.exp(logUnits[part] - logUnits[node]);
  }

  /** From the rows' entries, overwrites each other node's with their sum. */
  void sumOverSets(double[] values) {
    int[] parts = sets.parts;
    for (int node = sets.rows(); node < values.length; node++) {
      double sum = 0;
      for (int at = sets.firstPart[node], end = sets.firstPart[node + 1]; at < end; at++) {
        sum += conversion(parts[at], node) * values[parts[at]];
      }
      values[node] = sum;
    }
  }

  /** The transpose: adds to each node's entry those of all the nodes that hold it. */
  void spreadToRows(double[] values) {
    int[] parts = sets.parts;
    for (int node = values.length - 1; node >= sets.rows(); node--) {
      for (int at = sets.firstPart[node], end = sets.firstPart[node + 1]; at < end; at++) {
        values[parts[at]] += conversion(parts[at], node) * values[node];
      }
    }
  }

  /** By node, the sum of risk × value over its rows. */
  double[] weightedSums(double[] byRow) {
    double[] values = new double[sums.length];
    for (int row = 0; row < byRow.length; row++) {
      values[row] = sums[row] * byRow[row];
    }
    sumOverSets(values);
    return values;
  }
}
