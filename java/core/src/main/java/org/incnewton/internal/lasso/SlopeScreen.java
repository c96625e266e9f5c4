package org.incnewton.internal.lasso;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.vector.Vectors;

/**
 * Proves that columns outside a working set stay at 0, mostly without reading them.
 *
 * <p>A column's slope is z·r, for the rows' slopes r. Along a path r stays close to the span of the
 * last few, rᵢ, for which a pass gave every z·rᵢ. With r = Σ cᵢ rᵢ + e, the slope is within ‖z‖ ‖e‖
 * of Σ cᵢ z·rᵢ. Only the columns that this leaves in doubt are read, until that has cost as much as
 * a pass.
 */
final class SlopeScreen {
  private static final int PASSES_KEPT = 4;

  /** Reading one entry of a column out of its row, in the unit of the planner's costs. */
  private static final double GATHERED_ENTRY = 8;

  /** Covers the rounding of a kept slope, as a share of ‖z‖ ‖rᵢ‖. */
  private static final double ROUNDING = 1e-12;

  /** The rows' slopes by output, and the gradient that they gave. */
  private record Known(double[][] slopes, double[] gradient) {}

  private final GlmObjective whole;
  private final DenseRows design;
  private final int width;
  private final List<Known> known = new ArrayList<>();
  private final double[] norms;
  private double spent;

  SlopeScreen(GlmObjective whole, DenseRows design) {
    this.whole = whole;
    this.design = design;
    width = whole.model.width();
    norms = new double[width - 1];
    double[] centers = whole.model.scaling().centers();
    double[] scales = whole.model.scaling().scales();
    double[] scratch = new double[norms.length];
    for (int row = 0; row < design.rows(); row++) {
      addSquares(design.row(row, scratch), centers, scales, norms);
    }
    Arrays.setAll(norms, j -> Math.sqrt(norms[j]));
    whole.monitor.countPasses(1);
  }

  private static void addSquares(double[] row, double[] centers, double[] scales, double[] sums) {
    for (int j = 0; j < sums.length; j++) {
      double z = (row[j] - centers[j]) * scales[j];
      sums[j] += z * z;
    }
  }

  /** Keeps what a pass found, at the point that the set last evaluated. */
  void learn(PanelSet set, double[] gradient) {
    double[] copy =
        known.size() == PASSES_KEPT
            ? known.remove(PASSES_KEPT - 1).gradient
            : new double[gradient.length];
    Vectors.copy(gradient, copy);
    known.add(
        0,
        new Known(
            Arrays.stream(set.loss.slopes).map(double[]::clone).toArray(double[][]::new), copy));
    spent = 0;
  }

  /**
   * Overwrites {@code gradient} with estimates, which outside the set are exact wherever a slope
   * may exceed its l1. Returns false, and leaves it undefined, if a pass would be cheaper.
   */
  boolean estimate(PanelSet set, Penalty penalty, double[] gradient) {
    if (known.isEmpty()) {
      return false;
    }
    double[] scales = whole.model.scaling().scales();
    double affordable = (whole.costs.pass() - spent) / (GATHERED_ENTRY * design.rows());
    IntStream.Builder found = IntStream.builder();
    int count = 0;
    for (int k = 0; k < set.panel.outputs; k++) {
      double doubt = combine(k, set.loss.slopes[k], gradient) + set.dualDistance();
      for (int j = 0, at = k * width + 1; j < norms.length; j++, at++) {
        if (!(Math.abs(gradient[at]) + doubt * norms[j] <= penalty.l1(j) * scales[j])
            && Arrays.binarySearch(set.coordinates(), at) < 0) {
          found.add(at);
          if (++count > affordable) {
            return false;
          }
        }
      }
    }
    int[] doubtful = found.build().toArray();
    double[] exact = set.panel.projectOutside(design, doubtful, set.loss.slopes);
    for (int i = 0; i < doubtful.length; i++) {
      gradient[doubtful[i]] = exact[i];
    }
    spent += GATHERED_ENTRY * design.rows() * count;
    whole.monitor.countPasses((double) count / norms.length);
    return true;
  }

  /**
   * Writes one output's Σ cᵢ z·rᵢ into the gradient, and returns ‖e‖ with a margin for rounding.
   */
  private double combine(int output, double[] slopes, double[] gradient) {
    double[] shares = leastSquares(output, slopes);
    double[] error = slopes.clone();
    double margin = 0;
    Arrays.fill(gradient, output * width, (output + 1) * width, 0);
    for (int i = 0; i < shares.length; i++) {
      double[] earlier = known.get(i).slopes[output];
      Vectors.combine(error, -shares[i], earlier, error);
      margin += ROUNDING * Math.abs(shares[i]) * Math.sqrt(Vectors.dot(earlier, earlier));
      ScalarRowKernels.addScaled(
          known.get(i).gradient, shares[i], gradient, output * width, (output + 1) * width);
    }
    return Math.sqrt(Vectors.dot(error, error)) + margin;
  }

  /** The cᵢ, by Gram-Schmidt. Any would give a true bound; these give the tightest. */
  private double[] leastSquares(int output, double[] slopes) {
    int count = known.size();
    double[] shares = new double[count];
    double[][] basis = new double[count][];
    double[][] recipes = new double[count][count];
    for (int i = 0; i < count; i++) {
      basis[i] = known.get(i).slopes[output].clone();
      recipes[i][i] = 1;
      double before = Vectors.dot(basis[i], basis[i]);
      for (int earlier = 0; earlier < i; earlier++) {
        double overlap = Vectors.dot(basis[earlier], basis[i]);
        Vectors.combine(basis[i], -overlap, basis[earlier], basis[i]);
        Vectors.combine(recipes[i], -overlap, recipes[earlier], recipes[i]);
      }
      double after = Vectors.dot(basis[i], basis[i]);
      double unit = after > ROUNDING * before ? 1 / Math.sqrt(after) : 0;
      Vectors.scale(basis[i], unit);
      Vectors.scale(recipes[i], unit);
      Vectors.combine(shares, Vectors.dot(basis[i], slopes), recipes[i], shares);
    }
    return shares;
  }
}
