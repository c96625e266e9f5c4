package org.incnewton.internal.separation;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.vector.Vectors;

/**
 * Tries a direction, in scaled coordinates, against what the rows demand of a direction of
 * recession. A demand is a unit vector a with a·direction ≥ 0. A row whose loss fades one way makes
 * one demand, a row with a best linear predictor makes two opposite ones, and a multinomial row
 * makes one for each other class.
 */
record RowDemands(RowModel model, boolean intercept, double[] direction)
    implements Pass<RowDemands.Findings> {
  static final int KEPT_PER_UNKNOWN = 3;

  /** A demand that the direction fails, with the cosine between them. */
  record Failed(double[] demand, double cosine) implements Serializable {}

  /** What the rows say of the direction. */
  static final class Findings implements Serializable {
    private static final long serialVersionUID = 1;

    /** The sum of all demands. */
    final double[] sum;

    /** The worst, or at least some of them. */
    final ArrayList<Failed> failed = new ArrayList<>();

    /** The largest cosine. */
    double gain;

    /** A demand must fail by more than this to be kept. */
    private double bar = -ConeProjection.TIE;

    Findings(int size) {
      sum = new double[size];
    }

    private void trim() {
      int most = KEPT_PER_UNKNOWN * sum.length;
      if (failed.size() > 2 * most) {
        failed.sort(Comparator.comparingDouble(Failed::cosine));
        bar = failed.get(most).cosine();
        failed.subList(most, failed.size()).clear();
      }
    }

    List<double[]> failedDemands() {
      return failed.stream().map(Failed::demand).toList();
    }
  }

  @Override
  public Findings over(Iterator<Block> blocks, Backend backend) {
    Findings findings = new Findings(direction.length);
    double[] z = new double[model.width()];
    while (blocks.hasNext()) {
      LabelledRows rows = blocks.next().rows();
      int[] indices = new int[rows.design().longestRow()];
      double[] values = new double[indices.length];
      for (int row = 0; row < rows.rows(); row++) {
        Arrays.fill(z, 0);
        z[0] = intercept ? 1 : 0;
        for (int e = rows.design().readRow(row, indices, values) - 1; e >= 0; e--) {
          int j = indices[e];
          z[1 + j] = (values[e] - model.scaling().centers()[j]) * model.scaling().scales()[j];
        }
        double squares = Vectors.dot(z, z) * Math.min(2, model.outputs());
        if (squares > 0) {
          Vectors.scale(z, 1 / Math.sqrt(squares));
          offerRow(z, rows.labels()[row], findings);
        }
      }
    }
    return findings;
  }

  private void offerRow(double[] z, double label, Findings findings) {
    if (!model.loss().curvatureForm().couplesOutputs()) {
      int way = model.loss().fadesTowards(label);
      offer(z, way < 0 ? -1 : 0, way < 0 ? 0 : -1, way != 0, findings);
      if (way == 0) {
        offer(z, -1, 0, false, findings);
      }
      return;
    }
    for (int k = 0; k < model.outputs(); k++) {
      if (k != label) {
        offer(z, (int) label, k, true, findings);
      }
    }
  }

  /** The demand has z in one output's place and −z in another's; an output of −1 is none. */
  private void offer(double[] z, int plus, int minus, boolean fades, Findings findings) {
    double cosine = dot(z, plus) - dot(z, minus);
    if (fades) {
      findings.gain = Math.max(findings.gain, cosine);
      add(z, plus, minus, findings.sum);
    }
    if (cosine < findings.bar) {
      double[] demand = new double[direction.length];
      add(z, plus, minus, demand);
      findings.failed.add(new Failed(demand, cosine));
      findings.trim();
    }
  }

  private double dot(double[] z, int output) {
    double sum = 0;
    for (int j = 0; output >= 0 && j < z.length; j++) {
      sum += z[j] * direction[output * z.length + j];
    }
    return sum;
  }

  private static void add(double[] z, int plus, int minus, double[] into) {
    for (int j = 0; plus >= 0 && j < z.length; j++) {
      into[plus * z.length + j] += z[j];
    }
    for (int j = 0; minus >= 0 && j < z.length; j++) {
      into[minus * z.length + j] -= z[j];
    }
  }

  @Override
  public Findings merge(Findings earlier, Findings later) {
    Vectors.combine(earlier.sum, 1, later.sum, earlier.sum);
    earlier.gain = Math.max(earlier.gain, later.gain);
    earlier.failed.addAll(later.failed);
    earlier.trim();
    return earlier;
  }

  @Override
  public long bytes() {
    return 2L * KEPT_PER_UNKNOWN * Double.BYTES * direction.length * direction.length;
  }
}
