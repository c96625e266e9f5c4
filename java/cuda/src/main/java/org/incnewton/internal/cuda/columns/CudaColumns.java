package org.incnewton.internal.cuda.columns;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Cublas;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.spi.ColumnFactor;
import org.incnewton.internal.spi.ColumnWorkspace;
import org.incnewton.internal.spi.DesignOperator;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;

/**
 * {@link ColumnWorkspace} on a GPU, for dense rows with one output. The columns and the factor
 * never leave it; what crosses is a value for each row or for each of the set's columns.
 */
public final class CudaColumns implements ColumnWorkspace {
  public static final KernelSource KERNELS = KernelSource.file("columns.cu");

  private final Device device;
  private final ColumnSource source;
  private final int spare;
  private final DeviceColumns set;

  /**
   * Those that the screen has read. They are kept apart so as not to lengthen the set's products.
   */
  private final DeviceColumns screened;

  private final List<InverseFactor> factors = new ArrayList<>();

  public CudaColumns(Device device, GlmProblem problem, ColumnSource source) {
    this.device = device;
    this.source = source;
    spare = ColumnWorkspace.spare(problem.design());
    set = new DeviceColumns(device, source, problem.rows(), problem.width());
    screened = new DeviceColumns(device, source, problem.rows(), problem.width());
  }

  public static boolean suit(GlmProblem problem) {
    return problem.design() instanceof DenseRows && problem.outputs() == 1;
  }

  @Override
  public void hold(int[] coordinates) {
    set.retain(coordinates);
    set.fetch(coordinates);
  }

  @Override
  public DesignOperator operator(int[] coordinates) {
    int[] slots = set.slotsOf(coordinates);
    return new DesignOperator() {
      @Override
      public void multiply(double[] coefficients, double[][] margins) {
        double[] bySlot = new double[set.slots()];
        for (int i = 0; i < slots.length; i++) {
          bySlot[slots[i]] = coefficients[i];
        }
        product(Cublas.Operand.transposeOf(set.matrix()), bySlot, margins[0]);
      }

      @Override
      public void multiplyTransposed(double[][] slopes, double[] product) {
        double[] bySlot = new double[set.slots()];
        product(Cublas.Operand.plain(set.matrix()), slopes[0], bySlot);
        Arrays.setAll(product, i -> bySlot[slots[i]]);
      }
    };
  }

  private void product(Cublas.Operand matrix, double[] vector, double[] result) {
    if (set.slots() == 0) {
      Arrays.fill(result, 0);
      return;
    }
    try (DeviceBuffer in = device.memory().copyOf(vector);
        DeviceBuffer out = device.memory().allocate((long) result.length * Double.BYTES)) {
      device
          .blas()
          .multiplyVector(matrix, result.length, vector.length, in.address(), 0, out.address());
      device.download(out.address(), Precision.FLOAT64, result, result.length);
    }
  }

  @Override
  public double[] weightedSquares(int[] coordinates, double[][] weights) {
    return set.sum(DeviceColumns.Term.WEIGHTED_SQUARE, coordinates, weights[0]);
  }

  /** They are all found when the first is asked for. */
  @Override
  public IntToDoubleFunction absoluteDots(int[] coordinates, double[][] slopes) {
    return new IntToDoubleFunction() {
      private @Nullable double[] sums;

      @Override
      public double applyAsDouble(int place) {
        if (sums == null) {
          sums = set.sum(DeviceColumns.Term.ABSOLUTE_PRODUCT, coordinates, slopes[0]);
        }
        return sums[place];
      }
    };
  }

  @Override
  public boolean hasFloatFactor() {
    return false;
  }

  @Override
  public ColumnFactor factor(Precision precision) {
    InverseFactor factor = new InverseFactor(device, set);
    factors.add(factor);
    return factor;
  }

  @Override
  public long entries(int columns) {
    return (long) set.rows * columns;
  }

  @Override
  public double[] norms() {
    return source.norms();
  }

  @Override
  public int unread(int[] coordinates) {
    return screened.missing(set.missing(coordinates)).length;
  }

  @Override
  public double[] readSlopes(int[] coordinates, double[][] slopes) {
    if (screened.count() + screened.missing(coordinates).length > set.count() + spare) {
      screened.retain(coordinates);
    }
    screened.fetch(coordinates);
    return screened.sum(DeviceColumns.Term.PRODUCT, coordinates, slopes[0]);
  }

  @Override
  public void close() {
    factors.forEach(InverseFactor::close);
    set.close();
    screened.close();
  }
}
