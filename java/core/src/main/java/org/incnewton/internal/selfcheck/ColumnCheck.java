package org.incnewton.internal.selfcheck;

import static org.incnewton.internal.selfcheck.Agreement.EXACT;
import static org.incnewton.internal.selfcheck.Agreement.compare;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.ColumnFactor;
import org.incnewton.internal.spi.ColumnWorkspace;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.LossCurvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.Vectors;

/** Checks a device's working set and its factor, on some columns of a sample of dense rows. */
public final class ColumnCheck {
  /** Enough to enter the factor in two batches. */
  private static final int MOST_COLUMNS = 40;

  private record Weights(double[][] diagonal) implements LossCurvature {
    @Override
    public void multiply(double[][] vector) {
      Vectors.multiplyEach(vector[0], diagonal[0]);
    }
  }

  private final int[] coordinates;
  private final double[][] columns;
  private final Weights weights;

  private ColumnCheck(GlmProblem sample) {
    coordinates = IntStream.range(0, Math.min(MOST_COLUMNS, sample.width())).toArray();
    columns = new double[coordinates.length][sample.rows()];
    Arrays.fill(columns[0], 1);
    for (int at = 1; at < columns.length; at++) {
      int j = at - 1;
      double center = sample.scaling().centers()[j];
      double scale = sample.scaling().scales()[j];
      Arrays.setAll(columns[at], i -> (((DenseRows) sample.design()).entry(i, j) - center) * scale);
    }
    double[] byRow = SeededNumbers.nudge(SeededNumbers.filled(sample.rows(), 1), 0.5, 1);
    weights = new Weights(new double[][] {byRow});
  }

  public static void run(Backend device, GlmProblem whole) {
    GlmProblem sample = PassCheck.sample(whole);
    try (DesignWorkspace rows = device.open(sample);
        ColumnWorkspace set = rows.openColumns().orElseThrow()) {
      ColumnCheck check = new ColumnCheck(sample);
      set.hold(check.coordinates);
      check.sums(set);
      check.factor(set.factor(Precision.FLOAT64));
    }
  }

  private void sums(ColumnWorkspace set) {
    double[] found = new double[coordinates.length];
    double[] expected = project(weights.diagonal[0]);
    set.operator(coordinates).multiplyTransposed(weights.diagonal, found);
    compare("a working set's products", found, expected, EXACT);
    compare("the screen's slopes", set.readSlopes(coordinates, weights.diagonal), expected, EXACT);
    double[] norms =
        Arrays.stream(columns).skip(1).mapToDouble(z -> Math.sqrt(Vectors.dot(z, z))).toArray();
    compare("the columns' lengths", set.norms(), norms, EXACT);
  }

  private double[] project(double[] byRow) {
    return Arrays.stream(columns).mapToDouble(column -> Vectors.dot(column, byRow)).toArray();
  }

  /** All the columns enter and the first leaves. Shifts as large as the diagonal keep M benign. */
  private void factor(ColumnFactor factor) {
    double largest = Arrays.stream(columns).mapToDouble(z -> Vectors.dot(z, z)).max().orElse(1);
    double[] truth = SeededNumbers.vector(columns.length, 2);
    truth[0] = 0;
    double[][] margins = new double[1][columns[0].length];
    for (int at = 0; at < columns.length; at++) {
      Vectors.combine(margins[0], truth[at], columns[at], margins[0]);
    }
    weights.multiply(margins);
    double[] side = project(margins[0]);
    Vectors.combine(side, largest, truth, side);

    factor.reset(weights);
    factor.append(coordinates, SeededNumbers.filled(columns.length, largest));
    factor.remove(0);
    double[] solution = Arrays.copyOfRange(side, 1, side.length);
    factor.solve(solution);
    compare("a working set's factor", solution, Arrays.copyOfRange(truth, 1, truth.length), EXACT);
  }
}
