package org.incnewton.internal.columns;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.spi.ColumnWorkspace;
import org.incnewton.internal.vector.Vectors;

/**
 * The last few passes over dense rows, from which every column's slope is estimated without reading
 * it. A column's slope is z·r, for the rows' slopes r. Along a path r stays close to the span of
 * the last few, rᵢ, for which a pass gave every z·rᵢ. With r = Σ cᵢ rᵢ + e, the slope is within ‖z‖
 * ‖e‖ of Σ cᵢ z·rᵢ. Gradients are in scaled coordinates.
 *
 * <p>The columns that this leaves in doubt must be read. They grow in number with every use, so a
 * new pass is due once a use would cost more than the average since the last pass began.
 */
public final class KnownGradients {
  private static final int PASSES_KEPT = 4;

  /** Reading one entry of a column out of its row, in the unit of {@link Costs}. */
  private static final double GATHERED_ENTRY = 8;

  /** Covers the rounding of a kept slope, as a share of ‖z‖ ‖rᵢ‖. */
  private static final double ROUNDING = 1e-12;

  /** The rows' slopes by output, and the gradient that they gave. */
  private record Known(double[][] slopes, double[] gradient) {}

  /** One output's cᵢ, and at least ‖e‖. */
  public record Estimate(double[] shares, double error) {}

  private final GlmObjective whole;
  private final List<Known> known = new ArrayList<>();
  private double[] norms = {};
  private double spent;
  private int uses;

  public KnownGradients(GlmObjective whole) {
    this.whole = whole;
  }

  public boolean isEmpty() {
    return known.isEmpty();
  }

  /** By column, ‖z‖. */
  public double[] norms() {
    return norms;
  }

  /**
   * Keeps what a pass found. Of rows that are not dense it keeps nothing: their passes are cheap.
   */
  public void learn(ColumnWorkspace columns, double[][] slopes, double[] gradient) {
    if (!(whole.heldRows().design() instanceof DenseRows)) {
      return;
    }
    if (known.isEmpty()) {
      norms = columns.norms();
      whole.monitor().countPasses(1);
    }
    double[] copy =
        known.size() == PASSES_KEPT
            ? known.remove(PASSES_KEPT - 1).gradient
            : new double[gradient.length];
    Vectors.copy(gradient, copy);
    known.add(
        0, new Known(Arrays.stream(slopes).map(double[]::clone).toArray(double[][]::new), copy));
    spent = whole.costs().pass();
    uses = 1;
  }

  /** Expresses one output's slopes by those that are known. */
  public Estimate estimate(int output, double[] slopes) {
    double[] shares = leastSquares(output, slopes);
    double[] error = slopes.clone();
    double rounding = 0;
    for (int i = 0; i < known.size(); i++) {
      double[] earlier = known.get(i).slopes[output];
      Vectors.combine(error, -shares[i], earlier, error);
      rounding += ROUNDING * Math.abs(shares[i]) * Math.sqrt(Vectors.dot(earlier, earlier));
    }
    return new Estimate(
        Arrays.copyOf(shares, PASSES_KEPT), Math.sqrt(Vectors.dot(error, error)) + rounding);
  }

  /**
   * Writes Σ cᵢ z·rᵢ into a stretch of a gradient. One loop for all four passes writes it once, and
   * those not yet made have no share.
   */
  public void combine(Estimate estimate, int from, int to, double[] gradient) {
    int last = known.size() - 1;
    double[] g0 = known.get(0).gradient, g1 = known.get(Math.min(1, last)).gradient;
    double[] g2 = known.get(Math.min(2, last)).gradient, g3 = known.get(last).gradient;
    double[] shares = estimate.shares;
    double c0 = shares[0], c1 = shares[1], c2 = shares[2], c3 = shares[3];
    for (int at = from; at < to; at++) {
      gradient[at] = c0 * g0[at] + c1 * g1[at] + c2 * g2[at] + c3 * g3[at];
    }
  }

  /**
   * Makes the doubtful entries of a gradient exact by reading their columns, unless a pass would be
   * cheaper.
   *
   * @param held the coordinates in the working set
   * @return whether it did
   */
  public boolean readExactly(
      ColumnWorkspace columns, int held, int[] doubtful, double[][] slopes, double[] gradient) {
    int rows = slopes[0].length;
    int missing = columns.unread(doubtful);
    double cost = ColumnProducts.CACHED_ENTRY * doubtful.length + GATHERED_ENTRY * missing;
    if (cost > spent / uses / rows
        || countColumns(doubtful) > ColumnWorkspace.spare(whole.heldRows().design()) + held) {
      return false;
    }
    double[] exact = columns.readSlopes(doubtful, slopes);
    for (int i = 0; i < exact.length; i++) {
      gradient[doubtful[i]] = exact[i];
    }
    spent += cost * rows;
    uses++;
    whole.monitor().countPasses((double) missing / norms.length);
    return true;
  }

  private int countColumns(int[] coordinates) {
    BitSet columns = new BitSet(norms.length);
    for (int at : coordinates) {
      columns.set(1 + whole.layout().column(at));
    }
    return columns.cardinality();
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
