package org.incnewton.internal.cuda.sums;

import org.incnewton.internal.cuda.driver.Cublas;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.cuda.vectors.DeviceVector;
import org.incnewton.internal.cuda.vectors.DeviceVectors;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.Border;
import org.incnewton.internal.vector.Grouping;
import org.incnewton.internal.vector.NumberColumn;
import org.incnewton.internal.vector.SparseAlgebra;
import org.incnewton.internal.vector.SparseLdl;
import org.incnewton.internal.vector.Vector;

/** {@link SparseAlgebra} on one GPU. Nothing adds atomically, so each run gives the same bits. */
public final class CudaSparseAlgebra implements SparseAlgebra {
  public static final KernelSource KERNELS = KernelSource.file("sparse.cu");

  private final Device device;
  private final SumDevice gpu;
  private final DeviceVectors vectors;

  public CudaSparseAlgebra(Device device) {
    this.device = device;
    gpu = new SumDevice(device);
    vectors = new DeviceVectors(device);
  }

  @Override
  public DeviceVectors vectors() {
    return vectors;
  }

  @Override
  public Grouping grouping(int[] codes) {
    return new DeviceGrouping(gpu, codes);
  }

  @Override
  public NumberColumn column(double[] values, double center, double scale) {
    DeviceVector column = (DeviceVector) vectors.zeros(values.length);
    column.writeStart(values);
    column.change(
        at -> gpu.launchSparse("centreAndScale", values.length, at, center, scale, values.length));
    return new NumberColumn() {
      @Override
      public void addTo(Vector vector, double multiplier, int from, int to) {
        long entries = DeviceVector.source(column);
        ((DeviceVector) vector)
            .change(
                at ->
                    gpu.launchSparse("addMultiple", to - from, entries, multiplier, from, to, at));
      }

      @Override
      public double dot(Vector vector) {
        return column.dot(vector).value();
      }
    };
  }

  @Override
  public Border border(double[][] rows) {
    int count = rows.length;
    int size = rows[0].length;
    DeviceBuffer buffer = gpu.temporary((long) count * size);
    device.upload(rows, 0, count, size, Precision.FLOAT64, buffer.address());
    DeviceMatrix matrix = new DeviceMatrix(buffer.address(), size, Precision.FLOAT64);
    return new Border() {
      @Override
      public void multiply(Vector vector, Vector product) {
        long factors = DeviceVector.source(vector);
        Cublas.Operand columns = Cublas.Operand.transposeOf(matrix.from(0, count));
        ((DeviceVector) product)
            .change(
                at -> {
                  Cublas blas = device.blas();
                  blas.multiplyVector(Cublas.Operand.plain(matrix), count, size, factors, 0, at);
                  if (size > count) {
                    blas.multiplyVector(
                        columns, size - count, count, factors, 1, SumDevice.entry(at, count));
                  }
                });
      }

      @Override
      public void close() {
        buffer.close();
      }
    };
  }

  @Override
  public Solver solver(SparseLdl factor) {
    return ComponentSolver.of(device, factor).orElseGet(() -> SparseAlgebra.super.solver(factor));
  }

  @Override
  public void close() {
    vectors.close();
    gpu.close();
  }
}
