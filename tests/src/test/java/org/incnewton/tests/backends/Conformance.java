package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import java.util.Arrays;
import java.util.function.BiConsumer;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Extend this, and each test runs once on every {@link Target} and is checked for leaks. */
@Tag(Gpu.TAG)
@ParameterizedClass
@EnumSource(Target.class)
public abstract class Conformance {
  @Parameter protected Target target;

  protected Backend backend;

  @BeforeEach
  void openBackend() {
    backend = target.open();
  }

  @AfterEach
  void closeBackend() {
    if (backend != null) {
      backend.close();
    }
    Emulator.end();
  }

  /** Every entry is within a share of the largest expected one. */
  protected static void assertClose(double[] actual, double[] expected, double share) {
    double largest = Arrays.stream(expected).map(Math::abs).max().orElse(0);
    assertThat(actual.length).isEqualTo(expected.length);
    for (int i = 0; i < expected.length; i++) {
      if (!(Math.abs(actual[i] - expected[i]) <= share * largest)) {
        fail("entry %d is %s, and should be %s ± %s", i, actual[i], expected[i], share * largest);
      }
    }
  }

  protected static void assertClose(double[][] actual, double[][] expected, double share) {
    assertClose(flatten(actual), flatten(expected), share);
  }

  /** What rounding may cost a sum of some hundreds of terms. */
  protected static double tolerance(Precision precision) {
    return precision == Precision.FLOAT32 ? 1e-5 : 1e-12;
  }

  /** H, read a column at a time. */
  protected static double[][] hessianOf(Curvature curvature) {
    return columnsOf(curvature.dimension(), curvature::multiply);
  }

  /** UᵀU. */
  protected static double[][] factorSquared(Curvature curvature) {
    int n = curvature.dimension();
    double[][] columns = columnsOf(n, curvature::multiplyFactor);
    double[][] product = new double[n][n];
    for (int i = 0; i < n; i++) {
      assertThat(columns[i][i]).as("the factor's diagonal").isNotNegative();
      for (int j = 0; j < n; j++) {
        product[i][j] = Textbook.dot(columns[i], columns[j]);
      }
    }
    return product;
  }

  private static double[][] columnsOf(int n, BiConsumer<double[], double[]> multiply) {
    double[][] columns = new double[n][n];
    for (int j = 0; j < n; j++) {
      double[] unit = new double[n];
      unit[j] = 1;
      multiply.accept(unit, columns[j]);
    }
    return columns;
  }

  private static double[] flatten(double[][] matrix) {
    return Arrays.stream(matrix).flatMapToDouble(Arrays::stream).toArray();
  }
}
