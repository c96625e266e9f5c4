package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.incnewton.tests.backends.PublicSums.below;
import static org.incnewton.tests.backends.PublicSums.slice;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.incnewton.BackendChoice;
import org.incnewton.Columns;
import org.incnewton.Dataset;
import org.incnewton.DeviceException;
import org.incnewton.FormulaSum;
import org.incnewton.IncrementalNewton;
import org.incnewton.Method;
import org.incnewton.Status;
import org.incnewton.SumFit;
import org.incnewton.internal.Backends;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.SumProblem;
import org.incnewton.internal.spi.SumWorkspace;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole fits of users' sums on the GPU, held against the CPU's. */
@Tag(Gpu.TAG)
class SumFitsTest {
  private static final IncrementalNewton CPU =
      IncrementalNewton.create().withBackend(BackendChoice.CPU);

  @AfterEach
  void nothingLeaks() {
    System.clearProperty(Backends.MINIMUM_WORK_PROPERTY);
    Emulator.end();
  }

  private static SumFit agreeing(FormulaSum sum, IncrementalNewton solver) {
    SumFit expected = sum.withSolver(solver).minimize();
    SumFit fit = sum.withSolver(Gpu.use(solver)).minimize();
    assertThat(fit.summary().backend()).isEqualTo("cuda");
    assertThat(fit.status()).isEqualTo(expected.status());
    assertThat(fit.objective()).isCloseTo(expected.objective(), withinPercentage(1e-8));
    assertThat(fit.values()).containsExactly(expected.values(), within(1e-4));
    return fit;
  }

  private static SumFit agreeing(FormulaSum sum) {
    SumFit fit = agreeing(sum, CPU);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    return fit;
  }

  @Test
  void footballGivesTheSameBitsEachRun() {
    FormulaSum sum = PublicSums.football(1912);
    assertThat(agreeing(sum).values())
        .containsExactly(sum.withSolver(Gpu.use(CPU)).minimize().values());
  }

  @Test
  @Slow
  void history() {
    agreeing(PublicSums.history(1925));
  }

  /** The card is too small for a dense factor, as any is for the whole of the history. */
  @Test
  @Slow
  void conjugateGradientsKeepTheirVectorsOnTheGpu() {
    FormulaSum sum = GeneratedTables.history(120, 25, 5000);
    Emulator.begin();
    Emulator.set("multiprocessors", 132);
    Emulator.set("memory", 32 << 20);
    SumFit fit = agreeing(sum);
    assertThat(fit.summary().plan()).endsWith("with an incomplete factor");

    // A step fetches the Hessian's entries, for that factor, and a few vectors of the unknowns.
    long iterations = Emulator.get("launches.substitute") / 2;
    assertThat(iterations).isGreaterThan(5L * fit.summary().refreshes());
    assertThat(Emulator.get("bytes.toHost") / (Double.BYTES * fit.values().length))
        .isLessThan(12L * fit.summary().refreshes());
  }

  @Test
  @Slow
  void city() {
    int poses = 400;
    agreeing(
        FormulaSum.create()
            .plusSquares(
                slice("city.csv", below(0, poses).and(below(1, poses))),
                "u = x[j] - x[i]; v = y[j] - y[i]; w = a[j] - a[i] - turn;"
                    + " sqrt(50)*(cos(a[i])*u + sin(a[i])*v - dx),"
                    + " sqrt(50)*(cos(a[i])*v - sin(a[i])*u - dy), 10*atan2(sin(w), cos(w))")
            .withStart(slice("city-start.csv", below(0, poses)))
            .withFixed("x[0]", "y[0]", "a[0]"));
  }

  private static FormulaSum spread() {
    Random random = new Random(1);
    double[][] rows = new double[400][6];
    double[] labels = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      double[] row = rows[i];
      Arrays.setAll(row, j -> (j == 0 ? 0 : 0.9 * row[j - 1]) + 0.44 * random.nextGaussian());
      labels[i] = row[0] - row[3] + Math.exp(row[5] / 2) * random.nextGaussian();
    }
    return FormulaSum.create()
        .plus(
            Columns.of(Dataset.dense(rows, labels)),
            "s = dot(v) + b; s + (y - dot(w) - a)^2 * exp(-2*s) / 2");
  }

  @Test
  @Slow
  void spreadWithABoundAndStandardErrors() {
    FormulaSum sum = spread().withUpper("w", 0.5).withStandardErrors(true);
    SumFit expected = sum.withSolver(CPU).minimize();
    assertThat(agreeing(sum).standardError("v", "x5"))
        .isCloseTo(expected.standardError("v", "x5"), within(1e-6));
  }

  @Test
  @Slow
  void theIncrementalMethodKeepsItsHessianOnTheDevice() {
    IncrementalNewton cycles = CPU.withMethod(Method.INCREMENTAL).withBlockSize(100).withCycles(2);
    agreeing(PublicSums.football(1912), cycles);
  }

  /** The names would end the generated source, were any of them to get there. */
  @Test
  @Slow
  void everyNewFunctionAndNamesThatAreNoCode() {
    String odd = "*/ }\n#error";
    Columns table =
        Columns.create()
            .withLevels("g", List.of(odd, "b", odd, "b"))
            .withNumbers(odd, new double[] {-9, 0.5, 2, 3});
    agreeing(
        FormulaSum.create()
            .plus(
                table,
                ("z = m[g]; t = `%s`; lgamma(exp(z) + 1) - log(normcdf(z + t)) + logistic(z)"
                        + " + log1pexp(z*t) + atan2(z, 5)^2 + if(t > 1, z^2, -z)")
                    .formatted(odd))
            .withL2(1));
  }

  @Test
  void onlyVectorsOfTheUnknownsCrossToAGpuAndBack() {
    Emulator.begin();
    ExponentialSums sums = new ExponentialSums();
    double[] point = sums.point;
    int n = point.length;
    SumProblem problem = sums.levels();
    SumPattern pattern = new SumPattern(problem);
    try (Backend backend = Gpu.open();
        SumWorkspace workspace = backend.open(problem).orElseThrow();
        Curvature matrix = backend.curvature(n, Precision.FLOAT64)) {
      // The first round uploads the pattern.
      for (int round = 0; round < 2; round++) {
        Emulator.set("bytes.toDevice", 0);
        Emulator.set("bytes.toHost", 0);
        workspace.evaluate(0, problem.components(), point, Components.Order.EXACT, new double[n]);
        workspace.addTo(pattern, matrix);
        workspace.multiply(point, new double[n]);
      }
      assertThat(Emulator.get("bytes.toDevice")).isLessThan(3L * n * Double.BYTES);
      assertThat(Emulator.get("bytes.toHost")).isEqualTo(2L * (n + 1) * Double.BYTES);
    }
  }

  @ParameterizedTest
  @Slow
  @CsvSource({
    "skip.evaluateComponents, a sum's value",
    "skip.multiplyComponents, a sum's Hessian times a vector",
    "skip.addEntries, a sum's gradient",
    "skip.expandDense64, a sum's Hessian",
    "miscalculate, sparse products"
  })
  void theSelfCheckCatchesAWrongKernel(String fault, String result) {
    Emulator.begin();
    Emulator.set(fault, 1);
    assertThatThrownBy(() -> spread().withSolver(Gpu.use(CPU)).minimize())
        .isInstanceOf(DeviceException.class)
        .hasMessageContaining("the self-check failed: for " + result);
  }

  @ParameterizedTest
  @CsvSource({"skip.sumSegments, 1", "fail.cuMemAlloc, 5", "fail.cuLaunchKernel, 150"})
  void autoFallsBackToTheCpu(String fault, int value) {
    FormulaSum sum = PublicSums.football(1912);
    double expected = sum.withSolver(CPU).minimize().objective();
    Emulator.begin();
    Emulator.set(fault, value);
    System.setProperty(Backends.MINIMUM_WORK_PROPERTY, "0");
    SumFit fit = sum.minimize();
    assertThat(fit.summary().backend()).startsWith("cpu");
    assertThat(fit.summary().backendReason()).contains("the GPU failed");
    assertThat(fit.objective()).isCloseTo(expected, withinPercentage(1e-8));
  }
}
