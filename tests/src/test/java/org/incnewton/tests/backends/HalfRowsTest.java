package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.IncrementalNewton;
import org.incnewton.PenaltyPath;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.ColumnWorkspace;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rows whose values fit float16 or bfloat16 take two bytes an entry on a GPU, and lose nothing. */
@Tag(Gpu.TAG)
class HalfRowsTest {
  private static final int COLUMNS = 32;

  @AfterEach
  void end() {
    Emulator.end();
  }

  /** Every finite number of a format with so many bits of exponent, by IEEE 754's formula. */
  private static float[][] everyNumber(int exponentBits) {
    int fractions = 1 << (15 - exponentBits);
    int bias = (1 << (exponentBits - 1)) - 1;
    int count = ((1 << exponentBits) - 1) * fractions;
    float[][] rows = new float[2 * count / COLUMNS][COLUMNS];
    for (int at = 0; at < 2 * count; at++) {
      int exponent = at / 2 / fractions;
      double significand = (exponent > 0 ? 1 : 0) + (double) (at / 2 % fractions) / fractions;
      double size = Math.scalb(significand, Math.max(1, exponent) - bias);
      rows[at / COLUMNS][at % COLUMNS] = (float) (at % 2 == 0 ? size : -size);
    }
    return rows;
  }

  /** The last entry is replaced by one that has a bit too many, or is too small or too large. */
  @ParameterizedTest
  @CsvSource({
    "5, 0, 2",
    "8, 0, 2",
    "5, 0x1.002p0, 4",
    "5, 0x1.8p-24, 4",
    "5, 65536, 4",
    "8, 0x1.01p0, 4"
  })
  void everyNumberArrivesAsItIs(int exponentBits, float last, int bytes) {
    float[][] rows = everyNumber(exponentBits);
    rows[rows.length - 1][COLUMNS - 1] = last;
    double[] ones = new double[COLUMNS];
    Arrays.fill(ones, 1);
    double[] zeros = new double[rows.length];
    GlmProblem problem =
        new GlmProblem(
            new FloatRows(rows, COLUMNS),
            zeros,
            null,
            null,
            Problems.BINOMIAL,
            1,
            new Scaling(new double[COLUMNS], ones, ones));
    Emulator.begin();
    try (Backend backend = Gpu.open();
        DesignWorkspace workspace = backend.open(problem)) {
      assertThat(Emulator.get("bytes.toDevice") / problem.design().entries()).isEqualTo(bytes);
      int[] all = IntStream.rangeClosed(1, COLUMNS).toArray();
      try (ColumnWorkspace set = workspace.openColumns().orElseThrow()) {
        set.hold(all);
        for (int j = 0; j < COLUMNS; j++) {
          double[][] column = new double[1][rows.length];
          set.operator(new int[] {1 + j}).multiply(new double[] {1}, column);
          int own = j;
          Conformance.assertClose(
              column[0], Arrays.stream(rows).mapToDouble(row -> row[own]).toArray(), 0);
        }
      }
    }
  }

  /** The rows of one fold would fit bfloat16, but they lie in the float16 copy of all. */
  @Test
  @Slow
  void classesAndTheirFoldsAgreeWithTheCpu() {
    SplittableRandom random = new SplittableRandom(1);
    float[][] rows = new float[150][6];
    double[] labels = IntStream.range(0, rows.length).mapToDouble(i -> i % 5).toArray();
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < rows[i].length; j++) {
        rows[i][j] = random.nextInt(-16, 16) / 8f + (j == labels[i] ? 1 : 0);
      }
    }
    rows[7][0] = 0x1.004p0f;
    Dataset data = Dataset.dense(rows, labels);
    double[][] deviances = new double[2][];
    for (int k = 0; k < 2; k++) {
      IncrementalNewton solver = IncrementalNewton.create();
      Glm glm = Glm.multinomial().withL2(1).withSolver(k == 0 ? solver : Gpu.use(solver));
      deviances[k] =
          PenaltyPath.of(glm).withMultiples(9, 1).crossValidate(data, 3).scores().stream()
              .mapToDouble(score -> score.deviance())
              .toArray();
    }
    for (int at = 0; at < 2; at++) {
      assertThat(deviances[1][at]).isCloseTo(deviances[0][at], withinPercentage(1e-3));
    }
  }
}
