package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.incnewton.Dataset;
import org.incnewton.DeviceException;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.PenaltyPath;
import org.incnewton.Status;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.ColumnFactor;
import org.incnewton.internal.spi.ColumnWorkspace;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.LossCurvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A lasso's working set on the GPU, against plain loops and the conditions of an optimum. */
@Tag(Gpu.TAG)
class WorkingSetTest {
  private record Weights(double[][] diagonal) implements LossCurvature {
    @Override
    public void multiply(double[][] vector) {
      Arrays.setAll(vector[0], i -> vector[0][i] * diagonal[0][i]);
    }
  }

  private final SplittableRandom random = new SplittableRandom(1);

  @AfterEach
  void end() {
    Emulator.end();
  }

  private static double[] column(GlmProblem problem, int coordinate) {
    int j = coordinate - 1;
    return IntStream.range(0, problem.rows())
        .mapToDouble(
            i ->
                j < 0
                    ? 1
                    : (((DenseRows) problem.design()).entry(i, j) - problem.scaling().centers()[j])
                        * problem.scaling().scales()[j])
        .toArray();
  }

  private static double[] each(GlmProblem problem, int[] coordinates, Term term) {
    return Arrays.stream(coordinates)
        .mapToObj(at -> column(problem, at))
        .mapToDouble(z -> IntStream.range(0, z.length).mapToDouble(i -> term.of(z[i], i)).sum())
        .toArray();
  }

  private interface Term {
    double of(double entry, int row);
  }

  /** The last has more rows than one warp sums. */
  @ParameterizedTest
  @CsvSource({"CUDA, DOUBLES, 70, 90", "CUDA_STREAMED, FLOATS, 70, 90", "CUDA, FLOATS, 4100, 6"})
  void productsHoldAsTheSetChanges(Target target, Problems.Layout layout, int rows, int columns) {
    GlmProblem problem = Problems.classifier(layout, rows, columns, 1);
    double[][] byRow = Problems.matrix(1, rows, 3);
    double[] r = byRow[0];
    try (Backend backend = target.open();
        DesignWorkspace workspace = backend.open(problem);
        ColumnWorkspace set = workspace.openColumns().orElseThrow()) {
      for (int step : new int[] {3, 2, 5}) {
        int[] chosen = IntStream.rangeClosed(0, columns).filter(at -> at % step == 0).toArray();
        set.hold(chosen);
        double[] beta = Problems.matrix(1, chosen.length, step)[0];
        double[][] margins = new double[1][rows];
        set.operator(chosen).multiply(beta, margins);
        Conformance.assertClose(margins[0], combination(problem, chosen, beta), 1e-12);
        set.operator(chosen).multiplyTransposed(byRow, beta);
        Conformance.assertClose(beta, each(problem, chosen, (z, i) -> z * r[i]), 1e-12);
        Conformance.assertClose(
            set.weightedSquares(chosen, byRow),
            each(problem, chosen, (z, i) -> z * z * r[i]),
            1e-12);
        Conformance.assertClose(
            IntStream.range(0, chosen.length)
                .mapToDouble(set.absoluteDots(chosen, byRow))
                .toArray(),
            each(problem, chosen, (z, i) -> Math.abs(z * r[i])),
            1e-12);
        int[] others = {1, step + 1};
        Conformance.assertClose(
            set.readSlopes(others, byRow), each(problem, others, (z, i) -> z * r[i]), 1e-12);
        assertThat(set.unread(others)).isZero();
      }
      double[] squares =
          each(problem, IntStream.rangeClosed(1, columns).toArray(), (z, i) -> z * z);
      Conformance.assertClose(set.norms(), Arrays.stream(squares).map(Math::sqrt).toArray(), 1e-12);
    }
  }

  private static double[] combination(GlmProblem problem, int[] coordinates, double[] beta) {
    double[] sum = new double[problem.rows()];
    for (int k = 0; k < coordinates.length; k++) {
      double[] z = column(problem, coordinates[k]);
      double multiplier = beta[k];
      Arrays.setAll(sum, i -> sum[i] + multiplier * z[i]);
    }
    return sum;
  }

  /** On the way it has more members than rows, so that its matrix is singular for a while. */
  @Test
  void theFactorStaysAccurateAsMembersEnterAndLeave() {
    int rows = 50;
    GlmProblem problem = Problems.classifier(Problems.Layout.DOUBLES, rows, 120, 1);
    double[] weights = random.doubles(rows, 0.1, 2).toArray();
    List<Integer> members = new ArrayList<>();
    try (Backend backend = Gpu.open();
        DesignWorkspace workspace = backend.open(problem);
        ColumnWorkspace set = workspace.openColumns().orElseThrow()) {
      ColumnFactor factor = set.factor(Precision.FLOAT64);
      factor.reset(new Weights(new double[][] {weights}));
      for (int entering : new int[] {5, 36, 35, 3}) {
        random
            .ints(0, problem.width())
            .filter(at -> !members.contains(at))
            .limit(entering)
            .forEach(members::add);
        int[] all = members.stream().mapToInt(Integer::intValue).toArray();
        set.hold(Arrays.stream(all).sorted().toArray());
        double[] shifts = new double[entering];
        Arrays.fill(shifts, 1e-13);
        factor.append(all, shifts);
        for (int keep = Math.min(25, all.length - 2); members.size() > keep; ) {
          int place = random.nextInt(members.size());
          members.remove(place);
          factor.remove(place);
        }
        int[] left = members.stream().mapToInt(Integer::intValue).toArray();
        double[] truth = random.doubles(left.length, -1, 1).toArray();
        double[] margins = combination(problem, left, truth);
        double[] solution = each(problem, left, (z, i) -> z * weights[i] * margins[i]);
        factor.solve(solution);
        Conformance.assertClose(solution, truth, entering == 5 || entering == 36 ? 1e-11 : 1e-6);
      }
    }
  }

  /** A fifth of the columns repeat others, and the path ends with nearly a column for each row. */
  @ParameterizedTest
  @CsvSource({"gaussian, 0", "binomial, 0", "gaussian, 0.05"})
  @Slow
  void aWidePathMeetsTheConditionsOfAnOptimum(String family, double l2) {
    int rows = 60;
    double[][] x = Problems.matrix(rows, 1500, 1);
    double[] y = new double[rows];
    for (int i = 0; i < rows; i++) {
      System.arraycopy(x[i], 0, x[i], 1200, 300);
      y[i] = x[i][0] - x[i][7] + random.nextGaussian() / 2 > 0 ? 1 : 0;
    }
    boolean linear = family.equals("gaussian");
    Glm glm = FeaturesTest.onGpu(linear ? Family.gaussian() : Family.binomial());
    double[] multiples = {4, 2, 1, 0.5, 0.1, 0.02};

    List<GlmFit> fits =
        PenaltyPath.of(glm.withL1(1).withL2(l2)).withMultiples(multiples).fit(Dataset.dense(x, y));

    for (int k = 0; k < multiples.length; k++) {
      GlmFit fit = fits.get(k);
      assertThat(fit.status()).isEqualTo(Status.CONVERGED);
      double[] beta = fit.model().coefficients();
      double[] residuals = new double[rows];
      for (int i = 0; i < rows; i++) {
        double margin = fit.model().intercept() + Textbook.dot(x[i], beta);
        residuals[i] = y[i] - (linear ? margin : 1 / (1 + Math.exp(-margin)));
      }
      for (int j = 0; j < beta.length; j++) {
        int column = j;
        double slope = IntStream.range(0, rows).mapToDouble(i -> x[i][column] * residuals[i]).sum();
        double ratio = slope / multiples[k] - l2 * beta[j];
        assertThat(beta[j] == 0 ? Math.abs(ratio) - 1 : Math.abs(ratio - Math.signum(beta[j])))
            .isLessThan(1e-4);
      }
    }
    assertThat(fits.get(multiples.length - 1).summary().plan()).contains("updated as they enter");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gatherColumns", "squareColumns", "invertEntering", "reflectRows"})
  @Slow
  void theSelfCheckCatchesAWrongKernel(String kernel) {
    Emulator.begin();
    Emulator.set("skip." + kernel, 1);
    Glm glm = Glm.gaussian().withL1(20).withSolver(Gpu.use(IncrementalNewton.create()));
    assertThatThrownBy(() -> glm.fit(GeneratedTables.genotypes(40, 1500)))
        .isInstanceOf(DeviceException.class)
        .hasMessageContaining("the self-check failed");
  }
}
