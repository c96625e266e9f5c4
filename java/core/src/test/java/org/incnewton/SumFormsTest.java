package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each form of a sum's Hessian, on a problem that makes the plan choose it. */
class SumFormsTest {
  /** Also asserts that three threads give the bits of one. */
  private static SumFit solved(FormulaSum sum, String plan) {
    SumFit fit = sum.withSolver(IncrementalNewton.create().withThreads(3)).minimize();
    assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.CONVERGED);
    assertThat(fit.summary().plan()).contains(plan);
    SumFit alone = sum.withSolver(IncrementalNewton.create().withThreads(1)).minimize();
    assertThat(Arrays.mismatch(alone.values(), fit.values())).isEqualTo(-1);
    return fit;
  }

  private static double[] wholeNumbers(Random random, int count, int bound) {
    return random.ints(count, 0, bound).asDoubleStream().toArray();
  }

  /** Differences that agree with the heights sin(k), between each pair of levels. */
  private static FormulaSum heights(double[] i, double[] j) {
    double[] rise =
        IntStream.range(0, i.length).mapToDouble(k -> Math.sin(j[k]) - Math.sin(i[k])).toArray();
    Columns table =
        Columns.create().withNumbers("i", i).withNumbers("j", j).withNumbers("rise", rise);
    return FormulaSum.create().plus(table, "cosh(h[j] - h[i] - rise)");
  }

  private static void assertHeights(SumFit fit) {
    double[] values = fit.values();
    assertThat(
            IntStream.range(0, values.length)
                .mapToDouble(k -> Math.abs(values[k] - values[0] - Math.sin(k)))
                .max()
                .orElseThrow())
        .isLessThan(1e-5);
  }

  @Test
  void aChainIsFactoredSparsely() {
    double[] i = IntStream.range(0, 3000).asDoubleStream().toArray();
    FormulaSum chain = heights(i, Arrays.stream(i).map(k -> k + 1).toArray());
    SumFit fit = solved(chain.withFixed("h[0]").withStandardErrors(true), "sparse Cholesky");
    assertHeights(fit);
    assertThat(fit.standardError("h", "900")).isCloseTo(30, within(1e-3));
  }

  @Test
  void aRandomGraphIsNeverFactoredAndItsShiftIsStillFound() {
    Random random = new Random(1);
    FormulaSum graph =
        heights(wholeNumbers(random, 30_000, 3000), wholeNumbers(random, 30_000, 3000));
    SumFit fit = solved(graph, "incomplete factor");
    assertHeights(fit);
    assertThat(fit.undetermined()).hasSize(3000);
  }

  @Test
  void conjugateGradientsLeaveASaddleToo() {
    Random random = new Random(2);
    double[] i = wholeNumbers(random, 20_000, 1500);
    double[] j = wholeNumbers(random, 20_000, 1500);
    double[] r =
        IntStream.range(0, i.length)
            .mapToDouble(k -> (2 + Math.sin(i[k])) * (2 + Math.cos(j[k])))
            .toArray();
    Columns ratings = Columns.create().withNumbers("i", i).withNumbers("j", j).withNumbers("r", r);
    SumFit fit = solved(FormulaSum.create().plusSquares(ratings, "a[i]*b[j] - r"), "conjugate");
    assertThat(fit.objective()).isLessThan(1e-12);
    assertThat(fit.undetermined()).hasSize(3000);
  }

  @Test
  void aTallDotIsPreconditionedByASample() {
    Random random = new Random(3);
    float[][] rows = new float[17_000][200];
    for (float[] row : rows) {
      for (int j = 0; j < row.length; j++) {
        row[j] = (float) (random.nextFloat() - 0.5 + (j > 0 ? 0.8 * row[j - 1] : 0));
      }
    }
    double[] y =
        Arrays.stream(rows)
            .mapToDouble(row -> row[7] + random.nextGaussian() > 0 ? 1 : 0)
            .toArray();
    assertLogistic(Dataset.dense(rows, y), "sample");
  }

  @Test
  void aWideSparseDotIsNeverFormed() {
    Random random = new Random(4);
    Dataset.SparseBuilder rows = Dataset.sparseBuilder();
    for (int i = 0; i < 500; i++) {
      int[] indices = random.ints(0, 20_000).distinct().limit(30).toArray();
      rows.addRow(indices, random.doubles(30).toArray(), random.nextInt(2));
    }
    assertLogistic(rows.build(20_000), "never formed");
  }

  /** The linear model's solver shares no step with this one. */
  private static void assertLogistic(Dataset data, String plan) {
    FormulaSum sum = FormulaSum.create().plus(Columns.of(data), "z = dot(w); log1pexp(z) - y*z");
    double expected = Glm.binomial().withIntercept(false).withL2(2).fit(data).objective();
    assertThat(solved(sum.withL2(2), plan).objective())
        .isCloseTo(expected, within(1e-10 * expected));
  }
}
