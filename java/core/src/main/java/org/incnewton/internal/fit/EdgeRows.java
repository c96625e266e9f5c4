package org.incnewton.internal.fit;

import java.util.Iterator;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.Distribution;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.glm.LinearPredictor;
import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.spi.Backend;

/**
 * The rows whose label is a mean on the edge of the link's domain, such as a count of 0 under the
 * identity link. Their loss is finite there, so nothing keeps the optimum off that edge. As a pass,
 * this gives their total weight and the least distance of their means from their labels.
 */
record EdgeRows(GlmLoss loss, double[] point) implements Pass<double[]> {
  /** +1 for a label on the lower edge, −1 for one on the upper edge, and otherwise 0. */
  static int inward(GlmLoss loss, double label) {
    if ((label != 0 && label != 1) || !(loss.family() instanceof Distribution distribution)) {
      return 0;
    }
    double beyond = label == 0 ? -1 : 2;
    boolean edge =
        Double.isFinite(loss.link().margin(label))
            && !distribution.allows(new LinkFunction.Mean(beyond, 1 - beyond, 0, 0));
    return !edge ? 0 : label == 0 ? 1 : -1;
  }

  /** Whether any label could be on an edge. */
  static boolean canOccur(GlmLoss loss) {
    return loss.hasDomain() && (inward(loss, 0) != 0 || inward(loss, 1) != 0);
  }

  @Override
  public double[] over(Iterator<Block> blocks, Backend backend) {
    double weight = 0;
    double least = Double.POSITIVE_INFINITY;
    while (blocks.hasNext()) {
      LabelledRows rows = blocks.next().rows();
      double[] predictors = new double[rows.rows()];
      new LinearPredictor(rows, point).fill(0, predictors.length, new double[][] {predictors});
      for (int row = 0; row < predictors.length; row++) {
        int inward = inward(loss, rows.labels()[row]);
        if (inward != 0) {
          LinkFunction.Mean mean = loss.link().mean(predictors[row]);
          weight += rows.weight(row);
          least = Math.min(least, inward > 0 ? mean.value() : mean.complement());
        }
      }
    }
    return new double[] {weight, least};
  }

  @Override
  public double[] merge(double[] earlier, double[] later) {
    return new double[] {earlier[0] + later[0], Math.min(earlier[1], later[1])};
  }

  @Override
  public long bytes() {
    return 2 * Double.BYTES;
  }
}
