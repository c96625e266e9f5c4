package org.incnewton.internal.selfcheck;

import static org.incnewton.internal.selfcheck.SeededNumbers.select;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.family.RowDuals;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.spi.TargetProblem;
import org.incnewton.internal.spi.TargetWorkspace;
import org.incnewton.internal.spi.TargetWorkspace.DualPoint;
import org.incnewton.internal.spi.TargetWorkspace.Move;
import org.incnewton.internal.spi.TargetWorkspace.Sums;
import org.incnewton.internal.vector.Vectors;

/** Checks one step of a {@link TargetWorkspace} on a sample of a problem's own rows. */
public final class TargetCheck {
  /** Enough for the products of many classes. */
  private static final int MOST_SLOTS = 6;

  private static final Move MOVE = new Move(0.5, 0.25);
  private static final double SHIFT = -0.125;

  private TargetCheck() {}

  public static void run(Backend device, TargetProblem whole) {
    int[] rows = SeededNumbers.sampleOf(whole.design().rows());
    TargetProblem sample =
        new TargetProblem(
            whole.design().select(rows),
            whole.weights() == null ? null : select(whole.weights(), rows),
            whole.offsets() == null ? null : select(whole.offsets(), rows),
            whole.loss(),
            Math.min(MOST_SLOTS, whole.slots()));
    List<Probe> probes =
        IntStream.range(0, sample.slots())
            .mapToObj(k -> new Probe(sample, sample.slots() - 1 - k))
            .toList();
    device.open(sample).ifPresent(workspace -> run(workspace, probes));
  }

  private static void run(TargetWorkspace workspace, List<Probe> probes) {
    int width = probes.get(0).direction.length;
    double[] products = new double[probes.size() * width];
    try (workspace) {
      probes.forEach(probe -> workspace.load(probe.slot, probe.labels));
      workspace.step(probes, products);
      List<DualPoint> duals = workspace.dualPoints(probes);
      for (int k = 0; k < probes.size(); k++) {
        probes
            .get(k)
            .compare(duals.get(k), Arrays.copyOfRange(products, k * width, (k + 1) * width));
      }
    }
  }

  /** A search that makes one move, and remembers what it was told. */
  private static final class Probe implements TargetWorkspace.Search {
    private final TargetProblem problem;
    private final int slot;
    private final double[] labels;
    private final double[] direction;

    /** In the order of a {@link Sums}, and then Σ h d and Σ h d² at the start. */
    private final double[] told = new double[6];

    Probe(TargetProblem problem, int slot) {
      this.problem = problem;
      this.slot = slot;
      double least = ((GlmLoss) problem.loss()).labels().areAmounts() ? 1 : 0;
      labels = SeededNumbers.vector(problem.design().rows(), slot);
      Arrays.setAll(labels, row -> labels[row] > 0 ? least + 1 : least);
      double[] sizes = PassCheck.columnSizes(problem.design());
      direction = SeededNumbers.vector(sizes.length, slot);
      double share = 1 / Math.sqrt(1.0 + problem.design().longestRow());
      Arrays.setAll(direction, j -> sizes[j] > 0 ? share * direction[j] / sizes[j] : 0);
    }

    @Override
    public int slot() {
      return slot;
    }

    @Override
    public boolean hasDirection() {
      return true;
    }

    @Override
    public void writeDirection(double[] coefficients, int first) {
      System.arraycopy(direction, 0, coefficients, first, direction.length);
    }

    @Override
    public Move begin(double weighted, double squares) {
      told[4] = weighted;
      told[5] = squares;
      return MOVE;
    }

    @Override
    public @Nullable Move tried(Sums sums) {
      told[0] = sums.loss();
      told[1] = sums.slope();
      told[2] = sums.curvature();
      told[3] = sums.slopeAlong();
      return null;
    }

    @Override
    public double shift() {
      return SHIFT;
    }

    /** Works the same out one row at a time. */
    void compare(DualPoint foundDual, double[] foundProduct) {
      Design design = problem.design();
      int[] columns = new int[design.longestRow()];
      double[] values = new double[columns.length];
      double[] dual = new double[2];
      double[] product = new double[direction.length];
      double[] sums = new double[told.length];
      RowDuals duals = new RowDuals((GlmLoss) problem.loss(), 1, Kernels.BEST.rows().get());
      LossBatch batch = duals.batch;
      for (int row = 0; row < design.rows(); row++) {
        int count = design.readRow(row, columns, values);
        double d = direction[0];
        for (int k = 0; k < count; k++) {
          d += values[k] * direction[1 + columns[k]];
        }
        double start = problem.offsets() == null ? 0 : problem.offsets()[row];
        double weight = problem.weights() == null ? 1 : problem.weights()[row];
        batch.count = 1;
        batch.labels[0] = labels[row];
        batch.weights[0] = weight;
        batch.margins[0][0] = start;
        duals.evaluate();
        double before = batch.curvatures[0][0];
        batch.margins[0][0] = start + MOVE.length() * d + MOVE.constant();
        duals.evaluate();
        double r = batch.slopes[0][0];
        double h = batch.curvatures[0][0];
        double[] terms = {batch.values[0], r, h, r * d, before * d, before * d * d};
        Vectors.combine(sums, weight, terms, sums);
        double change = SHIFT * weight * h;
        duals.changes[0][0] = change;
        duals.charge();
        dual[0] = duals.changes[0][0] == change ? dual[0] : Double.POSITIVE_INFINITY;
        double slope = weight * r + change;
        dual[1] += slope * slope;
        product[0] += slope;
        for (int k = 0; k < count; k++) {
          product[1 + columns[k]] += slope * values[k];
        }
      }
      double[] expected = {dual[0] + duals.gap(), Math.sqrt(dual[1])};
      Agreement.compare(
          "a target's dual point",
          new double[] {foundDual.price(), foundDual.length()},
          expected,
          j -> Agreement.EXACT * expected[j]);
      Agreement.compare("a target's line search", told, sums, Agreement.EXACT);
      Agreement.compare("a target's gradient", foundProduct, product, Agreement.EXACT);
    }
  }
}
