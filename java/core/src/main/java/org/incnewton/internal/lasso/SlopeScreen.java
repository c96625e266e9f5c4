package org.incnewton.internal.lasso;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.vector.Vectors;

/**
 * Proves that columns outside a working set stay at 0, mostly without reading them.
 *
 * <p>A column's slope is z·r, for the rows' slopes r. Along a path r stays close to the span of the
 * last few, rᵢ, for which a pass gave every z·rᵢ. With r = Σ cᵢ rᵢ + e, the slope is within ‖z‖ ‖e‖
 * of Σ cᵢ z·rᵢ. Only the columns that this leaves in doubt are read. They grow in number with every
 * use, so a new pass is due once a use would cost more than the average since the last pass began.
 */
final class SlopeScreen {
  private static final int PASSES_KEPT = 4;

  /** The columns that are estimated and then tested while they lie in the first-level cache. */
  private static final int BLOCK = 512;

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
  private final SteepSlopes steep;
  private double spent;
  private int uses;

  SlopeScreen(GlmObjective whole, DenseRows design, SteepSlopes steep) {
    this.steep = steep;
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
  void learn(PanelSet set) {
    double[] gradient = steep.gradient;
    double[] copy =
        known.size() == PASSES_KEPT
            ? known.remove(PASSES_KEPT - 1).gradient
            : new double[gradient.length];
    Vectors.copy(gradient, copy);
    known.add(
        0,
        new Known(
            Arrays.stream(set.loss.slopes).map(double[]::clone).toArray(double[][]::new), copy));
    spent = whole.costs.pass();
    uses = 1;
  }

  /**
   * Overwrites the gradient with estimates, which are exact wherever a slope may exceed its l1.
   * Returns false, and leaves it undefined, if a pass would be cheaper.
   */
  boolean estimate(PanelSet set, Penalty penalty) {
    if (known.isEmpty()) {
      return false;
    }
    double affordable = spent / uses / design.rows();
    steep.begin(penalty.l1(), set.dualDistance());
    int[] coordinates = {};
    for (int k = 0; k < set.panel.outputs; k++) {
      coordinates = estimate(k, set, penalty.l1(), coordinates);
    }
    int count = coordinates.length;
    ColumnStore store = set.panel.store;
    BitSet positions = store.positionsOf(coordinates);
    int missing = store.missing(positions).cardinality();
    double cost = PanelSet.CACHED_ENTRY * count + GATHERED_ENTRY * missing;
    if (cost > affordable || positions.cardinality() > store.spare + set.coordinates().length) {
      return false;
    }
    store.fetch(positions);
    double[] exact = new double[count];
    set.panel.project(coordinates, set.loss.slopes, exact);
    for (int i = 0; i < count; i++) {
      steep.gradient[coordinates[i]] = exact[i];
    }
    spent += cost * design.rows();
    uses++;
    whole.monitor.countPasses((double) missing / norms.length);
    return true;
  }

  /** Writes one output's Σ cᵢ z·rᵢ into the gradient, and adds to the coordinates in doubt. */
  private int[] estimate(int output, PanelSet set, double l1, int[] earlier) {
    double[] shares = leastSquares(output, set.loss.slopes[output]);
    double doubt = error(output, set.loss.slopes[output], shares) + set.dualDistance();
    shares = Arrays.copyOf(shares, PASSES_KEPT);
    int first = output * width + 1;
    int start = steep.count();
    for (int from = 0; from < norms.length; from += BLOCK) {
      int to = Math.min(norms.length, from + BLOCK);
      combine(shares, first + from, first + to);
      steep.scan(first, from, to, norms, doubt, l1);
    }
    int[] doubtful = Arrays.copyOf(earlier, earlier.length + steep.count() - start);
    int count = earlier.length;
    for (int i = start; i < steep.count(); i++) {
      int at = steep.get(i);
      doubtful[count] = at;
      double most = Math.abs(steep.gradient[at]) + doubt * norms[at - first];
      count += most <= l1 * steep.holds[at - first] ? 0 : 1;
    }
    return Arrays.copyOf(doubtful, count);
  }

  /** One loop for all four passes writes the gradient once. Those not yet made have no share. */
  private void combine(double[] shares, int from, int to) {
    int last = known.size() - 1;
    double[] g0 = known.get(0).gradient, g1 = known.get(Math.min(1, last)).gradient;
    double[] g2 = known.get(Math.min(2, last)).gradient, g3 = known.get(last).gradient;
    double c0 = shares[0], c1 = shares[1], c2 = shares[2], c3 = shares[3];
    double[] gradient = steep.gradient;
    for (int at = from; at < to; at++) {
      gradient[at] = c0 * g0[at] + c1 * g1[at] + c2 * g2[at] + c3 * g3[at];
    }
  }

  /** ‖e‖, with a margin for rounding. */
  private double error(int output, double[] slopes, double[] shares) {
    double[] error = slopes.clone();
    double margin = 0;
    for (int i = 0; i < shares.length; i++) {
      double[] earlier = known.get(i).slopes[output];
      Vectors.combine(error, -shares[i], earlier, error);
      margin += ROUNDING * Math.abs(shares[i]) * Math.sqrt(Vectors.dot(earlier, earlier));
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
