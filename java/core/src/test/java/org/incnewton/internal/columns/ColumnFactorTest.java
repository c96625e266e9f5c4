package org.incnewton.internal.columns;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.spi.ColumnFactor;
import org.incnewton.internal.spi.LossCurvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.Scaling;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A working set's factors and products, against sums over its rows. */
class ColumnFactorTest {
  private static final int ROWS = 601;
  private static final int COLUMNS = 400;
  private static final double SHIFT = 1e-9;

  private final SplittableRandom random = new SplittableRandom(2);
  private final float[][] rows = new float[ROWS][COLUMNS];
  private final double[] centers = new double[COLUMNS];
  private final double[] scales = random.doubles(COLUMNS, 0.5, 2).toArray();
  private final double[] weights = random.doubles(ROWS, 0.1, 1).toArray();

  /** Every seventh column lies too far from 0 to be kept as floats. The last repeats the second. */
  ColumnFactorTest() {
    Arrays.setAll(centers, j -> j % 7 == 3 ? 1000 : 0.5);
    for (float[] row : rows) {
      for (int j = 0; j < COLUMNS; j++) {
        row[j] = (float) (centers[j] + random.nextDouble(-1, 1));
      }
      row[COLUMNS - 1] = row[1];
    }
  }

  private record Weights(double[][] diagonal) implements LossCurvature {
    @Override
    public void multiply(double[][] vector) {
      Arrays.setAll(vector[0], row -> vector[0][row] * diagonal[0][row]);
    }
  }

  private ColumnProducts open(int threads) {
    RowModel model = new RowModel(GlmLoss.leastSquares(), 1, new Scaling(centers, scales, scales));
    ColumnProducts columns = new ColumnProducts(new FloatRows(rows, COLUMNS), model, threads);
    columns.hold(IntStream.rangeClosed(0, COLUMNS).toArray());
    return columns;
  }

  private ColumnFactor factor(ColumnProducts columns, Precision precision) {
    ColumnFactor factor = columns.factor(precision);
    factor.reset(new Weights(new double[][] {weights}));
    return factor;
  }

  private double entry(int row, int at) {
    return at == 0 ? 1 : (rows[row][at - 1] - centers[at - 1]) * scales[at - 1];
  }

  /** Zᵀ W Z × vector. */
  private double[] product(int[] members, double[] vector, double[] byRow) {
    double[] product = new double[members.length];
    for (int row = 0; row < ROWS; row++) {
      double margin = 0;
      for (int i = 0; i < members.length; i++) {
        margin += entry(row, members[i]) * vector[i];
      }
      for (int i = 0; i < members.length; i++) {
        product[i] += entry(row, members[i]) * byRow[row] * margin;
      }
    }
    return product;
  }

  @Test
  void productsWithColumnsOfFloatsAreThoseOfTheCentredRows() {
    int[] all = IntStream.rangeClosed(0, COLUMNS).toArray();
    double[] vector = random.doubles(all.length, -1, 1).toArray();
    double[][] margins = new double[1][ROWS];
    double[] product = new double[all.length];
    try (ColumnProducts columns = open(2)) {
      columns.multiply(all, vector, margins);
      new Weights(new double[][] {weights}).multiply(margins);
      columns.project(all, margins, product);
    }
    assertThat(product).containsExactly(product(all, vector, weights), within(1e-10));
  }

  /** Members enter and leave in runs of many lengths, and some come back. */
  private double[] wander(Precision precision, int threads, double tolerance) {
    SplittableRandom choices = new SplittableRandom(3);
    List<Integer> members = new ArrayList<>();
    double[] solved = {};
    try (ColumnProducts columns = open(threads)) {
      ColumnFactor factor = factor(columns, precision);
      for (int entering : new int[] {250, 1, 47, 0, 5, 60, 26, 10}) {
        for (int k = members.isEmpty() ? 0 : choices.nextInt(60); k > 0; k--) {
          int member = choices.nextInt(members.size());
          members.remove(member);
          factor.remove(member);
        }
        choices
            .ints(0, COLUMNS)
            .distinct()
            .filter(at -> !members.contains(at))
            .limit(entering)
            .forEach(members::add);
        int[] order = members.stream().mapToInt(at -> at).toArray();
        factor.append(order, IntStream.range(0, entering).mapToDouble(k -> SHIFT).toArray());
        double[] expected = choices.doubles(order.length, -1, 1).toArray();
        solved = product(order, expected, weights);
        factor.solve(solved);
        assertThat(factor.isAccurate()).isTrue();
        assertThat(solved).containsExactly(expected, within(tolerance));
      }
    }
    return solved;
  }

  @ParameterizedTest
  @CsvSource({"FLOAT32, 1e-4", "FLOAT64, 1e-8"})
  void aFactorFollowsItsMembersOnAnyNumberOfThreads(Precision precision, double tolerance) {
    assertThat(wander(precision, 3, tolerance)).isEqualTo(wander(precision, 1, tolerance));
  }

  @Test
  void float32SolvesWithAMemberThatRepeatsAnother() {
    try (ColumnProducts columns = open(1)) {
      ColumnFactor factor = factor(columns, Precision.FLOAT32);
      int[] members = {0, 2, COLUMNS, 5};
      factor.append(members, new double[] {SHIFT, SHIFT, SHIFT, SHIFT});
      double[] wanted = product(members, new double[] {1, 2, 3, 4}, weights);
      double[] solved = wanted.clone();
      factor.solve(solved);
      assertThat(factor.isAccurate()).isTrue();
      assertThat(product(members, solved, weights)).containsExactly(wanted, within(1e-3));
    }
  }

  @Test
  void float32SaysWhenTheCurvatureIsBeyondItsRange() {
    Arrays.fill(weights, 1e200);
    try (ColumnProducts columns = open(1)) {
      ColumnFactor factor = factor(columns, Precision.FLOAT32);
      factor.append(new int[] {0, 2}, new double[] {SHIFT, SHIFT});
      assertThat(factor.isAccurate()).isFalse();
    }
  }
}
